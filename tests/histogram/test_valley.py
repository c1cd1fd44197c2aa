"""The valley between the errors and the genome."""

import numpy as np
import pytest
from scipy.stats import poisson

from kmerlight.histogram.valley import find_valley


@pytest.mark.parametrize("depth", [8, 30, 60])
def test_it_is_the_lowest_point_before_the_peak(depth):
    multiplicities = np.arange(1, 200)
    counts = 1e7 * multiplicities**-5.0 + 1e6 * poisson.pmf(multiplicities, depth)
    assert find_valley(multiplicities, counts) == pytest.approx(
        1 + np.argmin(counts[:depth]), abs=depth // 30
    )


def test_without_a_peak_it_is_where_the_counts_end():
    assert find_valley(np.array([1, 2, 3]), np.array([900, 40, 2])) == 4
    assert find_valley(np.empty(0, int), np.empty(0), lowest=2) == 2
