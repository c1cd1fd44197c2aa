"""Finds plasmids, organelles and adapters, which are short and deep, and tells them from satellites."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.spectrum.prepared import Spectrum

BINS_IN_HALF_WIDTH = 5


@dataclass(frozen=True)
class FarPeak:
    """K-mers far above the genome's depth, less the repeats under them."""

    position: float
    distinct: float
    instances: float


def find_elements(spectrum: Spectrum, depth: float, size: float) -> list[FarPeak]:
    """Return the narrow high-copy peaks that are neither satellites nor other organisms, lowest first."""
    genome = spectrum.summed(np.array([0.3, 1.5]) * depth)[0]
    return [
        _held_to_the_total(peak, spectrum)
        for peak in _narrow_peaks(spectrum, depth, thresholds.SHORTEST_ELEMENT)
        if thresholds.SHORTEST_ELEMENT <= peak.distinct <= thresholds.LONGEST_ELEMENT * genome
        and peak.instances >= thresholds.LEAST_ELEMENT_SHARE * size * depth
    ]


def _held_to_the_total(peak: FarPeak, spectrum: Spectrum) -> FarPeak:
    """Return the peak corrected by the exact total of k-mers.

    A sketch samples few of an element's k-mers, so its size is noisy. The difference between the exact total
    and the bins' sum is split among the bins in proportion to their variances.
    """
    if not spectrum.total_is_exact or spectrum.cap or spectrum.lowest > 1:
        return peak
    instances = spectrum.counts * spectrum.multiplicities
    variance = peak.instances * peak.position
    share = (spectrum.total_kmers - instances.sum()) * variance / (instances @ spectrum.multiplicities)
    most = 3 * math.sqrt(variance * (spectrum.sampling_unit - 1))  # more is sequence that was missed whole
    factor = 1 + float(np.clip(share, -most, most)) / peak.instances
    return FarPeak(peak.position, peak.distinct * factor, peak.instances * factor)


def find_deep_tail(spectrum: Spectrum, depth: float, size: float) -> FarPeak | None:
    """Return the few deepest k-mers if they look like adapters and add much to the size, or else None.

    A satellite's copies have mutated, so many rarer variants surround its k-mers. An adapter's have few.
    """
    multiplicities, counts = spectrum.multiplicities[::-1], spectrum.counts[::-1].copy()
    counts[(multiplicities < 3 * depth) | (multiplicities >= (spectrum.cap or math.inf))] = 0
    for peak in _narrow_peaks(spectrum, depth):
        if peak.distinct >= thresholds.SHORTEST_MONOMER:
            counts[abs(np.log(multiplicities / peak.position)) < 2 * thresholds.ELEMENT_HALF_WIDTH] = 0
    rank = np.cumsum(counts)
    top = (rank <= thresholds.ADAPTER_KMERS) & (multiplicities >= thresholds.LEAST_ADAPTER_COPIES * depth)
    distinct, instances = float(counts[top].sum()), float(counts[top] @ multiplicities[top])
    cloud = ~top & (rank <= 3 * spectrum.k * distinct)
    alone = counts[cloud] @ multiplicities[cloud] < thresholds.MOST_ADAPTER_CLOUD * instances
    if not alone or instances < thresholds.LEAST_ELEMENT_SHARE * size * depth:
        return None
    family = top | (cloud & (multiplicities >= thresholds.LEAST_ADAPTER_CLOUD_COPIES * depth))
    return FarPeak(
        instances / distinct, float(counts[family].sum()), float(counts[family] @ multiplicities[family])
    )


def _narrow_peaks(spectrum: Spectrum, depth: float, lump: float = 0) -> list[FarPeak]:
    """Return the windows of log depth that hold over twice as many k-mers as their two flanks together.

    Repeats come in families of about `lump` k-mers, which could make such a peak by chance.
    """
    half = BINS_IN_HALF_WIDTH
    step = thresholds.ELEMENT_HALF_WIDTH / half
    first = math.log(thresholds.LEAST_ELEMENT_COPIES * depth) - 2 * half * step
    end = spectrum.cap or spectrum.multiplicities[-1] * math.exp(4 * half * step)
    edges = np.exp(np.arange(first, math.log(end), step))
    if len(edges) <= 4 * half:
        return []
    core, flanks = np.repeat([0, 1, 1, 0], half), np.repeat([1, 0, 0, 1], half)
    distinct, instances = spectrum.summed(edges), spectrum.summed(edges, 1)
    kmers, kmers_beside = np.convolve(distinct, core, "valid"), np.convolve(distinct, flanks, "valid")
    mass, mass_beside = np.convolve(instances, core, "valid"), np.convolve(instances, flanks, "valid")
    clear = kmers - kmers_beside > 3 * np.sqrt(
        (kmers + kmers_beside) * spectrum.sampling_unit + kmers_beside * lump
    )
    excess = np.where(clear & (mass > 2 * mass_beside), mass - mass_beside, 0)
    peaks = []
    while excess.any():
        best = int(np.argmax(excess))
        position = mass[best] / kmers[best]
        # The peak's own skirts reach into the flanks, and a neighbouring peak into one of them.
        window = instances[best : best + 4 * half]
        own = min(window.sum() - 4 * min(window[:half].sum(), window[-half:].sum()), mass[best])
        peaks.append(FarPeak(position, own / position, own))
        excess[max(best - 2 * half, 0) : best + 2 * half] = 0
    return sorted(peaks, key=lambda peak: peak.position)
