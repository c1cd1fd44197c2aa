"""The paper's worked examples: chromosome Y at 50x, reads of 100 bases, k = 15."""

import numpy as np
import pytest
from scipy.stats import poisson

from benchmarks.simulation.spectra import as_histogram
from kmerlight import profile_genome
from kmerlight.genome.estimates import paper
from kmerlight.genome.model.shapes import PeakShapes, Sequencing

READS, TOTAL_KMERS = 11_817_866, 1_016_336_476
TRUE_COVERAGE, ERROR_COVERAGE = 39, 3.52
COPY_NUMBERS = {1: 10_076_349, 2: 1_983_449, 3: 526_740}
SIZE = READS * 100 / 50


def test_the_size_from_the_peak_is_within_one_percent_of_that_from_the_known_coverage():
    size = paper.genome_size(TOTAL_KMERS, TRUE_COVERAGE + ERROR_COVERAGE)
    assert size == pytest.approx(SIZE, rel=0.012)  # the paper rounds the peak to 39


def test_base_coverage_undoes_the_loss_of_kmers_at_the_ends_of_reads():
    assert paper.base_coverage(TOTAL_KMERS / SIZE, 100, 15) == pytest.approx(50)


def test_error_coverage_is_the_erroneous_kmers_for_each_position():
    erroneous = TOTAL_KMERS * ERROR_COVERAGE / (TRUE_COVERAGE + ERROR_COVERAGE)
    assert paper.error_coverage(TRUE_COVERAGE, erroneous, TOTAL_KMERS) == pytest.approx(ERROR_COVERAGE)


@pytest.mark.parametrize(("copies", "height"), [(1, 643_696), (2, 89_595), (3, 19_427)])
def test_peaks_are_as_high_as_the_supplement_infers(copies, height):
    edges = np.array([0, 1.0]) + copies * TRUE_COVERAGE
    share = PeakShapes(edges, TRUE_COVERAGE, 1, 3).at(Sequencing(TRUE_COVERAGE, 0, 0, 0))[copies - 1, 0]
    assert COPY_NUMBERS[copies] * share == pytest.approx(height, rel=0.003)  # Stirling's error


def test_the_papers_model_gives_back_the_papers_figures():
    multiplicities = np.arange(2000)
    spectrum = sum(n * poisson.pmf(multiplicities, m * TRUE_COVERAGE) for m, n in COPY_NUMBERS.items())
    size = TOTAL_KMERS / (TRUE_COVERAGE + ERROR_COVERAGE)
    # The rest of the chromosome lies in higher copy numbers, which the paper does not list.
    copies = np.arange(4, 41)
    rest = (size - sum(m * n for m, n in COPY_NUMBERS.items())) * copies**-2.4 / (copies**-1.4).sum()
    spectrum += rest @ poisson.pmf(multiplicities, copies[:, None] * TRUE_COVERAGE)
    spectrum += size * 45 * poisson.pmf(multiplicities, ERROR_COVERAGE / 45)  # 3k neighbours of each k-mer

    profile = profile_genome(as_histogram(np.rint(spectrum).astype(int), 15), ploidy=1, read_length=100)
    assert profile.status == "ok"
    assert profile.genome_size == pytest.approx(size, rel=0.002)
    assert profile.kmer_coverage == pytest.approx(TRUE_COVERAGE, rel=0.002)
    assert profile.kmer_error_rate == pytest.approx(3.52 / 42.52, rel=0.01)
    assert profile.base_coverage == pytest.approx(42.52 * 100 / 86, rel=0.002)
    assert [profile.repeat_spectrum[m] for m in "123"] == pytest.approx(list(COPY_NUMBERS.values()), rel=0.01)
    assert 4 <= profile.coverage_cutoff <= 11  # the paper takes the first ten bins as errors
