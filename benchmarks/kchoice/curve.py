"""The curve of genomic k-mers on Escherichia coli, against exact counts of its genome."""

import gzip
import math
import statistics
import sys

from benchmarks.baselines import check_at_most
from benchmarks.common import debian_file, print_table
from benchmarks.sketch import workload
from kmerlight import choose_k
from kmerlight.kchoice.sweep import DEFAULT_KS

SEEDS = 3


def exact_kmers(genome: bytes, k: int) -> int:
    other = genome.translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1]
    end = len(genome) - k
    return len({hash(min(genome[at : at + k], other[end - at : end - at + k])) for at in range(end + 1)})


def main() -> int:
    with gzip.open(debian_file("ragout-examples", "/MG1655-K12.fasta.gz")) as file:
        genome = b"".join(line.strip() for line in file if not line.startswith(b">"))
    exact = {k: exact_kmers(genome, k) for k in DEFAULT_KS}
    choices = [choose_k(workload.bacterium_pair(), seed=seed, one_pass=True) for seed in range(SEEDS)]
    errors = {k: [(each.profiles[k].genomic_kmers or 0) / exact[k] - 1 for each in choices] for k in exact}
    rows = [[k, f"{exact[k]:,}", ", ".join(f"{error:+.2%}" for error in errors[k])] for k in exact]
    print_table(["k", "exact", f"error, seeds 0 to {SEEDS - 1}"], rows)
    rms = math.sqrt(statistics.mean(error**2 for own in errors.values() for error in own))
    return 0 if check_at_most("curve", "the RMS error", rms) else 1


if __name__ == "__main__":
    sys.exit(main())
