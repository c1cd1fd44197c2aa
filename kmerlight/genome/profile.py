"""A genome profile from one histogram, and what the reads add to it. docs/method.md explains the model."""

import dataclasses
import math

from kmerlight.errors import UsageError
from kmerlight.genome import caveats, diagnostics, estimates, paper, thresholds
from kmerlight.genome.analysis import Analysis, analyse
from kmerlight.genome.cutoff import coverage_cutoff, gaps_per_megabase
from kmerlight.genome.evidence import SampleEvidence
from kmerlight.genome.findings import Finding
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.phrases import describe
from kmerlight.genome.read_findings import library_findings, site_findings
from kmerlight.genome.results import Element, GenomeProfile
from kmerlight.genome.spectrum import prepare
from kmerlight.histogram.histogram import Histogram


def profile_genome(
    histogram: Histogram,
    *,
    ploidy: int | None = None,
    read_length: float | None = None,
    evidence: SampleEvidence | None = None,
    coverage_hint: float | None = None,
) -> GenomeProfile:
    """Read genome size, heterozygosity, coverage and errors from a histogram, and say how far to trust them.

    With `ploidy` None it is taken from `evidence`, or inferred. `read_length` is needed only for base
    coverage, and a sketched histogram knows its own. `coverage_hint` is about where one haplotype's peak
    stands. Odd data give the status `unreliable` or `no_fit`, never an exception.
    """
    k = histogram.k
    if k is None:
        raise UsageError("A genome profile needs the k-mer length, and this histogram has none: give k.")
    if ploidy is not None and ploidy not in thresholds.PLOIDY_PRIOR:
        raise UsageError(f"The ploidy must be 1 to {thresholds.MAX_PLOIDY}, not {ploidy}.")
    if not (histogram.counts > 0).any():
        message = f"The histogram is empty: no read holds {k} bases of A, C, G, T in a row. Use a smaller k."
        return _reporting(GenomeProfile(k, "no_fit", ""), [Finding("empty_histogram", message, serious=True)])

    evidence = evidence or SampleEvidence(ploidy)
    library, read_length = evidence.library, read_length or histogram.read_length
    trimmed_length = read_length and read_length * (1 - library.technical_bases if library else 1)
    spectrum = prepare(histogram, k, trimmed_length)
    analysis = analyse(
        spectrum,
        ploidy or evidence.ploidy,
        coverage_hint=coverage_hint or evidence.coverage_in(spectrum),
        technical=evidence.technical_in(spectrum),
    )
    found = [*diagnostics.counting_faults(spectrum), *library_findings(library, read_length)]
    if analysis is None:
        profile = _reporting(GenomeProfile(k, "no_fit", ""), [*found, diagnostics.why_no_peak(spectrum)])
    else:
        profile = _judged(analysis, evidence, found, ploidy is not None)
    return dataclasses.replace(
        profile, technical_share=_rounded(library.technical_bases) if library else None
    )


def _judged(
    analysis: Analysis, evidence: SampleEvidence, found: list[Finding], ploidy_given: bool
) -> GenomeProfile:
    """The estimates with their interval, and all that was found."""
    profile, sites = _estimated(analysis, evidence), evidence.sites
    # Rivals of another ploidy were weighed once for the sample.
    rivals = [*evidence.rivals, *(r for r in analysis.rivals if not evidence.rivals or r.same_size)]
    if not any(finding.serious for finding in found):  # or the fit's troubles would only hide their cause
        found = [*diagnostics.model_failures(analysis, ploidy_given, alleles_seen=bool(sites)), *found]
    model_fails = any(finding.serious for finding in found)
    size = profile.genome_size or 0
    if sites:
        found += site_findings(sites, size, profile.unpaired_length or 0, profile.foreign_length or 0)
    found += [*caveats.file_caveats(analysis), *caveats.depth_caveats(analysis)]
    found += caveats.rival_caveats(analysis, rivals, ploidy_given)
    if not ploidy_given:
        found += caveats.inference_caveats(analysis, evidence.alleles_agree)
    if not ploidy_given and evidence.k in (None, profile.k):
        found += caveats.lone_peak_caveats(analysis)
    if evidence.alleles_agree is None:
        found += caveats.lean_caveats(analysis)

    ratios = [1, *(rival.size_ratio for rival in rivals)]
    low = size * min(analysis.spread[0], min(ratios) / (1 + thresholds.LEAST_MARGIN))
    high = size * max(analysis.spread[1], max(ratios) * (1 + thresholds.LEAST_MARGIN))
    if max(size - low, high - size) > thresholds.WIDEST_INTERVAL * size and not any(f.serious for f in found):
        found.append(caveats.wide_interval(analysis, low, high))
    # What has a finding of its own widens the interval, but raises no second doubt.
    low -= analysis.stray[1] if analysis.stray else 0
    if analysis.deep_tail and analysis.size >= thresholds.LARGEST_PROKARYOTE:
        low -= analysis.length_of(analysis.deep_tail)
    high += (analysis.size_with_copies - analysis.size + analysis.hidden[1]) * analysis.spread[1]
    missed = size * sites.missed_share if sites else 0  # itself a rough count
    low, high = low - missed, high + missed + (profile.foreign_length or 0) / analysis.fit.ploidy
    # The interval was found within the model of one genome, and says nothing of its failing.
    if model_fails or any(finding.code == "unproven_polyploid" for finding in found):
        low, high = min(low, size / 2), max(high, size * 2)
    profile = dataclasses.replace(profile, genome_size_low=round(max(low, 0)), genome_size_high=round(high))
    return _reporting(profile, found)


