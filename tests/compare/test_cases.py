"""Assemblies that people really have, small enough to be quick."""

import numpy as np
import pytest

from benchmarks.compare.cases import is_right, judged
from benchmarks.simulation import assemblies
from benchmarks.simulation.counting import grade, sketch
from benchmarks.simulation.reads import Simulator
from kmerlight.sketch.settings import Settings

CASES = {
    "unpurged": ({}, "haplotigs_kept"),
    "own_long_reads": ({"rate": 6e-4}, "reads_share_errors"),
    "very_deep": ({"length": 20_000, "rate": 0.001}, "low_qv"),
    "organelle": ({"length": 8000, "depth": 2500, "rate": 0.003}, "low_qv"),
    "gc_dropout": ({"limit": 0.5}, "reads_skip_sequence"),
    "deep_plasmid": ({"length": 1500, "copies": 100}, None),
    "lost_plasmid": ({"share": 0.03}, "missing_element"),
    "primary": ({}, None),
    "collapsed": ({}, "collapsed_repeats"),
    "graph": ({}, None),
    "reads_as_assembly": ({}, "refused"),
}


def made(name):
    lab = Simulator(1)
    return getattr(assemblies, name)(lab, lab.genome(80_000), **CASES[name][0])


@pytest.mark.parametrize("name", CASES)
def test_the_grade_is_right_or_says_which_way_it_errs(name):
    known = made(name)
    outcome = judged(known)
    assert is_right(known, outcome)
    assert CASES[name][1] in (None, *outcome[1])


def graded(reads, *contigs):
    return grade(*(sketch(each, Settings(2**18)) for each in (reads, *contigs)))


def test_what_is_missing_is_named():
    lab = Simulator(2)
    genome, plasmid, symbiont = map(lab.genome, (80_000, 1500, 30_000))
    haplotypes = lab.haplotypes(genome, 0.015)
    diploid = lab.reads(haplotypes, 50)
    varied = 1 - 0.985**21
    assert graded(diploid, genome).missing.other_haplotype == pytest.approx(varied / (1 + varied), abs=0.02)
    assert graded(diploid, genome[:60_000]).completeness_adjusted == pytest.approx(0.75, abs=0.02)
    assert graded(diploid, genome, genome).completeness_adjusted == pytest.approx(1 / (1 + varied), abs=0.02)

    host = lab.fragments([genome], 50)
    beside = graded(lab.sequenced(host, lab.fragments([symbiont], 14)), genome)
    assert beside.missing.other_depth == pytest.approx(1 - beside.completeness, abs=0.02) != 0
    deep = graded(lab.sequenced(host, lab.fragments([plasmid], 7000)), genome, plasmid)
    assert deep.missing.read_errors == pytest.approx(1 - deep.completeness, abs=0.01) != 0
    assert (beside.completeness_adjusted, deep.completeness_adjusted) == pytest.approx((1, 1), abs=0.01)


@pytest.mark.parametrize(
    "plasmids", [[(3000, 2)], [(4000, 1)], [(2000, 150)], [(2000, 12), (6000, 1.6)]], ids=str
)
def test_a_lost_plasmid_is_named_with_its_length_and_copies_and_counts_as_missing(plasmids):
    lab = Simulator(3)
    genome, circles = lab.genome(100_000), [lab.genome(length) for length, _ in plasmids]
    # Each is read twice in a row, at half the depth, so that its ends are covered as a circle's are.
    extra = [
        lab.fragments([np.tile(each, 2)], 30 * copies)
        for each, (_, copies) in zip(circles, plasmids, strict=True)
    ]
    reads = lab.sequenced(lab.fragments([genome], 60), *extra)
    result = graded(reads, genome)
    (finding,) = (each for each in result.finding_details if each.code == "missing_element")
    found = [(each["length"], each["copies"]) for each in finding.values["elements"]]
    assert np.array(found) == pytest.approx(np.array(plasmids), rel=0.12)
    lost = sum(length for length, _ in plasmids)
    assert result.completeness_adjusted == pytest.approx(100_000 / (100_000 + lost), abs=0.01)
    assert "missing_element" not in graded(reads, genome, np.concatenate(circles)).findings


def test_the_kmers_that_wrong_bases_spoil_are_no_missing_element():
    lab = Simulator(4)
    genome = lab.genome(100_000)
    assert graded(lab.reads([genome], 50), lab.mutate(genome, 0.002)).findings == ("low_qv",)


@pytest.mark.parametrize("depth", [12, 25])
def test_a_diploid_has_collapsed_repeats_only_where_its_assembly_lacks_copies(depth):
    lab = Simulator(5)
    haplotypes = lab.haplotypes(lab.genome(200_000), 0.005)
    reads = lab.reads(haplotypes, 2 * depth)
    assert graded(reads, *haplotypes).collapsed_length == 0
    assert graded(reads, haplotypes[0]).collapsed_length == 0
    tripled = lab.reads([np.r_[each, each[:10_000], each[:10_000]] for each in haplotypes], 2 * depth)
    assert graded(tripled, *haplotypes).collapsed_length == pytest.approx(40_000, rel=0.12)
    # A tenth of the repeat's k-mers are heterozygous, and so are read only half as often.
    assert graded(tripled, haplotypes[0]).collapsed_length == pytest.approx(18_500, rel=0.12)
