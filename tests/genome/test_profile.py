"""Profiles of made-up samples, against their truth."""

import dataclasses
import json

import numpy as np
import pytest

from benchmarks.simulation.spectra import as_histogram, simulate
from kmerlight import profile_genome
from kmerlight.errors import UsageError
from kmerlight.genome.genome_profile import GenomeProfile
from tests.genome.made_up import pooled_at, profile, profile_counts, sample, spectrum

CLEAN = {
    "haploid from reads": sample(from_reads=True, repeats=0.05),
    "haploid at 7x": sample(coverage=7),
    "haploid at 1000x with 2% errors": sample(coverage=1000, error_rate=0.02),
    "haploid at k = 101": sample(coverage=40, k=101),
    "haploid with duplicates": sample(duplicates=0.3),
    "haploid, unevenly read": sample(unevenness=0.15),
    "diploid from reads": sample(ploidy=2, heterozygosity=0.01, coverage=20, from_reads=True),
    "diploid, barely heterozygous": sample(ploidy=2, heterozygosity=0.002, size=200_000),
    "diploid sketched at human scale": sample(
        ploidy=2, heterozygosity=0.005, repeats=0.1, sampling_rate=0.001
    ),
    "triploid": sample(ploidy=3, heterozygosity=0.007),
    "tetraploid": sample(ploidy=4, heterozygosity=0.01),
    "hexaploid": sample(ploidy=6, heterozygosity=0.005),
}


@pytest.mark.parametrize("given", [True, False], ids=["given", "inferred"])
@pytest.mark.parametrize("name", CLEAN)
def test_an_ordinary_genome_is_read_right(name, given):
    truth = CLEAN[name]
    histogram, size = simulate(truth)
    found = profile_genome(histogram, ploidy=truth.ploidy if given else None, read_length=150)
    assert (found.status, found.ploidy) == ("ok", truth.ploidy), found.reason
    assert found.genome_size == pytest.approx(size, rel=0.02)
    assert found.genome_size_low <= size <= found.genome_size_high
    assert found.heterozygosity == pytest.approx(truth.heterozygosity, rel=0.15)
    assert found.base_coverage == pytest.approx(truth.coverage, rel=0.04)
    assert found.error_rate == pytest.approx(truth.error_rate, rel=0.1)


def test_repeats_count_towards_the_size_but_not_the_unique_length():
    found = profile(sample(repeats=0.3), ploidy=1)
    assert found.unique_length == pytest.approx(42_000, rel=0.02)
    assert found.repeat_length == pytest.approx(18_000, rel=0.05)


def test_a_variant_kmer_counts_once_among_genomic_kmers():
    assert profile(sample(ploidy=2, heterozygosity=0.02), ploidy=2).genomic_kmers == pytest.approx(
        60_000, rel=0.01
    )


def test_the_cutoff_drops_the_errors_and_keeps_the_genome():
    histogram = simulate(sample(coverage=60, error_rate=0.01))[0]
    kept = histogram.counts[histogram.multiplicities >= profile_genome(histogram).coverage_cutoff].sum()
    assert kept == pytest.approx(60_000, rel=0.002)


def test_the_cutoff_comes_down_where_it_would_break_contigs():
    # At a k-mer coverage of 15, a cut-off of 3 loses only one k-mer in 25,000, but makes five gaps a
    # megabase.
    assert profile(sample(coverage=18, error_rate=0.002, size=300_000), ploidy=1).coverage_cutoff == 2


def test_a_haploid_lets_in_errors_to_close_gaps_where_a_heterozygous_diploid_does_not():
    # At a k-mer depth of 16, a cut-off of 2 closes a few gaps a megabase, and keeps one error to 10 k-mers.
    haploid = profile(sample(coverage=23, error_rate=0.01, size=300_000), ploidy=1)
    diploid = profile(
        sample(coverage=11.5, error_rate=0.01, size=300_000, ploidy=2, heterozygosity=0.005), ploidy=2
    )
    assert (haploid.coverage_cutoff, diploid.coverage_cutoff) == (2, 3)


def test_gaps_follow_lander_and_waterman():
    found = profile(sample(coverage=12, error_rate=0.0005, size=500_000), ploidy=1, read_length=150)
    depth = 12 * 130 / 150 * 0.9995**21
    assert found.coverage_cutoff == 2
    assert found.gaps_per_megabase == pytest.approx(1e6 * depth / 130 * depth * np.exp(-depth), rel=0.4)


@pytest.mark.parametrize("heterozygosity", [0.035, 0.05])
def test_half_or_double_is_left_open_until_the_ploidy_is_given(heterozygosity):
    hybrid = sample(ploidy=2, heterozygosity=heterozygosity)
    unknown, known = profile(hybrid), profile(hybrid, ploidy=2)
    assert unknown.status == "unreliable"
    assert all(words in unknown.reason for words in ("a haploid", "a diploid", "Give the ploidy"))
    assert unknown.genome_size_low < 60_000 and unknown.genome_size_high > 119_000
    assert (known.status, known.genome_size) == ("ok", pytest.approx(60_000, rel=0.02))


def test_a_diploid_given_as_haploid_is_not_ok():
    assert profile(sample(ploidy=2, heterozygosity=0.01), ploidy=1).status == "unreliable"


@pytest.mark.parametrize("ploidy", [1, None])
@pytest.mark.parametrize(("size", "depth"), [(1, 0.3), (0.5, 1.6), (0.5, 3), (0.4, 12), (1, 5), (0.1, 40)])
def test_a_contaminants_peak_is_named(size, depth, ploidy):
    found = profile(sample(coverage=60, contaminant_size=size, contaminant_depth=depth), ploidy=ploidy)
    assert found.status == "unreliable"
    assert "other organisms" in found.reason


