"""From counters to a histogram, with the standard error of every figure.

The input is fixed and only the hash functions are random: a standard error is the spread over seeds.
"""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.errors import UsageError
from kmerlight.histogram.histogram import Histogram
from kmerlight.sketch.cells import COUNT, DIRTY, Indices
from kmerlight.sketch.settings import ESTIMATORS
from kmerlight.sketch.state import State
from kmerlight.sketch.table import CounterTable

Floats = NDArray[np.float64]

MOST_LOAD = 50  # k-mers a counter, far past any live level: keeps p0 above zero where instances disagree


@dataclass(frozen=True)
class LevelCounts:
    """All that the estimators need of one instance."""

    r: int
    shares: Floats  # (levels,), 2^-w for each live level
    empty: Floats  # (levels,), p0: the share of empty counters
    counts: list[Indices]  # by level: the counts that its counters hold, rising
    counters: list[Indices]  # by level: how many hold each of those

    @property
    def distinct(self) -> Floats:
        """(levels,), the paper's N_w."""
        return np.log(self.empty) / math.log1p(-1 / self.r) + 0.0  # adding zero turns -0.0 into 0.0

    @property
    def collision_variance(self) -> Floats:
        """(levels,), of N_w about the number that really landed (Whang et al. 1990, linear counting)."""
        return self.r * (1 / self.empty - 1 + np.log(self.empty))

    def holding(self, multiplicities: Indices) -> Floats:
        """Return how many counters hold each multiplicity, as (levels, bins)."""
        holding = np.zeros((len(self.shares), len(multiplicities)))
        for row, counts, counters in zip(holding, self.counts, self.counters, strict=True):
            row[np.searchsorted(multiplicities, counts)] = counters
        return holding


def estimate(state: State, estimator: str) -> Histogram:
    """Return the histogram, by the estimator of that name."""
    if estimator not in ESTIMATORS:
        raise UsageError(f"estimator must be one of {', '.join(ESTIMATORS)}, not {estimator!r}.")
    return dataclasses.replace(
        (paper if estimator == "paper" else pooled)(state.tables),
        k=state.k,
        total_kmers=state.total_kmers,
        reads=state.reads,
        bases=state.bases,
        settings={**vars(state.settings), "estimator": estimator},
    )


def _level_counts(table: CounterTable, clean_only: bool) -> LevelCounts:
    shares, empty, counts, counters = [], [], [], []
    for level in table.levels():
        cells = level.cells[level.cells & DIRTY == 0] if clean_only else level.cells
        values, repeats = np.unique((cells & COUNT).astype(np.uint32), return_counts=True)
        shares.append(2.0**-level.number)
        empty.append(1 - len(level.cells) / table.r)
        counts.append(values.astype(np.int64))
        counters.append(repeats)
    return LevelCounts(table.r, np.array(shares), np.array(empty), counts, counters)


def pooled(tables: Sequence[CounterTable]) -> Histogram:
    """Estimate from all live levels of all instances at once, whose counters sample the k-mers fairly."""
    instances = [_level_counts(table, clean_only=False) for table in tables]
    landed = chance = collisions = scatter = 0.0
    for each in instances:
        # A level on the brink is live only if chance left it emptier, so its weight fades before it retires.
        weights = 1 - (np.log(each.empty) / 2) ** 2
        landed += float(weights @ each.distinct)
        chance += float(weights @ each.shares)
        collisions += float(weights**2 @ each.collision_variance)
        scatter += float(weights**2 @ each.shares - (weights @ each.shares) ** 2)
    distinct = landed / chance
    distinct_variance = max(collisions + distinct * scatter, 0) / chance**2

    multiplicities = _multiplicities(instances)
    samples = np.array([each.holding(multiplicities).sum(axis=0) for each in instances])
    sizes = samples.sum(axis=1)
    size = max(sizes.sum(), 1)
    shares = samples.sum(axis=0) / size
    unseen = np.maximum(1 - sizes / max(distinct, 1), 0)  # each sample is drawn without replacement
    share_variance = shares * (1 - shares) * (sizes @ unseen) / size**2
    return Histogram(
        k=None,
        multiplicities=multiplicities,
        counts=distinct * shares,
        standard_errors=np.sqrt(distinct**2 * share_variance + shares**2 * distinct_variance),
        distinct_kmers=float(distinct),
        distinct_kmers_se=math.sqrt(distinct_variance),
        sampling_rate=_sampling_rate(float(1 - unseen.mean()) if distinct else 1.0, len(tables)),
    )


