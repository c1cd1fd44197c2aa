"""A program: one file of seeded reads of a random 1 Gb genome, as FASTA on standard output."""

import math
import sys

import numpy as np

from benchmarks.simulation.files import as_text
from benchmarks.simulation.reads import Simulator, both_strands

GENOME = 10**9
FILES, READS_A_FILE, READ_LENGTH = 2, 50_000_000, 100
ERROR_RATE = 0.002
AT_ONCE = 100_000  # reads


def total_kmers(k: int) -> int:
    return FILES * READS_A_FILE * (READ_LENGTH - k + 1)


def expected_distinct(k: int) -> float:
    """For a k long enough that no two places share a k-mer. Few errors are made twice: under 0.4% of them."""
    sound = total_kmers(k) * (1 - ERROR_RATE) ** k
    return GENOME * -math.expm1(-sound / GENOME) + total_kmers(k) - sound


def main(file: int) -> None:
    genome, simulator = Simulator(0).genome(GENOME)[np.newaxis], Simulator(1 + file)
    for _ in range(READS_A_FILE // AT_ONCE):
        _, fragments = simulator.placed_fragments(genome, AT_ONCE, READ_LENGTH)
        sys.stdout.buffer.write(as_text(simulator.mutate(both_strands(fragments), ERROR_RATE)))


if __name__ == "__main__":
    main(int(sys.argv[1]))
