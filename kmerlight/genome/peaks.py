"""The shapes that a spectrum is made of: genomic peaks and error terms, as shares of each bin."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc

from kmerlight.genome.spectrum import Floats

# Libraries read some sequence poorly (extreme GC above all), which puts a shoulder on a peak's left.
SHOULDER_DEPTH = 0.75


@dataclass(frozen=True)
class Sequencing:
    """How often a k-mer is read.

    A locus draws its depth from an inverse Gaussian, each haplotype there a factor from a gamma, its
    fragments from a Poisson, and each fragment is read a Poisson number of times. Imbalance alone gives
    GenomeScope's negative binomial; duplication alone, a compound Poisson (Neyman's type A); none, the
    paper's Poisson.
    """

    coverage: float  # the mean multiplicity of a k-mer that one haplotype holds once: the paper's lambda'
    duplication: float  # the mean number of further reads of a read's fragment
    unevenness: float  # the squared coefficient of variation of depth along the genome
    imbalance: float  # the same, for each haplotype of a locus on its own


class PeakShapes:
    """Peaks over fixed bins, from their generating functions by an inverse Fourier transform."""

    def __init__(self, edges: Floats, coverage: float, ploidy: int, copies: int) -> None:
        """For coverages near `coverage`, and loci of up to `copies` copies."""
        self._ploidy, self._copies = ploidy, copies
        period = 2 * int(max((0.6 * copies + 0.8) * ploidy * coverage, 0.5 * edges[-1]) + 20) + 1
        # No library is more even than 1%, which bounds the frequencies needed at any depth.
        self._least_unevenness = max(1e-4 - 1 / coverage, 0)
        narrowest = math.sqrt(0.7 * coverage + self._least_unevenness * coverage**2)
        frequencies = min(period // 2, int(period * 5.5 / narrowest / (2 * math.pi)))
        angles = np.arange(1, frequencies + 1) * (2 * math.pi / period)
        self._z_minus_one = np.expm1(1j * angles)
        # Row f holds the sum of z_f**-i over each bin, by the geometric series.
        sums = -np.diff(np.exp(-1j * np.outer(angles, edges)), axis=1) / -np.expm1(-1j * angles)[:, None]
        self._transform = np.stack([sums.real, -sums.imag], axis=1).reshape(-1, len(edges) - 1) * (2 / period)
        self._constant = np.diff(edges) / period

    def at(self, sequencing: Sequencing) -> Floats:
        """Shape ((ploidy + 1) * copies, bins): the peaks at 1, 2, ... times the coverage; then the shoulder;
        then those halfway between whole copy numbers."""
        ploidy, copies = self._ploidy, self._copies
        duplication = max(sequencing.duplication, 1e-7)
        unevenness = sequencing.unevenness + self._least_unevenness
        fragments = np.expm1(duplication * self._z_minus_one) * (sequencing.coverage / duplication)
        if sequencing.imbalance > 1e-7:
            fragments = np.log(1 - sequencing.imbalance * fragments) / -sequencing.imbalance
        exponents = np.arange(1, ploidy + 1)[:, None] * fragments
        logs = 2 * exponents / (1 + np.sqrt(1 - 2 * unevenness * exponents))
        # Haplotypes share a locus's depth, but the copies of a repeat lie at loci of their own.
        peaks = [np.exp(logs)]
        halfway = [np.exp(0.5 * logs[-1:])]
        for _ in range(copies - 1):
            peaks.append(peaks[-1] * peaks[0][-1])
            halfway.append(halfway[-1] * peaks[0][-1])
        shoulder = np.exp(SHOULDER_DEPTH * logs[-1:])
        return (
            np.concatenate([*peaks, shoulder, *halfway[1:]]).view(np.float64) @ self._transform
            + self._constant
        )


def poisson_terms(edges: Floats, means: Floats) -> Floats:
    """Shape (means, bins): Poisson distributions, given a count of at least one."""
    return np.diff(gammaincc(edges, means[:, None]), axis=1) / -np.expm1(-means[:, None])


def geometric_terms(edges: Floats, means: Floats) -> Floats:
    """Shape (means, bins): geometric distributions on 1, 2, ..., with means of one more than `means`."""
    return -np.diff((means / (1 + means))[:, None] ** (edges - 1), axis=1)
