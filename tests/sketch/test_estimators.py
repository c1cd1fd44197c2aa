"""Estimates against exact counts, over many seeds."""

import functools

import numpy as np
import pytest
from kmerlight_reference import estimators as reference_estimators
from kmerlight_reference.exact import exact_histogram

from kmerlight import Sketch, size_for
from kmerlight.errors import UsageError
from kmerlight.sketch.engines.reference import reference_sketch
from tests.sequences import random_bases, shotgun

K = 21
SEEDS = 200


@functools.cache
def reads_and_truth():
    reads = shotgun(random_bases(12_000, 1), 6, 1, error_rate=0.005)
    return reads, exact_histogram(reads, K)


def errors_over_seeds(estimator, **settings):
    """(seeds, figures) errors and standard errors of F0, then of each bin with 3% of the k-mers."""
    reads, truth = reads_and_truth()
    distinct = sum(truth.values())
    bins = [i for i, count in truth.items() if count > 0.03 * distinct]
    errors, stated = [], []
    for seed in range(SEEDS):
        sketch = Sketch(K, seed=seed, **settings)
        sketch.add_reads(reads)
        histogram = sketch.histogram(estimator)
        errors.append([histogram.distinct_kmers - distinct, *(histogram[i] - truth[i] for i in bins)])
        standard_errors = histogram.standard_errors[np.searchsorted(histogram.multiplicities, bins)]
        stated.append([histogram.distinct_kmers_se, *standard_errors])
    return np.array(errors), np.array(stated)


@pytest.mark.parametrize(
    "settings",
    [
        {"counters": 700},
        {"counters": 500, "instances": 3},
        {"counters": 30_000},
    ],
    ids=["levels retire", "three instances, a level on the brink", "no level retires"],
)
def test_pooled_estimates_are_unbiased_and_their_standard_errors_honest(settings):
    errors, stated = errors_over_seeds("pooled", **settings)
    assert (np.abs(errors.mean(axis=0)) < 3.5 * errors.std(axis=0) / np.sqrt(SEEDS)).all()
    within = np.abs(errors) <= 2 * stated
    assert 0.93 < within.mean() < 0.975
    assert 0.9 < within[:, 0].mean() < 0.99


@pytest.mark.parametrize("instances", [1, 5])
def test_the_papers_estimates_have_honest_standard_errors_and_little_bias(instances):
    errors, stated = errors_over_seeds("paper", counters=1500, instances=instances)
    # Picking the fullest level for each bin leans high. The stated error must cover that too.
    assert (np.abs(errors.mean(axis=0)) < stated.mean(axis=0)).all()
    assert 0.92 < (np.abs(errors) <= 2 * stated).mean() < 0.985


@pytest.mark.parametrize("estimator", ["pooled", "paper"])
@pytest.mark.parametrize(("counters", "instances"), [(16, 1), (101, 4), (5000, 3)])
def test_estimates_are_the_references(estimator, counters, instances):
    reads = reads_and_truth()[0][:60] * 2 + reads_and_truth()[0][:90]
    sketch = Sketch(K, counters=counters, instances=instances)
    sketch.add_reads(reads)
    twin = reference_sketch(K, sketch._state.settings)
    for read in reads:
        twin.add_read(read)
    distinct, bins = getattr(reference_estimators, estimator)(twin)
    histogram = sketch.histogram(estimator)
    assert histogram.distinct_kmers == pytest.approx(distinct)
    assert dict(zip(histogram.multiplicities.tolist(), histogram.counts, strict=True)) == pytest.approx(bins)


@pytest.mark.parametrize("estimator", ["pooled", "paper"])
def test_an_empty_sketch_has_an_empty_histogram(estimator):
    histogram = Sketch(K, counters=64).histogram(estimator)
    assert (len(histogram.counts), histogram.distinct_kmers, histogram.distinct_kmers_se) == (0, 0, 0)


def test_a_sketch_sized_by_theorem_1_keeps_its_bound():
    reads, truth = reads_and_truth()
    epsilon, delta, lambda_ = 0.3, 0.1, 15
    counters, instances = size_for(epsilon, delta, lambda_)
    distinct = sum(truth.values())
    bins = [i for i, count in truth.items() if count >= distinct / lambda_]
    misses = 0
    for seed in range(20):
        sketch = Sketch(K, counters=counters, instances=instances, seed=seed)
        sketch.add_reads(reads)
        histogram = sketch.histogram("paper")
        ratios = [histogram.distinct_kmers / distinct, *(histogram[i] / truth[i] for i in bins)]
        misses += max(abs(ratio - 1) for ratio in ratios) > epsilon
    assert len(bins) > 3
    assert misses <= delta * 20


def test_the_size_grows_as_theorem_1_says():
    counters, instances = size_for(0.125, 0.05, 100)
    assert size_for(0.0625, 0.05, 100) == (4 * counters, instances)
    assert size_for(0.125, 0.05, 300)[0] == 3 * counters
    assert instances < size_for(0.125, 0.05**2, 100**2)[1] <= 3 * instances


@pytest.mark.parametrize(
    "accuracy", [(0, 0.1, 10), (0.1, 1, 10), (0.1, 0.1, 0), (float("nan"), 0.1, 10), (1e-200, 0.1, 10)]
)
def test_an_impossible_accuracy_is_refused(accuracy):
    with pytest.raises(UsageError, match="epsilon"):
        size_for(*accuracy)