def paper(tables: Sequence[CounterTable]) -> Histogram:
    """Estimate by the paper's Algorithm 1: one level for each figure, and the median over instances."""
    instances = [_level_counts(table, clean_only=True) for table in tables]
    r, t = tables[0].r, len(tables)
    estimates, variances = [], []
    for each in instances:
        level = int(np.argmin(np.abs(np.rint(each.empty * r) - r / 2)))
        share = each.shares[level]
        estimates.append(each.distinct[level] / share)
        variances.append((each.collision_variance[level] + each.distinct[level] * (1 - share)) / share**2)
    distinct = float(np.median(estimates))
    distinct_variance = max(float(np.mean(variances)), 0) / _median_worth(t)

    multiplicities = _multiplicities(instances)
    by_instance, rates = [], []
    for each in instances:
        clean = each.holding(multiplicities)
        landed = np.minimum(distinct * each.shares, MOST_LOAD * r)
        alone = each.shares * (1 - 1 / r) ** (landed - 1)
        by_instance.append(clean.max(axis=0) / alone[clean.argmax(axis=0)])
        rates.append(np.sort(alone)[-2:])
    counts = np.median(by_instance, axis=0)
    multiplicities, counts = multiplicities[counts > 0], counts[counts > 0]

    runner_up, rate = np.mean(rates, axis=0).tolist()  # of the two levels that most bins pick from
    share = float(instances[0].shares[np.argmax(instances[0].shares * instances[0].empty)])
    # Both the count of clean counters and p0, which comes from the estimate of F0, are noisy.
    sampling = np.maximum(counts * (1 / rate - 1) + counts**2 * share / r * (2 - distinct * share / r), 0)
    variance = sampling / _median_worth(t) + (counts * share / r) ** 2 * distinct_variance
    variance += _lean(counts, rate, runner_up) ** 2 * (1 - 1 / _median_worth(t))
    return Histogram(
        k=None,
        multiplicities=multiplicities,
        counts=counts,
        standard_errors=np.sqrt(variance),
        distinct_kmers=distinct,
        distinct_kmers_se=math.sqrt(distinct_variance),
        sampling_rate=_sampling_rate(rate, _median_worth(t)),
    )


def _lean(counts: Floats, rate: float, runner_up: float) -> Floats:
    """Return how far too high the fuller of two levels reads, on average. No median takes this away."""
    spread = np.sqrt(counts * (rate + runner_up))
    gap = counts * (rate - runner_up) / spread
    beyond = np.array([math.erfc(z / math.sqrt(2)) / 2 for z in gap.tolist()])
    return spread * (np.exp(-(gap**2) / 2) / math.sqrt(2 * math.pi) - gap * beyond) / rate


def _multiplicities(instances: Sequence[LevelCounts]) -> Indices:
    return np.unique(np.concatenate([counts for each in instances for counts in each.counts]))


def _median_worth(t: int) -> float:
    """Return how many normal estimates have a mean as precise as the median of t."""
    return t if t <= 2 else (2 * t + math.pi - 2) / math.pi


def _sampling_rate(rate: float, instances: float) -> float:
    """Return the rate of the one sample that would be as precise as the mean of several at `rate`."""
    rate = min(rate, 1.0)
    return instances * rate / (1 - rate + instances * rate)
