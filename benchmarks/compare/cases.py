"""`assess` and `compare` on the assemblies that people really have, against their truth.

python -m benchmarks.compare.cases [SEEDS]
"""

import itertools
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.baselines import check_cases
from benchmarks.common import print_table
from benchmarks.simulation import assemblies
from benchmarks.simulation.assemblies import ASSEMBLIES, KnownAssembly
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.reads import Simulator
from kmerlight import KmerlightError, assess_assembly, compare_samples

TOLERANCES = {"false_duplication": 0.03, "qv": 1.5, "completeness": 0.02, "a_in_b": 0.02}
RELATIVE_TOLERANCE = 0.1  # of a length or a depth
WHICH_WAY = {"reads_share_errors": 1, "reads_skip_sequence": -1}  # the figure may then err
BACTERIAL = {
    assemblies.own_long_reads,
    assemblies.very_deep,
    assemblies.gc_dropout,
    assemblies.deep_plasmid,
    assemblies.lost_plasmid,
}

Outcome = tuple[dict[str, float], tuple[str, ...]]  # the error of each figure, and the findings


def judged(known: KnownAssembly) -> Outcome:
    findings: tuple[str, ...]
    with tempfile.TemporaryDirectory() as folder:
        reads = write_sequences(Path(folder, "reads.fq"), known.reads)
        contigs = write_sequences(Path(folder, known.name), known.contigs)
        if "a_in_b" in known.truth:
            (pair,) = compare_samples([contigs, reads], threads=1).pairs
            figures, findings = {"a_in_b": pair.a_in_b, "depth": pair.a_depth_in_b}, ()
        else:
            try:
                grade = assess_assembly(reads, contigs, threads=1)
            except KmerlightError:
                return {}, ("refused",)
            counts = (
                grade.qv_adjusted_high or "reads_skip_sequence" in grade.findings
            )  # any other bound is a miss
            measured = grade.qv_adjusted if counts else None
            figures = vars(grade) | {"qv": measured, "completeness": grade.completeness_adjusted}
            findings = grade.findings
    return {
        name: (figures[name] or 0) - truth if name in TOLERANCES else (figures[name] or 0) / truth - 1
        for name, truth in known.truth.items()
    }, findings


def is_right(known: KnownAssembly, outcome: Outcome) -> bool:
    errors, findings = outcome
    if not known.truth or "refused" in findings:
        return not known.truth and "refused" in findings
    if known.finding not in (None, *findings):
        return False
    if "completeness" in known.truth and set(findings) - {"qv_lower_bound"}:  # these are flawless
        return False
    told = any(errors.get("qv", 0) * WHICH_WAY.get(code, 0) > 0 for code in findings)
    return told or all(
        abs(error) <= TOLERANCES.get(name, RELATIVE_TOLERANCE) for name, error in errors.items()
    )


def trial(make: Callable[..., KnownAssembly], seed: int) -> tuple[Outcome, bool]:
    lab = Simulator(seed)
    if make is assemblies.polished:
        genome = human(12_000_000, 0)
    elif make in BACTERIAL:
        genome = bacterium("DH1")[1_000_000 * seed :][:1_000_000]
    else:
        genome = human(600_000, 4_000_000 * seed)
    known = make(lab, genome)
    outcome = judged(known)
    return outcome, is_right(known, outcome)


def main(seeds: int = 3) -> None:
    cases = list(itertools.product([assemblies.polished, *ASSEMBLIES], range(seeds)))
    with ProcessPoolExecutor(2) as pool:
        trials = dict(zip(cases, pool.map(trial, *zip(*cases, strict=True)), strict=True))
    rows = []
    for make in [*ASSEMBLIES, assemblies.polished]:
        outcomes = [trials[make, seed][0] for seed in range(seeds)]
        worst = [
            f"{name} {max((each[0].get(name, 0) for each in outcomes), key=abs):+.3f}"
            for name in outcomes[0][0]
        ]
        codes = sorted({f"`{code}`" for _, findings in outcomes for code in findings})
        rows.append([f"`{make.__name__}`", ", ".join(worst), ", ".join(codes)])
    print_table(["case", f"worst error of {seeds} seeds", "findings"], rows)
    faults = {
        make.__name__: [f"wrong on seed {seed}" for seed in range(seeds) if not trials[make, seed][1]]
        for make, _ in trials
    }
    sys.exit(not check_cases("assemblies", faults))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
