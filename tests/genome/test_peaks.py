"""The Fourier-transformed peaks, against distributions computed directly."""

import numpy as np
import pytest
from scipy import stats

from kmerlight.genome.model.haplotypes import locus_kmers, other_splits
from kmerlight.genome.model.shapes import FAR_STEEPNESS, PeakShapes, Sequencing
from kmerlight.histogram.valley import bin_edges


def first_peak(sequencing):
    edges = bin_edges(1, 2.5 * sequencing.coverage)
    return edges, PeakShapes(edges, sequencing.coverage, 1, 3).at(sequencing)[0]


@pytest.mark.parametrize("coverage", [3, 40, 1000])
def test_an_even_library_gives_a_poisson_peak(coverage):
    edges, peak = first_peak(Sequencing(coverage, 0, 0, 0))
    assert peak == pytest.approx(np.diff(stats.poisson.cdf(edges - 1, coverage)), abs=1e-4)


def test_imbalance_gives_a_negative_binomial():
    edges, peak = first_peak(Sequencing(40, 0, 0, 0.05))
    assert peak == pytest.approx(np.diff(stats.nbinom.cdf(edges - 1, 20, 20 / 60)), abs=1e-4)


def test_duplication_gives_a_compound_poisson():
    edges, peak = first_peak(Sequencing(12, 0.5, 0, 0))
    fragments = np.arange(100)
    below = stats.poisson.pmf(fragments, 24) @ stats.poisson.cdf(edges - 1, 0.5 * fragments[:, None])
    assert peak == pytest.approx(np.diff(below), abs=1e-4)


DEPTHS = (np.arange(2000) + 0.5) / 2000


def test_a_gradient_gives_poisson_peaks_of_log_uniform_depth():
    edges, peak = first_peak(Sequencing(40, 0, 0, 0, gradient=np.log(2.5) ** 2 / 12))
    means = 40 * 2.5**DEPTHS / np.mean(2.5**DEPTHS)
    assert peak == pytest.approx(np.diff(stats.poisson.cdf(edges - 1, means[:, None]).mean(axis=0)), abs=1e-4)


def test_a_lean_reads_some_loci_less():
    sequencing = Sequencing(40, 0, 0, 0, far_lean=0.3)
    edges, peak = first_peak(sequencing)
    weights = DEPTHS * np.exp(FAR_STEEPNESS * DEPTHS)
    poor = np.average(stats.poisson.cdf(edges - 1, 40 * DEPTHS[:, None]), axis=0, weights=weights)
    assert peak == pytest.approx(np.diff(0.7 * stats.poisson.cdf(edges - 1, 40) + 0.3 * poor), abs=2e-4)
    assert sequencing.mean_coverage == pytest.approx(40 * (0.7 + 0.3 * np.average(DEPTHS, weights=weights)))


@pytest.mark.parametrize("ploidy", range(1, 9))
def test_variants_move_kmers_between_peaks_and_lose_none(ploidy):
    instances = locus_kmers(ploidy, 3, 0.3) @ np.arange(1, 3 * ploidy + 1)
    assert instances == pytest.approx([ploidy, 2 * ploidy, 3 * ploidy])
    assert (other_splits(ploidy) @ np.arange(1, ploidy + 1) == ploidy).all()
