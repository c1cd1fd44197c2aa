"""Makes the genome profile of one histogram. docs/method.md explains the model."""

import dataclasses
import math
from collections.abc import Sequence

from kmerlight.findings.catalogue import REASONS, codes_in
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.phrases import say
from kmerlight.genome import thresholds
from kmerlight.genome.checks import caveats, failures, in_input
from kmerlight.genome.contamination import without_low_depth_reads
from kmerlight.genome.estimates import paper
from kmerlight.genome.estimates import partition as kmer_partition
from kmerlight.genome.estimates.analysis import Analysis, analyse, as_reported
from kmerlight.genome.estimates.cutoff import coverage_cutoff, expected_gaps
from kmerlight.genome.estimates.interval import size_interval
from kmerlight.genome.estimates.long_reads import fit_long_reads
from kmerlight.genome.estimates.technical import technical_kmers
from kmerlight.genome.genome_profile import Element, GenomeProfile, rounded
from kmerlight.genome.long_read_profile import long_read_profile
from kmerlight.genome.model.haplotypes import rate_per_base
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.spectrum.prepared import prepare
from kmerlight.histogram.histogram import Histogram


def fit_profile(
    histogram: Histogram,
    *,
    ploidy: int | None = None,
    read_length: float | None = None,
    genome: SampleGenome | None = None,
    findings: Sequence[Finding] = (),
    coverage_hint: float | None = None,
) -> GenomeProfile:
    """Read genome size, heterozygosity, coverage and errors from a histogram, and say how far to trust them.

    With `ploidy` None it is taken from `genome`, or inferred. `findings` are those of the sample as a whole.
    `read_length` is needed only for base coverage, and a sketched histogram knows its own. `coverage_hint` is
    about where one haplotype's peak stands. Odd data give `unreliable` or `no_fit`, never an exception.
    """
    k = histogram.k or 0
    profile = GenomeProfile(k, "ok", "")
    if not (histogram.counts > 0).any():
        return profile.with_findings(
            [*findings, found("empty_histogram", "fatal", k=k, reads=histogram.reads)]
        )

    genome = genome or SampleGenome(ploidy)
    library, read_length = genome.library, read_length or histogram.read_length
    trimmed_length = read_length and read_length * (1 - library.technical_bases if library else 1)
    spectrum = dataclasses.replace(
        prepare(histogram, k, trimmed_length),
        minor_share=genome.minor_share or genome.misread_share,
        thin_stretch=genome.thin_stretch,
        most_ends=genome.most_ends,
        read_n50=library.read_n50 if library else None,
    )
    if genome.low_depth_reads and genome.coverage_per_instance:
        coverage = genome.coverage_per_instance * spectrum.past_the_errors
        spectrum = without_low_depth_reads(spectrum, genome.low_depth_reads, coverage)
    spectrum = dataclasses.replace(spectrum, other_peak=genome.other_peak)
    if not coverage_hint and genome.coverage_per_instance:
        coverage_hint = genome.coverage_per_instance * spectrum.past_the_errors
        # At low coverage, the sketch's valley may be missing, or lie elsewhere than that of the sites.
        if genome.sequencing and genome.k == k:
            coverage_hint = genome.sequencing.coverage
    analysis = long_fit = None
    if not genome.long_reads:
        technical = technical_kmers(library, spectrum)
        analysis = analyse(
            spectrum, ploidy or genome.ploidy, coverage_hint=coverage_hint, technical=technical
        )
    if genome.long_reads or genome.k is None:
        # Up to the k that decided, the spectrum of noisy reads tells the ploidy as well as that one did.
        is_settled = genome.alleles_agree or k > (genome.k or k)
        long_fit = fit_long_reads(spectrum, ploidy or (genome.ploidy if is_settled else None))
    findings = [
        *findings,
        *in_input.counting_faults(spectrum),
        *in_input.library_findings(library, read_length),
    ]
    if long_fit and long_fit.beats(analysis):
        profile = long_read_profile(long_fit, genome, findings, ploidy is not None)
    elif analysis:
        profile = _with_interval_and_findings(analysis, genome, findings, ploidy is not None)
    else:
        profile = profile.with_findings([*findings, in_input.why_no_peak(spectrum, histogram.reads)])
    return dataclasses.replace(
        profile,
        technical_share=rounded(library.technical_bases) if library else None,
        read_n50=spectrum.read_n50,
    )


