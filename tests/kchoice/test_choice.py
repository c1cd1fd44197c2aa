"""The choice of k among profiles."""

import dataclasses
import subprocess
import sys

import pytest

from benchmarks.simulation.samples import Sample
from benchmarks.simulation.spectra import simulate
from kmerlight import profile_genome
from kmerlight.findings.finding import found
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.refinement import refine_ks
from kmerlight.kchoice.rule import pick_k


def fit(k, kmers=1_000_000, gaps=0.0, status="ok", size=1_000_000, se=1000):
    return GenomeProfile(
        k,
        status,
        f"as seen at {k}",
        genome_size=size,
        genomic_kmers=kmers,
        genomic_kmers_se=se,
        gaps_per_megabase=gaps,
        coverage_cutoff=200 // k,
    )


def failed(k):
    return GenomeProfile(k, "no_fit", "No peak.")


def test_the_largest_k_that_coverage_supports_beats_the_plain_argmax():
    sweep = [
        fit(21, 950_000),
        fit(31),
        fit(41, gaps=2),
        fit(51, 1_001_000, gaps=60),
        fit(61, 900_000, gaps=900),
    ]
    choice = pick_k(sweep)
    assert (choice.status, choice.best_k, choice.coverage_cutoff) == ("ok", 41, 4)
    assert (choice.plateau, choice.most_kmers_k, choice.profile.k) == ((31, 51), 51, 21)
    assert pick_k(sweep[::-1]) == choice


def test_fewer_gaps_are_tolerated_at_a_long_k():
    assert pick_k([fit(21), fit(31, gaps=8)]).best_k == 31
    assert pick_k([fit(101), fit(111, gaps=8)]).best_k == 101


def test_noise_widens_the_plateau():
    assert pick_k([fit(21, 980_000), fit(31)]).plateau == (31, 31)
    assert pick_k([fit(21, 980_000, se=10_000), fit(31)]).plateau == (21, 31)


def test_a_dip_in_the_curve_excuses_no_gaps():
    assert pick_k([fit(91), fit(101), fit(111, 985_000, gaps=60), fit(121, gaps=900)]).best_k == 101


def test_a_plateau_that_coverage_cannot_support_is_left():
    choice = pick_k([fit(21, 970_000), fit(31, 985_000), fit(41, gaps=400)])
    assert (choice.best_k, choice.plateau) == (31, (41, 41))
    assert "too thin" in choice.reason


def test_a_genome_rich_in_repeats_trades_some_gaps_for_a_longer_k():
    assert pick_k([fit(21, 600_000), fit(31, 800_000, gaps=50), fit(41, gaps=5000)]).best_k == 31


def test_a_climb_that_the_genomes_repeats_cannot_give_excuses_no_gaps():
    assert pick_k([fit(71), fit(81, gaps=7), fit(121, 1_060_000, gaps=5000)]).best_k == 71


def test_with_thin_coverage_everywhere_the_k_with_fewest_gaps_is_taken():
    choice = pick_k([fit(21, gaps=500), fit(31, gaps=900)])
    assert choice.best_k == 21
    assert (choice.findings, "More reads" in choice.warnings[0]) == (["coverage_gaps"], True)


@pytest.mark.parametrize(
    "bad", [failed(41), fit(41, 1_200_000, status="unreliable"), fit(41, 2_000_000, size=2_000_000)]
)
def test_a_fit_that_failed_or_disagrees_is_never_picked(bad):
    assert pick_k([fit(21), fit(31), bad]).best_k == 31


def test_doubt_at_a_short_k_is_not_hidden_by_confidence_at_a_long_one():
    choice = pick_k([fit(21, status="unreliable"), fit(81, 2_000_000, size=2_000_000)])
    assert (choice.status, choice.profile.k) == ("unreliable", 21)
    assert "as seen at 21" in choice.reason


def test_an_even_k_is_picked_only_when_there_is_no_odd_one():
    assert pick_k([fit(21), fit(32)]).best_k == 21
    choice = pick_k([fit(22), fit(32)])
    assert choice.best_k == 32
    assert "odd" in choice.warnings[0]


@pytest.mark.parametrize("profiles", [[], [failed(21), failed(31)]])
def test_without_a_fit_there_is_no_k_and_nothing_to_refine(profiles):
    choice = pick_k(profiles)
    assert (choice.status, choice.best_k, refine_ks(profiles)) == ("no_fit", None, [])


def test_a_size_in_doubt_leaves_the_choice_of_k_alone():
    def choice_with(code):
        return pick_k([fit(k).with_findings([found(code, "serious", words="Seen.")]) for k in (21, 31)])

    capped, thin = choice_with("capped"), choice_with("thin_coverage")
    assert (capped.status, capped.best_k, capped.profile.status) == ("ok", 31, "unreliable")
    assert (thin.status, thin.findings) == ("unreliable", ["thin_coverage"])


def test_coverage_is_not_blamed_where_a_longer_k_was_dropped_for_another_reason():
    assert "coverage supports" not in pick_k([fit(21), fit(31), fit(41, status="unreliable")]).reason
    assert "coverage supports" in pick_k([fit(21), fit(31), fit(41, gaps=99, status="unreliable")]).reason


def test_more_coverage_supports_a_longer_k():
    def best_k(coverage):
        samples = (Sample(size=50_000, coverage=coverage, k=k) for k in (21, 51, 81, 111))
        return pick_k([profile_genome(simulate(s)[0], ploidy=1, read_length=150) for s in samples]).best_k

    # 15 to 20 correct k-mers a position keep gaps under one in 100 kb: c (151 - k) / 150 * 0.997^k.
    assert [best_k(coverage) for coverage in (20, 30, 50, 120)] == [21, 51, 81, 111]


def test_a_diploid_that_looks_haploid_at_a_long_k_keeps_its_size():
    diploid = Sample(size=50_000, ploidy=2, heterozygosity=0.02, coverage=80)
    choice = pick_k([profile_genome(simulate(dataclasses.replace(diploid, k=k))[0]) for k in (21, 41, 121)])
    assert (choice.status, choice.best_k) == ("ok", 41)
    assert choice.profile.genome_size == pytest.approx(50_000, rel=0.02)


def test_choosing_does_not_import_numpy():
    code = "import sys, kmerlight.kchoice.rule; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
