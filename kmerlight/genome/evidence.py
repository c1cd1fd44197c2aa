"""What is decided once for a sample, and then holds at every k: its ploidy, and what only the reads show."""

from dataclasses import dataclass

import numpy as np

from kmerlight.genome.alleles import SITE_K, Alleles
from kmerlight.genome.analysis import Rival, analyse
from kmerlight.genome.site_estimates import SiteEstimates, estimate_from_sites
from kmerlight.genome.spectrum import Spectrum, find_peaks, main_peak, prepare
from kmerlight.genome.technical import TechnicalKmers
from kmerlight.histogram.histogram import Histogram
from kmerlight.sites.library import LibraryProfile
from kmerlight.sites.sample import SiteSample


@dataclass(frozen=True)
class SampleEvidence:
    """The sample's ploidy and which peak is which, with the rivals that are left."""

    ploidy: int | None = None
    coverage_per_instance: float | None = None  # one haplotype's coverage, over the k-mers past the errors
    rivals: tuple[Rival, ...] = ()
    alleles_agree: bool | None = None  # with the ploidy; None where none were counted
    sites: SiteEstimates | None = None
    library: LibraryProfile | None = None
    k: int | None = None  # of the spectrum that decided

    def coverage_in(self, spectrum: Spectrum) -> float | None:
        """About where the first peak must stand at another k."""
        return self.coverage_per_instance and self.coverage_per_instance * _past_the_errors(spectrum)

    def technical_in(self, spectrum: Spectrum) -> TechnicalKmers | None:
        if not self.library:
            return None
        shares = self.library.technical_share(spectrum.k), self.library.junction_share(spectrum.k)
        return TechnicalKmers(spectrum.k, shares[0] * spectrum.total_kmers, shares[1] * spectrum.total_kmers)


def weigh_evidence(
    histogram: Histogram | None,
    *,
    sites: SiteSample | None = None,
    library: LibraryProfile | None = None,
    ploidy: int | None = None,
) -> SampleEvidence:
    """From the samples of sites and reads, or without them from the histogram nearest k = 21."""
    unmeasured = SampleEvidence(ploidy, library=library)
    if sites is not None:
        histogram = _histogram_of(sites, library)
    if histogram is None or histogram.k is None or not (histogram.counts > 0).any():
        return unmeasured
    spectrum = prepare(histogram, histogram.k, histogram.read_length)
    peaks = find_peaks(spectrum)
    alleles = Alleles(sites, main_peak(peaks, SITE_K).position) if sites is not None and peaks else None
    judge, technical = alleles.judge if alleles else None, unmeasured.technical_in(spectrum)
    analysis = analyse(spectrum, ploidy, judge=judge, technical=technical)
    if analysis is None:
        return unmeasured
    fit = analysis.fit
    count = alleles.count_variants(analysis.mixture, fit) if alleles and fit.ploidy > 1 else None
    return SampleEvidence(
        ploidy=fit.ploidy,
        coverage_per_instance=fit.sequencing.coverage / _past_the_errors(spectrum),
        rivals=tuple(analysis.rivals),
        alleles_agree=bool(count.confirms(fit.ploidy)) if count else None,
        k=spectrum.k,
        sites=None if sites is None else estimate_from_sites(sites, analysis, count),
        library=library,
    )


def _histogram_of(sites: SiteSample, library: LibraryProfile | None) -> Histogram:
    """Each allele of a site is a 21-mer, so the sample has a spectrum of its own."""
    multiplicities, sampled = np.unique(sites.counts[sites.counts > 0], return_counts=True)
    counts = sampled / sites.share
    reads, bases = (library.reads, library.bases) if library else (None, None)
    return Histogram(
        SITE_K,
        multiplicities.astype(np.int64),
        counts,
        np.sqrt(counts * (1 / sites.share - 1)),
        float(counts.sum()),
        total_kmers=max(bases - (SITE_K - 1) * reads, 0) if reads and bases else None,
        sampling_rate=sites.share,
        reads=reads,
        bases=bases,
        settings={"canonical": True},
    )


def _past_the_errors(spectrum: Spectrum) -> float:
    peaks = find_peaks(spectrum)
    errors = spectrum.summed(np.array([0, peaks[0].start]), 1)[0] if peaks else 0
    return max(spectrum.total_kmers - float(errors), 1.0)
