"""The likeness of sketches, against the genomes that the reads came from and against the reference."""

import json

import numpy as np
import pytest
from kmerlight_reference import compare as reference

from benchmarks.simulation import counting
from benchmarks.simulation.counting import K, exact_rows, sketch
from benchmarks.simulation.reads import Simulator
from kmerlight.compare import likeness
from kmerlight.compare.union import SketchExtract, UnionSample
from kmerlight.errors import KmerlightError
from kmerlight.library.read_sample import letters
from kmerlight.sketch.engines.reference import reference_sketch
from kmerlight.sketch.settings import Settings

SETTINGS = Settings(counters=2**14)
GENOME = Simulator(0).genome(60_000)


def compare(*samples):
    return likeness.compare_sketches(
        "abcd"[: len(samples)], (sketch(each, SETTINGS, "numpy") for each in samples)
    )


def test_the_sample_and_its_figures_are_the_references():
    simulator, settings = Simulator(1), Settings(counters=256, instances=2)
    assembly = simulator.mutate(GENOME[:1000], 0.01)
    samples = [
        simulator.reads([GENOME[:1200]], 14, 100, 0.01),
        simulator.reads([assembly], 2.5, 100),
        assembly[None],
    ]
    states, twins = [sketch(rows, settings, "numpy") for rows in samples], []
    for rows in samples:
        twins.append(reference_sketch(K, settings))
        for row in rows:
            twins[-1].add_read(letters(row))
    assert len({state.tables[0].floor for state in states}) > 1
    union = UnionSample.of([SketchExtract.of("", state) for state in states])
    assert sorted(map(tuple, union.counts.T.tolist())) == sorted(reference.sampled_counts(twins))

    result = likeness.compare_sketches("ab", states[:2])
    rows, trusted = reference.sampled_counts(twins[:2]), result.samples[0].trusted_count
    assert result.pairs[0].a_in_b == pytest.approx(reference.corrected_share(rows, trusted, held=1))

    grade, rows = counting.grade(states[0], states[2]), reference.sampled_counts(twins[::2])
    assert grade.completeness == pytest.approx(reference.held_share(rows, grade.trusted_count))
    exact = reference.exact_counts([map(letters, each) for each in samples[::2]], K)
    assert sorted(exact) == sorted(map(tuple, exact_rows(*samples[::2]).tolist()))
    assert grade.qv == pytest.approx(reference.qv(rows, K, 1000 - K + 1, len(exact) / len(rows)), abs=0.3)


@pytest.mark.parametrize(
    ("distance", "depths"), [(0, (30, 3)), (0.002, (20, 20)), (0.01, (4, 4)), (0.05, (40, 40))]
)
def test_identity_is_that_of_the_genomes_at_any_depth(distance, depths):
    simulator = Simulator(2)
    other = simulator.mutate(GENOME, distance)
    first, second = simulator.reads([GENOME], depths[0], error=0.01), simulator.reads([other], depths[1])
    (pair,) = compare(first, second).pairs
    truth = reference.identity(reference.held_share(exact_rows(GENOME, other).tolist(), 1), K)
    assert pair.identity == pytest.approx(truth, abs=3 * pair.identity_se)
    assert pair.identity_se < 0.0015


@pytest.mark.parametrize("depth", [1.5, 4])
def test_a_genome_that_deep_reads_hold_thinly_is_wholly_in_them_at_its_depth(depth):
    lab = Simulator(5)
    member = lab.genome(60_000)
    reads = lab.sequenced(lab.fragments([GENOME], 80), lab.fragments([member], depth))
    (pair,) = compare(member, reads).pairs
    assert pair.a_in_b == pytest.approx(1, abs=0.1)
    assert (pair.a_depth_in_b, pair.b_depth_in_a) == (pytest.approx(depth, rel=0.2), None)


def test_contigs_are_told_from_reads_by_their_overlaps_and_not_their_length():
    lab = Simulator(6)
    genome = np.r_[lab.genome(80_000), np.tile(lab.genome(800), 12)]
    result = compare(
        genome.reshape(-1, 800), lab.mutate(genome, 0.02).reshape(-1, 800), lab.reads([genome], 1.5, 800)
    )
    assert [sample.is_assembly for sample in result.samples] == [True, True, False]
    assert result.pairs[0].identity == pytest.approx(0.98, abs=0.002)


