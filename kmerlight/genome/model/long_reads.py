"""The spectrum of long reads, whose errors depend on the sequence. docs/method.md gives the model.

Each k-mer is read a Poisson number of times. The log of its mean is a sum of independent terms: the depth of
its locus, its chance to be read right, its copies, its variants and, for a wrong k-mer, the odds of that
error. So the distribution of that log is a product of transforms, which one inverse FFT undoes. A transform
here is the mean of (a k-mer's mean count)^z over all k-mer instances, at z = 1 + i * frequency.
"""

import enum
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit, gammainc, logit

from kmerlight.genome import thresholds
from kmerlight.genome.spectrum.prepared import Floats, Spectrum

GRID_POINTS, GRID_STEP = 768, 0.025  # in the log of a k-mer's mean count
COPIES = np.array([2, 3, 4, 6])  # of the repeats that lie in the flank of the peak
FAR_COPIES = COPIES[-1] * 1.5 ** np.arange(1, 13)  # of plasmids and larger families, each class with a weight
USUAL_SPREAD = -3.0  # the log of `Unknown.SPREAD` on a platform between PacBio CLR and nanopore R9


class Unknown(enum.IntEnum):
    """The parameters. Each is fitted as its log, except ENDS (as its logit) and ERROR_SLOPE (as it is).

    After these come the lengths of the high-copy classes of repeats, over that of the single-copy loci.
    """

    LOCI = 0  # the number of single-copy loci
    DEPTH = 1  # their mean k-mer coverage, of all haplotypes
    LOSS = 2  # -ln of the share of k-mers that are read right
    SPREAD = 3  # how much that differs between k-mers: the scale of its gamma distribution
    ERRORS = 4  # how many wrong k-mers recur
    ERROR_SLOPE = 5  # they fall as multiplicity^-(2 + this)
    UNEVENNESS = 6  # the standard deviation of log depth along the genome
    ENDS = 7  # the share of the loci over which depth falls to nothing, as at the ends of a linear sequence
    TWO_COPIES = 8  # their length over that of the single-copy loci
    MORE_COPIES = 9
    VARIANTS = 10  # for each base
    COINCIDENCE = 11  # how much more often than in random sequence two errors give one k-mer


@dataclass(frozen=True, eq=False)
class LongReadShape:
    """The model at some parameters. The arrays are distinct k-mers in each bin."""

    single: Floats
    repeats: Floats
    errors: Floats
    instances: float  # of the single-copy loci, those that were read once included

    @property
    def total(self) -> Floats:
        return np.maximum(self.single + self.repeats + self.errors, 1e-9)

    @property
    def repeat_shares(self) -> Floats:
        """The repeats' share of each bin. A bin that the model leaves empty counts as all repeats."""
        return (self.repeats + 1e-3) / (self.total + 1e-3)


