"""An assembly's grade, against exact k-mer sets and the reference."""

import numpy as np
import pytest
from kmerlight_reference import compare as reference

from benchmarks.simulation.counting import K, exact_rows, sketch
from benchmarks.simulation.reads import Simulator
from kmerlight.compare.assembly import GradingReads, grade_assembly
from kmerlight.compare.grade import Grade
from kmerlight.compare.union import SketchExtract
from kmerlight.errors import KmerlightError
from kmerlight.sketch.settings import Settings

SETTINGS = Settings(counters=2**16)
GENOME = Simulator(0).genome(40_000)
OTHER_HAPLOTYPE = Simulator(1).mutate(GENOME, 0.02)
READS = Simulator(2).reads([GENOME], 35)


def sketched(rows, name="reads", settings=SETTINGS):
    return name, sketch(rows, settings, "numpy")


@pytest.fixture(scope="module")
def reads():
    return sketched(READS)


@pytest.fixture(scope="module")
def diploid_reads():
    return sketched(Simulator(3).reads([GENOME, OTHER_HAPLOTYPE], 50))


def graded(reads, assemblies):
    return grade_assembly(GradingReads.of(*reads), [SketchExtract.of(*each) for each in assemblies])


def grade(reads, *assemblies):
    parts = [sketched(each, f"contigs{n}", reads[1].settings) for n, each in enumerate(assemblies)]
    return graded(reads, parts)


@pytest.mark.parametrize("instances", [1, 3])
def test_qv_and_completeness_are_those_of_the_exact_sets(instances):
    assembly = Simulator(4).mutate(GENOME[:32_000], 0.002)
    result = grade(sketched(READS, settings=Settings(2**15, instances)), assembly)
    rows = exact_rows(READS, assembly).tolist()
    assert result.qv_low < reference.qv(rows, K, len(assembly) - K + 1) < result.qv_high < result.qv_low + 1
    exact = reference.held_share(rows, result.trusted_count)
    assert result.completeness == pytest.approx(exact, abs=3 * result.completeness_se)
    assert result.completeness_se < 0.003
    assert (result.findings, result.false_duplication) == (("incomplete_assembly", "low_qv"), 0)
    assert result.copy_spectrum[1].sum() == pytest.approx(len(assembly), rel=0.02)


def test_a_stretch_assembled_twice_is_false_duplication(reads):
    assembly = np.r_[GENOME, GENOME[:4000]]
    exact = reference.false_duplication(exact_rows(READS, assembly).tolist(), 5, depth=28.5)
    assert grade(reads, assembly).false_duplication == pytest.approx(exact, abs=0.005)
    assert exact == pytest.approx(0.1, abs=0.005)


def test_a_true_repeat_is_no_false_duplication():
    genome = np.r_[GENOME, GENOME[:4000]]
    assert grade(sketched(Simulator(5).reads([genome], 45)), genome).false_duplication < 0.005


def test_two_haplotypes_are_complete_together_and_not_duplicates(diploid_reads):
    result = grade(diploid_reads, GENOME, OTHER_HAPLOTYPE)
    shared = 0.98**K
    assert result.completeness > 0.998 and result.false_duplication == 0
    assert [each.completeness for each in result.haplotypes] == pytest.approx(
        [1 / (2 - shared)] * 2, abs=0.02
    )


def test_a_haplotig_kept_beside_its_partner_is_false_duplication(diploid_reads):
    result = grade(diploid_reads, np.r_[GENOME, OTHER_HAPLOTYPE[:8000]])
    twice = 0.2 * 0.98**K
    assert result.false_duplication == pytest.approx(twice / (1.2 - twice), abs=0.015)


def test_too_few_wrong_kmers_give_a_lower_bound_and_counters_that_do():
    assembly = Simulator(6).mutate(GENOME, 0.0002)
    exact = reference.qv(exact_rows(READS, assembly).tolist(), K, len(assembly) - K + 1)
    bound = grade(sketched(READS, settings=Settings(2**11)), assembly)
    assert (bound.findings, bound.qv_is_lower_bound, bound.qv_high) == (("qv_lower_bound",), True, None)
    assert bound.qv == bound.qv_low < exact
    assert f"--assembly contigs0 -k 21 --counters {bound.counters_needed}" in bound.warnings[0]
    measured = grade(sketched(READS, settings=Settings(bound.counters_needed)), assembly)
    assert (measured.findings, measured.counters_needed) == (("low_qv",), None)
    assert measured.qv == pytest.approx(exact, abs=1)