def test_a_part_of_a_genome_lies_in_the_whole_but_not_the_reverse():
    simulator = Simulator(3)
    result = compare(simulator.reads([GENOME[:30_000]], 20), simulator.reads([GENOME], 20))
    (pair,) = result.pairs
    assert (pair.a_in_b, pair.b_in_a, pair.identity) == pytest.approx((1, 0.5, 1), abs=0.015)
    assert result.joint_spectrum[0, 5:].sum() == pytest.approx(30_000, rel=0.05)
    assert result.joint_spectrum[5:, 0].sum() < 100


def test_an_assembly_has_all_its_kmers_trusted():
    other = Simulator(4).mutate(GENOME, 0.01)
    result = compare(GENOME.reshape(-1, 5000), other, Simulator(5).reads([GENOME], 3, 5000))
    assert [sample.is_assembly for sample in result.samples] == [True, True, False]
    assert result.identities[0] == pytest.approx([1, 0.99, 1], abs=0.002)


def test_unrelated_and_too_thin_samples_get_no_identity():
    simulator = Simulator(6)
    samples = [(GENOME, 20), (simulator.genome(60_000), 20), (GENOME, 0.01)]
    result = compare(*(simulator.reads([genome], depth) for genome, depth in samples))
    assert (result.pairs[0].a_in_b, result.pairs[0].identity, result.pairs[1].a_in_b) == (0, None, None)
    assert [warning[0] for warning in result.warnings] == ["c"]
    json.dumps(result.as_dict(), allow_nan=False)


@pytest.mark.parametrize(("k", "warnings"), [(5, 1), (11, 1), (13, 0)])
def test_a_k_at_which_kmers_match_by_chance_is_warned_of(k, warnings):
    states = [sketch(Simulator(seed).reads([GENOME], 10), SETTINGS, "numpy", k) for seed in (1, 2)]
    assert sum("Use k = 21" in each for each in likeness.compare_sketches("ab", states).warnings) == warnings


def test_an_assembly_is_not_compared_by_stranded_kmers():
    samples = [Simulator(1).reads([GENOME], 5), GENOME]
    states = [sketch(rows, Settings(2**14, canonical=False), "numpy") for rows in samples]
    with pytest.raises(KmerlightError, match=r"^b: .*canonical"):
        likeness.compare_sketches("ab", states)


def test_errors_that_thin_reads_trust_are_within_the_standard_error():
    simulator = Simulator(8)
    (pair,) = compare(simulator.reads([GENOME], 4, error=0.01), simulator.reads([GENOME], 30)).pairs
    assert 1 - 2 * pair.a_in_b_se < pair.a_in_b < 0.999


def test_small_extracts_of_many_samples_give_the_same_within_their_error(monkeypatch):
    simulator = Simulator(7)
    samples = [simulator.reads([simulator.mutate(GENOME, 0.005)], 12) for _ in range(3)]
    whole = compare(*samples)
    monkeypatch.setattr(likeness, "ALL_PAIRS_CELLS", 1)
    monkeypatch.setattr(likeness, "SMALLEST_EXTRACT", 4000)
    for exact, rough in zip(whole.pairs, compare(*samples).pairs, strict=True):
        assert rough.identity_se > 2 * exact.identity_se
        assert rough.identity == pytest.approx(exact.identity, abs=3 * rough.identity_se)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (lambda: sketch(GENOME, Settings(2**14, seed=3), "numpy"), r"seed 3 \(not 0\).*compared with a"),
        (lambda: sketch(np.empty((0, 50), np.uint8), SETTINGS, "numpy"), "no k-mer"),
    ],
)
def test_a_sketch_that_cannot_be_compared_is_named(second, message):
    with pytest.raises(KmerlightError, match=f"^b: .*{message}"):
        likeness.compare_sketches("ab", [sketch(GENOME, SETTINGS, "numpy"), second()])
