"""The shapes that a spectrum is made of: genomic peaks and error terms, as shares of each bin."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import exp1, gammaincc, zeta

from kmerlight.genome.sequencing import FAR_STEEPNESS, NEAR_STEEPNESS, Sequencing
from kmerlight.genome.spectrum.prepared import Floats

Complex = NDArray[np.complex128]

# Diverged repeats fill the space above one copy, with a density that falls as exp(-decay * copies).
CONTINUUM_DECAYS = np.array([3.0, 1.2])


class PeakShapes:
    """Peaks over fixed bins, from their generating functions by an inverse Fourier transform."""

    def __init__(self, edges: Floats, coverage: float, ploidy: int, copies: int, least: float = 1) -> None:
        """Prepare for coverages down to `least` times `coverage`, and for up to `copies` copies."""
        self._ploidy, self._copies = ploidy, copies
        period = 2 * int(max((0.6 * copies + 1.4) * ploidy * coverage, 0.5 * edges[-1]) + 20) + 1
        # No library is more even than 1%, which bounds the frequencies needed at any depth.
        self._least_unevenness = max(1e-4 - 1 / coverage, 0)
        narrowest = math.sqrt(0.7 * least * coverage + self._least_unevenness * (least * coverage) ** 2)
        frequencies = min(period // 2, int(period * 5.5 / narrowest / (2 * math.pi)))
        angles = np.arange(1, frequencies + 1) * (2 * math.pi / period)
        self._z_minus_one = np.expm1(1j * angles)
        # Row f holds the sum of z_f**-i over each bin, by the geometric series.
        sums = -np.diff(np.exp(-1j * np.outer(angles, edges)), axis=1) / -np.expm1(-1j * angles)[:, None]
        self._transform = np.stack([sums.real, -sums.imag], axis=1).reshape(-1, len(edges) - 1) * (2 / period)
        self._constant = np.diff(edges) / period

    def at(self, sequencing: Sequencing) -> Floats:
        """Return each shape's share of each bin, as (ploidy * copies + copies + 1, bins).

        The rows are the peaks at 1, 2, ... times the coverage, then those halfway between whole copy numbers,
        and last two for diverged repeats.
        """
        duplication = max(sequencing.duplication, 1e-7)
        unevenness = sequencing.unevenness + self._least_unevenness
        fragments = np.expm1(duplication * self._z_minus_one) * (sequencing.coverage / duplication)
        if sequencing.imbalance > 1e-7:
            fragments = np.log(1 - sequencing.imbalance * fragments) / -sequencing.imbalance
        exponents = np.arange(1, self._ploidy + 1)[:, None] * fragments
        logs = 2 * exponents / (1 + np.sqrt(1 - 2 * unevenness * exponents))
        even = np.exp(logs)
        well_read = _along_gradient(logs, sequencing.gradient) if sequencing.gradient else even
        single = (1 - sequencing.near_lean - sequencing.far_lean) * well_read
        for share, steepness in (sequencing.near_lean, NEAR_STEEPNESS), (sequencing.far_lean, FAR_STEEPNESS):
            if share:
                single += share * _poorly_read(logs, even, steepness)
        # Haplotypes share a locus's depth, but the copies of a repeat lie at loci of their own.
        peaks, halfway = [single], [np.exp(0.5 * logs[-1:])]
        for _ in range(self._copies - 1):
            peaks.append(peaks[-1] * single[-1])
            halfway.append(halfway[-1] * single[-1])
        continuum = even[-1] * CONTINUUM_DECAYS[:, None] / (CONTINUUM_DECAYS[:, None] - logs[-1])
        functions = np.concatenate([*peaks, *halfway[1:], continuum])
        return functions.view(np.float64) @ self._transform + self._constant


def poisson_terms(edges: Floats, means: Floats) -> Floats:
    """Return Poisson distributions, given a count of at least one, as (means, bins)."""
    return np.diff(gammaincc(edges, means[:, None]), axis=1) / -np.expm1(-means[:, None])


def geometric_terms(edges: Floats, means: Floats) -> Floats:
    """Return geometric distributions on 1, 2, ... with the means 1 + `means`, as (means, bins)."""
    return -np.diff((means / (1 + means))[:, None] ** (edges - 1), axis=1)


def power_law_terms(edges: Floats, exponents: Floats) -> Floats:
    """Return distributions on 1, 2, ... that fall as i**-exponent, as (exponents, bins)."""
    return -np.diff(zeta(exponents[:, None], edges), axis=1) / zeta(exponents)[:, None]


def _along_gradient(logs: Complex, variance: float) -> Complex:
    """Return the mean of exp(d * logs), where the log of the relative depth d is uniform."""
    span = math.sqrt(12 * variance)
    terminus = span / math.expm1(span)
    return (exp1(-terminus * logs) - exp1(-(terminus + span) * logs)) / span


def _poorly_read(logs: Complex, even: Complex, steepness: float) -> Complex:
    """Return the mean of exp(d * logs) over a poorly read locus's relative depth d. `even` is exp(logs)."""
    rate, growth = logs + steepness, math.exp(steepness)
    integral = (even * growth * (rate - 1) + 1) / (rate * rate)
    return integral * (steepness**2 / (growth * (steepness - 1) + 1))