class LongReadModel:
    """The model of one ploidy, for a spectrum whose genome lies near the multiplicity `peak`."""

    def __init__(self, spectrum: Spectrum, peak: float, ploidy: int) -> None:
        self.spectrum, self.peak, self.ploidy = spectrum, peak, ploidy
        edges = [2.0]  # failed reads add any number of k-mers that occur once
        while edges[-1] < COPIES[-1] * (peak + 1):
            edges.append(edges[-1] + 1 + 2 * int(edges[-1] / 20))
        far_edges = np.rint(1.2 * peak * FAR_COPIES)
        self.edges = np.append(edges, far_edges[far_edges > 1.1 * edges[-1]])
        self.centres = (self.edges[:-1] + self.edges[1:] - 1) / 2
        self.observed = spectrum.summed(self.edges)
        self.in_peak = (self.centres > peak / 3) & (self.centres < edges[-1])
        self._peak_instances = float(spectrum.summed(np.array([max(peak / 3, 2), math.inf]), 1)[0])
        self._size = max(float(self.observed @ (self.centres * self.in_peak)) / peak, 1)  # roughly
        self._right = min(max(self._peak_instances / spectrum.total_kmers, 0.02), 0.99)  # roughly
        self._beyond = float(spectrum.summed(np.array([self.edges[-1], math.inf]), 1)[0])
        self._far_start = (
            spectrum.summed(np.append(edges[-1], far_edges).clip(edges[-1]), 1) / self._peak_instances
        )
        self.far_classes = np.flatnonzero(self._far_start > 0.003)
        self._deviations = self._bin_deviations()

        logs = math.log(peak) + 9 - GRID_STEP * np.arange(GRID_POINTS)[::-1]
        self._z = 1 + 2j * np.pi * np.fft.rfftfreq(GRID_POINTS, GRID_STEP)
        self._to_grid = np.exp((1 - self._z) * logs[0])
        self._to_bins = -np.diff(gammainc(self.edges[:, None], np.exp(logs)), axis=0).T
        self._to_bins /= np.exp(2 * logs)[:, None]
        self._copies = COPIES[:, None] ** self._z
        self._far = FAR_COPIES[self.far_classes, None] ** self._z * np.exp(0.02 * self._z * (self._z - 1))
        share = 1 / max(ploidy, 2)
        self._variant = (ploidy - 1) * (share ** (1 + self._z) + (1 - share) ** (1 + self._z) - 1)
        # By chance, a k-mer that occurs once is also some other k-mer, and raises its count by one.
        once = float(spectrum.summed(np.array([1, 2]))[0])
        self._coinciding = once / 4.0**spectrum.k * np.append(once, 2 * self.observed[:-1])

    def fit(self) -> tuple[Floats, Floats]:
        """Return the likeliest parameters, and their covariance by Laplace's approximation."""
        loci, depth = math.log(self._size), math.log(self.peak)
        most_ends = float(logit(self.spectrum.most_ends))
        ranges = {  # the least, the start and the most
            Unknown.LOCI: (loci - 3, loci + 0.05, loci + 3),
            Unknown.DEPTH: (depth - 1.5, depth - 0.1, depth + 0.5),
            Unknown.LOSS: (-7, math.log(-math.log(self._right)), 2),
            Unknown.SPREAD: (-8, USUAL_SPREAD, 0),
            Unknown.ERRORS: (-9, -2, 3),
            Unknown.ERROR_SLOPE: (-1, 0.25, 0.8),
            Unknown.UNEVENNESS: (-3.2, -2.1, 0),  # any less would be finer than the grid
            Unknown.ENDS: (-12, min(most_ends - 1, -3.5), most_ends),
            Unknown.TWO_COPIES: (-12, -3.5, 1),
            Unknown.MORE_COPIES: (-12, -3.5, 1),
            Unknown.VARIANTS: (-12, -5.5, -2.5),
            Unknown.COINCIDENCE: (-3, 0.5, 4),
        }
        far = [(0, start, 100) for start in self._far_start[self.far_classes]]
        least, start, most = np.array([*(ranges[each] for each in Unknown), *far]).T
        scales = np.r_[0.1, 0.1, [0.5] * (len(Unknown) - 2), start[len(Unknown) :] / 2]
        found = least_squares(
            self.residuals, start, bounds=(least, most), x_scale=scales, ftol=1e-3, max_nfev=60
        )
        return found.x, np.linalg.pinv(found.jac.T @ found.jac)

    def shape(self, parameters: Floats) -> LongReadShape:
        """Return the distinct k-mers that these parameters put in each bin."""
        loci, depth, loss, spread, errors, _, unevenness, _, two, more, variants, chance = np.exp(
            parameters[: len(Unknown)]
        )
        z, ends, slope = self._z, expit(parameters[Unknown.ENDS]), parameters[Unknown.ERROR_SLOPE]
        gamma_shape = loss / math.log1p(spread)
        single = self._to_grid * (1 - ends + ends / (z + 2))
        single *= np.exp(
            z * (math.log(depth) + loss)
            - gamma_shape * np.log1p(spread * (1 + z))
            + loss
            + unevenness**2 * z * (z + 1) / 2
            + self.spectrum.k * variants * self._variant
        )
        repeats = (
            two * self._copies[0]
            + more * self._copies[1:].mean(axis=0)
            + parameters[len(Unknown) :] @ self._far
        )
        # An error that is e^-j times as common as the right k-mer has the density e^(slope * j), times
        # (1 - e^(-onset * j))^2: few errors rival the right k-mer, unless k-mers differ much in their errors.
        onset = 1.12 * (spread * loss / math.exp(USUAL_SPREAD)) ** 0.7
        wrong = 1 / (z - slope) - 2 / (z - slope + onset) + 1 / (z - slope + 2 * onset)
        wrong *= errors * loss * math.exp(0.35 * loss - 2 * slope)
        transforms = single * np.array([np.ones_like(z), repeats, wrong * (1 + repeats)])
        parts = np.maximum(loci * depth * np.fft.irfft(transforms.conj()) @ self._to_bins, 0)
        instances = loci * depth * (1 - ends / 2)
        return LongReadShape(parts[0], parts[1], parts[2] + chance * self._coinciding, instances)

    def residuals(self, parameters: Floats) -> Floats:
        """Return each bin's misfit, and then that of the totals and the priors, in standard deviations."""
        shape = self.shape(parameters)
        missed = self.observed - shape.total
        bins = missed / self._deviations
        # Chance moves k-mers between the peak's bins, and changes neither their number nor their instances.
        sums = self.in_peak * self.centres ** np.array([[0], [1]])
        repeated = np.exp(parameters[[Unknown.TWO_COPIES, Unknown.MORE_COPIES]]).sum()
        repeated += parameters[len(Unknown) :].sum()
        reads = self.spectrum.total_kmers - self.spectrum.foreign_among_errors
        right = (shape.instances * (1 + repeated) + self._beyond) / reads
        loss = (math.exp(parameters[Unknown.LOSS]) + math.log(right)) / (0.02 - 0.1 * math.log(self._right))
        return np.concatenate(
            [
                bins
                * (1 + bins**2 / 4) ** -0.25,  # a misread motif makes a bump, which must not move the rest
                sums @ missed / (0.01 * sums @ self.observed + 1),
                [loss],
                self._priors(parameters),
            ]
        )

    def unexplained(self, shape: LongReadShape) -> tuple[float, float]:
        """Return the share of the peak's k-mers that the fit clearly misses, and where most of them lie."""
        missed = (
            np.maximum(abs(self.observed - shape.total) - 2 * self._deviations, 0)
            * self.centres
            * self.in_peak
        )
        return float(missed.sum()) / (self._size * self.peak), float(self.centres[np.argmax(missed)])

    def _priors(self, parameters: Floats) -> Floats:
        """Return how far the parameters lie from their normal priors, in standard deviations.

        The priors decide where the genome is only a shoulder on the errors. They were set on simulated reads,
        and on the real sets of docs/accuracy.md.
        """
        size, spread = self._size, parameters[Unknown.SPREAD] - USUAL_SPREAD
        read_length = self.spectrum.read_n50 or self.spectrum.read_length or 0
        ends = min(0.005 + min(read_length / size / 2, 0.2), self.spectrum.most_ends / 3)
        repeats = -2.2 if size > thresholds.LARGEST_PROKARYOTE else -3.7
        priors = {  # the mean, and the standard deviation
            Unknown.SPREAD: (USUAL_SPREAD, 0.3),
            Unknown.ERRORS: (-2 + 0.35 * spread, 0.25),
            Unknown.ERROR_SLOPE: (0.25 - 0.25 * spread, 0.08),
            Unknown.UNEVENNESS: (math.log(0.06), 0.6),
            Unknown.ENDS: (math.log(ends), 0.8),
            Unknown.TWO_COPIES: (repeats, 1.2),
            Unknown.MORE_COPIES: (repeats - 0.3, 1.5),
            Unknown.VARIANTS: (math.log(0.003), 1.2),
            Unknown.COINCIDENCE: (0.5, 0.5),
        }
        means, deviations = np.array(list(priors.values())).T
        scaled: Floats = (parameters[list(priors)] - means) / deviations
        return scaled

    def _bin_deviations(self) -> Floats:
        """Add up the counting noise, the model's own tolerance, and a floor for the bins of repeats."""
        spectrum, size = self.spectrum, self._size
        # An accurate read moves all its k-mers to the next bin together. Errors break that bond.
        noise = spectrum.sampling_unit + 10 + self.in_peak * spectrum.run_length * self._right**3
        tolerance = 0.045 * math.sqrt(1 + 3e4 / size) * np.where(self.centres < self.peak / 5, 3, 1)
        floor = 0.003 * size * np.diff(self.edges) / self.centres * np.minimum(self.peak / self.centres, 1)
        deviations: Floats = np.sqrt(
            (self.observed + noise) * noise + (tolerance * self.observed) ** 2 + floor**2
        )
        return deviations
