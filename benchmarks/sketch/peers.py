"""`make bench`: Kmerlight beside its peers, on the jobs that people run. A wrong result fails the run."""

import argparse
import compileall
import csv
import dataclasses
import functools
import json
import math
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import kmerlight_reference

import kmerlight
from benchmarks.baselines import BASELINES
from benchmarks.sketch import large_genome, workload
from benchmarks.sketch.processes import (
    KMERLIGHT,
    Command,
    Cost,
    Verdicts,
    print_head,
    print_row,
    require,
    timed,
    typical,
)
from benchmarks.sketch.workload import JUDGED_KS, SWEEP, exact_histogram, read_bins, rms_error
from benchmarks.workflow_samples import run_seconds, write_tiny_sample
from kmerlight.evidence.evidence_files import load_evidence
from kmerlight.kchoice.sweep import DEFAULT_KS
from kmerlight.sketch.settings import LIGHT_COUNTERS

FIRST_PASS = range(21, 92, 10)  # the default k that fit in a read
SEEDS = 5
PLATE, TINY_SAMPLES = 4, 30
CHOOSE_K, WITHOUT_SAMPLES = "`choose-k`, gzipped pair", "the same with `--no-evidence`"
# What counts as wrong: each is at least twice the error that the method leaves.
MOST_RMS_ERROR, MOST_LIGHT_RMS_ERROR = 0.025, 0.05
MOST_DISTINCT_ERROR = 0.01
MOST_SIZE_ERROR = 0.05
MOST_KEPT_MB = BASELINES["costs"]["megabytes kept for a sample"]

COLUMNS = "wall s", "CPU s", "peak MB"

Check = Callable[[Path], bool]


@dataclass(frozen=True)
class Job:
    """One way to run Kmerlight. It runs in an empty folder, which its check then reads."""

    name: str
    start: Callable[[Path], Command]
    check: Check
    samples: int = 1  # ntCard would have to run so many times


@dataclass(frozen=True)
class Case:
    """Jobs that are compared with one run of ntCard, which gives each file one thread."""

    jobs: Sequence[Job]
    ks: Sequence[int]
    threads: int
    ntcard_inputs: Sequence[Path]
    inputs: Sequence[Path]
    most_runs: float = math.inf


def workflow(folder: Path, files: Sequence[Path], samples: int = 1) -> Command:
    """Each sample has its own links to the files."""
    rows = [(f"s{number}", f"s{number}_{path.name}") for number in range(samples) for path in files]
    for (_, link), path in zip(rows, list(files) * samples, strict=True):
        (folder / link).symlink_to(path)
    with open(folder / "samples.csv", "w", encoding="utf-8", newline="") as sheet:
        csv.writer(sheet).writerows([("sample", "reads"), *rows])
    options = ["--cores", "2", "--directory", str(folder), "--config", "samples=samples.csv"]
    return [sys.executable, "-m", "snakemake", "-s", kmerlight.snakefile(), *options]


def whole_job() -> Case:
    pair = workload.gzipped_pair()
    command: Command = [*KMERLIGHT, "choose-k", *pair, "-t", 2]
    jobs = [
        Job(CHOOSE_K, lambda folder: [*command, "-o", folder], choice_and_samples_are_right),
        Job(WITHOUT_SAMPLES, lambda folder: [*command, "--no-evidence", "-o", folder], choice_is_right),
        Job(
            "the workflow, gzipped pair",
            lambda folder: workflow(folder, pair),
            lambda folder: choice_and_samples_are_right(folder / "results/samples/s0"),
        ),
    ]
    return Case(jobs, FIRST_PASS, 2, pair, pair)


def bacteria() -> Case:
    pair = workload.bacterium_pair()
    jobs = [
        Job(
            "`choose-k`, a bacterium",
            lambda folder: [*KMERLIGHT, "choose-k", *pair, "-t", 2, "-o", folder],
            bacterium_is_right,
        ),
        Job(
            f"the workflow, {PLATE} bacteria",
            lambda folder: workflow(folder, pair, PLATE),
            lambda folder: all(bacterium_is_right(folder / f"results/samples/s{n}") for n in range(PLATE)),
            PLATE,
        ),
    ]
    return Case(jobs, DEFAULT_KS, 2, pair, pair)


