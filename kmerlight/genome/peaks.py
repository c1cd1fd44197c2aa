"""The shapes that a spectrum is made of: genomic peaks and error terms, as shares of each bin."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc

from kmerlight.genome.spectrum import Floats


@dataclass(frozen=True)
class Sequencing:
    """How often a k-mer is read.

    A locus draws its depth from a gamma distribution, its fragments from a Poisson at that depth, and each
    fragment is read a Poisson number of times. Without duplication that is a negative binomial; with even
    coverage, a compound Poisson (Neyman's type A); with neither, the paper's Poisson.
    """

    coverage: float  # the mean multiplicity of a k-mer that one haplotype holds once: the paper's lambda'
    duplication: float  # the mean number of further reads of a read's fragment
    unevenness: float  # the squared coefficient of variation of depth along the genome


class PeakShapes:
    """Peaks over fixed bins, from their generating functions by an inverse Fourier transform."""

    def __init__(self, edges: Floats, coverage: float, ploidy: int, copies: int) -> None:
        """For coverages near `coverage`, and loci of up to `copies` copies."""
        self._ploidy, self._copies = ploidy, copies
        period = 2 * int(max((0.75 * copies + 1.5) * ploidy * coverage, 0.5 * edges[-1]) + 20) + 1
        # No library is more even than 1%, which bounds the frequencies needed at any depth.
        self._least_unevenness = max(1e-4 - 1 / coverage, 1e-7)
        narrowest = math.sqrt(0.7 * coverage + self._least_unevenness * coverage**2)
        frequencies = min(period // 2, int(period * 5.5 / narrowest / (2 * math.pi)))
        angles = np.arange(1, frequencies + 1) * (2 * math.pi / period)
        self._z_minus_one = np.expm1(1j * angles)
        # Row f holds the sum of z_f**-i over each bin, by the geometric series.
        sums = -np.diff(np.exp(-1j * np.outer(angles, edges)), axis=1) / -np.expm1(-1j * angles)[:, None]
        self._transform = np.stack([sums.real, -sums.imag], axis=1).reshape(-1, len(edges) - 1) * (2 / period)
        self._constant = np.diff(edges) / period

    def at(self, sequencing: Sequencing) -> Floats:
        """Shape (ploidy * copies + copies - 1, bins): the peaks at 1, 2, ... times the coverage, and then
        those halfway between whole copy numbers."""
        ploidy, copies = self._ploidy, self._copies
        duplication = max(sequencing.duplication, 1e-7)
        unevenness = sequencing.unevenness + self._least_unevenness
        fragments = np.expm1(duplication * self._z_minus_one) * (sequencing.coverage / duplication)
        logs = np.log(1 - np.arange(1, ploidy + 1)[:, None] * (unevenness * fragments)) / -unevenness
        # Haplotypes share a locus's depth, but the copies of a repeat lie at loci of their own.
        peaks = [np.exp(logs)]
        halfway = [np.exp(0.5 * logs[-1:])]
        for _ in range(copies - 1):
            peaks.append(peaks[-1] * peaks[0][-1])
            halfway.append(halfway[-1] * peaks[0][-1])
        return np.concatenate(peaks + halfway[1:]).view(np.float64) @ self._transform + self._constant


def poisson_terms(edges: Floats, means: Floats) -> Floats:
    """Shape (means, bins): Poisson distributions, given a count of at least one."""
    return np.diff(gammaincc(edges, means[:, None]), axis=1) / -np.expm1(-means[:, None])


def geometric_terms(edges: Floats, means: Floats) -> Floats:
    """Shape (means, bins): geometric distributions on 1, 2, ..., with means of one more than `means`."""
    return -np.diff((means / (1 + means))[:, None] ** (edges - 1), axis=1)
