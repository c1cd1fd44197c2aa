"""The sample's genome, weighed once from its sites or from one histogram."""

import dataclasses

import numpy as np

from kmerlight.evidence.both_samples import Evidence
from kmerlight.genome import thresholds
from kmerlight.genome.alleles.composition import has_thin_stretch
from kmerlight.genome.alleles.pairs import SITE_K, Alleles
from kmerlight.genome.alleles.site_estimates import estimate_from_sites
from kmerlight.genome.checks.failures import model_doubts
from kmerlight.genome.figures.analysis import analyse
from kmerlight.genome.figures.technical import technical_kmers
from kmerlight.genome.mixed import find_second_genome, weigh_mixture
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.spectrum.peaks import find_peaks, main_peak
from kmerlight.genome.spectrum.prepared import prepare
from kmerlight.histogram.histogram import Histogram
from kmerlight.sites.hashing import MAX_COUNT


def weigh_genome(source: Evidence | Histogram, ploidy: int | None = None) -> SampleGenome:
    """From the samples of sites and of reads, or without them from the histogram nearest k = 21."""
    if isinstance(source, Histogram):
        histogram, sites, library = source, None, None
    else:
        histogram, sites, library = _histogram_of(source), source.sites, source.library
    if histogram.k is None or not (histogram.counts > 0).any():
        return SampleGenome(ploidy, library=library)
    spectrum = prepare(histogram, histogram.k, histogram.read_length)
    peaks = find_peaks(spectrum)
    alleles = Alleles(sites, main_peak(peaks, SITE_K).position) if sites is not None and peaks else None
    # Pairs at the depth of a genome that is known to be haploid are a second strain's, and move no peak.
    judge = alleles.judge if alleles and ploidy != 1 else None
    analysis = analyse(spectrum, ploidy, judge=judge, technical=technical_kmers(library, spectrum))
    if analysis is None:
        return SampleGenome(ploidy, library=library)
    if sites is not None and has_thin_stretch(sites, analysis):
        thin = dataclasses.replace(spectrum, thin_stretch=True)
        analysis = (
            analyse(thin, 1, coverage_hint=analysis.fit.depth, technical=analysis.technical) or analysis
        )
    second = None if sites is None else find_second_genome(sites, analysis, ploidy)
    analysis = weigh_mixture(analysis, second, judge, ploidy is not None) if second else analysis
    fit, mixed = analysis.fit, second if analysis.spectrum.minor_share else None
    count = None
    if alleles and fit.ploidy > 1 and not mixed:
        count = alleles.count_variants(analysis.hypothesis.mixture, fit)
    estimates = None if sites is None else estimate_from_sites(sites, analysis, count)
    if estimates and mixed:
        estimates = dataclasses.replace(estimates, heterozygosity=mixed.heterozygosity)
    agree = bool(count.confirms) if count else bool(mixed) or None
    if agree and fit.ploidy > thresholds.MOST_PLAIN_PLOIDY and not ploidy and not second:
        agree = False  # its alleles may be a platform's errors
    one_ratio = second and second.ploidy == 1 and second.gains[fit.ploidy] > -thresholds.MIXED_GAIN
    genome = SampleGenome(
        ploidy=fit.ploidy,
        coverage_per_instance=fit.sequencing.coverage / spectrum.past_the_errors,
        rivals=tuple(analysis.rivals),
        alleles_agree=agree,
        k=spectrum.k,
        sites=estimates,
        library=library,
        sequencing=fit.sequencing,
        read_length=histogram.read_length,
        thin_stretch=analysis.spectrum.thin_stretch,
        minor_share=mixed.share if mixed else None,
        minor_variants=mixed.variants if mixed else 0.0,
        may_be_mixed=bool(one_ratio)
        and not ploidy
        and not mixed
        and 1 < fit.ploidy <= thresholds.MOST_PLAIN_PLOIDY,
    )
    return dataclasses.replace(genome, doubts=tuple(model_doubts(analysis, genome, ploidy is not None)))


def _histogram_of(evidence: Evidence) -> Histogram:
    """Each allele of a site is a 21-mer, so the sample has a spectrum of its own."""
    sites, library = evidence.sites, evidence.library
    multiplicities, sampled = np.unique((sites.entries & MAX_COUNT).astype(np.uint32), return_counts=True)
    counts = sampled / sites.share
    return Histogram(
        SITE_K,
        multiplicities.astype(np.int64),
        counts,
        np.sqrt(counts * (1 / sites.share - 1)),
        float(counts.sum()),
        total_kmers=library.counts.kmers[SITE_K - 1],
        sampling_rate=sites.share,
        reads=library.reads,
        bases=library.bases,
        settings={"canonical": True},
    )