def histogram_case(
    name: str,
    ks: Sequence[int],
    threads: int,
    inputs: Sequence[Path],
    ntcard_inputs: Sequence[Path],
    check: Callable[[Path, Sequence[int]], bool],
    *options: str,
) -> Case:
    """`histogram` as it is by default, and then taking the samples of sites and reads as well."""

    def job(label: str, *more: str) -> Job:
        arguments: Command = [*inputs, "-k", ",".join(map(str, ks)), "-t", threads, *options, *more]
        return Job(
            label,
            lambda folder: [*KMERLIGHT, "histogram", *arguments, "-o", folder],
            lambda folder: check(folder, ks) and (not more or samples_are_right(folder)),
        )

    jobs = [job(name), job("the same with `--evidence`", "--evidence")]
    return Case(jobs, ks, threads, ntcard_inputs, inputs)


def histograms_are_right(folder: Path, ks: Sequence[int] = (21,), most: float = MOST_RMS_ERROR) -> bool:
    return all(
        _summary(folder, k)["total_kmers"] == sum(i * count for i, count in exact_histogram(k).items())
        and rms_error(read_bins(folder / f"k{k}.hist"), exact_histogram(k)) < most
        for k in ks
        if k in JUDGED_KS
    )


def large_histograms_are_right(folder: Path, ks: Sequence[int]) -> bool:
    return all(_summary(folder, k)["total_kmers"] == large_genome.total_kmers(k) for k in ks) and all(
        abs(_summary(folder, k)["distinct_kmers"] / large_genome.expected_distinct(k) - 1)
        < MOST_DISTINCT_ERROR
        for k in ks
        if k >= 21
    )


def choice_is_right(folder: Path) -> bool:
    profile = json.loads((folder / "k21.profile.json").read_text())
    return (
        (folder / "best_k.txt").read_text().strip().isdigit()
        and profile["status"] == "ok"
        and abs(profile["genome_size"] / workload.GENOME_SIZE - 1) < MOST_SIZE_ERROR
        and histograms_are_right(folder)
    )


def bacterium_is_right(folder: Path) -> bool:
    """Its genome, and at every k the total that reads of 150 bases hold."""
    choice, reads = json.loads((folder / "choice.json").read_text()), _summary(folder, 21)["reads"]
    profile = json.loads((folder / "k21.profile.json").read_text())
    return (
        (choice["status"], profile["ploidy"]) == ("ok", 1)
        and abs(profile["genome_size"] / workload.BACTERIUM_SIZE - 1) < 0.01
        and all(_summary(folder, k)["total_kmers"] == reads * (151 - k) for k in DEFAULT_KS)
        and samples_are_right(folder)
    )


def kept_mb(results: Path) -> float:
    """A file with several names counts once, as it does on the disk."""
    files = [path.stat() for path in results.rglob("*") if path.is_file()]
    return sum({file.st_ino: file.st_size for file in files}.values()) / 1e6


def figures_of(folder: Path) -> dict[str, bytes]:
    """The files that the workflow and `choose-k` must write alike. The others hold the sample's name."""
    names = "k*.hist", "k*.json", "best_k.txt", "histograms.dat", "sample.*s", "library.json"
    return {path.name: path.read_bytes() for name in names for path in folder.glob(name)}


def samples_are_right(folder: Path) -> bool:
    """Whether the samples of sites and of reads were taken, and from all the reads."""
    evidence = load_evidence(folder)
    return evidence is not None and evidence.library.bases == _summary(folder, 21)["bases"]


def choice_and_samples_are_right(folder: Path) -> bool:
    return choice_is_right(folder) and samples_are_right(folder)


def _summary(folder: Path, k: int) -> dict[str, float]:
    summary: dict[str, float] = json.loads((folder / f"k{k}.json").read_text())
    return summary


def standard_case(name: str, ks: Sequence[int], threads: int, *options: str) -> Case:
    whole = [workload.fastq()]
    split = workload.halves() if threads > 1 else whole
    return histogram_case(name, ks, threads, whole, split, histograms_are_right, *options)


def large_case() -> Case:
    pair = workload.large_pair()
    case = histogram_case("11 k, large genome", SWEEP, 2, pair, pair, large_histograms_are_right)
    return dataclasses.replace(case, most_runs=2)


def bam_case() -> Case:
    return histogram_case(
        "k = 21, BAM", [21], 2, [workload.bam()], workload.bam_halves(), histograms_are_right
    )


CASES: dict[str, Callable[[], Case]] = {
    "bacteria": bacteria,
    "choose-k": whole_job,
    "sweep": functools.partial(standard_case, "11 k, plain FASTQ", SWEEP, 2),
    "one-k": functools.partial(standard_case, "k = 21, one thread", [21], 1),
    "large": large_case,
    "numpy": functools.partial(standard_case, "11 k, without numba", SWEEP, 2, "--engine=numpy"),
    "bam": bam_case,
}
DEFAULT_ROWS = ["bacteria", "choose-k", "sweep", "one-k", "large", "tiny", "kmc", "errors", "start-up"]


