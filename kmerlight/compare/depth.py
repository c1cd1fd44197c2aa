"""Which k-mers of some reads can be trusted, and how many of the genome's k-mers the reads missed.

A spectrum here is an array whose item m is the number of distinct k-mers that occur m times.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.compare import thresholds
from kmerlight.histogram.valley import valley_before_peak

Counts = NDArray[np.integer]

HIGHEST_COUNT = 2**14  # higher counts share this bin


def spectrum_of(counts: Counts) -> NDArray[np.int64]:
    return np.bincount(np.minimum(counts, HIGHEST_COUNT).astype(np.int64), minlength=8)


def first_past_errors(spectrum: Counts) -> int | None:
    """Return the count at the valley after the errors, or None if coverage is too low for a peak."""
    return valley_before_peak(
        np.arange(len(spectrum))[:HIGHEST_COUNT], spectrum[:HIGHEST_COUNT], thresholds.PEAK_SHARE
    )


def trusted_count(spectrum: Counts) -> int:
    """Return the count from which a k-mer is taken for real. Without a peak it is 2."""
    return first_past_errors(spectrum) or 2


@dataclass(frozen=True)
class LowTail:
    """The left side of a spectrum's lowest peak, as a Poisson distribution."""

    depth: float  # its mean
    depth_se: float
    first: int  # the bins that it was fitted to
    last: int
    kmers: int  # in those bins

    @classmethod
    def fit(cls, spectrum: Counts, first: int) -> "LowTail | None":
        """Fit the bins from `first` on, or return None if they are empty.

        In a Poisson spectrum f, every ratio (m + 1) f[m + 1] / f[m] equals the mean. The estimate pools those
        ratios over the lowest bins.
        """
        seen = np.cumsum(spectrum[first:])
        if not len(seen) or not seen[-1]:
            return None
        last = first + max(int(np.searchsorted(seen, thresholds.LOW_TAIL * seen[-1])), 1)
        bins = np.pad(spectrum[first : last + 2], (0, 2))[: last + 2 - first]
        kmers, counts = int(bins[:-1].sum()), np.arange(first + 1, last + 2)
        if not (depth := float(bins[1:] @ counts) / kmers):
            return None
        variance = float(bins[1:] @ counts**2) / kmers**2 + depth**2 / kmers
        return cls(depth, math.sqrt(variance), first, last, kmers)

    def kmers_under(self, count: int, depth: float | None = None) -> float:
        """Return how many of the peak's k-mers were read fewer than `count` times."""
        counts = np.arange(self.last + 1)
        logs = counts * math.log(depth or self.depth) - np.cumsum(np.log(np.maximum(counts, 1)))
        chances = np.exp(logs - logs.max())
        return self.kmers * float(chances[:count].sum() / max(chances[self.first :].sum(), 1e-300))


def breadth(spectrum: Counts, first: int) -> float:
    """Return the share of the genome's k-mers that were read at least `first` times."""
    tail = LowTail.fit(spectrum, max(first, 2))
    seen = int(spectrum[first:].sum())
    return seen / (seen + tail.kmers_under(first)) if tail else 0.0
