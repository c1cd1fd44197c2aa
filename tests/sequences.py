"""Seeded sequences for the tests of the sketch and the commands."""

import importlib.util
import random

import pytest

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
    rng, circle, reads = random.Random(seed), genome + genome[:length], []
    for _ in range(round(coverage * len(genome) / length)):
        start = rng.randrange(len(genome))
        letters = list(circle[start : start + length])
        place = rng.expovariate(error_rate) if error_rate else length
        while place < length:
            letters[int(place)] = rng.choice("ACGT".replace(letters[int(place)], ""))
            place += rng.expovariate(error_rate)
        read = "".join(letters)
        reads.append(read if rng.random() < 0.5 else reverse_complement(read))
    return reads


def write_fastq(path, reads):
    path.write_text("".join(f"@r{n}\n{read}\n+\n{'I' * len(read)}\n" for n, read in enumerate(reads)))
    return path