def _estimated(analysis: Analysis, evidence: SampleEvidence) -> GenomeProfile:
    spectrum, fit, budget, sites = analysis.spectrum, analysis.fit, analysis.budget, evidence.sites
    whole = 1 + sites.missed_share if sites else 1.0
    k, coverage = spectrum.k, fit.mean_depth / fit.ploidy / whole
    error_rate = rate_per_base(budget.kmer_error_rate, k)
    errors_known = spectrum.lowest == 1 or spectrum.total_is_exact
    base_coverage = None
    if errors_known and spectrum.read_length and spectrum.read_length >= k:
        base_coverage = paper.base_coverage(coverage / (1 - budget.kmer_error_rate), spectrum.read_length, k)
    cutoff = coverage_cutoff(analysis, evidence.technical_in(spectrum), error_rate)
    genomic_kmers = estimates.haplotype_kmers(spectrum, analysis.binned, fit)
    sampling_variance = genomic_kmers * (spectrum.sampling_unit - 1)

    heterozygosity = fit.heterozygosity(k)
    if sites and sites.heterozygosity is not None:
        heterozygosity = sites.heterozygosity
    foreign = sites.foreign_share * min(float(fit.loci[0]), analysis.size) if sites else 0.0
    size = analysis.size * whole - foreign
    unique_length = round(min(analysis.detail.loci[0] * whole - foreign, size))
    unpaired = sites.unpaired_share * size if sites and sites.unpaired_share is not None else None
    return GenomeProfile(
        k=k,
        status="ok",
        reason=f"The peaks fit {describe(fit, size, k, heterozygosity)}.",
        ploidy=fit.ploidy,
        genome_size=round(size),
        unique_length=unique_length,
        repeat_length=round(size) - unique_length,
        heterozygosity=_rounded(heterozygosity),
        variant_site_rate=_rounded(1 - (1 - heterozygosity) ** (fit.ploidy - 1)),
        kmer_coverage=_rounded(coverage),
        base_coverage=_rounded(base_coverage) if base_coverage else None,
        error_rate=_rounded(error_rate) if errors_known else None,
        kmer_error_rate=_rounded(budget.kmer_error_rate) if errors_known else None,
        coverage_cutoff=cutoff,
        gaps_per_megabase=round(gaps_per_megabase(spectrum, fit, cutoff, error_rate), 3),
        genomic_kmers=round(genomic_kmers),
        genomic_kmers_se=_rounded(math.sqrt(sampling_variance + (genomic_kmers * budget.overlap / 10) ** 2)),
        repeat_spectrum=estimates.copy_numbers(spectrum, analysis.detail),
        curves=estimates.fitted_curves(analysis.detail),
        elements=[
            Element(round(e.distinct), _rounded(e.position / fit.mean_depth)) for e in analysis.elements
        ],
        gc_content=_rounded(sites.gc_content) if sites else None,
        unpaired_length=None if unpaired is None else round(unpaired),
        genome_size_with_unpaired=None if unpaired is None else round(size + unpaired * (1 - 1 / fit.ploidy)),
        foreign_length=round(foreign * fit.ploidy) if sites else None,
    )


def _reporting(profile: GenomeProfile, found: list[Finding]) -> GenomeProfile:
    """The profile with its findings. The first serious ones take the place of its reason."""
    serious = [finding for finding in found if finding.serious]
    for finding in [*serious, *(finding for finding in found if not finding.serious)]:
        profile = profile.with_finding(finding)
    reason = " ".join(finding.message for finding in serious[: thresholds.MOST_REASONS])
    return dataclasses.replace(profile, reason=reason or profile.reason)


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
