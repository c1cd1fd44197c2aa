"""How far the chosen k moves with the sketch's seed."""

import sys

from benchmarks.common import check, print_table
from benchmarks.kchoice.read_sets import LongStretch
from kmerlight import choose_k


def main() -> int:
    rows, moves = [], []
    for reads in LongStretch("G27", 0, 20, 100), LongStretch("human", 20000, 40, 150, 0.003):
        fasta = reads.fasta()
        assert fasta
        choices = [choose_k(fasta, seed=seed) for seed in range(4)]
        ours = [choice.best_k or 0 for choice in choices]
        moves.append(max(ours) - min(ours))
        rows.append([reads.kind, ours, [choice.most_kmers_k for choice in choices]])
    print_table(["reads", "our k, seeds 0 to 3", "plain argmax"], rows)
    return 0 if check("k moves by at most 10", str(max(moves)), max(moves) <= 10) else 1


if __name__ == "__main__":
    sys.exit(main())
