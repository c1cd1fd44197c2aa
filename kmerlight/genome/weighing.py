"""The sample's genome, weighed once from its sites or from one histogram."""

import dataclasses

import numpy as np

from kmerlight.evidence.both_samples import Evidence
from kmerlight.genome.alleles.pairs import SITE_K, Alleles
from kmerlight.genome.alleles.site_estimates import estimate_from_sites
from kmerlight.genome.checks.failures import model_doubts
from kmerlight.genome.figures.analysis import analyse
from kmerlight.genome.figures.technical import technical_kmers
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
    judge = alleles.judge if alleles else None
    analysis = analyse(spectrum, ploidy, judge=judge, technical=technical_kmers(library, spectrum))
    if analysis is None:
        return SampleGenome(ploidy, library=library)
    fit = analysis.fit
    count = alleles.count_variants(analysis.hypothesis.mixture, fit) if alleles and fit.ploidy > 1 else None
    genome = SampleGenome(
        ploidy=fit.ploidy,
        coverage_per_instance=fit.sequencing.coverage / spectrum.past_the_errors,
        rivals=tuple(analysis.rivals),
        alleles_agree=bool(count.confirms) if count else None,
        k=spectrum.k,
        sites=None if sites is None else estimate_from_sites(sites, analysis, count),
        library=library,
        sequencing=fit.sequencing,
        read_length=histogram.read_length,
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
