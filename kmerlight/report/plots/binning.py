"""A histogram in as many bars as a plot can show."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.histogram.histogram import Histogram

MOST_BARS = 160
STEADY_SAMPLE = 25  # sampled k-mers that put a bar within 20%, which a log axis hardly shows
WIDEST_BAR = 2  # a sparse bar grows until its multiplicities span this ratio, so that real gaps stay gaps


@dataclass(frozen=True, eq=False)
class Bars:
    """Bar i is the mean count of the multiplicities from starts[i] up to, but without, starts[i + 1]."""

    starts: NDArray[np.int64]  # (bars + 1,)
    heights: NDArray[np.float64]  # (bars,)

    @property
    def edges(self) -> NDArray[np.float64]:
        """Where the bars meet, so that a bar of one multiplicity is centred on it."""
        return self.starts.astype(np.float64) - 0.5


def even_bars(histogram: Histogram, last: int, weighted: bool = False) -> Bars:
    """Return bars of one width that reach multiplicity `last`."""
    width = math.ceil(last / MOST_BARS)
    return _bars(histogram, np.arange(1, last + width + 1, width), weighted)


def log_bars(histogram: Histogram, weighted: bool = False) -> Bars:
    """Return bars of one width on a log axis, joined where each alone would hold too few sampled k-mers."""
    end = int(histogram.multiplicities[histogram.counts > 0][-1]) + 1
    starts = np.unique(np.append(np.geomspace(1, end, MOST_BARS * 3 // 2)[:-1].astype(np.int64), end))
    sampled = (_totals(histogram, starts) * histogram.sampling_rate).tolist()
    kept, held = [1], 0.0
    for stop, sample, next_sample in zip(starts[1:].tolist(), sampled, [*sampled[1:], 0], strict=True):
        held += sample
        if max(held, next_sample) >= STEADY_SAMPLE or stop >= WIDEST_BAR * kept[-1] or stop == end:
            kept.append(stop)
            held = 0.0
    return _bars(histogram, np.array(kept), weighted)


def _bars(histogram: Histogram, starts: NDArray[np.int64], weighted: bool) -> Bars:
    return Bars(starts, _totals(histogram, starts, weighted) / np.diff(starts))


def _totals(histogram: Histogram, starts: NDArray[np.int64], weighted: bool = False) -> NDArray[np.float64]:
    """Return distinct k-mers in each bar, or if `weighted` how often they were read."""
    counts = histogram.counts * histogram.multiplicities if weighted else histogram.counts
    bar = np.searchsorted(starts, histogram.multiplicities, side="right")
    return np.bincount(bar, counts, len(starts) + 1)[1:-1].astype(np.float64)
