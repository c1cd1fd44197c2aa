"""The rival readings of a spectrum: which peak is which, at which ploidy, and how believable each is."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome.mixture import Binned, Fit, Mixture, Parameter, bin_spectrum
from kmerlight.genome.spectrum import Spectrum

# Surprise is on the scale of chi^2: -2 log of a prior probability. A reading within this of the best is a rival.
RIVAL_MARGIN = 6.0
MISFIT_FREEDOM = 10
MOST_STEPS = 12
PLOIDY_SURPRISE = {1: 0.0, 2: 1.0, 3: 5.0, 4: 4.0, 5: 8.0, 6: 7.0}
# Piecewise linear. Haploids with a quarter to a half of their length in two copies look just like diploids
# of 3 to 6% heterozygosity, so with the ploidy unknown the two are about as surprising.
DIPLOID_VARIANT_SURPRISE = (0, 0.015, 0.027, 0.06, 0.1, 0.3), (0, 0, 8, 9, 25, 60)
VARIANT_SURPRISE = (0, 0.015, 0.027, 0.055, 0.09, 0.3), (0, 0, 4, 5, 25, 60)
TWO_COPY_SURPRISE = (0, 0.08, 0.3, 0.6, 0.7, 1), (0, 0, 11, 12, 17, 32)
INBRED_SURPRISE = (0.003, 0.015), (7, 0)  # by the share of k-mers that vary


@dataclass(frozen=True, eq=False)
class Reading:
    """A fit, and how surprising it is in all: its misfit and the genome it implies."""

    mixture: Mixture
    fit: Fit
    surprise: float
    misfit_scale: float  # chi^2 is divided by this, as what no reading explains cannot choose among them


def rank_readings(spectrum: Spectrum, peak: float, ploidy: int | None) -> list[Reading]:
    """Readings of the main peak, the least surprising first."""
    binned = bin_spectrum(spectrum, peak, fine_until=2.45 * peak + 3, coarse_until=16 * peak)
    spread = _first_spread(binned)
    trials: list[tuple[Mixture, Fit]] = []
    for p in [ploidy] if ploidy else PLOIDY_SURPRISE:
        # The main peak holds the k-mers of some or all haplotypes, or those of a doubled genome.
        for multiple in [*range(1, p + 1), *([2 * p] if ploidy or p <= 2 else [])]:
            if _possible(spectrum, peak, p, multiple, ploidy is not None):
                mixture = Mixture(binned, p, peak / multiple, copies=6 if multiple > p else 3)
                trials += [(mixture, fit) for fit in _first_fits(mixture, peak, multiple, spread)]

    def rank(trials: list[tuple[Mixture, Fit]]) -> list[Reading]:
        closest = min((fit for _, fit in trials), key=_excess_cost)
        scale = 1 + _unexplained(closest) / 5
        readings = []
        for mixture, fit in trials:
            # Real peaks stray from any model in a few smooth ways, so misfit counts as under Student's t.
            excess = (_excess_cost(fit) - _excess_cost(closest)) / (scale + 2)
            misfit = MISFIT_FREEDOM * math.log1p(excess / MISFIT_FREEDOM)
            readings.append(Reading(mixture, fit, misfit + _genome_surprise(spectrum, fit, ploidy), scale))
        return readings

    # A race: after each step, a reading stays in if it is near the best or still improving fast.
    settled: set[Fit] = set()
    for step in range(MOST_STEPS):
        fixed = [Parameter.IMBALANCE] if step < 3 else []
        stepped = [(m, fit if fit in settled else m.improve(fit, 1, fixed)) for m, fit in trials]
        gains = [before.cost - after.cost for (_, before), (_, after) in zip(trials, stepped, strict=True)]
        readings = rank(stepped)
        bar = min(reading.surprise for reading in readings) + RIVAL_MARGIN + (20, 10, 6, 2)[min(step, 3)]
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


def _possible(spectrum: Spectrum, peak: float, ploidy: int, multiple: int, given: bool) -> bool:
    """Spares the fit of polyploids that would need peaks where the histogram has nothing."""
    coverage = peak / multiple
    if multiple > 1 and coverage < 0.6:
        return False
    if given or ploidy <= 2:
        return True

    def share(low: float, high: float) -> float:
        instances = spectrum.summed(np.array([low, high]) * coverage, 1)[0]
        return instances / spectrum.summed(np.array([0.5, 1.5]) * peak, 1)[0]

    return share(0.7, 1.3) > 0.004 and (multiple == ploidy or share(multiple + 0.6, ploidy + 0.5) > 0.08)


def _first_spread(binned: Binned) -> float:
    """The main peak's variance beyond Poisson, over its mean, from the width of its steeper side."""
    centres, peak = binned.centres, binned.peak
    height = binned.observed * centres / np.diff(binned.edges)
    low = height < 0.6 * height[np.argmin(abs(centres - peak))]
    deviation = min(abs(centres[low] - peak), default=peak / 2)
    return max(0.8 * deviation**2 / peak - 1, 0.05)


