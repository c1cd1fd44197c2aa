"""A program: one file of seeded reads of a random 1 Gb genome, as FASTA on standard output."""

import math
import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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
    genome = np.random.default_rng(0).bytes(GENOME).translate(b"ACGT" * 64)
    strands = [genome, genome.translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1]]
    windows = [sliding_window_view(np.frombuffer(strand, np.uint8), READ_LENGTH) for strand in strands]
    others = np.zeros((256, 3), np.uint8)
    for letter in b"ACGT":
        others[letter] = [other for other in b"ACGT" if other != letter]
    records = np.empty((AT_ONCE, READ_LENGTH + 4), np.uint8)
    records[:, :3], records[:, -1] = list(b">r\n"), ord("\n")
    reads, rng = records[:, 3:-1], np.random.default_rng(1 + file)
    for _ in range(READS_A_FILE // AT_ONCE):
        for first, strand in enumerate(windows):
            reads[first::2] = strand[rng.integers(len(strand), size=AT_ONCE // 2)]
        wrong = np.divmod(rng.integers(reads.size, size=rng.binomial(reads.size, ERROR_RATE)), READ_LENGTH)
        reads[wrong] = others[reads[wrong], rng.integers(3, size=len(wrong[0]))]
        sys.stdout.buffer.write(records.data)


if __name__ == "__main__":
    main(int(sys.argv[1]))
