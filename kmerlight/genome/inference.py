"""Infers a sample's genome once, from its sampled sites and reads or else from one histogram."""

import dataclasses
import math

import numpy as np

from kmerlight.evidence.evidence import Evidence
from kmerlight.evidence.foreign_reads import find_foreign_reads
from kmerlight.evidence.read_depths import ReadDepths, look_up
from kmerlight.genome import thresholds
from kmerlight.genome.alleles.pairs import Alleles
from kmerlight.genome.alleles.second_genome import SecondGenome
from kmerlight.genome.alleles.site_estimates import estimate_from_sites
from kmerlight.genome.checks.failures import model_doubts
from kmerlight.genome.contamination import (
    account_for_reads,
    low_depth_reads,
    stands_out,
    without_low_depth_reads,
)
from kmerlight.genome.estimates.analysis import Analysis, analyse, summarise
from kmerlight.genome.estimates.long_reads import fit_long_reads
from kmerlight.genome.estimates.technical import technical_kmers
from kmerlight.genome.explanations import Explainer, Explanation
from kmerlight.genome.gc_and_depth import gc_bias, read_cloud
from kmerlight.genome.long_read_genome import long_read_genome, with_long_read_evidence
from kmerlight.genome.model.hypotheses import rival_bar
from kmerlight.genome.sample_genome import Rival, SampleGenome
from kmerlight.genome.spectrum.peaks import find_peaks, main_peak
from kmerlight.genome.spectrum.prepared import Spectrum, prepare
from kmerlight.histogram.histogram import Histogram
from kmerlight.sites.hashing import MAX_COUNT, SITE_LENGTH
from kmerlight.sites.site_sample import SiteSample


def infer_genome(source: Evidence | Histogram, ploidy: int | None = None) -> SampleGenome:
    """Decide what a sample is, from its sites and reads, or else from the histogram nearest k = 21."""
    if isinstance(source, Evidence):
        return _from_evidence(source, ploidy)
    if source.k is None or not (source.counts > 0).any():
        return SampleGenome(ploidy)
    spectrum = prepare(source, source.k, source.read_length)
    analysis, long_fit = analyse(spectrum, ploidy), fit_long_reads(spectrum, ploidy)
    genome = SampleGenome(ploidy)
    if long_fit and long_fit.beats(analysis):
        genome = long_read_genome(long_fit)
    elif analysis:
        genome = _with_doubts(_genome_of(analysis), analysis, ploidy)
    return dataclasses.replace(genome, total_kmers=spectrum.total_kmers)


def _with_doubts(genome: SampleGenome, analysis: Analysis, ploidy: int | None) -> SampleGenome:
    return dataclasses.replace(genome, doubts=tuple(model_doubts(analysis, genome, ploidy is not None)))


def _from_evidence(evidence: Evidence, ploidy: int | None) -> SampleGenome:
    """Return the genome by the better of two models: that of even peaks, or that of long reads."""
    histogram, library = _histogram_of(evidence), evidence.library
    if not (histogram.counts > 0).any():
        return SampleGenome(ploidy, library=library)
    spectrum = prepare(histogram, SITE_LENGTH, histogram.read_length)
    spectrum = dataclasses.replace(spectrum, read_n50=library.read_n50)
    reads = look_up(evidence.reads, evidence.sites) if evidence.reads else None
    genome, score = _by_peaks(evidence, spectrum, reads, ploidy) or (SampleGenome(ploidy), math.inf)
    if (long_fit := fit_long_reads(spectrum, ploidy)) and long_fit.score < score:
        genome = with_long_read_evidence(long_fit, evidence.sites, reads, ploidy is not None)
    return dataclasses.replace(genome, library=library, total_kmers=spectrum.total_kmers)


def _by_peaks(
    evidence: Evidence, spectrum: Spectrum, reads: ReadDepths | None, ploidy: int | None
) -> tuple[SampleGenome, float] | None:
    """Return the genome by the best explanation, and the score that the long-read model must beat.

    Foreign reads at low coverage are set aside first. The result is None if no genome is found.
    """
    if not (peaks := find_peaks(spectrum)):
        return None
    sites, peak = evidence.sites, main_peak(peaks, SITE_LENGTH).position
    technical = technical_kmers(evidence.library, spectrum)
    foreign, shallow, foreign_depth = find_foreign_reads(reads, peak) if reads else None, None, None
    if foreign and foreign.share > 3 * foreign.standard_error:
        shallow = low_depth_reads(foreign, sites, spectrum.read_length or 0)
        spectrum = without_low_depth_reads(spectrum, shallow)
        if shallow.repeats:
            sites = foreign.purified(sites)
        elif stands_out(foreign):
            foreign_depth = foreign.depth
    alleles = Alleles(sites, peak)
    pure = analyse(
        spectrum, ploidy, allele_misfit=alleles.allele_misfit if ploidy != 1 else None, technical=technical
    )
    if pure is None:
        return None
    explainer = Explainer(pure, sites, alleles, reads, ploidy)
    best, *others = explainer.ranked(foreign_depth)
    foreign_share, organism = account_for_reads(best, foreign)
    genome = _with_alleles(best, sites, alleles, explainer.second, ploidy)
    is_one_cloud = reads and not (organism and organism.length)
    genome = dataclasses.replace(
        genome,
        rivals=(*genome.rivals, *_rivals(best, others)),
        low_depth_reads=shallow
        and dataclasses.replace(shallow, peak=shallow.peak / best.analysis.fit.sequencing.coverage),
        foreign_share=foreign_share,
        other_organism=organism,
        gc_bias=gc_bias(reads, best.analysis.fit) if reads and is_one_cloud else None,
        read_cloud=read_cloud(foreign.reads) if foreign else None,
    )
    return _with_doubts(genome, best.analysis, ploidy), explainer.score_to_beat(best)


