"""What can be seen in a histogram before any model is fitted: its noise, its limits and its main peak."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.histogram.histogram import Histogram

Floats = NDArray[np.float64]

USUAL_READ_LENGTH = 150
JELLYFISH_LAST_BIN = 10_001
FEWEST_PEAK_KMERS = 200  # as sampled: a peak with fewer has no shape to fit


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

    @property
    def noise(self) -> float:
        """The variance of a bin, over its count."""
        return self.sampling_unit + self.run_length

    def summed(self, edges: Floats, power: int = 0) -> Floats:
        """The sum of i**power * f_i over edges[b] <= i < edges[b + 1], for each b. The power is 0 or 1."""
        totals = self._running_totals[power, np.searchsorted(self.multiplicities, edges)]
        return totals[1:] - totals[:-1]

    @functools.cached_property
    def _running_totals(self) -> Floats:
        return np.pad(np.cumsum([self.counts, self.counts * self.multiplicities], axis=1), ((0, 0), (1, 0)))


@dataclass(frozen=True)
class Peak:
    """A local maximum of i * f_i, with the k-mers between the valleys on its two sides."""

    position: float
    distinct: float
    instances: float


def prepare(histogram: Histogram, k: int, read_length: float | None) -> Spectrum:
    """The spectrum of a histogram that has at least one k-mer."""
    filled = histogram.counts > 0
    multiplicities, counts = histogram.multiplicities[filled].astype(float), histogram.counts[filled]
    sketched = histogram.sampling_rate < 1
    unit = 1 / histogram.sampling_rate if sketched else _infer_sampling_unit(multiplicities, counts)
    cap, pooled = (None, 0.0) if histogram.settings else _find_cap(multiplicities, counts, unit)
    starts_high = len(counts) > 1 and counts[0] > max(0.2 * counts[1], 100 * unit) and not histogram.settings
    return Spectrum(
        k=k,
        multiplicities=multiplicities,
        counts=counts,
        total_kmers=float(histogram.total_kmers or multiplicities @ counts),
        total_is_exact=bool(histogram.total_kmers),
        sampling_unit=unit,
        run_length=0.35 * max((read_length or USUAL_READ_LENGTH) - k, 60),
        read_length=read_length,
        canonical=bool(histogram.settings.get("canonical", True)),
        lowest=int(multiplicities[0]) if starts_high else 1,
        cap=cap,
        pooled=pooled,
    )


def bin_edges(lowest: int, highest: float) -> Floats:
    """Bins of odd width, about half as wide as the narrowest peak that could stand there."""
    edges = [float(lowest)]
    while edges[-1] <= highest:
        width = max(0.45 * math.sqrt(edges[-1]), 0.02 * edges[-1])
        edges.append(edges[-1] + 2 * int(width / 2) + 1)
    return np.array(edges)


def find_peaks(spectrum: Spectrum) -> list[Peak]:
    """The peaks that stand clear of the noise, from left to right."""
    edges = bin_edges(spectrum.lowest, spectrum.multiplicities[-1] + 3)
    if spectrum.cap:
        edges = edges[edges <= spectrum.cap]
    if len(edges) < 4:
        return []
    widths, distinct, instances = np.diff(edges), spectrum.summed(edges), spectrum.summed(edges, 1)
    centres = edges[:-1] + (widths - 1) / 2
    height = instances / widths
    variance = distinct * spectrum.noise * (centres / widths) ** 2
    smooth = np.flatnonzero(centres[:-1] > 8)[1:]  # lower down, the errors would leak into the valley
    height[smooth] = (height[smooth - 1] + 2 * height[smooth] + height[smooth + 1]) / 4
    variance[smooth] *= 0.4

    def clearly_above(high: int, low: int) -> bool:
        return (
            height[high] - height[low] > 3 * math.sqrt(variance[high] + variance[low]) + 0.01 * height[high]
        )

    valleys, tops = [], []
    low = high = 0
    rising = spectrum.lowest == 1 and height[0] == 0
    for b in range(1, len(height)):
        if rising and height[b] > height[high]:
            high = b
        elif rising and clearly_above(high, b):
            valleys.append(low)
            tops.append(high)
            rising, low = False, b
        elif not rising and height[b] < height[low]:
            low = b
        elif not rising and clearly_above(b, low):
            rising, high = True, b
    peaks = []
    for start, top, stop in zip(valleys, tops, [*valleys[1:], len(height)], strict=False):
        near = np.arange(start, stop)
        near = near[centres[near] < 2 * centres[top]]
        crest = near[(height[near] > 0.8 * height[top]) & (abs(centres[near] / centres[top] - 1) < 0.35)]
        if distinct[near].sum() >= FEWEST_PEAK_KMERS * spectrum.sampling_unit:
            position = float(np.average(centres[crest], weights=height[crest] * widths[crest]))
            peaks.append(Peak(position, distinct[near].sum(), instances[near].sum()))
    return peaks


def main_peak(peaks: list[Peak], k: int) -> Peak:
    """The peak with most of the reads, leaving aside small things in many copies, such as organelles."""
    longest = max(found.distinct for found in peaks)
    # Deep coverage gives the errors a peak too, of up to 3k k-mers for each genomic one.
    return max(
        (found for found in peaks if found.distinct * 6 * k >= longest), key=lambda found: found.instances
    )


def _infer_sampling_unit(multiplicities: Floats, counts: Floats) -> float:
    """A sketch's counts are rough, and none is smaller than the unit."""
    smallest = float(counts.min())
    unit = smallest if np.count_nonzero(counts < 1.02 * smallest + 1) >= 3 else 1.0
    unbroken = (multiplicities[4:] - multiplicities[:-4] == 4) & (multiplicities[:-4] >= 12)
    if np.count_nonzero(unbroken) >= 20:
        # Under Poisson noise a fourth difference has 70 times a bin's variance; 0.455 is the median of chi^2.
        roughness = np.median((np.diff(counts, 4) ** 2 / (70 * counts[2:-2]))[unbroken]) / 0.455
        if roughness > 20 * unit:
            unit = min(float(roughness), smallest)
    return max(unit, 1.0)


def _find_cap(multiplicities: Floats, counts: Floats, unit: float) -> tuple[int | None, float]:
    """Counters pool all higher multiplicities in their last bin, or drop them."""
    last = int(multiplicities[-1])
    if len(counts) < 8 or last < 20:
        return None, 0.0
    unbroken = last - multiplicities[-8] == 7
    usual_limit = any(n % 100 == 0 or (n >= 64 and n & (n - 1) == 0) for n in (last - 1, last, last + 1))
    piled_up = (unbroken or usual_limit) and counts[-1] >= max(3 * counts[-6:-1].max(), 10 * unit)
    if piled_up or last == JELLYFISH_LAST_BIN:
        return last, float(counts[-1])
    if unbroken and (usual_limit or counts[-8:].min() >= 20 * unit):
        return last + 1, 0.0
    return None, 0.0
