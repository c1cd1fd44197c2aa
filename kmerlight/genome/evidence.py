"""What is decided once for a sample, and then holds at every k: its ploidy, and what only the reads show."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.alleles import SITE_K, Alleles, VariantCount
from kmerlight.genome.analysis import Analysis, Rival, analyse
from kmerlight.genome.spectrum import Floats, Spectrum, find_peaks, main_peak, prepare
from kmerlight.genome.technical import TechnicalKmers
from kmerlight.histogram.histogram import Histogram
from kmerlight.sites.library import LibraryProfile
from kmerlight.sites.sample import SiteSample


@dataclass(frozen=True)
class SiteEstimates:
    """What the sample of sites measures. Shares are of the size with everything counted."""

    gc_content: float
    heterozygosity: float | None = None  # None where alleles cannot be told from errors
    unpaired_share: float | None = None
    foreign_share: float = 0.0  # another organism at the depth of one haplotype, which can be left out
    foreign_gc: float | None = None  # also of one at twice the genome's depth, which cannot


@dataclass(frozen=True)
class SampleEvidence:
    """The sample's ploidy and which peak is which, with the rivals that are left."""

    ploidy: int | None = None
    coverage_per_instance: float | None = None  # one haplotype's coverage, over the k-mers past the errors
    rivals: tuple[Rival, ...] = ()
    proven: bool = False  # the ploidy was given, or alleles were counted
    sites: SiteEstimates | None = None
    library: LibraryProfile | None = None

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
    unmeasured = SampleEvidence(ploidy, proven=ploidy is not None, library=library)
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
    confirmed = count is not None and count.explained >= thresholds.CONFIRMED_BY_SHARE[0][-1]
    return SampleEvidence(
        ploidy=fit.ploidy,
        coverage_per_instance=fit.sequencing.coverage / _past_the_errors(spectrum),
        rivals=tuple(analysis.rivals),
        proven=ploidy is not None or confirmed,
        sites=None if sites is None else _estimate(sites, analysis, count),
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


def _estimate(sites: SiteSample, analysis: Analysis, count: VariantCount | None) -> SiteEstimates:
    fit = analysis.fit
    ploidy, gc = fit.ploidy, _gc_by_peak(sites, analysis)
    own_gc = gc[ploidy - 1]
    heterozygosity, unpaired, foreign, foreign_gc = None, 0.0 if ploidy == 1 else None, 0.0, None
    if count:
        heterozygosity, unpaired = _with_linked_variants(count, analysis)
        # Only the unpaired part of the first peak can differ from the genome in GC content.
        dilution = min(unpaired * fit.loci[0] / (fit.peak_kmers[0] + 1), 1)
        shift = (gc[0] - own_gc) / max(dilution, 0.2)
        beyond_lean = unpaired > max(thresholds.NOTABLE_UNPAIRED, fit.sequencing.far_lean)
        if beyond_lean and abs(shift) > thresholds.FOREIGN_GC:
            foreign, unpaired, foreign_gc = unpaired / ploidy, 0.0, own_gc + shift
    doubled = 2 * fit.loci[1] / analysis.size
    undiverged = count is None or count.doubled_rate < thresholds.MOST_FOREIGN_PAIRS
    stands_out = abs(gc[2 * ploidy - 1] - own_gc) > thresholds.FOREIGN_GC
    if not foreign and doubled > thresholds.LEAST_FOREIGN_COPY and undiverged and stands_out:
        foreign_gc = gc[2 * ploidy - 1]
    overall = own_gc if foreign_gc else _gc_of_genome(sites, analysis)
    return SiteEstimates(overall, heterozygosity, unpaired, foreign, foreign_gc)


def _with_linked_variants(count: VariantCount, analysis: Analysis) -> tuple[float, float]:
    """Heterozygosity with indels and clusters, and the share of unpaired sequence that is left after them."""
    fit = analysis.fit
    by_peaks = fit.heterozygosity(SITE_K)
    excess = by_peaks / max(count.rate, 1e-9) - 1
    linked = excess * math.exp(-(min(excess / thresholds.USUAL_LINKED_EXCESS, 10) ** 2))
    rate = count.rate * (1 + linked)
    beyond_noise = max(linked - 1 / math.sqrt(count.pairs + 1), 0)
    unvaried = (1 - rate) ** (SITE_K * (fit.ploidy - 1))
    unpaired = fit.ploidy * max(1 - fit.unvaried / max(unvaried, 1e-9), 0)
    return rate * (1 + beyond_noise) ** (thresholds.LINKED_VARIANTS - 1), unpaired


def _gc_by_peak(sites: SiteSample, analysis: Analysis) -> Floats:
    """Shape (peaks,): the GC content of each peak's sites, each weighted by its chance of being there."""
    fit = analysis.fit
    edges, depth = analysis.binned.edges[: len(fit.errors) + 1] - 0.5, sites.counts.max(axis=1)
    number, gc = np.histogram(depth, edges)[0], np.histogram(depth, edges, weights=sites.gc / (SITE_K - 1))[0]
    chances = (fit.peak_kmers[:, None] + 1) * np.maximum(fit.peak_shapes, 0) / (fit.errors + fit.genomic + 1)
    return chances @ gc / (chances @ number + 1e-9)


def _gc_of_genome(sites: SiteSample, analysis: Analysis) -> float:
    """Repeats count by their copies, up to where plasmids, organelles and adapters begin."""
    fit, depth = analysis.fit, sites.counts.sum(axis=1)
    most = min([thresholds.LEAST_ADAPTER_COPIES * fit.depth, *(e.position / 2 for e in analysis.elements)])
    weights = depth * ((depth > max(fit.sequencing.coverage / 3, 1)) & (depth < most))
    return float(weights @ sites.gc.astype(float) / max(weights.sum(), 1) / (SITE_K - 1))
