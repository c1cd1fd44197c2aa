"""Seeded reads of made-up genomes, one sample for each entry of the gallery."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Bases = NDArray[np.uint8]  # 0 to 3 for A, C, G and T; reads are the rows of a matrix

GENOME_SIZE, READ_LENGTH, ERROR_RATE = 600_000, 150, 0.004
LETTERS = b"ACGT"
NEXTERA = "CTGTCTCTTATACACATCTCCGAGCCCACGAGAC"


class Sequencer:
    """Makes genomes and reads them."""

    def __init__(self) -> None:
        self.random = np.random.default_rng(0)

    def sequence(self, length: int, gc: float = 0.4) -> Bases:
        return self.random.choice(4, length, p=[(1 - gc) / 2, gc / 2, gc / 2, (1 - gc) / 2]).astype(np.uint8)

    def genome(self) -> Bases:
        """Single-copy sequence, with 5% in repeats of two to six copies."""
        repeats = [np.tile(self.sequence(GENOME_SIZE // 100 // copies), copies) for copies in range(2, 7)]
        return np.concatenate([*repeats, self.sequence(GENOME_SIZE - sum(map(len, repeats)))])

    def changed(self, bases: Bases, rate: float) -> Bases:
        hit = self.random.random(bases.shape, np.float32) < rate
        return (bases + hit * self.random.integers(1, 4, bases.shape, np.uint8)) % 4

    def reads(self, circle: Bases, depth: float) -> Bases:
        starts = self.random.integers(len(circle), size=round(depth * len(circle) / READ_LENGTH))
        return np.lib.stride_tricks.sliding_window_view(np.r_[circle, circle[:READ_LENGTH]], READ_LENGTH)[
            starts
        ]

    def individual(self, genome: Bases, ploidy: int, heterozygosity: float, depth: float) -> list[Bases]:
        """The reads of each haplotype, at that depth."""
        haplotypes = [genome, *(self.changed(genome, heterozygosity) for _ in range(ploidy - 1))]
        return [self.reads(haplotype, depth) for haplotype in haplotypes]


def good(lab: Sequencer) -> list[Bases]:
    return [lab.reads(lab.genome(), 45)]


def thin(lab: Sequencer) -> list[Bases]:
    return lab.individual(lab.genome(), 2, 0.01, 2.5)


def heterozygous(lab: Sequencer) -> list[Bases]:
    return lab.individual(lab.genome(), 2, 0.02, 28)


def polyploid(lab: Sequencer) -> list[Bases]:
    return lab.individual(lab.genome(), 4, 0.01, 25)


def contaminated(lab: Sequencer) -> list[Bases]:
    return [*lab.individual(lab.genome(), 2, 0.005, 35), lab.reads(lab.sequence(200_000, gc=0.65), 14)]


def male(lab: Sequencer) -> list[Bases]:
    x, autosomes = np.split(lab.genome()[::-1], [GENOME_SIZE // 5])
    return [*lab.individual(autosomes, 2, 0.001, 25), lab.reads(x, 25)]


def untrimmed(lab: Sequencer) -> list[Bases]:
    reads = np.concatenate([lab.reads(lab.genome(), 45), lab.reads(lab.sequence(4000), 45 * 40)])
    tail = np.array([LETTERS.index(base) for base in (NEXTERA + "G" * READ_LENGTH).encode()])
    for read, insert in zip(reads, lab.random.normal(170, 60, len(reads)).astype(int).clip(20), strict=True):
        read[insert:] = tail[: max(READ_LENGTH - insert, 0)]
    return [reads]


SAMPLES: list[Callable[[Sequencer], list[Bases]]] = [
    good,
    thin,
    heterozygous,
    polyploid,
    male,
    untrimmed,
    contaminated,
]


def write_reads(sample: Callable[[Sequencer], list[Bases]], path: Path) -> None:
    """The sample's reads as FASTA, shuffled and with errors."""
    lab = Sequencer()
    reads = lab.changed(lab.random.permutation(np.concatenate(sample(lab))), ERROR_RATE)
    letters = np.frombuffer(LETTERS, np.uint8)[reads]
    path.write_bytes(b"".join(b">read\n" + row.tobytes() + b"\n" for row in letters))
