"""The valley between the sequencing errors and the genome."""

import math

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.integer] | NDArray[np.floating]


def bin_edges(lowest: int, highest: float) -> NDArray[np.float64]:
    """Return the edges of bins of odd width, half as wide as the narrowest peak that could stand there."""
    edges = [float(lowest)]
    while edges[-1] <= highest:
        width = max(0.45 * math.sqrt(edges[-1]), 0.02 * edges[-1])
        edges.append(edges[-1] + 2 * int(width / 2) + 1)
    return np.array(edges)


def find_valley(multiplicities: Numbers, counts: Numbers, lowest: int = 1) -> int:
    """Return the multiplicity, from `lowest` on, at which the counts stop falling.

    Without a peak, their end.
    """
    edges = bin_edges(lowest, multiplicities.max(initial=lowest))
    density = np.bincount(np.searchsorted(edges, multiplicities, "right"), counts, len(edges))[1:] / np.diff(
        edges
    )
    return int(edges[np.argmax(np.diff(density, append=[0, 0]) >= 0)])


def valley_before_peak(multiplicities: Numbers, counts: Numbers, least_share: float) -> int | None:
    """Return the valley, or None unless this share of the recurring k-mers lies beyond it."""
    valley, kmers = find_valley(multiplicities, counts), multiplicities * counts
    return (
        valley
        if kmers[multiplicities >= valley].sum() > least_share * kmers[multiplicities > 1].sum()
        else None
    )
