"""The best hypothesis for a spectrum, its rivals, and the genome size that it gives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.estimates import paper
from kmerlight.genome.estimates.partition import DetailedFit, KmerPartition, partition_kmers, refit_in_detail
from kmerlight.genome.estimates.technical import TechnicalKmers
from kmerlight.genome.model.bins import BinnedSpectrum
from kmerlight.genome.model.hypotheses import AlleleMisfit, Hypothesis, rank_hypotheses, rival_bar
from kmerlight.genome.model.peak_model import PeakFit
from kmerlight.genome.sample_genome import GenomeSummary, Rival, SampleGenome
from kmerlight.genome.spectrum.elements import FarPeak, find_deep_tail, find_elements
from kmerlight.genome.spectrum.peaks import Peak, find_peaks, main_peak
from kmerlight.genome.spectrum.prepared import Spectrum


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that was learnt from a spectrum, before it is put into fields and words."""

    spectrum: Spectrum
    peaks: list[Peak]
    hypothesis: Hypothesis
    technical: TechnicalKmers | None
    detail: DetailedFit
    partition: KmerPartition
    rivals: list[Rival]  # the likeliest first
    elements: list[FarPeak]  # counted once in the size
    deep_tail: FarPeak | None  # counted once only in a genome too small for satellites
    stray: tuple[Peak, float] | None  # a peak that ordinary repeats do not give, and the length it adds
    hidden: tuple[float, float]  # the length that is likely to lie beyond a cap, and the most that may
    size: float

    @property
    def fit(self) -> PeakFit:
        return self.hypothesis.fit

    @property
    def binned(self) -> BinnedSpectrum:
        return self.hypothesis.model.binned

    @property
    def other_instances(self) -> float:
        fit = self.fit
        return fit.other_length * fit.other_ratio * fit.ploidy * fit.sequencing.mean_coverage

    @property
    def other_share(self) -> float:
        """The second peak's share of the k-mer instances that are not errors."""
        return self.other_instances / (
            self.other_instances + self.partition.genome_size * self.fit.mean_depth
        )

    @property
    def more_bases(self) -> float:
        """How many more bases would give ample coverage, and at least as many as there are."""
        length = self.spectrum.read_length or thresholds.USUAL_READ_LENGTH
        so_far = paper.base_coverage(self.spectrum.total_kmers, max(length, self.spectrum.k), self.spectrum.k)
        return max(thresholds.AMPLE_COVERAGE * max(self.fit.ploidy, 2) * self.size - so_far, so_far)

    def length_of(self, peak: FarPeak | Peak) -> float:
        """Return the bases that a peak adds to the genome size, with all its copies counted."""
        return peak.instances / self.fit.mean_depth


def analyse(
    spectrum: Spectrum,
    ploidy: int | None,
    *,
    coverage_hint: float | None = None,
    allele_misfit: AlleleMisfit | None = None,
    technical: TechnicalKmers | None = None,
) -> Analysis | None:
    """Fit the spectrum and return the best hypothesis with its estimates, or None if no genome is found.

    `technical` is None where only the histogram is known, and not the reads.
    """
    peaks = [] if spectrum.bucketed else find_peaks(spectrum)
    main = main_peak(peaks, spectrum.k) if peaks else None
    if not main or main.position > thresholds.MOST_COVERAGE:
        return None
    if main.instances < thresholds.LEAST_PEAK_SHARE * spectrum.total_kmers:
        return None
    hypotheses = rank_hypotheses(spectrum, main.position, ploidy, coverage_hint, allele_misfit)
    if not hypotheses:
        return None
    bar = rival_bar(hypotheses[0], main.position)
    best = _preferred(hypotheses, bar, spectrum)
    fit, binned = best.fit, best.model.binned

    partition = partition_kmers(spectrum, binned, fit, technical)
    whole = partition.genome_size
    elements = find_elements(spectrum, fit.depth, whole)
    deep_tail = None if technical else find_deep_tail(spectrum, fit.depth, whole)
    size = whole - sum(_further_copies(peak, fit) for peak in elements)
    if deep_tail and size - _further_copies(deep_tail, fit) < thresholds.LARGEST_PROKARYOTE:
        size -= _further_copies(deep_tail, fit)
    size = max(size, min(float(fit.loci[0]), whole))  # a sketch may overrate a few deep k-mers

    rivals = []
    for one in hypotheses:
        if (
            one is not best
            and one.score < bar
            and one.prior <= thresholds.IMPLAUSIBLE + max(best.prior - thresholds.UNUSUAL_MARGIN[0][0], 0)
        ):
            ratio = partition_kmers(spectrum, binned, one.fit, technical).genome_size / whole
            close = one.score < hypotheses[0].score + thresholds.OPEN_PLOIDY_MARGIN
            rivals.append(Rival(summarise(one.fit, ratio * size, spectrum.k), ratio, close))
    known = [element.position for element in elements] + [fit.other_ratio * fit.depth] * (
        fit.other_length > 0
    )
    others = [peak for peak in peaks if not any(_same_place(peak, position) for position in known)]
    return Analysis(
        spectrum=spectrum,
        peaks=peaks,
        hypothesis=best,
        technical=technical,
        detail=refit_in_detail(spectrum, main.position, fit),
        partition=partition,
        rivals=rivals,
        elements=elements,
        deep_tail=deep_tail,
        stray=_stray_peak([peak for peak in others if peak is not main], fit, size),
        hidden=_beyond_cap(spectrum, fit.mean_depth, size),
        size=size,
    )


