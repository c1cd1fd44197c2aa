"""A genome profile from one histogram. docs/method.md explains the model."""

import math

from kmerlight.errors import UsageError
from kmerlight.genome import diagnostics, estimates, paper
from kmerlight.genome.analysis import Analysis, analyse
from kmerlight.genome.caveats import find_caveats
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.phrases import describe
from kmerlight.genome.priors import PLOIDY_PRIOR
from kmerlight.genome.results import GenomeProfile
from kmerlight.genome.spectrum import find_peaks, prepare
from kmerlight.histogram.histogram import Histogram


def profile_genome(
    histogram: Histogram, *, ploidy: int | None = None, read_length: float | None = None
) -> GenomeProfile:
    """Read genome size, heterozygosity, coverage and errors from a histogram, and say how far to trust them.

    With `ploidy` None it is inferred. `read_length` is needed only for base coverage, and a sketched
    histogram knows its own. Odd data give the status `unreliable` or `no_fit`, never an exception.
    """
    k = histogram.k
    if k is None:
        raise UsageError("A genome profile needs the k-mer length, and this histogram has none: give k.")
    if ploidy is not None and ploidy not in PLOIDY_PRIOR:
        raise UsageError(f"The ploidy must be 1 to 6, not {ploidy}.")
    if not (histogram.counts > 0).any():
        return GenomeProfile(
            k,
            "no_fit",
            f"The histogram is empty: no read holds {k} bases of A, C, G, T in a row. Use a smaller k.",
        )
    spectrum = prepare(histogram, k, read_length or histogram.read_length)
    peaks = find_peaks(spectrum)
    analysis = analyse(spectrum, peaks, ploidy) if peaks else None
    if analysis is None:
        return GenomeProfile(k, "no_fit", diagnostics.why_no_peak(spectrum))
    return _profile(analysis)


def _profile(analysis: Analysis) -> GenomeProfile:
    spectrum, fit, budget, size = analysis.spectrum, analysis.fit, analysis.budget, analysis.size
    k, coverage = spectrum.k, fit.sequencing.coverage
    kmer_error_rate = budget.erroneous / spectrum.total_kmers
    error_rate = rate_per_base(kmer_error_rate, k)
    errors_known = spectrum.lowest == 1 or spectrum.total_is_exact
    base_coverage = None
    if errors_known and spectrum.read_length and spectrum.read_length >= k:
        base_coverage = paper.base_coverage(coverage / (1 - kmer_error_rate), spectrum.read_length, k)
    cutoff = estimates.coverage_cutoff(spectrum, fit, error_rate)
    genomic_kmers = estimates.haplotype_kmers(spectrum, analysis.binned, fit)
    sampling_variance = genomic_kmers * (spectrum.sampling_unit - 1)
    unique_length = round(min(analysis.detail.fit.loci[0], size))
    found = diagnostics.find_doubts(analysis)
    low, high = analysis.low, analysis.high
    if diagnostics.model_fails(
        analysis
    ):  # the interval was found within the model, and says nothing of its failing
        low, high = min(low, size / 2), max(high, size * 2)
    return GenomeProfile(
        k=k,
        status="unreliable" if found else "ok",
        reason=" ".join(found) or f"The peaks fit {describe(fit, size, k)}.",
        ploidy=fit.ploidy,
        genome_size=round(size),
        genome_size_low=round(low),
        genome_size_high=round(high),
        unique_length=unique_length,
        repeat_length=round(size) - unique_length,
        heterozygosity=_rounded(fit.heterozygosity(k)),
        variant_site_rate=_rounded(1 - (1 - fit.heterozygosity(k)) ** (fit.ploidy - 1)),
        kmer_coverage=_rounded(coverage),
        base_coverage=_rounded(base_coverage) if base_coverage else None,
        error_rate=_rounded(error_rate) if errors_known else None,
        kmer_error_rate=_rounded(kmer_error_rate) if errors_known else None,
        coverage_cutoff=cutoff,
        gaps_per_megabase=round(estimates.gaps_per_megabase(spectrum, fit, cutoff, error_rate), 3),
        genomic_kmers=round(genomic_kmers),
        genomic_kmers_se=_rounded(math.sqrt(sampling_variance + (genomic_kmers * budget.overlap / 10) ** 2)),
        repeat_spectrum=estimates.copy_numbers(spectrum, analysis.detail),
        warnings=find_caveats(analysis),
        curves=estimates.fitted_curves(analysis.detail),
    )


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