def compare(case: Case, runs: int, out: Path, verdicts: Verdicts) -> dict[str, Cost]:
    """Our runs lie on both sides of ntCard's, so that a drift in the machine's speed touches both."""
    runs = int(min(runs, case.most_runs))
    results: dict[Job, list[tuple[Cost, bool]]] = {job: [] for job in case.jobs}
    kept: dict[Job, float] = {}
    figures: dict[str, bytes] = {}  # of the case's first job

    def run_ours(times: int) -> None:
        timed(["wc", "-l", *case.inputs])  # into the page cache
        for job in list(case.jobs) * times:
            with tempfile.TemporaryDirectory(dir=out) as folder:
                cost, right = timed(job.start(Path(folder))), job.check(Path(folder))
                figures.update({} if figures else figures_of(Path(folder)))
                right &= all(figures_of(each) == figures for each in Path(folder).glob("results/samples/*"))
                results[job].append((cost, right))
                kept[job] = kept_mb(Path(folder, "results")) / job.samples

    run_ours(runs // 2)
    timed(["wc", "-l", *case.ntcard_inputs])
    ks = ",".join(map(str, case.ks))
    ntcard = timed(["ntcard", f"-t{case.threads}", f"-k{ks}", "-p", out / "ntcard", *case.ntcard_inputs])
    run_ours(runs - runs // 2)
    costs = {job.name: typical([cost for cost, _ in outcomes]) for job, outcomes in results.items()}
    for job, outcomes in results.items():
        cost = costs[job.name]
        verdict = verdicts.judge(all(right for _, right in outcomes), job.name)
        peer = Cost(job.samples * ntcard.wall, job.samples * ntcard.cpu, ntcard.memory)
        print_row(
            job.name, *cost.cells(), *peer.cells(), f"{peer.wall / cost.wall:.1f}x", _floor(job.name), verdict
        )
        if kept[job]:
            verdict = verdicts.judge(kept[job] <= MOST_KEPT_MB, f"the disk kept by {job.name}")
            print_row(
                f"it keeps {kept[job]:.0f} MB for each sample", *[""] * 7, f"{MOST_KEPT_MB} MB", verdict
            )
    return costs


def _floor(job: str) -> str:
    return f"{BASELINES['speed'][job]}x" if job in BASELINES["speed"] else ""


def compare_tiny_samples(runs: int, out: Path) -> None:
    """The workflow's run stops the benchmark if any sample's size is wrong."""
    command: Command = [
        *KMERLIGHT,
        "choose-k",
        write_tiny_sample(out / "tiny_sample.fa", 0),
        "-t1",
        "-o",
        out / "one",
    ]
    alone = [timed(command) for _ in range(runs)]
    each = run_seconds(TINY_SAMPLES, cores=2).cpu / TINY_SAMPLES
    one = typical(alone + [timed(command) for _ in range(runs)]).cpu
    print_head("CPU s", "the workflow, for each", "`choose-k` on one", "ratio", "ceiling")
    most = BASELINES["costs"]["CPU time of a tiny sample, over that of choose-k"]
    print_row(f"{TINY_SAMPLES} tiny samples", f"{each:.2f}", f"{one:.2f}", f"{each / one:.2f}", most)


def print_cost_of_samples(taken: Cost, left_out: Cost) -> None:
    print_head("added to `choose-k` by", "wall", "CPU", "peak MB")
    times = (f"{ratio - 1:+.0%}" for ratio in (taken.wall / left_out.wall, taken.cpu / left_out.cpu))
    print_row("the samples of sites and reads", *times, f"{taken.memory - left_out.memory:+.0f}")


def compare_with_kmc(runs: int, out: Path, verdicts: Verdicts) -> None:
    pair = workload.gzipped_pair()
    timed(["wc", "-l", *pair])
    theirs, exact = workload.time_kmc(pair, 21, 2)
    command: Command = [*KMERLIGHT, "histogram", *pair, "-k21", "-t2", "-o", out / "beside_kmc"]
    ours = typical([timed(command) for _ in range(runs)])
    right = rms_error(read_bins(out / "beside_kmc/k21.hist"), exact) < MOST_RMS_ERROR
    print_head("job", *COLUMNS, *(f"KMC's {name}" for name in COLUMNS), "speed", "result")
    speed, verdict = f"{theirs.wall / ours.wall:.1f}x", verdicts.judge(right, "beside KMC")
    print_row("k = 21, gzipped pair", *ours.cells(), *theirs.cells(), speed, verdict)


def compare_errors(out: Path, verdicts: Verdicts) -> None:
    """ntCard has no seed."""
    ks = ",".join(map(str, JUDGED_KS))
    timed(["ntcard", "-t2", f"-k{ks}", "-p", out / "errors", *workload.halves()])
    titles = f"RMS error, mean of {SEEDS} seeds", "worst seed", "ntCard", "worst F0", "worst f1"
    print_head("sketch", "k", *titles, "result")
    for name, options, most in (
        ("full", [], MOST_RMS_ERROR),
        ("light", [f"--counters={LIGHT_COUNTERS}"], MOST_LIGHT_RMS_ERROR),
    ):
        folders = [out / f"{name}{seed}" for seed in range(SEEDS)]
        for seed, folder in enumerate(folders):
            timed(
                [*KMERLIGHT, "histogram", workload.fastq(), "-k", ks, "--seed", seed, *options, "-o", folder]
            )
        for k in JUDGED_KS:
            exact = exact_histogram(k)
            bins = [read_bins(folder / f"k{k}.hist") for folder in folders]
            errors = [rms_error(each, exact) for each in bins]
            figures = (
                statistics.mean(errors),
                max(errors),
                rms_error(read_bins(out / f"errors_k{k}.hist"), exact),
                max(abs(_summary(each, k)["distinct_kmers"] / sum(exact.values()) - 1) for each in folders),
                max(abs(each[1] / exact[1] - 1) for each in bins),
            )
            right = all(histograms_are_right(folder, [k], most) for folder in folders)
            verdict = verdicts.judge(right, f"the {name} sketch's errors at k = {k}")
            print_row(name, k, *(f"{figure:.2%}" for figure in figures), verdict)


def on_one_read(out: Path) -> Command:
    (out / "tiny.fq").write_text(f"@read\n{'ACGGT' * 20}\n+\n{'I' * 100}\n")
    return [*KMERLIGHT, "histogram", out / "tiny.fq", "-k21", "-o", out / "tiny"]


def start_up(out: Path) -> None:
    print_head("start-up", "wall s")
    for name, command in (
        ("`--help`", [*KMERLIGHT, "--help"]),
        ("`histogram` on one read", on_one_read(out)),
    ):
        print_row(name, f"{typical([timed(command) for _ in range(5)]).wall:.2f}")
    first = timed(["env", f"NUMBA_CACHE_DIR={out / 'empty'}", *on_one_read(out)])
    print_row("the same the first time, which compiles", f"{first.wall:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choices = [*CASES, "tiny", "errors", "start-up", "kmc"]
    parser.add_argument(
        "--rows", nargs="+", choices=choices, default=DEFAULT_ROWS, help="%(default)s if not given"
    )
    parser.add_argument("--runs", type=int, default=3, help="of each Kmerlight job; the median is shown")
    parser.add_argument(
        "--work", type=Path, default=workload.WORK, help="where the workloads are made and kept"
    )
    arguments = parser.parse_args()
    workload.WORK = arguments.work.absolute()
    require("ntcard", "kmc")
    cases, verdicts = [CASES[row]() for row in arguments.rows if row in CASES], Verdicts()
    for package in kmerlight, kmerlight_reference:
        compileall.compile_dir(package.__path__[0], quiet=1)  # as pip does when it installs
    with tempfile.TemporaryDirectory(dir=workload.WORK) as scratch:
        out = Path(scratch)
        (out / "tiny.fa").write_text(">read\nACGT\n")
        timed([*on_one_read(out), "--evidence"])  # so that no timed run compiles
        timed([*KMERLIGHT, "histogram", out / "tiny.fa", "-k1", "-o", out / "tiny"])
        if cases:
            print_head("job", *COLUMNS, *(f"ntCard's {name}" for name in COLUMNS), "speed", "floor", "result")
        costs: dict[str, Cost] = {}
        for case in cases:
            costs |= compare(case, arguments.runs, out, verdicts)
        if CHOOSE_K in costs:
            print_cost_of_samples(costs[CHOOSE_K], costs[WITHOUT_SAMPLES])
        if "tiny" in arguments.rows:
            compare_tiny_samples(arguments.runs, out)
        if "kmc" in arguments.rows:
            compare_with_kmc(arguments.runs, out, verdicts)
        if "errors" in arguments.rows:
            compare_errors(out, verdicts)
        if "start-up" in arguments.rows:
            start_up(out)
    verdicts.close()


if __name__ == "__main__":
    main()
