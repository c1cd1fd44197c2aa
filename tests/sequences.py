"""Seeded sequences for the tests of the sketch and the commands."""

import importlib.util
import random

import pytest

from benchmarks.simulation.reads import Simulator, codes, letters

ENGINES = [
    "numpy",
    pytest.param(
        "numba", marks=pytest.mark.skipif(not importlib.util.find_spec("numba"), reason="needs numba")
    ),
]
COMPLEMENTS = str.maketrans("ACGT", "TGCA")


def random_bases(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def reverse_complement(bases):
    return bases.translate(COMPLEMENTS)[::-1]


def shotgun(genome, coverage, seed, length=100, error_rate=0.0):
    """Reads from both strands of a circular genome, with substitutions."""
    return list(map(letters, Simulator(seed).reads([codes(genome)], coverage, length, error_rate)))


def write_fastq(path, reads):
    path.write_text("".join(f"@r{n}\n{read}\n+\n{'I' * len(read)}\n" for n, read in enumerate(reads)))
    return path
