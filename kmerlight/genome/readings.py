"""The rival readings of a spectrum: which peak is which, at which ploidy, and how believable each is."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome.mixture import Fit, Mixture, Parameter, bin_spectrum
from kmerlight.genome.spectrum import Spectrum
from kmerlight.genome.starts import first_trials
from kmerlight.genome.surprise import genome_surprise

MISFIT_FREEDOM = 10
MOST_STEPS = 12


@dataclass(frozen=True, eq=False)
class Reading:
    """A fit, and how surprising it is in all: its misfit and the genome it implies."""

    mixture: Mixture
    fit: Fit
    surprise: float
    misfit_scale: float  # chi^2 is divided by this, as what no reading explains cannot choose among them


def rival_margin(peak: float) -> float:
    """A reading within this surprise of the best is a rival. At low coverage peaks run together, and an
    unusual genome can no longer show itself by them."""
    return float(np.interp(peak, (6, 12), (11, 6)))


def rank_readings(spectrum: Spectrum, peak: float, ploidy: int | None) -> list[Reading]:
    """Readings of the main peak, the least surprising first."""
    binned = bin_spectrum(spectrum, peak, fine_until=2.45 * peak + 3, coarse_until=16 * peak)
    trials = first_trials(spectrum, binned, ploidy)

    def rank(trials: list[tuple[Mixture, Fit]]) -> list[Reading]:
        closest = min((fit for _, fit in trials), key=_excess_cost)
        scale = 1 + _unexplained(closest) / 5
        readings = []
        for mixture, fit in trials:
            # Real peaks stray from any model in a few smooth ways, so misfit counts as under Student's t.
            excess = (_excess_cost(fit) - _excess_cost(closest)) / (scale + 2)
            misfit = MISFIT_FREEDOM * math.log1p(excess / MISFIT_FREEDOM)
            surprise = misfit + genome_surprise(spectrum, fit, ploidy is not None)
            readings.append(Reading(mixture, fit, surprise, scale))
        return readings

    # A race: after each step, a reading stays in if it is near the best or still improving fast.
    settled: set[Fit] = set()
    for step in range(MOST_STEPS):
        fixed = [Parameter.IMBALANCE] if step < 3 else []
        stepped = [(m, fit if fit in settled else m.improve(fit, 1, fixed)) for m, fit in trials]
        gains = [before.cost - after.cost for (_, before), (_, after) in zip(trials, stepped, strict=True)]
        readings = rank(stepped)
        slack = (20, 10, 6, 2)[min(step, 3)]
        bar = min(reading.surprise for reading in readings) + rival_margin(peak) + slack
        trials = []
        for reading, gain in zip(readings, gains, strict=True):
            twin = any(m is reading.mixture and _alike(fit, reading.fit) for m, fit in trials)
            if not twin and (reading.surprise < bar or gain > (0.5 if step == 0 else 0.3) * reading.fit.cost):
                trials.append((reading.mixture, reading.fit))
                if step >= 3 and gain < 0.02 + 0.003 * reading.fit.cost:
                    settled.add(reading.fit)
    found = (reading for reading in rank(trials) if reading.fit.loci[0] >= 1)
    return sorted(found, key=lambda reading: reading.surprise)


def nearby_fits(reading: Reading) -> list[Fit]:
    """Fits of the same reading that the data allow too: each peak shape alone, and other coverages."""
    mixture, best = reading.mixture, reading.fit
    allowed = best.cost + 4 * reading.misfit_scale
    fits = []
    # What each source of width adds to the variance of the homozygous peak, over its mean.
    widths = {
        Parameter.DUPLICATION: 1.0,
        Parameter.UNEVENNESS: best.depth,
        Parameter.IMBALANCE: best.sequencing.coverage,
    }
    spread = sum(best.parameters[source] * width for source, width in widths.items())
    for source, width in widths.items():
        start = best.parameters.copy()
        start[list(widths)] = 0
        start[source] = spread / width
        fits.append(mixture.improve(mixture.solve(start), 5, fixed=[p for p in widths if p != source]))
    for direction in -1, 1:
        fit = best
        for shift in 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2:
            start = fit.parameters.copy()
            start[Parameter.LOG_COVERAGE] = best.parameters[Parameter.LOG_COVERAGE] + direction * shift
            fit = mixture.improve(mixture.solve(start), 3, fixed=[Parameter.LOG_COVERAGE])
            if fit.cost > allowed:
                break
            fits.append(fit)
    return [fit for fit in fits if fit.cost <= allowed]


def _alike(one: Fit, other: Fit) -> bool:
    """Two starts that have met."""
    return abs(one.depth / other.depth - 1) < 0.01 and abs(one.cost - other.cost) < 0.1 * one.cost


def _excess_cost(fit: Fit) -> float:
    """Readings of a higher depth reach further into the repeats, and should not pay for what they find
    there."""
    return fit.cost - fit.repeat_cost - 0.5 * len(fit.residuals)


def _unexplained(fit: Fit) -> float:
    """The part of chi^2 that neighbouring bins share, which noise does not give."""
    residuals = fit.residuals[:-1]
    return max(float(residuals[1:] @ residuals[:-1]), 0.0)
