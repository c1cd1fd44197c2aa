"""How far the chosen k moves with the sketch's seed."""

import sys

from benchmarks.common import check, print_table
from benchmarks.kchoice.read_sets import ReadSet
from kmerlight import choose_k


class LongerStretch(ReadSet):
    size = 900_000  # enough k-mers for the sketch to sample them


def main() -> int:
    rows, moves = [], []
    for reads in LongerStretch("G27", 0, 20, 100), LongerStretch("human", 20000, 40, 150, 0.003):
        choices = [choose_k(reads.files(), seed=seed) for seed in range(4)]
        ours = [choice.best_k or 0 for choice in choices]
        moves.append(max(ours) - min(ours))
        rows.append([reads.kind, ours, [choice.most_kmers_k for choice in choices]])
    print_table(["reads", "our k, seeds 0 to 3", "plain argmax"], rows)
    return 0 if check("k moves by at most 10", str(max(moves)), max(moves) <= 10) else 1


if __name__ == "__main__":
    sys.exit(main())