def _with_interval_and_findings(
    analysis: Analysis, genome: SampleGenome, findings: list[Finding], ploidy_given: bool
) -> GenomeProfile:
    """Return the profile of a fit, with the interval of its size and all findings."""
    profile = _estimated(analysis, genome)
    size, coverage = profile.genome_size or 0, (profile.base_coverage or 0) * analysis.fit.ploidy
    # Rivals of another ploidy were weighed once for the sample.
    rivals = [*genome.rivals, *(rival for rival in analysis.rivals if not genome.rivals or rival.same_size)]
    findings = [
        *findings,
        *failures.model_doubts(analysis, genome, ploidy_given),
        *in_input.file_findings(analysis),
        *caveats.purity_caveats(analysis, genome, coverage),
        *caveats.depth_caveats(analysis),
        *caveats.rival_caveats(as_reported(analysis, genome), rivals, ploidy_given),
        *caveats.unpaired_caveats(analysis.spectrum, size, profile.unpaired_length or 0),
        *(caveats.lone_peak_caveats(analysis) if not ploidy_given and genome.k in (None, profile.k) else ()),
        *(caveats.lean_caveats(analysis) if genome.alleles_agree is None else ()),
    ]
    failing = codes_in(["not_one_genome", "unproven_polyploid"])
    interval = size_interval(
        analysis, size, rivals, not any(f.serious and f.code in failing for f in findings), genome.gc_bias
    )
    profile = dataclasses.replace(
        profile, genome_size_low=round(interval.low), genome_size_high=round(interval.high)
    )
    is_ample = analysis.fit.depth >= thresholds.AMPLE_COVERAGE * max(analysis.fit.ploidy, 2)
    more_bases = None if is_ample or interval.cause == "uneven depth" else analysis.more_bases
    return profile.with_findings(
        [*findings, *caveats.interval_caveats(size, *interval.of_the_fit, interval.cause, more_bases)]
    )


def _estimated(analysis: Analysis, genome: SampleGenome) -> GenomeProfile:
    """Return the figures of a fit as a profile, corrected by what the sampled sites measured."""
    spectrum, fit, partition = analysis.spectrum, analysis.fit, analysis.partition
    sites, shape = genome.sites, genome.sequencing or fit.sequencing
    whole = 1 + sites.missed_share if sites else 1.0
    k, coverage = spectrum.k, fit.mean_depth / fit.ploidy / whole
    error_rate = rate_per_base(partition.kmer_error_rate, k)
    errors_known = spectrum.lowest == 1 or spectrum.total_is_exact
    base_coverage = None
    if errors_known and spectrum.read_length and spectrum.read_length >= k:
        base_coverage = paper.base_coverage(
            coverage / (1 - partition.kmer_error_rate), spectrum.read_length, k
        )
    cutoff = coverage_cutoff(analysis, shape, error_rate)
    genomic_kmers, sampling_variance = kmer_partition.haplotype_kmers(spectrum, analysis.binned, fit)

    reported, other = as_reported(analysis, genome), genome.other_organism
    size, heterozygosity = reported.size, reported.heterozygosity or 0.0
    unique_length = round(min(analysis.detail.loci[0] * whole, size))
    unpaired = sites.unpaired_share * size if sites and sites.unpaired_share is not None else None
    return GenomeProfile(
        k=k,
        status="ok",
        reason=say(
            REASONS["genome"],
            genome=vars(reported),
            may_be_mixed=genome.may_be_mixed and (fit.ploidy > 2 or size < thresholds.LARGEST_PROKARYOTE),
        ),
        ploidy=fit.ploidy,
        genome_size=round(size),
        unique_length=unique_length,
        repeat_length=round(size) - unique_length,
        heterozygosity=rounded(heterozygosity),
        variant_site_rate=rounded(1 - (1 - heterozygosity) ** (fit.ploidy - 1)),
        kmer_coverage=rounded(coverage),
        base_coverage=rounded(base_coverage) if base_coverage else None,
        error_rate=rounded(error_rate) if errors_known else None,
        kmer_error_rate=rounded(partition.kmer_error_rate) if errors_known else None,
        coverage_cutoff=cutoff,
        gaps_per_megabase=round(expected_gaps(analysis, shape, cutoff, error_rate), 3),
        genomic_kmers=round(genomic_kmers),
        genomic_kmers_se=rounded(
            math.sqrt(sampling_variance + (genomic_kmers * partition.overlap / 10) ** 2)
        ),
        repeat_spectrum=kmer_partition.copy_numbers(spectrum, analysis.detail),
        curves=kmer_partition.fitted_curves(analysis.detail),
        elements=[
            Element(round(e.distinct), rounded(e.position / fit.mean_depth)) for e in analysis.elements
        ],
        gc_content=rounded(sites.gc_content) if sites else None,
        unpaired_length=None if unpaired is None else round(unpaired),
        genome_size_with_unpaired=None if unpaired is None else round(size + unpaired * (1 - 1 / fit.ploidy)),
        foreign_length=round(other.length or 0) if other else 0 if sites else None,
        minor_share=None if genome.unequal_haplotypes else genome.minor_share,
        foreign_share=None if genome.foreign_share is None else round(float(genome.foreign_share), 4),
    )
