"""The rival readings of a spectrum: which peak is which, at which ploidy, and how believable each is."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.mixture import Binned, Fit, Mixture, Parameter, bin_spectrum
from kmerlight.genome.spectrum import Spectrum

# Surprise is on the scale of chi^2: -2 log of a prior probability. A reading within this of the best is a rival.
RIVAL_MARGIN = 6.0
PLOIDY_SURPRISE = {1: 0.0, 2: 1.0, 3: 5.0, 4: 4.0, 5: 8.0, 6: 7.0}
# Piecewise linear. Haploids with a quarter to a half of their length in two copies look just like diploids
# of 3 to 6% heterozygosity, so with the ploidy unknown the two are about as surprising.
HETEROZYGOSITY_SURPRISE = (0, 0.015, 0.027, 0.06, 0.1, 0.3), (0, 0, 8, 9, 25, 60)
HETEROZYGOSITY_SURPRISE_AT_GIVEN_PLOIDY = (0, 0.015, 0.027, 0.055, 0.09, 0.3), (0, 0, 4, 5, 25, 60)
TWO_COPY_SURPRISE = (0, 0.08, 0.22, 0.6, 0.8, 1), (0, 0, 8, 10, 16, 30)
INBRED_SURPRISE = (0.003, 0.015), (7, 0)  # by the share of k-mers that vary


@dataclass(frozen=True, eq=False)
class Reading:
    """A fit, and how surprising it is in all: its misfit and the genome it implies."""

    mixture: Mixture
    fit: Fit
    surprise: float
    misfit_scale: float  # chi^2 is divided by this, as what no reading explains cannot choose among them


def heterozygosity(fit: Fit, k: int) -> float:
    """Variant sites per base, for each haplotype after the first."""
    return rate_per_base(1 - fit.unvaried ** (1 / (fit.ploidy - 1)), k) if fit.ploidy > 1 else 0.0


def rank_readings(spectrum: Spectrum, peak: float, ploidy: int | None) -> list[Reading]:
    """Readings of the main peak, the least surprising first."""
    binned = bin_spectrum(spectrum, peak, fine_until=2.45 * peak + 3, coarse_until=16 * peak)
    spread = _first_spread(binned)
    trials = []
    for p in [ploidy] if ploidy else PLOIDY_SURPRISE:
        # The main peak holds k-mers of some or all haplotypes, or those of a doubled genome.
        for multiple in [*range(1, p + 1), 2 * p]:
            if peak / multiple >= 0.6 or multiple == 1:
                mixture = Mixture(binned, p, peak / multiple, copies=6 if multiple > p else 3)
                trials.append((mixture, _first_fit(mixture, peak, multiple, spread)))
    for steps, slack in (2, 12), (4, 4), (20, 2):
        least = min(fit.cost for _, fit in trials)
        trials = [(m, m.improve(fit, steps)) for m, fit in trials if fit.cost < slack * (least + 30) * 3]

    scale = 1 + min(_unexplained(fit) for _, fit in trials) / 5
    readings = [
        Reading(mixture, fit, _excess_cost(fit) / scale + _genome_surprise(fit, spectrum.k, ploidy), scale)
        for mixture, fit in trials
    ]
    return sorted(readings, key=lambda reading: reading.surprise)


def nearby_fits(reading: Reading) -> list[Fit]:
    """Fits of the same reading that the data allow too: each peak shape alone, and other coverages."""
    mixture, best = reading.mixture, reading.fit
    allowed = best.cost + 4 * reading.misfit_scale
    fits = []
    _, duplication, unevenness, _ = best.parameters
    for absent, present, value in (
        (Parameter.DUPLICATION, Parameter.UNEVENNESS, unevenness + duplication / best.depth),
        (Parameter.UNEVENNESS, Parameter.DUPLICATION, duplication + unevenness * best.depth),
    ):
        start = best.parameters.copy()
        start[absent], start[present] = 0, value
        fits.append(mixture.improve(mixture.solve(start), 6, fixed=[absent]))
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


def _first_spread(binned: Binned) -> float:
    """The main peak's variance beyond Poisson, over its mean, from the width of its steeper side."""
    centres, peak = binned.centres, binned.peak
    height = binned.observed * centres / np.diff(binned.edges)
    low = height < 0.6 * height[np.argmin(abs(centres - peak))]
    deviation = min(abs(centres[low] - peak), default=peak / 2)
    return max(0.8 * deviation**2 / peak - 1, 0.05)


def _first_fit(mixture: Mixture, peak: float, multiple: int, spread: float) -> Fit:
    # i * f_i peaks half a count above the mean.
    start = [
        math.log(max(peak - 0.5, 0.8 * peak) / multiple),
        min(spread / 2, 2),
        min(spread / 2 / peak, 0.3),
    ]
    if mixture.ploidy == 1:
        guesses = [0.0]
    elif multiple >= mixture.ploidy:
        guesses = [share / (mixture.ploidy - 1) for share in (0.02, 0.15, 0.45)]
    else:
        guesses = [0.2, 0.4, 0.6, 0.8, 0.95]
    return min((mixture.solve(np.array([*start, varied])) for varied in guesses), key=lambda fit: fit.cost)


def _excess_cost(fit: Fit) -> float:
    """Readings of a higher depth reach further into the repeats, and should not pay for the noise there."""
    return fit.cost - 0.5 * len(fit.residuals)


def _unexplained(fit: Fit) -> float:
    """The part of chi^2 that neighbouring bins share, which noise does not give."""
    residuals = fit.residuals[:-1]
    return max(float(residuals[1:] @ residuals[:-1]), 0.0)


def _genome_surprise(fit: Fit, k: int, given_ploidy: int | None) -> float:
    lengths = fit.loci[:3] * (1, 2, 3)
    surprise = np.interp(lengths[1] / (lengths[0] + lengths[1] + 1), *TWO_COPY_SURPRISE)
    # Repeats thin out with copy number.
    surprise += np.interp((lengths[2] - 0.8 * lengths[1]) / (lengths.sum() + 1), (0.02, 0.1, 1), (0, 5, 30))
    if not given_ploidy:
        surprise += PLOIDY_SURPRISE[fit.ploidy]
    if fit.ploidy > 1:
        table = HETEROZYGOSITY_SURPRISE_AT_GIVEN_PLOIDY if given_ploidy else HETEROZYGOSITY_SURPRISE
        surprise += np.interp(heterozygosity(fit, k), *table) + np.interp(1 - fit.unvaried, *INBRED_SURPRISE)
        if not given_ploidy:  # at a long k, a lone peak is far more often a haploid than a hybrid
            surprise += np.interp(fit.parameters[Parameter.VARIED], (0.75, 0.92), (0, 8))
    return float(surprise)
