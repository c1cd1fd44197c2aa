"""The time and memory of `assess` and `compare` on one thread, beside exact counting with KMC.

python -m benchmarks.compare.cost
"""

import json
import math
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from kmerlight_reference.compare import identity

from benchmarks.common import check, print_table
from benchmarks.simulation.counting import K
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.genomes import human
from benchmarks.simulation.reads import Simulator
from benchmarks.sketch.processes import KMERLIGHT, Command, Cost, require, timed

GENOME_LENGTH, DEPTH = 10_000_000, 30
TRUSTED = 5  # reads of a k-mer, for KMC: the valley at this depth
MOST_SECONDS = 3


def write_inputs(folder: Path) -> None:
    """The reads of two individuals 0.5% apart, and an assembly of the first at QV 35."""
    simulator, genome = Simulator(1), human(GENOME_LENGTH)
    write_sequences(folder / "a.fa", simulator.reads([genome], DEPTH))
    write_sequences(folder / "b.fa", simulator.reads([simulator.mutate(genome, 0.005)], DEPTH))
    write_sequences(folder / "assembly.fa", simulator.mutate(genome, 10**-3.5).reshape(-1, 100_000))


def kmc_count(folder: Path, name: str) -> Cost:
    options = [f"-k{K}", "-t1", "-ci1", "-cs65535", "-fa"]
    return timed(["kmc", *options, folder / f"{name}.fa", folder / f"{name}.db", folder])


def kmc_set(folder: Path, first: str, operation: str, second: str, least: int = 1) -> Cost:
    inputs = [each for name in (first, second) for each in (f"{folder / name}.db", f"-ci{least}")]
    return timed(["kmc_tools", "-t1", "simple", *inputs, operation, folder / f"{operation}.db", "-ci1"])


def kmc_totals(folder: Path, name: str, least: int = 1) -> tuple[int, int]:
    """A database's distinct k-mers, and all of them."""
    text = folder / "histogram.txt"
    timed(["kmc_tools", "transform", folder / f"{name}.db", "histogram", text, "-cx65535"])
    bins = [tuple(map(int, line.split())) for line in text.read_text().splitlines()]
    return sum(n for m, n in bins if m >= least), sum(m * n for m, n in bins if m >= least)


def in_turn(*costs: Cost) -> Cost:
    return Cost(sum(c.wall for c in costs), sum(c.cpu for c in costs), max(c.memory for c in costs))


def kmerlight(*arguments: str | Path) -> Command:
    return [*KMERLIGHT, *arguments, "--threads", "1"]


def printed(command: Command) -> Any:
    return json.loads(subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout)


def main(folder: Path) -> None:
    require("kmc", "kmc_tools")
    with ProcessPoolExecutor(1) as apart:  # a command's peak memory would start from ours
        apart.submit(write_inputs, folder).result()
    a, b, assembly = (folder / f"{name}.fa" for name in ("a", "b", "assembly"))
    for reads in (a, b):
        timed(kmerlight("sketch", reads, "-k", str(K), "-o", folder / reads.stem))
    stored_a, stored_b = (folder / name / f"k{K}.sketch" for name in "ab")
    assess, compare = (
        kmerlight("assess", stored_a, "--assembly", assembly),
        kmerlight("compare", stored_a, stored_b),
    )
    qv, found = printed(assess)["qv"], printed(compare)["pairs"][0]["identity"]

    counting = {name: kmc_count(folder, name) for name in ("a", "b", "assembly")}
    stored = {
        "`assess`, from a stored sketch": timed(assess),
        "`compare`, from stored sketches": timed(compare),
    }
    costs = stored | {
        "`assess`, from reads": timed(kmerlight("assess", a, "--assembly", assembly)),
        "KMC, for the QV alone": in_turn(
            counting["a"], counting["assembly"], kmc_set(folder, "assembly", "kmers_subtract", "a")
        ),
        "`compare`, from reads": timed(kmerlight("compare", a, b)),
        "KMC, for the shared k-mers": in_turn(
            counting["a"], counting["b"], kmc_set(folder, "a", "intersect", "b", TRUSTED)
        ),
    }
    print_table(["", "seconds", "CPU seconds", "MB"], [(name, *cost.cells()) for name, cost in costs.items()])

    wrong = kmc_totals(folder, "kmers_subtract")[1] / kmc_totals(folder, "assembly")[1]
    exact_qv = -10 * math.log10(1 - identity(1 - wrong, K))
    shared = kmc_totals(folder, "intersect")[0] / min(kmc_totals(folder, name, TRUSTED)[0] for name in "ab")
    exact, seconds = identity(shared, K), max(cost.cpu for cost in stored.values())
    met = [
        check("QV within 0.5 of KMC's", f"{qv:.2f} for {exact_qv:.2f}", abs(qv - exact_qv) <= 0.5),
        check("identity within 0.1% of KMC's", f"{found:.3%} for {exact:.3%}", abs(found - exact) <= 0.001),
        check("under 3 CPU seconds from stored sketches", f"{seconds:.1f}", seconds < MOST_SECONDS),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