def test_a_flawless_assembly_in_a_roomy_sketch_is_not_told_to_add_counters():
    result = grade(sketched(READS, settings=Settings(2**19)), GENOME)
    assert result.qv_is_lower_bound and result.counters_needed is None
    assert 55 < result.qv < 60  # one wrong k-mer in 40,000 is QV 59


@pytest.mark.parametrize(("depth", "warned"), [(2, True), (7, True), (20, False)])
def test_thin_coverage_is_warned_of_where_it_lowers_the_qv(depth, warned):
    assembly = Simulator(7).mutate(GENOME, 0.0005)
    result = grade(sketched(Simulator(8).reads([GENOME], depth)), assembly)
    truth = -10 * np.log10(np.mean(assembly != GENOME))
    assert ("thin_coverage" in result.findings) == warned == (result.qv < truth - 0.5)
    if depth < 3:  # there is no peak to judge by
        assert result.qv_adjusted is None
    else:
        assert result.qv_adjusted_low < truth + 0.5 and truth - 0.5 < (result.qv_adjusted_high or 99)


@pytest.mark.parametrize(
    ("distance", "findings"), [(0.75, ("assembly_unrelated",)), (0.01, ("incomplete_assembly", "low_qv"))]
)
def test_the_assembly_of_another_organism_is_pointed_out(distance, findings, reads):
    assert grade(reads, Simulator(9).mutate(GENOME, distance)).findings == findings


@pytest.mark.parametrize(
    ("k", "findings"),
    [(5, ("k_too_short",)), (11, ("k_too_short",)), (13, ("incomplete_assembly", "low_qv"))],
)
def test_a_k_at_which_kmers_match_by_chance_is_warned_of(k, findings):
    reads, assembly = (sketch(rows, SETTINGS, "numpy", k) for rows in (READS, OTHER_HAPLOTYPE))
    assert graded(("reads", reads), [("contigs", assembly)]).findings == findings


@pytest.mark.parametrize("depth", [12, 600])
def test_the_adjusted_figures_are_those_of_the_reference(depth):
    genome, lab = np.r_[GENOME[:12_000], GENOME[:1500]], Simulator(10)
    rows, assembly = lab.reads([genome], depth, error=0.005), lab.mutate(GENOME[:10_000], 0.002)
    reads = sketched(rows, settings=Settings(2**22))
    result, exact = grade(reads, assembly), exact_rows(rows, assembly).tolist()
    coverage = depth * 130 / 150 * 0.995**K
    assert result.qv_adjusted == pytest.approx(
        reference.adjusted_qv(exact, K, 9980, coverage * 0.005 / 3), abs=0.3
    )
    lost = [each for finding in result.finding_details for each in finding.values.get("elements", ())]
    in_elements = sum(each["length"] for each in lost)
    whole = reference.adjusted_completeness(exact, result.trusted_count, coverage, in_elements)
    assert result.completeness_adjusted == pytest.approx(whole, abs=0.03)
    # It is a difference of two sums, and so moves with the depth that the fit found.
    assert result.collapsed_length == pytest.approx(
        reference.collapsed_length(exact, coverage), abs=len(assembly) / depth**0.5 / 4
    )
    assert sum(vars(result.missing).values()) == pytest.approx(1 - result.completeness)


def test_a_grade_comes_back_from_its_json(reads):
    result = grade(reads, OTHER_HAPLOTYPE)
    assert Grade.from_dict(result.as_dict(spectrum=True)) == result


@pytest.mark.parametrize(
    ("assembly", "message"),
    [
        (lambda: sketch(GENOME, SETTINGS, "numpy", k=25), r"k 25 \(not 21\)"),
        (lambda: sketch(GENOME, Settings(2**16, seed=1), "numpy"), r"seed 1 \(not 0\)"),
        (lambda: sketch(GENOME, Settings(2**12), "numpy"), r"counters 4096 \(not 65536\)"),
        (lambda: sketch(GENOME[:20], SETTINGS, "numpy"), "the assembly is empty"),
        (lambda: sketch(READS[:3000], SETTINGS, "numpy"), "look like reads"),
    ],
)
def test_an_assembly_that_cannot_be_graded_is_named(assembly, message, reads):
    with pytest.raises(KmerlightError, match=f"^contigs.fa: .*{message}"):
        graded(reads, [("contigs.fa", assembly())])


def test_swapped_reads_and_assembly_are_refused(reads):
    with pytest.raises(KmerlightError, match="swapped"):
        graded(sketched(GENOME, "contigs.fa"), [reads])
