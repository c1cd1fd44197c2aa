"""The starting points of the fits: each ploidy, with the main peak taken in turn as each of its peaks."""

import math

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.model.bins import BinnedSpectrum
from kmerlight.genome.model.peak_model import OTHER_RATIOS, Parameter, PeakFit, PeakModel
from kmerlight.genome.spectrum.prepared import Spectrum


def first_trials(
    spectrum: Spectrum, binned: BinnedSpectrum, ploidy: int | None, coverage_hint: float | None
) -> list[tuple[PeakModel, PeakFit]]:
    peak, spread = binned.peak, _first_spread(binned)
    other = spectrum.other_peak
    if (spectrum.minor_share or other) and ploidy and coverage_hint:  # the sites have placed the peaks
        model = PeakModel(binned, ploidy, coverage_hint, _copies_to_reach(other.ratio or 0 if other else 0))
        return [(model, fit) for fit in _first_fits(model, ploidy * coverage_hint, ploidy, spread)]
    if other and ploidy:
        return [
            trial
            for multiple in range(1, ploidy + 1 + other.aneuploid)
            if peak / multiple > 2
            for trial in _trials_beside_a_peak(binned, ploidy, multiple, spread)
        ]
    # The main peak holds the k-mers of some or all haplotypes, or those of a doubled genome.
    places = [
        (p, multiple)
        for p in ([ploidy] if ploidy else thresholds.PLOIDY_PRIOR)
        for multiple in [*range(1, p + 1), *([2 * p] if ploidy or p <= 2 else [])]
        if _possible(spectrum, peak, spread, p, multiple, ploidy is not None)
    ]
    if coverage_hint:
        reach = math.log(thresholds.HINT_TOLERANCE)
        places = [(p, m) for p, m in places if abs(math.log(peak / m / coverage_hint)) <= reach] or places
    trials = []
    for p, multiple in places:
        model = PeakModel(binned, p, peak / multiple, copies=6 if multiple > p else 3)
        trials += [(model, fit) for fit in _first_fits(model, peak, multiple, spread)]
    return trials


def _trials_beside_a_peak(
    binned: BinnedSpectrum, ploidy: int, multiple: int, spread: float
) -> list[tuple[PeakModel, PeakFit]]:
    """Return the best starts with the other peak under the genome's, and with it above."""
    coverage, other = binned.peak / multiple, binned.spectrum.other_peak
    seen = [depth / (ploidy * coverage) for depth in binned.spectrum.likely_depths]
    seen = [
        ratio for ratio in seen if OTHER_RATIOS[0] < ratio < OTHER_RATIOS[1] and ratio != multiple / ploidy
    ]
    model = PeakModel(binned, ploidy, coverage, _copies_to_reach(max(seen, default=0)))
    fits = _first_fits(model, binned.peak, multiple, spread)
    if other and other.ratio:
        return [(model, fit) for fit in fits]

    def placed(fit: PeakFit, ratio: float) -> PeakFit:
        parameters = fit.parameters.copy()
        parameters[Parameter.LOG_RATIO] = math.log(ratio)
        return model.solve(parameters)

    starts = [placed(fit, ratio) for fit in fits[:2] for ratio in (*seen, 0.35, 0.65, 1.5, 2)]
    sides = [[fit for fit in starts if (fit.other_ratio < 1) == under] for under in (True, False)]
    return [(model, min(side, key=lambda fit: fit.cost)) for side in sides]


def _copies_to_reach(ratio: float) -> int:
    return 6 if ratio > 1.9 else 3


def _possible(
    spectrum: Spectrum, peak: float, spread: float, ploidy: int, multiple: int, given: bool
) -> bool:
    """Return False for a polyploid that would need peaks where the histogram has none, to save fitting it."""
    coverage = peak / multiple
    if multiple > 1 and coverage < 0.6:
        return False
    if given or ploidy <= 2:
        return True
    allotetraploid = (ploidy, multiple) == (4, 2)

    def share(low: float, high: float) -> float:
        instances = spectrum.summed(np.array([low, high]) * coverage, 1)[0]
        return instances / spectrum.summed(np.array([0.5, 1.5]) * peak, 1)[0]

    width = math.sqrt(coverage * (1 + min(spread / multiple, coverage / 16)))
    seen = max(spectrum.prominence(coverage * shift, width)[0] for shift in (0.85, 1, 1.15)) > 0
    first = allotetraploid or (seen and share(0.7, 1.3) > 0.004)
    return first and (multiple == ploidy or share(multiple + 0.6, ploidy + 0.5) > 0.08)


def _first_spread(binned: BinnedSpectrum) -> float:
    """Estimate the main peak's variance beyond Poisson, over its mean, from the width of its steeper side."""
    centres, peak = binned.centres, binned.peak
    height = binned.observed * centres / np.diff(binned.edges)
    low = height < 0.6 * height[np.argmin(abs(centres - peak))]
    deviation = min(abs(centres[low] - peak), default=peak / 2)
    return max(0.8 * deviation**2 / peak - 1, 0.05)


def _first_fits(model: PeakModel, peak: float, multiple: int, spread: float) -> list[PeakFit]:
    """Return the best start with the main peak as one wide peak, and as narrow ones that overlap."""
    if model.ploidy == 1:
        guesses = [0.0]
    elif multiple >= model.ploidy:
        guesses = [share / (model.ploidy - 1) for share in (0.03, 0.15, 0.4)]
    else:
        guesses = [0.2, 0.4, 0.6, 0.8]

    def best_start(coverages: list[float], spread: float, gradient: float = 0) -> PeakFit:
        shape = min(spread / 2, 2), min(spread / 2 / peak, 0.3), gradient, 0, 0
        starts = (np.array([math.log(mean), *shape, varied, 0]) for mean in coverages for varied in guesses)
        return min(map(model.solve, starts), key=lambda fit: fit.cost)

    coverage = max(peak - 0.5, 0.8 * peak) / multiple  # i * f_i peaks half a count above the mean
    fits = [best_start([coverage], spread)]
    if multiple <= model.ploidy and spread > 0.1 and coverage < 4 * math.sqrt(peak * (1 + spread)):
        shifts = (-0.25, 0, 0.25) if multiple < model.ploidy else (0, 0.25)
        fits.append(
            best_start([coverage * (1 + shift / math.sqrt(multiple)) for shift in shifts], spread / 8)
        )
    # A dividing bacterium's peak has a flat top, whose highest point may be anywhere.
    if model.may_be_bacterium and multiple == 1 and spread > 0.1:
        coverages = [coverage * shift for shift in (0.9, 1.1, 1.3)]
        fits.append(min((best_start(coverages, 0.05, g) for g in (0.03, 0.08, 0.16)), key=lambda f: f.cost))
    return fits
