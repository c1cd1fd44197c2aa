"""A genome profile from one histogram. docs/method.md explains the model."""

import math

from kmerlight.errors import UsageError
from kmerlight.genome import doubts, figures, paper
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.readings import (
    PLOIDY_SURPRISE,
    RIVAL_MARGIN,
    heterozygosity,
    nearby_fits,
    rank_readings,
)
from kmerlight.genome.results import GenomeProfile
from kmerlight.genome.spectrum import find_bumps, main_bump, prepare
from kmerlight.histogram.histogram import Histogram


def profile_genome(
    histogram: Histogram, *, ploidy: int | None = None, read_length: float | None = None
) -> GenomeProfile:
    """Read genome size, heterozygosity, coverage and errors from a histogram, and say how far to trust them.

    With `ploidy` None it is inferred. `read_length` is needed only for base coverage, and a sketched histogram
    knows its own. Odd data give the status `unreliable` or `no_fit`, never an exception.
    """
    k = histogram.k
    if k is None:
        raise UsageError("A genome profile needs the k-mer length, and this histogram has none: give k.")
    if ploidy is not None and ploidy not in PLOIDY_SURPRISE:
        raise UsageError(f"The ploidy must be 1 to 6, not {ploidy}.")
    read_length = read_length or histogram.read_length
    if not (histogram.counts > 0).any():
        return GenomeProfile(
            k, "no_fit", f"There are no {k}-mers. If the reads are shorter than k, use a smaller k."
        )
    spectrum = prepare(histogram, k, read_length)
    bumps = find_bumps(spectrum)
    if not bumps:
        return GenomeProfile(k, "no_fit", doubts.why_no_peak(spectrum))
    peak = main_bump(bumps, k).position
    best, *others = rank_readings(spectrum, peak, ploidy)
    fit, binned = best.fit, best.mixture.binned
    tally = figures.tally(spectrum, binned, fit)
    size = tally.genome_size
    detail = figures.refit_in_detail(spectrum, peak, fit)
    rivals = [r.fit for r in others if r.surprise < best.surprise + RIVAL_MARGIN]
    sizes = [size] + [figures.tally(spectrum, binned, f).genome_size for f in nearby_fits(best) + rivals]
    margin = math.hypot(0.01, 2 * tally.noise, tally.overlap)
    low, high = min(sizes) / (1 + margin), max(sizes) * (1 + margin)
    found = doubts.fit_doubts(spectrum, detail, size, ploidy is not None)
    if max(high / size - 1, 1 - low / size) > doubts.WIDEST_INTERVAL:
        found.append(doubts.wide_interval_doubt(low, high, tally.overlap))
    kmer_error_rate = tally.erroneous / spectrum.total_kmers
    error_rate = rate_per_base(kmer_error_rate, k)
    cutoff = figures.coverage_cutoff(spectrum, fit)
    genomic = figures.haplotype_kmers(spectrum, binned, fit)
    coverage = fit.sequencing.coverage
    known_length = read_length is not None and read_length >= k
    return GenomeProfile(
        k=k,
        status="unreliable" if found else "ok",
        reason=" ".join(found) or f"The peaks fit {doubts.describe(fit, size, k)}.",
        ploidy=fit.ploidy,
        genome_size=round(size),
        genome_size_low=round(low),
        genome_size_high=round(high),
        unique_length=round(min(detail.fit.loci[0], size)),
        repeat_length=round(size) - round(min(detail.fit.loci[0], size)),
        heterozygosity=heterozygosity(fit, k),
        kmer_coverage=coverage,
        base_coverage=paper.base_coverage(coverage / (1 - kmer_error_rate), read_length, k)
        if known_length
        else None,
        error_rate=error_rate,
        kmer_error_rate=kmer_error_rate,
        coverage_cutoff=cutoff,
        gaps_per_megabase=figures.gaps_per_megabase(spectrum, fit, cutoff, error_rate),
        genomic_kmers=round(genomic),
        genomic_kmers_se=math.sqrt(
            genomic * (spectrum.sampling_unit - 1) + (genomic * tally.overlap / 2) ** 2
        ),
        repeat_spectrum=figures.copy_numbers(spectrum, detail),
        curves=figures.fitted_curves(detail),
    )
