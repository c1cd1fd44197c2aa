"""Libraries whose unmethylated C was converted to T, by bisulfite or by enzymes."""

import numpy as np

from kmerlight.library import thresholds
from kmerlight.library.kept_reads import KeptReads

C, G = 1, 2
JUDGED_READS = 1000


def is_converted(kept: KeptReads) -> bool:
    """Return whether most reads lack C, or G, which is its complement on the other strand."""
    reads = kept.reads[:JUDGED_READS]
    if len(reads) < thresholds.LEAST_READS:
        return False
    skews = [abs(read.count(C) - read.count(G)) / (read.count(C) + read.count(G) + 1) for read in reads]
    return bool(np.median(skews) > thresholds.CONVERTED_SKEW)
