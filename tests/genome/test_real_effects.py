"""What real libraries and other tools' files do to a spectrum."""

import numpy as np
import pytest
from scipy.stats import poisson

from benchmarks.simulation.spectra import added, as_histogram, peak, simulate
from kmerlight import profile_genome
from kmerlight.histogram.reading import read_histogram
from tests.genome.made_up import profile, profile_counts, sample, spectrum

SIZE = 300_000


@pytest.mark.parametrize("traits", [{"gc_bias": 0.15}, {"error_spread": 1.6, "error_rate": 0.01}], ids=str)
@pytest.mark.parametrize(("ploidy", "rate"), [(1, 0), (2, 0.008)])
def test_a_lean_or_a_tail_of_errors_is_no_higher_ploidy(ploidy, rate, traits):
    found = profile(sample(size=SIZE, ploidy=ploidy, heterozygosity=rate, coverage=50, **traits))
    assert (found.status, found.ploidy) == ("ok", ploidy)
    assert found.genome_size == pytest.approx(SIZE, rel=0.03)
    assert found.heterozygosity == pytest.approx(rate, rel=0.2)


def test_a_dividing_bacterium_keeps_its_size_and_is_named():
    random = np.random.default_rng(0)
    counts = np.bincount(random.poisson(25 * 2.5 ** random.random(SIZE)))
    found = profile_counts(added(counts, [0, SIZE]))
    assert (found.status, found.ploidy, found.genome_size) == ("ok", 1, pytest.approx(SIZE, rel=0.02))
    assert "dividing bacterium" in found.warnings[0]


@pytest.mark.parametrize("copies", [20, 150])
def test_a_plasmid_counts_once_and_leaves_the_cutoff_alone(copies):
    found = profile(sample(size=SIZE, element_size=0.01, element_copies=copies))
    assert (found.status, found.genome_size) == ("ok", pytest.approx(SIZE + 3000, rel=0.02))
    assert [(each.length, each.copies) for each in found.elements] == [pytest.approx((3000, copies), rel=0.1)]
    assert found.genome_size_high >= SIZE + 3000 * copies
    assert found.coverage_cutoff <= profile(sample(size=SIZE)).coverage_cutoff


@pytest.mark.parametrize("sampled", [280, 350])
def test_a_plasmid_that_a_sketch_sampled_unluckily_is_held_to_the_exact_total(sampled):
    genome, plasmid = spectrum(size=100_000), peak(5000, 3650)
    total = sum(scale * int(each @ np.arange(len(each))) for scale, each in ((16, genome), (1, plasmid)))
    found = profile_genome(as_histogram(added(genome, peak(sampled, 3650)), 21, 1 / 16, total))
    assert found.genome_size == pytest.approx(1_605_000, rel=0.01)
    assert found.elements[0].length == pytest.approx(5000, rel=0.03)


def test_a_satellite_with_its_diverged_copies_counts_in_full():
    unit, variants = peak(170, 25 * 300, 0.3), peak(170 * 60, 25 * 3, 0.8)
    found = profile_counts(added(spectrum(size=SIZE), unit, variants))
    length = sum(each @ np.arange(len(each)) for each in (unit, variants)) / found.kmer_coverage
    assert (found.elements, found.genome_size) == ([], pytest.approx(SIZE + length, rel=0.03))


@pytest.fixture(scope="module")
def repetitive():
    return spectrum(size=1_000_000, repeats=0.4, repeat_decay=1.0)


def profile_file(tmp_path, rows):
    (tmp_path / "k21.hist").write_text("".join(f"{i}\t{count}\n" for i, count in rows))
    return profile_genome(read_histogram(tmp_path / "k21.hist", 21))


def test_the_tail_that_histex_folds_into_its_last_row_is_counted(tmp_path, repetitive):
    folded = repetitive[1000:] @ np.arange(1000, len(repetitive)) // 1000
    found = profile_file(
        tmp_path, [*((i, n) for i, n in enumerate(repetitive[:1000]) if i and n), (1000, folded)]
    )
    assert (found.status, found.findings, found.genome_size) == ("ok", [], pytest.approx(1e6, rel=0.02))


def test_the_interval_reaches_over_a_tail_that_kmc_dropped(tmp_path, repetitive):
    found = profile_file(tmp_path, list(enumerate(repetitive[:1001]))[1:])
    assert "capped" in found.findings
    assert found.genome_size < 0.9e6 and found.genome_size_high > 1e6


def test_empty_rows_up_to_kmcs_limit_are_no_cap(tmp_path):
    assert (
        profile_file(tmp_path, list(enumerate(np.pad(spectrum(), (0, 10_001))[:10_001]))[1:]).findings == []
    )


@pytest.mark.parametrize("top", [100, 101, 255, 1000, 10_000])
def test_a_whole_file_that_ends_at_a_round_number_is_not_capped(tmp_path, top):
    rows = [(i, n) for i, n in enumerate(spectrum()) if i and n]
    assert profile_file(tmp_path, [*rows, (top, 1)]).findings == []


def test_a_whole_file_that_ends_with_a_plasmids_peak_at_a_round_number_is_not_capped(tmp_path):
    rows = [(i, n) for i, n in enumerate(added(spectrum(size=SIZE), peak(3000, 3650))) if i and n]
    assert profile_file(tmp_path, [*rows, (3900, 1)]).findings == ["high_copy_element"]


@pytest.mark.parametrize("ploidy", range(1, 9))
def test_giving_the_right_ploidy_is_never_cause_for_doubt(ploidy):
    histogram, size = simulate(sample(ploidy=ploidy, heterozygosity=0.0 if ploidy == 8 else 0.004))
    found = profile_genome(histogram, ploidy=ploidy)
    assert (found.status, found.genome_size) == ("ok", pytest.approx(size, rel=0.02))


def test_one_peak_in_a_large_genome_means_haploid_or_inbred():
    counts = np.rint(poisson.pmf(np.arange(99), 30) * 550e6)
    large = profile_counts(counts)
    assert (large.status, large.ploidy, large.findings) == ("ok", 1, ["haploid_or_inbred"])
    assert profile_counts(counts, ploidy=2).findings == []


@pytest.mark.parametrize("rate", [0.03, 0.04, 0.05, 0.06])
def test_a_large_genome_that_could_be_read_two_ways_leads_with_the_diploid(rate):
    found = profile_counts(spectrum(ploidy=2, heterozygosity=rate, repeats=0.1, size=200_000) * 10_000)
    assert (found.ploidy, found.genome_size) == (2, pytest.approx(2e9, rel=0.05))
