"""How far the chosen k moves with the sketch's seed."""

import sys

from benchmarks.common import check, print_table
from benchmarks.genome.read_sets import READ_SETS
from kmerlight import choose_k


def main() -> int:
    rows, moves = [], []
    for reads in READ_SETS:
        reads.make()
        choices = [choose_k(reads.fastq, seed=seed) for seed in range(5)]
        ours = [choice.best_k or 0 for choice in choices]
        moves.append(max(ours) - min(ours))
        rows.append(
            [reads, ", ".join(map(str, ours)), ", ".join(str(choice.most_kmers_k) for choice in choices)]
        )
    print_table(["reads", "our k, seeds 0 to 4", "plain argmax"], rows)
    return 0 if check("k moves by at most 10", str(max(moves)), max(moves) <= 10) else 1


if __name__ == "__main__":
    sys.exit(main())
