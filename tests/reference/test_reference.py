"""The reference against the paper and against counts made by hand."""

import ast
import math
import sys
from pathlib import Path

import kmerlight_reference
import pytest
from kmerlight_reference import estimators
from kmerlight_reference.exact import exact_histogram
from kmerlight_reference.hashing import kmers, pack
from kmerlight_reference.sketch import Counter, Sketch

from tests.sequences import random_bases, shotgun

ZSTD = {"backports", "compression"}


def test_windows_skip_other_letters_and_take_the_strand_that_sorts_first():
    assert list(kmers("TTGNacgu", 3)) == ["CAA", "ACG", "ACG"]
    assert list(kmers("TTGNacgu", 3, canonical=False)) == ["TTG", "ACG", "CGT"]


def test_packing_takes_two_bits_a_letter_and_a_word_for_each_32():
    assert pack("CGT") == bytes([0b011011, 0, 0, 0, 0, 0, 0, 0])
    assert pack("T" * 32 + "G") == b"\xff" * 8 + bytes([2, 0, 0, 0, 0, 0, 0, 0])


def test_the_exact_histogram_of_a_small_case():
    assert exact_histogram(["AAAAC", "GTT", "CG"], 3) == {2: 2}  # AAA twice; AAC once on each strand


def test_a_second_tag_dirties_a_counter_and_the_higher_tag_keeps_counting():
    (instance,) = Sketch(None, r=16).instances
    for tag, expected in [
        (5, (1, 5, False)),
        (5, (2, 5, False)),
        (3, (2, 5, True)),
        (9, (1, 9, True)),
        (5, (1, 9, True)),
        (9, (2, 9, True)),
    ]:
        instance.update(1, 0, tag)
        assert instance.T[1] == {0: expected}


def test_a_crowded_level_retires_with_all_under_it():
    (instance,) = Sketch(None, r=100).instances
    for c in range(86):
        instance.update(3, c, 0)
    assert min(instance.T) == 1  # 14 of 100 are empty, and e^-2 is 13.5%
    instance.update(3, 86, 0)
    assert min(instance.T) == 4


def test_the_papers_formulas_on_a_half_full_level():
    sketch = Sketch(None, r=100)
    sketch.instances[0].T[3] = {c: Counter(v=2, p=0, dirty=c >= 30) for c in range(50)}
    distinct, bins = estimators.paper(sketch)
    assert distinct == pytest.approx(8 * math.log(0.5) / math.log(0.99))
    assert bins == pytest.approx({2: 8 * 99 * 0.3 / 0.5})


def test_merging_parts_gives_the_sketch_of_the_whole():
    reads = shotgun(random_bases(1000, 1), 4, 1)
    whole, first, second = (Sketch(15, r=50, t=2) for _ in range(3))
    for n, read in enumerate(reads):
        whole.add_read(read)
        (first if n % 8 == 0 else second).add_read(read)
    first.merge(second)
    assert min(whole.instances[0].T) > 1
    assert (first.N, [each.T for each in first.instances]) == (whole.N, [each.T for each in whole.instances])


def test_it_shares_no_code_with_what_it_audits():
    imported = set()
    for path in Path(kmerlight_reference.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                imported.update(name.partition(".")[0] for name in names)
    assert imported - sys.stdlib_module_names <= {"kmerlight_reference", "mmh3", "pysam", *ZSTD}
