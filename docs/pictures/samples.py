"""Seeded reads of made-up genomes, one sample for each entry of the gallery."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import NEXTERA, Codes, Simulator, with_tails

GENOME_SIZE, GC, ERROR_RATE = 600_000, 0.4, 0.004


def genome(lab: Simulator) -> Codes:
    """Single-copy sequence, with 5% in repeats of two to six copies."""
    repeats = [np.tile(lab.genome(GENOME_SIZE // 100 // copies, GC), copies) for copies in range(2, 7)]
    return np.concatenate([*repeats, lab.genome(GENOME_SIZE - sum(map(len, repeats)), GC)])


def good(lab: Simulator) -> list[Codes]:
    return [lab.fragments([genome(lab)], 45)]


def thin(lab: Simulator) -> list[Codes]:
    return [lab.fragments(lab.haplotypes(genome(lab), 0.01), 2 * 2.5)]


def heterozygous(lab: Simulator) -> list[Codes]:
    return [lab.fragments(lab.haplotypes(genome(lab), 0.02), 2 * 28)]


def polyploid(lab: Simulator) -> list[Codes]:
    return [lab.fragments(lab.haplotypes(genome(lab), 0.01, 0.01, 0.01), 4 * 25)]


def contaminated(lab: Simulator) -> list[Codes]:
    return [
        lab.fragments(lab.haplotypes(genome(lab), 0.005), 2 * 35),
        lab.fragments([lab.genome(200_000, 0.65)], 14),
    ]


def mixed(lab: Simulator) -> list[Codes]:
    main, second = lab.haplotypes(genome(lab), 0.01)
    return [lab.fragments([main], 68), lab.fragments([second], 12)]


def male(lab: Simulator) -> list[Codes]:
    x, autosomes = np.split(genome(lab)[::-1], [GENOME_SIZE // 5])
    return [lab.fragments(lab.haplotypes(autosomes, 0.001), 2 * 25), lab.fragments([x], 25)]


def untrimmed(lab: Simulator) -> list[Codes]:
    rows = np.concatenate([lab.fragments([genome(lab)], 45), lab.fragments([lab.genome(4000, GC)], 45 * 40)])
    return [with_tails(rows, lab.rng.normal(170, 60, len(rows)).astype(int).clip(20), NEXTERA)]


SAMPLES = [good, thin, heterozygous, polyploid, male, untrimmed, contaminated, mixed]


def write_reads(sample: Callable[[Simulator], list[Codes]], path: Path) -> None:
    lab = Simulator(0)
    write_sequences(path, lab.sequenced(*sample(lab), error=ERROR_RATE))