def _genome_of(analysis: Analysis) -> SampleGenome:
    """Return the genome as far as the fit of the spectrum alone describes it."""
    spectrum, fit, other = analysis.spectrum, analysis.fit, analysis.spectrum.other_peak
    share = analysis.other_instances / spectrum.past_the_errors
    return SampleGenome(
        ploidy=fit.ploidy,
        coverage_per_instance=fit.sequencing.coverage / spectrum.past_the_errors,
        rivals=tuple(analysis.rivals),
        k=spectrum.k,
        sequencing=fit.sequencing,
        read_length=spectrum.read_length,
        thin_stretch=spectrum.thin_stretch,
        other_peak=other and dataclasses.replace(other, ratio=fit.other_ratio, share=share),
    )


def _with_alleles(
    best: Explanation, sites: SiteSample, alleles: Alleles, second: SecondGenome | None, ploidy: int | None
) -> SampleGenome:
    """Return the genome with its variants, and with the second strain if that is the explanation."""
    analysis, fit = best.analysis, best.analysis.fit
    mixed = second if best.kind == "second strain" else None
    count = alleles.count_variants(analysis.hypothesis.model, fit) if fit.ploidy > 1 and not mixed else None
    estimates = estimate_from_sites(sites, analysis, count, best.gc[0] if best.gc else None)
    # Two genotypes without variants of their own, in a sample that is given as diploid, are its haplotypes.
    unequal = bool(mixed and ploidy == 2 and not mixed.heterozygosity and mixed.share >= 1 / 4)
    if mixed:
        rate = mixed.variants if unequal else mixed.heterozygosity
        estimates = dataclasses.replace(estimates, heterozygosity=rate)
    agree = bool(count.confirms) if count else bool(mixed) or None
    plain = fit.ploidy <= thresholds.MOST_PLAIN_PLOIDY
    if agree and not plain and not ploidy and not second:
        agree = False  # its alleles may be a platform's errors
    one_ratio = second and second.ploidy == 1 and second.gains.get(fit.ploidy, 0) > -thresholds.MIXED_GAIN
    return dataclasses.replace(
        _genome_of(analysis),
        alleles_agree=agree,
        sites=estimates,
        minor_share=mixed.share if mixed else None,
        minor_variants=mixed.variants if mixed and not unequal else 0.0,
        unequal_haplotypes=unequal,
        misread_share=0.0 if mixed else analysis.spectrum.minor_share,
        may_be_mixed=bool(one_ratio) and not ploidy and not mixed and fit.ploidy > 1 and plain,
    )


def _rivals(best: Explanation, others: list[Explanation]) -> list[Rival]:
    """Return the other explanations that the data allow, and that would give another size."""
    hypothesis = best.analysis.hypothesis
    bar = best.score + rival_bar(hypothesis, best.analysis.binned.peak) - hypothesis.score
    rivals = (
        Rival(
            summarise(one.analysis.fit, one.analysis.size, SITE_LENGTH),
            one.analysis.size / best.analysis.size,
            False,
        )
        for one in others
        if one.score < bar
    )
    return [rival for rival in rivals if not rival.same_size]


def _histogram_of(evidence: Evidence) -> Histogram:
    """Return the 21-mer histogram of the sampled sites, in which each allele is one k-mer."""
    sites, library = evidence.sites, evidence.library
    multiplicities, sampled = np.unique((sites.entries & MAX_COUNT).astype(np.uint32), return_counts=True)
    counts = sampled / sites.share
    return Histogram(
        SITE_LENGTH,
        multiplicities.astype(np.int64),
        counts,
        np.sqrt(counts * (1 / sites.share - 1)),
        float(counts.sum()),
        total_kmers=library.counts.kmers[SITE_LENGTH - 1],
        sampling_rate=sites.share,
        reads=library.reads,
        bases=library.bases,
        settings={"canonical": True},
    )
