"""What the workflow costs on top of `kmerlight choose-k`, and how long it takes to plan many samples.

python -m benchmarks.workflow_overhead READS... [-k KS] [--cores N]
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from kmerlight import snakefile
from kmerlight.pipeline.settings import parse_ks


def workflow_overhead(
    reads: Sequence[Path], ks: Sequence[int], cores: int, scratch: Path
) -> tuple[float, float]:
    """The wall seconds of `choose-k` and of the workflow, for one sample. Both must give the same table."""
    paths, k_list = [str(Path(path).resolve()) for path in reads], ",".join(map(str, ks))
    scratch.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        folder = Path(name)
        command = _seconds(
            folder, "kmerlight", "choose-k", *paths, "-k", k_list, "-t", str(cores), "-o", "direct"
        )
        workflow = _run_workflow(
            folder, [("sample", path) for path in paths], f"ks={k_list}", f"--cores={cores}"
        )
        if (
            len(
                {
                    (folder / part / "histograms.dat").read_text()
                    for part in ("direct", "results/samples/sample")
                }
            )
            > 1
        ):
            raise RuntimeError("the workflow and choose-k disagree")
    return command, workflow


def dry_run_seconds(samples: int, scratch: Path) -> float:
    """The wall seconds of a dry run with the default config, for so many samples of two files each."""
    rows = [(f"sample{i}", f"sample{i}_{mate}.fq.gz") for i in range(samples) for mate in (1, 2)]
    scratch.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        for _, path in rows:
            Path(name, path).touch()
        return _run_workflow(Path(name), rows, "--dry-run")


def _run_workflow(folder: Path, rows: Sequence[tuple[str, str]], *more: str) -> float:
    with open(folder / "samples.csv", "w", encoding="utf-8", newline="") as sheet:
        csv.writer(sheet).writerows([("sample", "reads"), *rows])
    return _seconds(folder, "snakemake", "-s", str(snakefile()), "--config", "samples=samples.csv", *more)


def _seconds(folder: Path, *command: str) -> float:
    start = time.perf_counter()
    result = subprocess.run([sys.executable, "-m", *command], cwd=folder, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{result.stderr[-2000:]}")
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reads", type=Path, nargs="+")
    parser.add_argument("-k", dest="ks", type=parse_ks, default="15,21,27,31,41,51,61,63,71,81,91")
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    scratch = Path(tempfile.gettempdir())
    command, workflow = workflow_overhead(arguments.reads, arguments.ks, arguments.cores, scratch)
    print(f"choose-k {command:.1f} s, workflow {workflow:.1f} s: {workflow / command:.2f} times")
    print(f"a dry run of 1,000 samples {dry_run_seconds(1000, scratch):.1f} s")


if __name__ == "__main__":
    main()
