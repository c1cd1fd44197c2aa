"""Plasmids, organelles and other whole pieces that the reads hold and an assembly lacks."""

import math
from typing import Any

import numpy as np

from kmerlight.compare import thresholds
from kmerlight.compare.assembly_depth import AssemblyDepth
from kmerlight.compare.depth import Counts
from kmerlight.genome.genome_profile import Element
from kmerlight.genome.thresholds import ELEMENT_HALF_WIDTH, LARGEST_PROKARYOTE, SHORTEST_ELEMENT


def missing_elements(
    in_reads: Counts, copies: Counts, trusted: int, depths: AssemblyDepth, weight: float
) -> list[Element]:
    """Return the peaks in the spectrum of the k-mers that the assembly lacks, from the deepest down.

    `in_reads` and `copies` are each sampled k-mer's count in the reads and in the assembly, and each sampled
    k-mer stands for `weight` distinct ones. A peak is a window of counts that holds far more missing k-mers
    than the windows beside it, and than the assembly's wrong bases explain.
    """
    held, missing = (np.sort(in_reads[(in_reads >= trusted) & each]) for each in (copies > 0, copies == 0))
    if not len(held):
        return []
    size = weight * len(held)
    # Each wrong k-mer of the assembly has taken the place of a right one, which is then missing.
    spoilt = np.count_nonzero((copies > 0) & (in_reads < trusted)) / len(held)
    # Only in a bacterium is a piece at the genome's own depth likely to be a plasmid, and not a mere gap.
    is_bacterium = depths.ploidy == 1 and size < LARGEST_PROKARYOTE
    lowest = depths.depth * thresholds.PEAK_PARTS[0 if is_bacterium else -1]
    # The errors in very deep sequence are read as often as a plasmid would be.
    deepest_kilobase = np.sort(np.r_[held, missing])[-math.ceil(SHORTEST_ELEMENT / weight) :][0]
    lowest = max(lowest, depths.error_rate * deepest_kilobase, trusted)

    def excess(low: float, high: float) -> float:
        lacked, had = (np.diff(np.searchsorted(each, [low, high]))[0] for each in (missing, held))
        return max(float(lacked - spoilt * had), 0)

    elements = []
    for depth in _depths_of_peaks(missing[missing >= lowest / 2], lowest):
        width = _half_width(depth)
        kmers, beside = excess(depth / width, depth * width), excess(depth / width**2, depth * width**2)
        length, times = weight * kmers, depth / depths.depth
        is_peak = kmers > 3 * (beside - kmers) + 3 * math.sqrt(kmers)
        # A longer piece is another organism, and a rarer one is what any draft assembly lacks.
        has_its_size = SHORTEST_ELEMENT <= length <= min(size, LARGEST_PROKARYOTE) / 3
        is_notable = length * times >= thresholds.NOTABLE_ELEMENT * min(size, LARGEST_PROKARYOTE)
        if is_peak and has_its_size and is_notable:
            elements.append(Element(round(length), round(times, 1)))
    return sorted(elements, key=lambda element: -element.copies)


def _depths_of_peaks(counts: Counts, lowest: float) -> list[float]:
    """Return the modes of some sorted counts, from `lowest` up. Each is the median of its window."""
    depths = []
    while len(counts):
        centres = np.unique(counts).astype(float)
        first, last = (np.searchsorted(counts, centres * _half_width(centres) ** side) for side in (-1, 1))
        fullest = np.argmax(last - first)
        depths.append(float(np.median(counts[first[fullest] : last[fullest]])))
        counts = np.delete(counts, slice(first[fullest], last[fullest]))
    return [depth for depth in depths if depth >= lowest]


def _half_width(depth: Any) -> Any:
    """Return the factor on either side of a peak's depth that holds nearly all of its k-mers."""
    return np.exp(np.hypot(ELEMENT_HALF_WIDTH, 2.5 / np.sqrt(depth)))
