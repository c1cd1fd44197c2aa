"""What the workflow costs for each tiny sample, and whether that grows with their number.

python -m benchmarks.workflow_samples [--samples 30 300] [--planned 1000] [--cores 2]
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import Simulator
from kmerlight import snakefile

GENOME_SIZE, DEPTH, READ_LENGTH = 20_000, 40, 100
MOST_GROWTH = 1.2  # of the time for each sample: ten times the samples may take twelve times as long


@dataclass(frozen=True)
class Seconds:
    wall: float
    cpu: float  # of Snakemake and all its jobs


def write_tiny_sample(path: Path, seed: int) -> Path:
    simulator = Simulator(seed)
    return write_sequences(path, simulator.reads([simulator.genome(GENOME_SIZE)], DEPTH, READ_LENGTH))


def run_seconds(samples: int, cores: int) -> Seconds:
    """A whole run with the default config, on samples of one file each. Each size must come out right."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [(f"sample{number}", f"sample{number}.fa") for number in range(samples)]
        for seed, (_, path) in enumerate(rows):
            write_tiny_sample(folder / path, seed)
        seconds = _snakemake(folder, rows, f"--cores={cores}")
        with open(folder / "results/summary.tsv", encoding="utf-8", newline="") as table:
            sizes = {row["sample"]: row["genome_size"] for row in csv.DictReader(table, delimiter="\t")}
    for sample, _ in rows:
        if not sizes[sample].isdigit() or abs(int(sizes[sample]) / GENOME_SIZE - 1) > 0.1:
            sys.exit(f"WRONG: {sample} has a genome of {GENOME_SIZE} bases, not {sizes[sample]}")
    return seconds


def planning_seconds(samples: int) -> Seconds:
    """A dry run with the default config, on samples of two files each."""
    rows = [(f"sample{i}", f"sample{i}_{mate}.fq.gz") for i in range(samples) for mate in (1, 2)]
    with tempfile.TemporaryDirectory() as name:
        for _, path in rows:
            Path(name, path).touch()
        return _snakemake(Path(name), rows, "--dry-run")


def _snakemake(folder: Path, rows: Sequence[tuple[str, str]], option: str) -> Seconds:
    with open(folder / "samples.csv", "w", encoding="utf-8", newline="") as sheet:
        csv.writer(sheet).writerows([("sample", "reads"), *rows])
    options = ["-s", str(snakefile()), option, "--config", "samples=samples.csv"]
    start, before = time.perf_counter(), os.times()
    result = subprocess.run(
        [sys.executable, "-m", "snakemake", *options], cwd=folder, capture_output=True, text=True
    )
    if result.returncode:
        sys.exit(f"The workflow failed:\n{result.stderr[-2000:]}")
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Seconds(time.perf_counter() - start, cpu)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, nargs="+", default=[30, 300])
    parser.add_argument("--planned", type=int, default=1000)
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()

    run_seconds(1, arguments.cores)  # the first run on a machine compiles
    each = []
    # A shared machine's speed drifts, so the smallest sheet runs both before and after the largest.
    for samples in [*sorted(arguments.samples), min(arguments.samples)]:
        seconds = run_seconds(samples, arguments.cores)
        each.append(Seconds(seconds.wall / samples, seconds.cpu / samples))
        print(
            f"{samples} samples: {seconds.wall:.0f} s, and {seconds.cpu:.0f} s of CPU; "
            f"for each, {each[-1].wall:.2f} s and {each[-1].cpu:.2f} s",
            flush=True,
        )
    planning = planning_seconds(arguments.planned)
    print(f"a dry run of {arguments.planned} pairs: {planning.wall:.1f} s, and {planning.cpu:.1f} s of CPU")
    before, many, after = each[0], each[-2], each[-1]
    growth = max(many.wall / fmean([before.wall, after.wall]), many.cpu / fmean([before.cpu, after.cpu]))
    print(f"among many, a sample takes {growth:.2f} times as long as among few")
    if growth > MOST_GROWTH:
        sys.exit(f"SLOW: among many, a sample takes over {MOST_GROWTH} times as long as among few")


if __name__ == "__main__":
    main()
