"""Error against memory for both estimators, the stated standard errors, and the bound of Theorem 1."""

import argparse
import math
import os
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.sketch import workload
from benchmarks.sketch.processes import print_head, print_row, require, timed
from benchmarks.sketch.workload import exact_histogram, read_bins, relative_errors, rms_error
from kmerlight import Histogram, sketch_files
from kmerlight.sketch.settings import COUNTERS_PER_LAMBDA
from kmerlight.sketch.table import WINDOW

K = 21
PAPER_INSTANCES = 7
PAPER_SIZES = (2**16, 2**18)
POOLED_SIZES = (2**14, 2**16, 2**18, 2**20, 2**22)


def histograms(estimator: str, counters: int, instances: int, seeds: int) -> list[Histogram]:
    threads = os.cpu_count() or 1
    return [
        sketch_files(
            workload.fastq(), [K], counters=counters, instances=instances, seed=seed, threads=threads
        )[K].histogram(estimator)
        for seed in range(seeds)
    ]


def bins_of(histogram: Histogram) -> dict[int, int]:
    return dict(zip(histogram.multiplicities.tolist(), map(round, histogram.counts.tolist()), strict=True))


def summarize(
    estimator: str, counters: int, instances: int, runs: Sequence[Histogram]
) -> tuple[float, float]:
    """Print a row, and return the counters' MB and the mean RMS error."""
    exact = exact_histogram(K)
    distinct = sum(exact.values())
    judged = [i for i, count in exact.items() if count >= distinct / 1000]
    errors = np.array([relative_errors(bins_of(run), exact) for run in runs])
    stated = np.array([np.interp(judged, run.multiplicities, run.standard_errors) for run in runs])
    covered = np.abs(errors) * [exact[i] for i in judged] <= 2 * stated
    megabytes = 8 * WINDOW * counters * instances / 1e6
    rms = statistics.mean(rms_error(bins_of(run), exact) for run in runs)
    print_row(
        *(estimator, instances, f"2^{int(math.log2(counters))}", f"{megabytes:.0f}", len(runs)),
        *(f"{rms:.2%}", f"{errors.mean():+.2%}", f"{covered.mean():.1%}"),
    )
    return megabytes, rms


def check_theorem(counters: int, runs: Sequence[Histogram]) -> None:
    exact = exact_histogram(K)
    for lambda_ in (10, 100, 1000):
        epsilon = math.sqrt(COUNTERS_PER_LAMBDA * lambda_ / counters)
        worst = [
            max(
                map(
                    abs,
                    [
                        run.distinct_kmers / sum(exact.values()) - 1,
                        *relative_errors(bins_of(run), exact, lambda_),
                    ],
                )
            )
            for run in runs
        ]
        misses = f"{sum(error > epsilon for error in worst)} of {len(runs)}"
        print_row(f"2^{int(math.log2(counters))}", lambda_, f"{epsilon:.1%}", f"{max(worst):.1%}", misses)


def ntcard_point() -> tuple[float, float]:
    """Its peak MB, which are nearly all counters, and its RMS error."""
    require("ntcard")
    with tempfile.TemporaryDirectory() as out:
        cost = timed(["ntcard", "-t2", f"-k{K}", "-p", f"{out}/n", *workload.halves()])
        return cost.memory, rms_error(read_bins(Path(out, f"n_k{K}.hist")), exact_histogram(K))


def plot(curves: dict[str, list[tuple[float, float]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), dpi=110, layout="constrained")
    axes = figure.subplots()
    for (label, points), marker in zip(curves.items(), "osD", strict=True):
        axes.loglog([x for x, _ in points], [100 * y for _, y in points], marker=marker, label=label)
    axes.set(xlabel="memory of the counters (MB)", ylabel=f"RMS error at k = {K} (%)")
    axes.set_xticks([1, 10, 100, 1000], ["1", "10", "100", "1000"])
    axes.set_yticks([0.5, 1, 2, 5], ["0.5", "1", "2", "5"])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="for each of the paper's sizes")
    parser.add_argument("--plot", type=Path, default=Path("docs/error-against-memory.png"))
    arguments = parser.parse_args()

    print_head("estimator", "t", "r", "MB", "seeds", "RMS error", "mean error", "within 2 standard errors")
    pooled = [summarize("pooled", r, 1, histograms("pooled", r, 1, 5)) for r in POOLED_SIZES]
    paper_runs = {r: histograms("paper", r, PAPER_INSTANCES, arguments.seeds) for r in PAPER_SIZES}
    paper = [summarize("paper", r, PAPER_INSTANCES, runs) for r, runs in paper_runs.items()]

    print_head("r", "lambda", "epsilon promised", "worst error of any bin and seed", "seeds past epsilon")
    for r, runs in paper_runs.items():
        check_theorem(r, runs)
    curves = {"pooled, t = 1": pooled, "the paper's, t = 7": paper, "ntCard": [ntcard_point()]}
    plot(curves, arguments.plot)


if __name__ == "__main__":
    main()
