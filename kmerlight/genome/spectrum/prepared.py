"""Prepares a histogram for fitting: finds its noise, and what its counter left out."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.genome import thresholds
from kmerlight.genome.sample_genome import OtherPeak
from kmerlight.genome.spectrum.last_bin import find_cap
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.valley import find_valley

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A histogram made ready for fitting."""

    k: int
    multiplicities: Floats  # (rows,), rising
    counts: Floats  # (rows,), all positive
    total_kmers: float  # the paper's N: exact where it is known, else the sum over the bins
    total_is_exact: bool
    sampling_unit: float  # how many distinct k-mers each sampled one stands for: 1 in exact counts
    run_length: float  # neighbouring k-mers share their reads, and so enter a bin about this many at a time
    read_length: float | None
    canonical: bool
    lowest: int  # the first multiplicity that was counted: KMC leaves out 1 unless told otherwise
    cap: int | None  # the multiplicity from which counts were pooled or dropped
    pooled: float  # distinct k-mers in the last bin, where that holds all the higher ones
    step: int  # between the multiplicities that occurred, before smoothing: 2 if every read was given twice
    bucketed: bool  # each row pools several multiplicities
    minor_share: float = 0.0  # of the reads, from a second strain or individual, as the sites have it
    thin_stretch: bool = False  # a stretch of extreme GC content has lower coverage than the rest
    other_peak: OtherPeak | None = None
    likely_depths: Sequence[float] = ()  # where to look for that peak first
    foreign_among_errors: float = 0.0  # the instances among the errors that are another organism's
    own_error_rate: float | None = None  # per base, of the genome's own reads, as the sites measure it
    read_n50: int | None = None  # of long reads
    most_ends: float = 0.95  # the share of the loci that may lie in tapering ends, as whole long reads show

    @property
    def has_long_reads(self) -> bool:
        return (self.read_length or 0) >= thresholds.LONG_READ_LENGTH

    @property
    def noise(self) -> float:
        """The variance of a bin, over its count."""
        return self.sampling_unit + self.run_length

    @functools.cached_property
    def past_the_errors(self) -> float:
        """The number of k-mer instances from the valley after the errors on."""
        valley = find_valley(self.multiplicities, self.counts, self.lowest)
        return max(self.total_kmers - float(self.summed(np.array([0, valley]), 1)[0]), 1.0)

    def summed(self, edges: Floats, power: int = 0) -> Floats:
        """Return the sum of i**power * f_i over edges[b] <= i < edges[b + 1], for each b.

        `power` is 0 or 1.
        """
        totals = self._running_totals[power, np.searchsorted(self.multiplicities, edges)]
        return totals[1:] - totals[:-1]

    def prominence(self, position: float, width: float) -> tuple[float, float]:
        """Return how far the log of the counts bulges at `position`, and the standard error of that.

        A lone peak whose standard deviation is `width` gives about 0.7. A valley or a tail gives less than 0.
        """
        limits = position + 0.5 + width * np.array([-1.8, -0.6, 0.6, 1.8])
        whole = np.floor(limits)
        below = [self._running_totals[0, np.searchsorted(self.multiplicities, whole + up)] for up in (0, 1)]
        left, middle, right = np.diff(below[0] + (below[1] - below[0]) * (limits - whole)) + self.noise
        noise = math.sqrt(self.noise * (1 / middle + 0.25 / left + 0.25 / right))
        return math.log(middle) - math.log(left * right) / 2, noise

    @functools.cached_property
    def _running_totals(self) -> Floats:
        return np.pad(np.cumsum([self.counts, self.counts * self.multiplicities], axis=1), ((0, 0), (1, 0)))


