"""`make bench`: Kmerlight, ntCard and KMC side by side on the standard workload."""

import argparse
import json
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmarks.sketch import workload
from benchmarks.sketch.processes import (
    KMERLIGHT,
    Cost,
    Verdicts,
    print_head,
    print_row,
    require,
    timed,
    typical,
)
from benchmarks.sketch.workload import JUDGED_KS, SWEEP, exact_histogram, read_bins, rms_error
from benchmarks.workflow_overhead import workflow_overhead

SEEDS = 5


@dataclass(frozen=True)
class Case:
    name: str
    ks: tuple[int, ...]
    threads: int
    inputs: list[Path]
    ntcard_inputs: list[Path]  # it gives each file one thread
    engines: tuple[str, ...] = ("numba",)


def cases() -> list[Case]:
    whole, halves, pair = [workload.fastq()], workload.halves(), workload.gzipped_pair()
    return [
        Case("k = 21, 1 thread, plain FASTQ", (21,), 1, whole, whole),
        Case("k = 21, 2 threads, plain FASTQ", (21,), 2, whole, halves),
        Case("k = 21, 2 threads, gzipped pair", (21,), 2, pair, pair),
        Case("k = 21, 2 threads, BAM", (21,), 2, [workload.bam()], workload.bam_halves()),
        Case("11 k, 2 threads, plain FASTQ", SWEEP, 2, whole, halves, ("numba", "numpy")),
    ]


def compare(case: Case, runs: int, with_kmc: bool, out: Path) -> None:
    """Our runs lie on both sides of ntCard's, so that a drift in the machine's speed touches both."""
    k_list = ",".join(map(str, case.ks))

    def ours(engine: str) -> Cost:
        options = ["-k", k_list, "-t", str(case.threads), "--engine", engine]
        return timed([*KMERLIGHT, "histogram", *case.inputs, *options, "-o", out / engine])

    for path in {*case.inputs, *case.ntcard_inputs}:
        timed(["wc", "-l", path])  # into the page cache
    costs = [ours("numba") for _ in range(runs // 2)]
    ntcard = timed(["ntcard", f"-t{case.threads}", f"-k{k_list}", "-p", out / "ntcard", *case.ntcard_inputs])
    costs += [ours("numba") for _ in range(runs - runs // 2)]

    def row(name: str, tool: str, cost: Cost, files: str | None) -> None:
        bins = {k: read_bins(out / files.format(k)) for k in JUDGED_KS if k in case.ks} if files else {}
        errors = ", ".join(f"{rms_error(bins[k], exact_histogram(k)):.2%}" for k in bins)
        print_row(name, tool, *cost.cells(), errors or "exact", f"{ntcard.wall / cost.wall:.1f}x")

    row(case.name, "Kmerlight", typical(costs), "numba/k{}.hist")
    for engine in case.engines[1:]:
        row("", f"Kmerlight, {engine} alone", ours(engine), engine + "/k{}.hist")
    row("", "ntCard", ntcard, "ntcard_k{}.hist")
    if with_kmc and len(case.ks) == 1:  # it takes one k a run, so a sweep is that many runs
        row("", "KMC", workload.time_kmc(case.inputs, case.ks[0], case.threads), None)


def compare_errors(out: Path, verdicts: Verdicts) -> None:
    """Needs ntCard's histograms from the sweep. It has no seed."""
    for seed in range(SEEDS):
        options = ["-k", ",".join(map(str, JUDGED_KS)), "--seed", str(seed), "-o", str(out / str(seed))]
        timed([*KMERLIGHT, "histogram", workload.fastq(), *options])
    print_head(
        "k", f"RMS error, mean of {SEEDS} seeds", "worst seed", "ntCard", "worst F0", "worst f1", "total"
    )
    for k in JUDGED_KS:
        exact = exact_histogram(k)
        bins = [read_bins(out / str(seed) / f"k{k}.hist") for seed in range(SEEDS)]
        totals = [json.loads((out / str(seed) / f"k{k}.json").read_text()) for seed in range(SEEDS)]
        errors = [rms_error(each, exact) for each in bins]
        figures = (
            statistics.mean(errors),
            max(errors),
            rms_error(read_bins(out / f"ntcard_k{k}.hist"), exact),
            max(abs(each["distinct_kmers"] / sum(exact.values()) - 1) for each in totals),
            max(abs(each[1] / exact[1] - 1) for each in bins),
        )
        right = {each["total_kmers"] for each in totals} == {sum(i * count for i, count in exact.items())}
        print_row(k, *(f"{figure:.2%}" for figure in figures), verdicts.judge(right, f"total at k = {k}"))


def start_up(out: Path) -> None:
    (out / "tiny.fa").write_text(">read\n" + "ACGGT" * 20 + "\n")
    print_head("start-up", "wall s")
    tiny = ["histogram", str(out / "tiny.fa"), "-k21", "-o", str(out / "tiny")]
    for name, arguments in (("`--help`", ["--help"]), ("`histogram` on one read", tiny)):
        timed([*KMERLIGHT, *arguments])  # compiles, the first time
        print_row(name, f"{typical([timed([*KMERLIGHT, *arguments]) for _ in range(5)]).wall:.2f}")


def compare_workflow(runs: int, out: Path) -> None:
    pairs = [workflow_overhead([workload.fastq()], SWEEP, 2, out) for _ in range(runs)]
    print_head("11 k, 2 cores", "`choose-k` s", "workflow s", "ratio")
    command, workflow = (statistics.median(column) for column in zip(*pairs, strict=True))
    print_row(
        "reads to report",
        f"{command:.1f}",
        f"{workflow:.1f}",
        f"{statistics.median(b / a for a, b in pairs):.2f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="of each Kmerlight case; the median is shown")
    parser.add_argument("--no-kmc", action="store_true", help="do not time KMC, the slowest part")
    arguments = parser.parse_args()
    require("ntcard", "kmc", "samtools")
    every_case, verdicts = cases(), Verdicts()
    for k in JUDGED_KS:
        exact_histogram(k)
    with tempfile.TemporaryDirectory(dir=workload.WORK) as scratch:
        start_up(Path(scratch))
        print_head("case", "tool", "wall s", "CPU s", "peak MB", "RMS error", "speed against ntCard")
        for case in every_case:
            compare(case, arguments.runs, not arguments.no_kmc, Path(scratch))
        compare_errors(Path(scratch), verdicts)
        compare_workflow(arguments.runs, Path(scratch))
    verdicts.close()


if __name__ == "__main__":
    main()
