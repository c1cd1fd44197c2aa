"""The cut site at which the reads of a RAD or similar library start."""

import math

import numpy as np
from numpy.typing import NDArray

from kmerlight.library import thresholds
from kmerlight.library.read_sample import Codes, ReadSample, letters, words

HEAD = 16  # bases in which the site lies, after any inline barcode
SHORTEST_MOTIF = 3  # what MspI and MseI leave
LONGEST_LINKER = 48
MOST_READS = 10_000  # plenty for a share


def find_cut_site(sample: ReadSample, reads: NDArray[np.bool_]) -> str | None:
    """The motif near the start of many of these reads, if their starts also pile up as tags do."""
    starts = sample.starts[reads & (sample.stops - sample.starts >= 2 * HEAD)]
    if len(starts) < thresholds.LEAST_READS or len(sample.starts) < thresholds.SHORT_READS * sample.all_reads:
        return None
    bases = sample.windows(starts, 2 * HEAD) & np.uint8(3)
    some = bases[:: len(bases) // MOST_READS + 1]
    motifs = [
        _commonest(some, length) for length in range(SHORTEST_MOTIF, thresholds.LONGEST_SHOWN_MOTIF + 1)
    ]
    best = max(share for share, _ in motifs)
    if best < thresholds.MOTIF_SHARE:
        return None
    # A barcode or a linker before a shotgun read is a motif too, but what follows it differs in every read.
    later = min(LONGEST_LINKER, max(int(np.median(sample.stops - sample.starts)) - HEAD, HEAD))
    _, copies = np.unique(words(sample.windows(starts + later, HEAD), HEAD), return_counts=True)
    at_tags = -math.expm1(-thresholds.TAG_DEPTH * sample.share) * best * len(bases)
    if copies[copies > 1].sum() < max(at_tags, thresholds.LEAST_READS):
        return None
    return [motif for share, motif in motifs if share >= thresholds.LONGER_MOTIF * best][-1]


def _commonest(bases: Codes, length: int) -> tuple[float, str]:
    """The share of reads beyond chance, which later bases give, with the commonest word of the heads."""
    shares = []
    for part in (bases[:, :HEAD], bases[:, HEAD:]):
        seen = np.sort(words(np.pad(part, ((0, 0), (8 - length, 0))), 8) & (4**length - 1), axis=1)
        once = np.diff(seen.astype(np.int32), axis=1, prepend=-1) > 0
        shares.append(np.bincount(seen[once], minlength=4**length) / len(bases))
    head, chance = shares
    word = int(np.argmax(head - chance))
    motif = letters((word >> 2 * np.arange(length)[::-1] & 3).astype(np.uint8))
    return float((head[word] - chance[word]) / max(1 - chance[word], 1 / len(bases))), motif