def _first_fits(mixture: Mixture, peak: float, multiple: int, spread: float) -> list[Fit]:
    """The best start with the main peak as one peak, and, where it could be so, as narrow ones run together."""
    if mixture.ploidy == 1:
        guesses = [0.0]
    elif multiple >= mixture.ploidy:
        guesses = [share / (mixture.ploidy - 1) for share in (0.03, 0.15, 0.4)]
    else:
        guesses = [0.2, 0.4, 0.6, 0.8]

    def best_start(coverages: list[float], spread: float) -> Fit:
        shape = min(spread / 2, 2), min(spread / 2 / peak, 0.3), 0
        starts = (np.array([math.log(mean), *shape, varied]) for mean in coverages for varied in guesses)
        return min(map(mixture.solve, starts), key=lambda fit: fit.cost)

    coverage = max(peak - 0.5, 0.8 * peak) / multiple  # i * f_i peaks half a count above the mean
    fits = [best_start([coverage], spread)]
    if multiple <= mixture.ploidy and spread > 0.1 and coverage < 4 * math.sqrt(peak * (1 + spread)):
        shifts = (-0.25, 0, 0.25) if multiple < mixture.ploidy else (0, 0.25)
        fits.append(
            best_start([coverage * (1 + shift / math.sqrt(multiple)) for shift in shifts], spread / 8)
        )
    return fits


def _alike(one: Fit, other: Fit) -> bool:
    """Two starts that have met."""
    return abs(one.depth / other.depth - 1) < 0.01 and abs(one.cost - other.cost) < 0.1 * one.cost


def _excess_cost(fit: Fit) -> float:
    """Readings of a higher depth reach further into the repeats, and should not pay for what they find there."""
    return fit.cost - fit.repeat_cost - 0.5 * len(fit.residuals)


def _unexplained(fit: Fit) -> float:
    """The part of chi^2 that neighbouring bins share, which noise does not give."""
    residuals = fit.residuals[:-1]
    return max(float(residuals[1:] @ residuals[:-1]), 0.0)


def _genome_surprise(spectrum: Spectrum, fit: Fit, given_ploidy: int | None) -> float:
    k = spectrum.k
    surprise = np.interp(2 * fit.loci[1] / (fit.loci[0] + 2 * fit.loci[1] + 1), *TWO_COPY_SURPRISE)
    # Repeats thin out with copy number, where the further peaks of a polyploid need not.
    lengths = spectrum.summed(fit.depth * np.array([0.3, 1.4, 2.4, 3.4, 4.4, 5.4]), 1)
    swelling = np.maximum(lengths[2:] - 0.75 * lengths[1:-1], 0).sum() / (lengths.sum() + 1)
    surprise += np.interp(swelling, (0.01, 0.04, 0.15, 1), (0, 5, 12, 30))
    surprise += np.interp(fit.shoulder_loci / (fit.loci[0] + 1), (0.12, 0.5), (0, 15))
    if not given_ploidy:
        surprise += PLOIDY_SURPRISE[fit.ploidy]
    if fit.ploidy > 1:
        table = DIPLOID_VARIANT_SURPRISE if fit.ploidy == 2 and not given_ploidy else VARIANT_SURPRISE
        surprise += np.interp(fit.least_heterozygosity(k), *table) + np.interp(
            1 - fit.unvaried, *INBRED_SURPRISE
        )
        if fit.ploidy > 2 and not given_ploidy:  # without variants of one haplotype alone, AABB is just AB
            surprise += np.interp(fit.peak_kmers[0] / (fit.loci[0] + 1), *INBRED_SURPRISE)
        if not given_ploidy:  # at a long k, a lone peak is far more often a haploid than a hybrid
            surprise += np.interp(fit.parameters[Parameter.VARIED], (0.75, 0.92), (0, 8))
    return float(surprise)