def test_two_genomes_that_blur_into_a_triploid_are_not_ok():
    mixture = sample(size=200_000, coverage=14, repeats=0.5, contaminant_size=1.3, contaminant_depth=2.7)
    assert profile(mixture).status == "unreliable"


def test_a_contaminant_on_the_flank_of_the_peak_is_not_ok():
    mixture = sample(size=200_000, coverage=25, contaminant_size=0.2, contaminant_depth=1.5)
    assert profile(mixture, ploidy=1).status == "unreliable"


def community(seed, members, length, typical_depth, spread):
    """Genomes or transcripts, with log-normal abundances."""
    random = np.random.default_rng(seed)
    lengths = (length * random.lognormal(0, 0.4, members)).astype(int)
    counts = random.poisson((typical_depth * random.lognormal(0, spread, members)).repeat(lengths))
    bins = np.bincount(counts)
    bins[1:3] += (counts.sum() * np.array([0.06, 0.001])).astype(int)
    return as_histogram(bins, 21)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind",
    [
        (6, 50_000, 30, 1.0),
        (40, 10_000, 10, 1.2),
        (40, 10_000, 60, 0.6),
        (2000, 200, 5, 2),
        (2000, 200, 40, 1.2),
    ],
    ids=["few species", "many species", "even community", "transcriptome", "deep transcriptome"],
)
def test_a_metagenome_or_transcriptome_is_never_ok(kind, seed):
    assert profile_genome(community(seed, *kind)).status != "ok"


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([0], "empty"),
        ([0, 7], "too few"),
        ([0, 4_500_000, 14_000, 7_000, 2_000, 4_000, 1_000, 6_000, 600], "assembly"),
        (np.append(0, 1e7 / np.arange(1, 500) ** 2).astype(int), "coverage is too low"),
    ],
)
def test_without_a_peak_there_is_a_reason_and_no_figures(counts, words):
    found = profile_counts(counts)
    assert words in found.reason
    assert (found.status, found.genome_size, found.ploidy, found.curves) == ("no_fit", None, None, None)


@pytest.mark.parametrize("copies", [2, 5, 30])
def test_an_assembly_given_many_times_is_not_ok(copies):
    counts = np.zeros(3 * copies + 1, int)
    counts[copies::copies] = 4_500_000, 14_000, 7_000
    assert profile_counts(counts).status != "ok"


@pytest.mark.parametrize(
    "traits", [{"coverage": 2}, {"coverage": 10, "error_rate": 0.1}], ids=["2x", "noisy"]
)
def test_too_few_correct_kmers_are_not_ok(traits):
    assert profile(sample(**traits)).status != "ok"


def test_an_organelle_over_a_skimmed_genome_is_not_taken_for_the_genome():
    skim = sample(size=1_000_000, coverage=0.5, contaminant_size=0.002, contaminant_depth=200)
    assert profile(skim).status != "ok"


def test_a_capped_last_bin_is_warned_of_and_widens_the_interval():
    counts = spectrum(size=400_000, repeats=0.1, repeat_decay=1.5)
    assert not profile_counts(counts).warnings
    found = profile_counts(pooled_at(counts, 255))
    assert "capped" in found.warnings[0]
    assert found.genome_size < 396_000 and found.genome_size_high > 400_000


def test_a_cap_under_the_peak_is_not_ok():
    found = profile_counts(pooled_at(spectrum(coverage=400), 255))
    assert found.status != "ok"
    assert "capped" in found.reason


def test_a_histogram_without_its_first_bin_gives_the_size_but_no_error_rate():
    counts = spectrum(coverage=10)
    counts[1] = 0
    found = profile_counts(counts)
    assert (found.status, found.error_rate) == ("ok", None)
    assert found.genome_size == pytest.approx(60_000, rel=0.02)


def test_a_sketchs_noise_is_inferred_when_only_its_counts_are_given():
    histogram, size = simulate(sample(size=20_000, repeats=0.2, sampling_rate=0.001))
    found = profile_genome(dataclasses.replace(histogram, sampling_rate=1.0, total_kmers=None))
    assert found.status == "ok"
    assert found.genomic_kmers_se == pytest.approx((found.genomic_kmers * 1000) ** 0.5, rel=0.05)
    assert found.genome_size_low <= size <= found.genome_size_high


def test_kmers_counted_by_strand_are_not_ok():
    histogram = dataclasses.replace(simulate(sample())[0], settings={"canonical": False})
    assert "canonical" in profile_genome(histogram).reason


def test_the_curves_add_up_to_the_histogram():
    histogram = simulate(sample(ploidy=2, heterozygosity=0.01, size=400_000, coverage=10))[0]
    curves = profile_genome(histogram).curves
    assert list(curves.parts) == ["errors", "heterozygous", "homozygous", "repeats"]
    fitted = np.sum(list(curves.parts.values()), axis=0)
    assert fitted[:18] == pytest.approx([histogram[i] for i in curves.multiplicities[:18]], rel=0.1)


def test_a_profile_is_repeatable_and_survives_json():
    found = profile(sample())
    assert (
        GenomeProfile.from_dict(json.loads(json.dumps(dataclasses.asdict(found), allow_nan=False))) == found
    )
    assert profile(sample()) == found


def test_a_ploidy_out_of_range_is_refused():
    with pytest.raises(UsageError, match="1 to 8"):
        profile(sample(), ploidy=9)
