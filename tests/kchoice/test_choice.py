"""The choice of k among profiles."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import poisson

from benchmarks.simulation.samples import Sample
from benchmarks.simulation.spectra import simulate
from kmerlight import profile_genome
from kmerlight.findings.finding import found
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.sequencing import Sequencing
from kmerlight.kchoice.rule import pick_k, refine_ks
from tests.kchoice.sweeps import failed, fit, sweep


def test_the_choice_is_not_the_plain_argmax_and_comes_with_a_range():
    profiles = [*sweep(range(21, 112, 10)), fit(121, genomic_kmers=1_001_000)]
    choice = pick_k(profiles)
    assert (choice.status, choice.best_k, choice.coverage_cutoff) == ("ok", 81, 3)
    assert (choice.plateau, choice.most_kmers_k, choice.profile.k) == ((21, 121), 121, 21)
    low, high = choice.k_range
    assert 81 - low > high - 81 > 0  # the cliff is on the long side
    assert f"from {low} to {high}" in choice.reason and "too low" in choice.reason
    assert pick_k(profiles[::-1]) == choice


def test_the_reason_says_where_the_sweep_ended_too_soon():
    assert "k = 121 is the largest that was tried" in pick_k(sweep(coverage=300)).reason


def test_noise_widens_the_plateau():
    assert pick_k([fit(21, genomic_kmers=980_000), fit(31)]).plateau == (31, 31)
    assert pick_k([fit(21, genomic_kmers=980_000, genomic_kmers_se=10_000), fit(31)]).plateau == (21, 31)


@pytest.mark.parametrize("coverage", [12, 20, 30, 50, 80])
def test_a_haploid_gets_a_k_just_short_of_lander_and_waterman_s_gaps(coverage):
    def gaps(k):
        """In a megabase: reads that end where exactly two hold a k-mer, so a cut-off of 2 loses the next."""
        depth = coverage * (151 - k) / 150 * 0.997**k
        return 1e6 * poisson.pmf(2, depth) * 2 * (1 / (151 - k) + 0.003)

    # Repeats break a bacterium about every 30 to 100 kb, so gaps start to matter at some 10 in a megabase.
    best = pick_k(sweep(coverage=coverage)).best_k
    assert best <= 31 or gaps(best) < 10  # under 31, its short repeats break it several times as often
    assert gaps(best + 20) > 10


def test_more_coverage_supports_a_longer_k():
    def best_k(coverage):
        samples = (Sample(size=50_000, coverage=coverage, k=k) for k in (21, 51, 81, 111))
        return pick_k([profile_genome(simulate(s)[0], ploidy=1, read_length=150) for s in samples]).best_k

    # A k-mer is read c (151 - k) / 150 * 0.997^k times. The next k would get under 10, and a gap every 15 kb.
    assert [best_k(coverage) for coverage in (15, 26, 45, 120)] == [21, 51, 81, 111]


@pytest.mark.parametrize("fault", [{"status": "no_fit", "genomic_kmers": None}, {"genome_size": 2 * 10**6}])
def test_a_fit_that_failed_or_disagrees_is_never_picked(fault):
    choice = pick_k([fit(21), fit(31), fit(41, coverage_cutoff=99, **fault)])
    assert (choice.best_k, choice.coverage_cutoff) == (31, fit(31).coverage_cutoff)


@pytest.mark.parametrize(
    ("variants", "lowest", "highest"), [(0.01, 31, 41), (0.005, 41, 51), (0.001, 51, 71)]
)
def test_variants_shorten_k_to_where_assemblers_do_best(variants, lowest, highest):
    choice = pick_k(sweep(variants=variants, repeats=0.025))
    assert lowest <= choice.best_k <= highest
    assert "variants" in choice.reason


def test_poorly_read_sequence_shortens_k():
    lean = SampleGenome(sequencing=Sequencing(50, 0, 0, 0, far_lean=0.4))
    assert pick_k(sweep(coverage=70), lean).best_k <= pick_k(sweep(coverage=70)).best_k - 30


def test_a_genome_rich_in_short_repeats_trades_some_gaps_for_a_longer_k():
    assert pick_k(sweep(coverage=16, repeats=0.05)).best_k > pick_k(sweep(coverage=16)).best_k


@pytest.mark.parametrize("odd_one", range(31, 122, 10))
@pytest.mark.parametrize(
    "fault", [{"status": "unreliable"}, {"kmer_coverage": 3}, {"genome_size": 2 * 10**6}]
)
def test_no_one_fit_moves_the_choice_among_the_others(odd_one, fault):
    profiles = [dataclasses.replace(p, **fault) if p.k == odd_one else p for p in sweep()]
    choice = pick_k(profiles)
    usual = pick_k(sweep()).best_k
    slack = 10 if odd_one == usual and "genome_size" in fault else 0  # that one may not be picked
    assert (choice.status, choice.best_k) == ("ok", pytest.approx(usual, abs=slack))
    assert choice.findings == (["sizes_disagree"] if "genome_size" in fault else [])


def test_thin_coverage_says_how_much_more_to_sequence():
    choice = pick_k(sweep(coverage=8, genome_size=10**9))
    assert (choice.best_k, choice.findings) == (21, ["coverage_gaps"])
    assert "Sequence about 8 Gb more" in choice.warnings[0]


def test_doubt_at_a_short_k_is_not_hidden_by_confidence_at_a_long_one():
    choice = pick_k([fit(21, status="unreliable"), fit(81)])
    assert (choice.status, choice.profile.k) == ("unreliable", 21)
    assert "as seen at 21" in choice.reason


def test_an_even_k_is_picked_only_when_there_is_no_odd_one():
    assert pick_k([fit(21), fit(32)]).best_k == 21
    choice = pick_k([fit(22), fit(32)])
    assert choice.best_k == 32
    assert "odd" in choice.warnings[0] and choice.better_k % 2


@pytest.mark.parametrize("profiles", [[], [failed(21), failed(31)]])
def test_without_a_fit_there_is_no_k_no_forecast_and_nothing_to_refine(profiles):
    choice = pick_k(profiles)
    assert (choice.status, choice.best_k, choice.forecast, refine_ks(profiles)) == ("no_fit", None, [], [])


@pytest.mark.parametrize("variants", [0, 0.003])
@pytest.mark.parametrize("coverage", [8, 15, 30])
def test_the_forecast_is_what_that_many_reads_then_give(coverage, variants):
    forecast = pick_k(sweep(coverage=coverage, variants=variants)).forecast
    assert [(row.times, row.base_coverage) for row in forecast] == [(n, n * coverage) for n in (2, 4, 8)]
    for row in forecast:
        deeper = sweep(coverage=row.base_coverage, variants=variants)
        deeper += sweep(refine_ks(deeper), coverage=row.base_coverage, variants=variants)
        assert row.best_k == pytest.approx(pick_k(deeper).best_k, abs=2)


def test_the_forecast_does_not_credit_new_reads_with_a_better_k():
    fixed, swept = (pick_k(sweep(ks, coverage=150)).forecast[0] for ks in ([21], range(21, 122, 10)))
    assert not fixed.helps
    assert fixed.contig_gain == pytest.approx(swept.contig_gain, rel=0.1)


@pytest.mark.parametrize(("ks", "coverage"), [([21], 150), ([21, 121], 30), ([121], 30)])
def test_where_the_given_k_are_poor_a_better_one_is_named_and_nothing_false_is_claimed(ks, coverage):
    choice, ideal = pick_k(sweep(ks, coverage=coverage)), pick_k(sweep(range(17, 128, 2), coverage=coverage))
    assert choice.best_k in ks
    assert choice.better_k == pytest.approx(ideal.best_k, abs=4)
    assert f"k = {choice.better_k} should give contigs" in choice.reason
    assert not choice.k_range[0] <= choice.better_k <= choice.k_range[1]
    assert not any(words in choice.reason for words in ("about as well", "too low"))
    assert choice.findings == []


def test_the_reason_quotes_the_gaps_of_the_chosen_k_s_own_row():
    assert "one coverage gap in 294 kb" in pick_k(sweep(gaps_per_megabase=3.4)).reason


def test_the_breaks_that_are_shown_are_fewest_at_the_chosen_k():
    choice = pick_k(sweep(range(17, 128, 2), variants=0.002, repeats=0.02))
    breaks = choice.expected_breaks
    totals = np.sum([breaks.repeats, breaks.coverage_gaps, breaks.heterozygosity], axis=0)
    assert breaks.k[np.argmin(totals)] == choice.best_k


def test_far_too_many_reads_come_with_the_fraction_to_keep():
    deep = pick_k(sweep(coverage=500))
    assert (deep.keep_fraction, "keep a fraction of 0.2" in deep.reason) == (0.2, True)
    assert pick_k(sweep(coverage=150)).keep_fraction is None


def test_more_reads_help_a_thin_sample_and_not_a_deep_one():
    assert pick_k(sweep(coverage=12)).forecast[0].helps
    assert not pick_k(sweep(coverage=150)).forecast[-1].helps


@pytest.mark.parametrize(
    ("read_length", "ks"),
    [(250, [21, 33, 55, 77, 99, 127]), (150, [21, 33, 55, 77]), (100, [21, 33, 55]), (36, [21, 33])],
)
def test_the_list_for_spades_is_the_one_in_its_manual(read_length, ks):
    assert pick_k(sweep([21], coverage=25), SampleGenome(read_length=read_length)).k_list == ks


def test_a_thin_second_strain_leaves_k_long_and_a_thick_one_shortens_it():
    thin, thick = (
        pick_k(sweep(coverage=80), SampleGenome(minor_share=share, minor_variants=0.002))
        for share in (0.1, 0.4)
    )
    assert thin.best_k >= 81 and thick.best_k <= 61
    assert "second strain" in thick.reason


@pytest.mark.parametrize("coverage", range(10, 130, 13))
def test_one_more_k_at_most_does_as_well_as_trying_them_all(coverage):
    further = sweep(refine_ks(sweep(coverage=coverage)), coverage=coverage)
    every = pick_k(sweep(range(17, 128, 2), coverage=coverage))
    assert len(further) <= 1
    best = pick_k(sweep(coverage=coverage) + further).best_k
    assert every.k_range[0] <= best <= every.k_range[1] and abs(best - every.best_k) < 10


def test_a_second_pass_is_asked_for_only_where_the_sweep_has_no_k_as_good():
    assert refine_ks(sweep(coverage=60)) == []
    assert refine_ks(sweep([21, 121], coverage=60)) == [pick_k(sweep(range(17, 128, 2), coverage=60)).best_k]


def test_no_k_is_counted_twice():
    assert refine_ks(sweep(range(17, 128, 2))) == []


def test_a_size_in_doubt_leaves_the_choice_of_k_alone():
    def choice_with(code):
        return pick_k([fit(k).with_findings([found(code, "serious", words="Seen.")]) for k in (21, 31)])

    capped, thin = choice_with("capped"), choice_with("thin_coverage")
    assert (capped.status, capped.best_k, capped.profile.status) == ("ok", 31, "unreliable")
    assert (thin.status, thin.findings) == ("unreliable", ["thin_coverage"])


def test_a_diploid_that_looks_haploid_at_a_long_k_keeps_its_size():
    diploid = Sample(size=50_000, ploidy=2, heterozygosity=0.02, coverage=80)
    choice = pick_k([profile_genome(simulate(dataclasses.replace(diploid, k=k))[0]) for k in (21, 41, 121)])
    assert (choice.status, choice.best_k) == ("ok", 21)
    assert choice.profile.genome_size == pytest.approx(50_000, rel=0.02)


def test_choosing_does_not_import_numpy():
    code = "import sys, kmerlight.kchoice.rule; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