def summarise(fit: PeakFit, size: float, k: int) -> GenomeSummary:
    beside_another = fit.other_length > 0 and fit.other_ratio != 1.5  # 1.5 is a trisomy's peak
    return GenomeSummary(
        fit.ploidy, size, fit.heterozygosity(k), float(2 * fit.loci[1] / size), beside_another
    )


def as_reported(analysis: Analysis, genome: SampleGenome) -> GenomeSummary:
    """Return the fit's genome as its profile gives it, corrected by what the sampled sites measured."""
    sites = genome.sites
    size = analysis.size * (1 + sites.missed_share if sites else 1)
    summary = summarise(analysis.fit, size, analysis.spectrum.k)
    if sites and sites.heterozygosity is not None:
        return replace(summary, heterozygosity=sites.heterozygosity)
    return summary


def _preferred(hypotheses: list[Hypothesis], bar: float, spectrum: Spectrum) -> Hypothesis:
    """Return the hypothesis to report, among those that are about as likely as the first.

    That is the lowest ploidy with the same homozygous peak. But a large genome is reported as haploid only if
    no diploid rivals it.
    """
    first = hypotheses[0]
    alike = [
        one
        for one in hypotheses
        if one.score < first.score + thresholds.OPEN_PLOIDY_MARGIN
        and abs(math.log(one.fit.depth / first.fit.depth)) < math.log(thresholds.SIZE_TOLERANCE)
    ]
    lowest = min(alike, key=lambda one: one.fit.ploidy)
    if lowest.fit.ploidy > 1 or spectrum.past_the_errors / lowest.fit.depth < thresholds.LARGEST_HAPLOID:
        return lowest
    rivals = (one for one in hypotheses if one.score < bar and one.prior <= thresholds.IMPLAUSIBLE)
    diploids = (
        one
        for one in rivals
        if one.fit.ploidy == 2 and one.fit.depth > thresholds.OTHER_SIZE * lowest.fit.depth
    )
    return next(diploids, lowest)


def _further_copies(peak: FarPeak, fit: PeakFit) -> float:
    return peak.instances / fit.mean_depth - peak.distinct


def _same_place(peak: Peak, position: float) -> bool:
    return abs(math.log(peak.position / position)) < 2 * thresholds.ELEMENT_HALF_WIDTH


def _stray_peak(peaks: list[Peak], fit: PeakFit, size: float) -> tuple[Peak, float] | None:
    """Return the largest peak that repeats do not explain, with the length that it adds, or None.

    Repeats stand at whole copy numbers, and each peak of them is smaller than the one before.
    """
    strays = []
    for peak in peaks:
        copies, length = peak.position / fit.depth, peak.own_instances / fit.depth
        # Variants move a repeat's peak to the left of its copy number.
        slack, varied = 0.05 + 0.5 * copies / fit.depth, 1 - fit.unvaried
        whole = any(m * (1 - varied / 2) - slack < copies < m + slack for m in range(2, 9))
        notable = (
            thresholds.MOST_UNEXPLAINED
            if not whole
            else thresholds.NOTABLE_REPEAT_PEAK
            if copies > 2.5
            else 1
        )
        if copies > 1.2 and notable * size < length and peak.distinct >= thresholds.SHORTEST_ELEMENT:
            strays.append((peak, length))
    return max(strays, key=lambda stray: stray[1], default=None)


def _beyond_cap(spectrum: Spectrum, depth: float, size: float) -> tuple[float, float]:
    """Return the length of repeats that is likely to lie past a histogram's cap, and the most that may.

    Each doubling of copy number is taken to hold as much sequence as the doublings just under the cap.
    """
    cap = spectrum.cap
    if cap is None or spectrum.total_is_exact:
        return 0.0, 0.0
    edges = np.geomspace(max(cap / 16, min(2.5 * depth, cap / 1.2)), cap, 10)
    # The lower quartile looks past the peaks of organelles.
    per_e_fold = float(np.quantile(spectrum.summed(edges, 1) / np.diff(np.log(edges)), 0.25)) / depth
    likely, most = (
        per_e_fold * max(math.log(copies * depth / cap), 1)
        for copies in (thresholds.LIKELY_REPEAT_COPIES, thresholds.MOST_REPEAT_COPIES)
    )
    if spectrum.pooled:  # the last bin counts what lies beyond, though at too low a multiplicity
        # Repeats that went on as before would put per_e_fold * depth / cap k-mers there. Fewer end sooner.
        filled = min(spectrum.pooled * cap / depth / max(per_e_fold, 1), 1)
        return likely * filled**2, max(most * filled, 4 * spectrum.pooled * cap / depth)
    return likely, most + thresholds.MOST_ORGANELLES * size
