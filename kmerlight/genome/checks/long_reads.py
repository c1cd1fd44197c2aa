"""Finds signs that long reads are not those of one genome at a measurable depth."""

from collections.abc import Iterator

from kmerlight.evidence.noisy_reads import PieceDepths
from kmerlight.findings.finding import Finding, found
from kmerlight.genome import thresholds
from kmerlight.genome.estimates.long_reads import LongReadFit


def spectrum_doubts(fit: LongReadFit, ploidy_given: bool) -> Iterator[Finding]:
    spectrum = fit.spectrum
    if fit.base_coverage < 2 * thresholds.LEAST_DEPTH:
        yield found("thin_coverage", "serious", depth=fit.depth, k=spectrum.k, more_bases=fit.more_bases)
    if (foreign := spectrum.foreign_among_errors / spectrum.total_kmers) > 1 / 2:
        yield found("mostly_errors", "serious", share=1 - (1 - fit.kmer_error_rate) * (1 - foreign))
    share, position = fit.model.unexplained(fit.shape)
    if share > thresholds.MOST_UNEXPLAINED:
        values = {"share": share / (1 + share), "position": position, "depth": fit.depth, "k": spectrum.k}
        yield found("unexplained_kmers", "serious", (), **values, ploidy_given=ploidy_given)
    if fit.unevenness > thresholds.MOST_UNEVENNESS:
        yield _uneven(fit, fit.unevenness, ploidy_given)
    # Only a eukaryote's genome is largely repeats.
    least = 2 / 3 if fit.size < thresholds.LARGEST_PROKARYOTE else max(thresholds.LEAST_SINGLE_COPY[1])
    if fit.loci < least * fit.size:
        yield found("few_single_copies", "serious", share=fit.loci / fit.size, ploidy_given=ploidy_given)


def uneven_reads(
    fit: LongReadFit, pieces: PieceDepths, set_aside: float | None, ploidy_given: bool
) -> Iterator[Finding]:
    """Yield a doubt if many whole reads lie well under the rest. The spectrum takes such k-mers for errors.

    `set_aside` is the foreign share, where the reads are accurate enough for the genome to stand clear of it.
    """
    share, usual = pieces.share_under(0.6)
    if share - (set_aside or 0) > usual + max(thresholds.MOST_SHALLOW_READS, fit.error_rate):
        yield _uneven(fit, pieces.variation, ploidy_given)


def _uneven(fit: LongReadFit, variation: float, ploidy_given: bool) -> Finding:
    values = {"small": fit.size < thresholds.LARGEST_PROKARYOTE, "ploidy_given": ploidy_given}
    return found("uneven_coverage", "serious", (), variation=variation, measurable=False, **values)
