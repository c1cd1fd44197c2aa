"""The range of genome sizes that the data allow. It is not a confidence interval with a stated level."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from kmerlight.genome import thresholds
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.estimates.partition import partition_kmers
from kmerlight.genome.model.hypotheses import nearby_fits
from kmerlight.genome.sample_genome import GcBias, Rival

# What most of an interval's width comes from.
Cause = Literal["uneven depth", "errors", "sketch", "noise"]


class Interval(NamedTuple):
    low: float
    high: float
    of_the_fit: tuple[float, float]  # without the parts that have a finding of their own
    cause: Cause  # of most of that width


def size_interval(
    analysis: Analysis, size: float, rivals: Sequence[Rival], model_holds: bool, bias: GcBias | None
) -> Interval:
    """Return the interval around `size`, which is the fit's size as the sampled sites corrected it.

    It joins the sketch's noise, nearby fits, rival hypotheses and sequence of doubtful origin. Unless
    `model_holds`, it reaches at least from half the size to double.
    """
    spectrum, fit, partition = analysis.spectrum, analysis.fit, analysis.partition
    is_aneuploid = spectrum.other_peak and spectrum.other_peak.aneuploid

    # Noise, and the other fits of this hypothesis that the data allow.
    lean = (1 - fit.sequencing.mean_coverage / fit.sequencing.coverage) / 4  # its shape is only assumed
    # Another organism's peak may hide repeats of the genome, and that organism may have repeats of its own.
    shared = analysis.other_share / 5 * (not is_aneuploid)
    margin = 1 + math.hypot(thresholds.LEAST_MARGIN, lean, 2 * partition.noise, partition.overlap / 2, shared)
    nearby = [
        partition_kmers(spectrum, analysis.binned, other, analysis.technical).genome_size
        / partition.genome_size
        for other in (fit, *nearby_fits(analysis.hypothesis))
    ]
    least, most = min(nearby) / margin, max(nearby) * margin

    # A small genome has few regions, and some may be read so deeply as to pass for repeats.
    region = max(spectrum.read_length or 0, thresholds.REGION)
    variation = fit.sequencing.depth_variation(fit.ploidy)
    bulge, noise = spectrum.prominence(2 * fit.depth, math.sqrt(2) * fit.sequencing.width)
    if fit.ploidy == 1 and bulge < 2 * noise:  # with no peak of their own, they may be the tail of any depths
        variation = max(variation, thresholds.MOST_UNEVENNESS)
    regional = 1 - min(
        2 * variation * math.sqrt(region / size), 1 - float(fit.loci[0]) / max(analysis.size, 1)
    )
    uneven, least = regional < least, min(least, regional / (1 + thresholds.LEAST_MARGIN))

    # Other hypotheses.
    low = size * min([least, *(rival.size_ratio / (1 + thresholds.LEAST_MARGIN) for rival in rivals)])
    high = size * max([most, *(rival.size_ratio * (1 + thresholds.LEAST_MARGIN) for rival in rivals)])

    # GC bias blurs one copy into two. But each k-mer is there at least once, and reads show the repeats.
    if bias and bias.is_notable and fit.ploidy == 1 and all(rival.same_size for rival in rivals):
        distinct = float(analysis.detail.loci.sum())
        low = max(low, min(distinct, size) / margin)
        high = min(high, max(distinct / max(1 - bias.in_repeats, 0.1), size) * margin)

    # Sequence that was counted and may not be the genome's, and sequence that was not and may be.
    doubtful = analysis.stray[1] if analysis.stray else 0
    if fit.ploidy == 1 and size < thresholds.LARGEST_PROKARYOTE:  # large plasmids in a few copies
        further_copies = analysis.size - float(analysis.detail.loci.sum())
        doubtful = max(doubtful, min(further_copies, thresholds.WIDEST_INTERVAL * size))
    if analysis.deep_tail and analysis.size >= thresholds.LARGEST_PROKARYOTE:
        doubtful += analysis.length_of(analysis.deep_tail)
    uncounted = (partition.genome_size - analysis.size + analysis.hidden[1]) * most
    if is_aneuploid:
        uncounted += fit.other_length / 2

    # All of the above assumes one genome. Where that model fails, the size may be half or double.
    factor = 1 if model_holds else 2
    cause: Cause = "sketch" if spectrum.sampling_unit > 2 else "noise"
    cause = (
        "uneven depth" if uneven else "errors" if partition.overlap > thresholds.LEAST_MARGIN / 2 else cause
    )
    return Interval(
        max(min(low - doubtful, size / factor), 0), max(high + uncounted, size * factor), (low, high), cause
    )
