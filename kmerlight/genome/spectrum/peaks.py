"""Finds the peaks of a spectrum without a model, as local maxima."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.spectrum.prepared import Spectrum
from kmerlight.histogram.valley import bin_edges


@dataclass(frozen=True)
class Peak:
    """A local maximum of i * f_i, with the k-mers between the valleys on its two sides."""

    position: float
    distinct: float
    instances: float
    own_instances: float  # without the repeats that it stands on


def find_peaks(spectrum: Spectrum) -> list[Peak]:
    """Return the peaks that stand clear of the noise, from left to right.

    A few long reads can move many k-mers at once and so make false peaks. For long reads only the main peak
    is returned from a second, more lenient search.
    """
    if peaks := _peaks_above(spectrum, spectrum.noise):
        return peaks
    peaks = _peaks_above(spectrum, spectrum.sampling_unit + spectrum.k) if spectrum.has_long_reads else []
    return [main_peak(peaks, spectrum.k)] if peaks else []


def _peaks_above(spectrum: Spectrum, noise: float) -> list[Peak]:
    edges = bin_edges(spectrum.lowest, spectrum.multiplicities[-1] + 3)
    if spectrum.cap:
        edges = edges[edges <= spectrum.cap]
    if len(edges) < 4:
        return []
    widths, distinct, instances = np.diff(edges), spectrum.summed(edges), spectrum.summed(edges, 1)
    centres = edges[:-1] + (widths - 1) / 2
    height = instances / widths
    variance = distinct * noise * (centres / widths) ** 2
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
        if distinct[near].sum() >= thresholds.FEWEST_PEAK_KMERS * spectrum.sampling_unit:
            position = float(np.average(centres[crest], weights=height[crest] * widths[crest]))
            repeats = (height * centres)[near[[0, -1]]].min() * (widths / centres)[near].sum()
            whole = instances[near].sum()
            peaks.append(Peak(position, distinct[near].sum(), whole, whole - repeats))
    return peaks


def main_peak(peaks: list[Peak], k: int) -> Peak:
    """Return the peak that holds most of the reads, leaving aside organelles and plasmids."""

    def is_small(peak: Peak, other: Peak) -> bool:
        # Deep coverage gives the errors a peak too, far lower down, of up to 3k k-mers for each genomic one.
        its_errors = other.position < peak.position / k and other.distinct < 4 * k * peak.distinct
        return peak.distinct < thresholds.LONGEST_ELEMENT * other.distinct and not its_errors

    large = (peak for peak in peaks if not any(is_small(peak, other) for other in peaks))
    return max(large, key=lambda peak: peak.instances)
