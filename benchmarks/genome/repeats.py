"""The paper's experiment, on the standard workload: genome size and |G1|, |G2|, |G3| from a sketch at k =
15."""

import argparse
import sys
from pathlib import Path

from benchmarks.common import check
from benchmarks.sketch import workload
from kmerlight import profile_genome, sketch_files

# Exact counts of the genome, and the tolerance for each.
TRUTH = {
    "size": (22_950_000, 0.01),
    "1": (16_160_202, 0.02),
    "2": (1_349_046, 0.04),
    "3": (236_524, 0.11),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reads", type=Path, help="the standard workload's FASTQ, if it is already made")
    parser.add_argument("--seeds", type=int, default=3, help="sketch seeds to try, from the default one")
    arguments = parser.parse_args()
    reads = arguments.reads or workload.fastq()
    errors: dict[str, list[float]] = {name: [] for name in TRUTH}
    for seed in range(arguments.seeds):
        profile = profile_genome(sketch_files(reads, [15], seed=seed)[15].histogram())
        found = {"size": profile.genome_size or 0, **(profile.repeat_spectrum or {})}
        for name, (truth, _) in TRUTH.items():
            errors[name].append(found.get(name, 0) / truth - 1)
    results = [
        check(
            f"{'genome size' if name == 'size' else f'|G{name}|'} within {tolerance:.0%}",
            ", ".join(f"{error:+.2%}" for error in errors[name]),
            max(map(abs, errors[name])) <= tolerance,
        )
        for name, (_, tolerance) in TRUTH.items()
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
