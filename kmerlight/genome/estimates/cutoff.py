"""The lowest multiplicity for an assembler to trust, and the gaps in coverage that it leaves."""

import numpy as np
from scipy.special import gammainc

from kmerlight.genome import thresholds
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.estimates.partition import single_copy_kmers
from kmerlight.genome.model.haplotypes import rate_per_base
from kmerlight.genome.sequencing import Sequencing, error_breaks_per_megabase, gaps_per_megabase
from kmerlight.genome.spectrum.elements import FarPeak


def coverage_cutoff(analysis: Analysis, shape: Sequencing, error_rate: float) -> int:
    """Return the lowest multiplicity that an assembler should trust.

    It minimises LOST_KMER_WEIGHT * (genomic k-mers under it) + (errors from it on). It is then lowered while
    the gaps in coverage that this closes would break more contigs than the errors that it lets in.
    """
    spectrum, fit = analysis.spectrum, analysis.fit
    edges = np.unique(np.rint(np.geomspace(1, max(fit.depth, 3), 400)))
    genomic, observed = single_copy_kmers(fit, edges), spectrum.summed(edges)
    # The k-mers of a second genome, or of a poorly covered stretch, do not count as errors here.
    if fit.lost_depth or fit.other_length:
        below = np.cumsum(
            np.append(0, fit.minor + fit.peak_kmers[: fit.ploidy] @ fit.peak_shapes[: fit.ploidy])
        )
        genomic = np.diff(np.interp(edges, analysis.binned.edges[: len(below)], below)).clip(0)
    errors = np.maximum(observed - genomic, 0) * (genomic < 0.5 * observed)
    # Errors outnumber the genome's k-mers among those seen once, unless the reads have next to none.
    least = max(spectrum.lowest, 2 if errors[0] > genomic[0] else 1)
    kept = np.append(np.cumsum(errors[::-1])[::-1], 0)  # at a cut-off of each edge
    if harmless := _harmless_errors(analysis, error_rate):
        # The genome's own errors stay: each of its k-mers has 3k neighbours, and they recur by chance.
        own = 3 * spectrum.k * fit.loci.sum() * gammainc(edges, fit.depth * error_rate / 3)
        kept = np.maximum(kept - harmless, np.minimum(own, kept))
    harm = thresholds.LOST_KMER_WEIGHT * np.append(0, np.cumsum(genomic)) + kept
    step = int(np.argmax(harm <= harm.min() + 1e-4 * fit.loci.sum()))
    variants = rate_per_base(1 - fit.unvaried, spectrum.k)

    def breaks(step: int) -> float:
        gaps = expected_gaps(analysis, shape, int(edges[step]), error_rate)
        by_errors = error_breaks_per_megabase(kept[step] / fit.loci.sum(), variants)
        return max(gaps, thresholds.HARMLESS_GAPS_PER_MEGABASE) + by_errors

    while edges[step] > least and breaks(step - 1) < breaks(step):
        step -= 1
    cutoff = max(int(edges[step]), least)
    return _above_second_genome(analysis, shape, cutoff, error_rate) if spectrum.minor_share else cutoff


def _above_second_genome(analysis: Analysis, shape: Sequencing, cutoff: int, error_rate: float) -> int:
    """Raise the cut-off to drop a second genome's k-mers, as far as that leaves no gaps in the main one."""
    share = analysis.spectrum.minor_share or 0.0
    minor_depth = share * analysis.fit.depth
    while (
        cutoff < minor_depth + 3 * minor_depth**0.5
        and expected_gaps(analysis, shape, cutoff + 1, error_rate, 1 - share)
        <= thresholds.HARMLESS_GAPS_PER_MEGABASE
    ):
        cutoff += 1
    return cutoff


def expected_gaps(
    analysis: Analysis, shape: Sequencing, cutoff: int, error_rate: float, share: float = 1
) -> float:
    """Return the gaps per megabase at a `share` of the fit's coverage. `shape` says how even that is."""
    spectrum, fit = analysis.spectrum, analysis.fit
    kmers_per_read = max((spectrum.read_length or thresholds.USUAL_READ_LENGTH) - spectrum.k + 1, 1)
    sequencing = shape.with_mean(share * fit.sequencing.mean_coverage)
    return gaps_per_megabase(
        sequencing, fit.ploidy, 1 - fit.unvaried, cutoff, 1 / kmers_per_read + error_rate
    )


def _harmless_errors(analysis: Analysis, error_rate: float) -> float:
    """Return the number of recurring error k-mers that come from plasmids, organelles and adapters.

    They tangle only that sequence, so they should not raise the cut-off for the whole genome.
    """
    recurring, deep = 0.0, [*analysis.elements, *filter(None, [analysis.deep_tail])]
    if technical := analysis.technical:
        recurring = 1.5 * technical.junctions
        deep.append(
            FarPeak(technical.within / thresholds.ADAPTER_KMERS, thresholds.ADAPTER_KMERS, technical.within)
        )
    for peak in deep:
        recurring += 3 * analysis.spectrum.k * peak.distinct * gammainc(2, peak.position * error_rate / 3)
    return recurring
