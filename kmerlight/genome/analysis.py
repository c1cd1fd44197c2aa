"""The best hypothesis of a spectrum, its rivals, and the interval for genome size that they leave."""

import math
from dataclasses import dataclass

from kmerlight.genome.estimates import DetailedFit, KmerBudget, refit_in_detail, share_out_kmers
from kmerlight.genome.hypotheses import nearby_fits, rank_hypotheses, rival_margin
from kmerlight.genome.mixture import BinnedSpectrum, MixtureFit
from kmerlight.genome.peaks import SHOULDER_DEPTH
from kmerlight.genome.spectrum import Peak, Spectrum, main_peak

LEAST_MARGIN = 0.01  # for what no histogram shows: the ends of chromosomes, adapters, sequence never read
MOST_COVERAGE = 1e6
LEAST_PEAK_SHARE = 0.04  # of all k-mer instances; the repeats of an assembly make smaller peaks
SMALLEST_CONTAMINANT = 20_000  # distinct k-mers; a peak with fewer is a repeat, a plasmid or a spike-in


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that was learnt from a spectrum, before it is put into figures and words."""

    spectrum: Spectrum
    given_ploidy: int | None
    peaks: list[Peak]
    binned: BinnedSpectrum
    fit: MixtureFit
    detail: DetailedFit
    budget: KmerBudget
    rivals: list[tuple[MixtureFit, float]]  # with their genome sizes, the likeliest first
    stray: tuple[Peak, float] | None  # a peak that ordinary repeats do not give, and the length it adds
    hidden: float  # the length that may lie beyond a cap
    low: float
    high: float

    @property
    def size(self) -> float:
        return self.budget.genome_size


def analyse(spectrum: Spectrum, peaks: list[Peak], ploidy: int | None) -> Analysis | None:
    """None where the fit finds no genome under the peak."""
    main = main_peak(peaks, spectrum.k)
    if main.position > MOST_COVERAGE or main.instances < LEAST_PEAK_SHARE * spectrum.total_kmers:
        return None
    peak = main.position
    hypotheses = rank_hypotheses(spectrum, peak, ploidy)
    if not hypotheses:
        return None
    best, binned = hypotheses[0], hypotheses[0].mixture.binned
    budget = share_out_kmers(spectrum, binned, best.fit)
    rivals = [
        (hypothesis.fit, share_out_kmers(spectrum, binned, hypothesis.fit).genome_size)
        for hypothesis in hypotheses[1:]
        if hypothesis.score < best.score + rival_margin(peak)
    ]
    sizes = [budget.genome_size, *(size for _, size in rivals)]
    sizes += [share_out_kmers(spectrum, binned, fit).genome_size for fit in nearby_fits(best)]
    # The shoulder may be poorly read loci, each worth a whole one, or may in part be another organism's.
    sizes += [budget.genome_size + share * best.fit.shoulder_loci for share in (1 - SHOULDER_DEPTH, -0.5)]
    margin = 1 + math.hypot(LEAST_MARGIN, 2 * budget.noise, budget.overlap / 2)
    stray = _stray_peak(peaks, best.fit, budget.genome_size)
    hidden = _beyond_cap(spectrum) / best.fit.depth
    return Analysis(
        spectrum=spectrum,
        given_ploidy=ploidy,
        peaks=peaks,
        binned=binned,
        fit=best.fit,
        detail=refit_in_detail(spectrum, peak, best.fit),
        budget=budget,
        rivals=rivals,
        stray=stray,
        hidden=hidden,
        low=max(min(*sizes, budget.genome_size - (stray[1] if stray else 0)), 0) / margin,
        high=(max(sizes) + hidden) * margin,
    )


def _stray_peak(peaks: list[Peak], fit: MixtureFit, size: float) -> tuple[Peak, float] | None:
    """Repeats stand at whole copy numbers, and thin out from one to the next."""
    strays = []
    for found in peaks:
        copies, length = found.position / fit.depth, found.instances / fit.depth
        # Variants move a repeat's peak to the left of its copy number.
        slack, varied = 0.05 + 0.5 * copies / fit.depth, 1 - fit.unvaried
        whole = any(m * (1 - varied / 2) - slack < copies < m + slack for m in range(2, 9))
        if copies > 1.2 and length / size > (0.05 if not whole else 0.25 if copies > 2.5 else 1):
            strays.append((found, length))
    return max(strays, key=lambda stray: stray[1], default=None)


def _beyond_cap(spectrum: Spectrum) -> float:
    """The k-mer instances that a cap may hide, if repeats thin out as slowly as i**-2.25."""
    if spectrum.cap is None or spectrum.total_is_exact:
        return 0.0
    if spectrum.pooled:
        return 4.0 * spectrum.cap * spectrum.pooled
    return 4.0 * spectrum.cap**2 * float(spectrum.counts[-8:].mean())
