"""Assemblies that people really have, small enough to be quick."""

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
