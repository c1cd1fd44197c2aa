"""Ten times the standard workload, and a human-sized one, both through a pipe."""

import itertools
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.sketch import workload
from benchmarks.sketch.processes import KMERLIGHT, Cost, Verdicts, print_head, print_row, timed

RECORDS, RECORD_BASES = 4400, 1_000_000
RANDOM_FASTA = f"""
import sys, numpy
rng, letters = numpy.random.default_rng(1), b"ACGT" * 64
for _ in range({RECORDS}):
    sys.stdout.buffer.write(b">r\\n" + rng.bytes({RECORD_BASES}).translate(letters) + b"\\n")
"""


def piped(source: list[str], k: int, *options: str) -> tuple[Cost, dict[str, Any]]:
    """One thread sketches while the source has the other core."""
    with tempfile.TemporaryDirectory() as out, subprocess.Popen(source, stdout=subprocess.PIPE) as writer:
        cost = timed(
            [*KMERLIGHT, "histogram", "-", "-k", k, "-t", 1, "-o", out, *options], stdin=writer.stdout
        )
        return cost, json.loads(Path(out, f"k{k}.json").read_text())


def main() -> None:
    verdicts = Verdicts()
    print_head("input", "wall s", "CPU s", "peak MB", "total k-mers", "distinct k-mers")

    def row(name: str, cost: Cost, result: dict[str, Any], total: int) -> None:
        counted = f"{result['total_kmers']:,}, {verdicts.judge(result['total_kmers'] == total, name)}"
        print_row(name, *cost.cells(), counted, f"{result['distinct_kmers']:,}")

    # Swapping letters makes another genome, and hardly any 63-mers are in two of them. Most swaps part a
    # k-mer from its reverse complement, so the strands are counted apart: then each has as many.
    reads = shlex.quote(str(workload.fastq()))
    total = sum(i * count for i, count in workload.exact_histogram(63).items())
    for copies in (1, 10):
        swaps = itertools.islice(itertools.permutations("ACGT"), copies)
        script = "; ".join(f"tr ACGT {''.join(swap)} < {reads}" for swap in swaps)
        row(
            f"{copies} x standard, k = 63", *piped(["sh", "-c", script], 63, "--no-canonical"), copies * total
        )

    total = RECORDS * (RECORD_BASES - 30)  # all distinct but about four, by the birthday bound
    row("4.4 Gb at random, k = 31", *piped([sys.executable, "-c", RANDOM_FASTA], 31), total)
    verdicts.close()


if __name__ == "__main__":
    main()