def prepare(histogram: Histogram, k: int, read_length: float | None) -> Spectrum:
    """Return the spectrum of a histogram that has at least one k-mer."""
    filled = histogram.counts > 0
    multiplicities, counts = histogram.multiplicities[filled].astype(float), histogram.counts[filled]
    sketched = histogram.sampling_rate < 1
    unit = 1 / histogram.sampling_rate if sketched else _infer_sampling_unit(multiplicities, counts)
    cap, pooled = find_cap(histogram, unit)
    total = float(histogram.total_kmers or multiplicities @ counts)
    step, offset = _lattice(multiplicities, counts)
    # Nobody gives every read five times, and nobody counts in buckets of two or three.
    bucketed = step > 1 and (offset > 0 or (step >= 5 and not histogram.settings))
    starts_high = len(counts) > 1 and counts[0] > max(0.2 * counts[1], 100 * unit) and not histogram.settings
    lowest = int(multiplicities[0]) if starts_high and step == 1 else 1
    if (step > 1 and not bucketed) or _zigzags(histogram):
        multiplicities, counts = _smoothed(multiplicities, counts, max(step, 2), (cap or math.inf) - step - 1)
    return Spectrum(
        k=k,
        multiplicities=multiplicities,
        counts=counts,
        total_kmers=total,
        total_is_exact=bool(histogram.total_kmers),
        sampling_unit=unit,
        run_length=0.35 * max((read_length or thresholds.USUAL_READ_LENGTH) - k, 60),
        read_length=read_length,
        canonical=bool(histogram.settings.get("canonical", True)),
        lowest=lowest,
        cap=cap,
        pooled=pooled,
        step=step,
        bucketed=bucketed,
    )


def _infer_sampling_unit(multiplicities: Floats, counts: Floats) -> float:
    """Guess how many k-mers each sampled one stands for, in a file that does not say. It is 1 if exact.

    A sketch's counts are rough, and its smallest are whole multiples of that unit.
    """
    smallest = float(counts.min())
    # In exact counts that were cut short the smallest is large too, but its neighbours are not its multiples.
    rare = counts[counts < 2.5 * smallest] / smallest
    whole = abs(rare - np.rint(rare)) <= 0.02 + 1 / smallest
    unit = smallest if np.count_nonzero(rare < 1.5) >= 3 and whole.all() and smallest > 6 else 1.0
    unbroken = (multiplicities[4:] - multiplicities[:-4] == 4) & (multiplicities[:-4] >= 12)
    if np.count_nonzero(unbroken) >= 20:
        # Under Poisson noise a fourth difference has 70 times a bin's variance; 0.455 is the median of chi^2.
        roughness = np.median((np.diff(counts, 4) ** 2 / (70 * counts[2:-2]))[unbroken]) / 0.455
        if roughness > max(20 * unit, 0.2 * smallest):
            unit = min(float(roughness), smallest)
    return max(unit, 1.0)


def _lattice(multiplicities: Floats, counts: Floats) -> tuple[int, int]:
    """Return the step between the multiplicities that occur, and their offset from its multiples."""
    commonest = np.sort(multiplicities[np.argsort(counts)[-20:]]).astype(int)
    step = int(np.gcd.reduce(np.diff(commonest))) if len(commonest) >= 8 else 1
    offset = int(commonest[-1]) % step
    on_lattice = counts[multiplicities % step == offset].sum() >= thresholds.ON_LATTICE * counts.sum()
    return (step, offset) if on_lattice else (1, 0)


def _zigzags(histogram: Histogram) -> bool:
    """Return whether even multiplicities stand above odd ones, as when mates overlap."""
    counts = np.array([histogram[i] for i in range(3, 10)])
    if counts.min() * histogram.sampling_rate < 1 / thresholds.LEAST_ZIGZAG**2:
        return False
    bends = -np.diff(np.log(counts), 2) / 2
    return bool(bends[::2].mean() - bends[1::2].mean() > 2 * thresholds.LEAST_ZIGZAG)


def _smoothed(multiplicities: Floats, counts: Floats, step: int, until: float) -> tuple[Floats, Floats]:
    """Spread each count over its neighbours within `step`, keeping the totals of k-mers and of instances."""
    moved = (multiplicities >= step) & (multiplicities < until)
    shifts = np.arange(1 - step, step)
    places = np.append(multiplicities[moved, None] + shifts, multiplicities[~moved])
    amounts = np.append(counts[moved, None] * (step - abs(shifts)) / step**2, counts[~moved])
    distinct, index = np.unique(places, return_inverse=True)
    return distinct, np.bincount(index, amounts).astype(float)
