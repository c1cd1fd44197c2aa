"""From counters to a histogram, with the standard error of every figure.

The variances treat the counters as independent, which is exact when the number of k-mers is Poisson, and then
take out the variance of that number itself: the input is fixed, and only the hash functions are random.
"""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.errors import UsageError
from kmerlight.histogram.histogram import Histogram
from kmerlight.sketch.cells import Indices
from kmerlight.sketch.settings import ESTIMATORS
from kmerlight.sketch.state import State
from kmerlight.sketch.table import Table

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Tally:
    """All that the estimators need of one instance."""

    r: int
    shares: Floats  # (levels,), 2^-w for each live level
    empty: Floats  # (levels,), p0: the share of empty counters
    counts: list[Indices]  # by level: the counts that its clean counters hold, rising
    counters: list[Indices]  # by level: how many hold each of those

    @property
    def distinct(self) -> Floats:
        """(levels,), the paper's N_w."""
        return np.log(self.empty) / math.log1p(-1 / self.r) + 0.0  # adding zero turns -0.0 into 0.0

    @property
    def collision_variance(self) -> Floats:
        """(levels,), of N_w about the number that really landed (Whang et al. 1990, linear counting)."""
        return self.r * (1 / self.empty - 1 + np.log(self.empty))

    def clean(self, multiplicities: Indices) -> Floats:
        """(levels, bins), the paper's t_i."""
        clean = np.zeros((len(self.shares), len(multiplicities)))
        for row, counts, counters in zip(clean, self.counts, self.counters, strict=True):
            row[np.searchsorted(multiplicities, counts)] = counters
        return clean


def estimate(state: State, estimator: str) -> Histogram:
    """The histogram, by the estimator of that name."""
    if estimator not in ESTIMATORS:
        raise UsageError(f"estimator must be one of {', '.join(ESTIMATORS)}, not {estimator!r}.")
    return dataclasses.replace(
        (paper if estimator == "paper" else pooled)([tally(table) for table in state.tables]),
        k=state.k,
        total_kmers=state.total_kmers,
        reads=state.reads,
        bases=state.bases,
        settings={**vars(state.settings), "estimator": estimator},
    )


def tally(table: Table) -> Tally:
    shares, empty, counts, counters = [], [], [], []
    for level in table.levels():
        values, repeats = np.unique((level.cells >> 32).astype(np.uint32), return_counts=True)
        shares.append(2.0**-level.number)
        empty.append(1 - len(level.cells) / table.r)
        counts.append(values[values > 0].astype(np.int64))
        counters.append(repeats[values > 0])
    return Tally(table.r, np.array(shares), np.array(empty), counts, counters)


def pooled(tallies: Sequence[Tally]) -> Histogram:
    """All live levels of all instances at once: what was seen, over the chance of seeing it."""
    r, t = tallies[0].r, len(tallies)
    landing = np.array([each.shares.sum() for each in tallies])
    distinct = sum(each.distinct.sum() for each in tallies) / landing.sum()
    collisions = sum(each.collision_variance.sum() for each in tallies)
    distinct_variance = (collisions + distinct * (landing * (1 - landing)).sum()) / landing.sum() ** 2

    multiplicities = _multiplicities(tallies)
    alone = np.array([each.shares @ each.empty * r / (r - 1) for each in tallies])
    counts = sum(each.clean(multiplicities).sum(axis=0) for each in tallies) / alone.sum()
    sampling = np.maximum(alone * (1 - alone), 0).sum()
    crowding = sum(each.shares**2 @ each.empty / r for each in tallies)
    return Histogram(
        k=None,
        multiplicities=multiplicities,
        counts=counts,
        standard_errors=np.sqrt(counts * sampling + counts**2 * crowding) / alone.sum(),
        distinct_kmers=float(distinct),
        distinct_kmers_se=math.sqrt(max(distinct_variance, 0)),
        sampling_rate=_sampling_rate(float(alone.mean()), t),
    )


def paper(tallies: Sequence[Tally]) -> Histogram:
    """Algorithm 1: one level for each figure, and the median over instances."""
    r, t = tallies[0].r, len(tallies)
    estimates, variances = [], []
    for each in tallies:
        level = int(np.argmin(np.abs(np.rint(each.empty * r) - r / 2)))
        share = each.shares[level]
        estimates.append(each.distinct[level] / share)
        variances.append((each.collision_variance[level] + each.distinct[level] * (1 - share)) / share**2)
    distinct = float(np.median(estimates))
    distinct_variance = max(float(np.mean(variances)), 0) / _median_worth(t)

    multiplicities = _multiplicities(tallies)
    by_instance, rates = [], []
    for each in tallies:
        clean = each.clean(multiplicities)
        alone = each.shares * (1 - 1 / r) ** (distinct * each.shares - 1)
        by_instance.append(clean.max(axis=0) / alone[clean.argmax(axis=0)])
        rates.append(alone.max())
    counts = np.median(by_instance, axis=0)
    multiplicities, counts = multiplicities[counts > 0], counts[counts > 0]

    rate = float(np.mean(rates))  # of the level that most bins pick
    share = float(tallies[0].shares[np.argmax(tallies[0].shares * tallies[0].empty)])
    # Both the count of clean counters and p0, which comes from the estimate of F0, are noisy.
    sampling = np.maximum(counts * (1 / rate - 1) + counts**2 * share / r * (2 - distinct * share / r), 0)
    variance = sampling / _median_worth(t) + (counts * share / r) ** 2 * distinct_variance
    return Histogram(
        k=None,
        multiplicities=multiplicities,
        counts=counts,
        standard_errors=np.sqrt(variance),
        distinct_kmers=distinct,
        distinct_kmers_se=math.sqrt(distinct_variance),
        sampling_rate=_sampling_rate(rate, _median_worth(t)),
    )


def _multiplicities(tallies: Sequence[Tally]) -> Indices:
    return np.unique(np.concatenate([counts for each in tallies for counts in each.counts]))


def _median_worth(t: int) -> float:
    """The median of t normal estimates is about as precise as the mean of this many."""
    return t if t <= 2 else (2 * t + math.pi - 2) / math.pi


def _sampling_rate(rate: float, instances: float) -> float:
    """The rate of the one sample that would be as precise as the mean of several at `rate`."""
    rate = min(rate, 1.0)
    return instances * rate / (1 - rate + instances * rate)
