"""The grade of an assembly from sketches, beside that from exact k-mer sets.

python -m benchmarks.compare.assemblies [SEEDS]
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from kmerlight_reference.compare import identity

from benchmarks.common import check, print_table
from benchmarks.simulation.counting import K, count_kmers, counts_in, sketch
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.reads import Codes, Simulator
from kmerlight.compare.assembly import GradingReads, grade_assembly
from kmerlight.compare.grade import Grade
from kmerlight.compare.union import SketchExtract
from kmerlight.sketch.settings import Settings

DEPTH = 40
ASSEMBLED = {25: 1.0, 30: 0.8, 35: 0.9, 40: 0.95, 45: 0.99, 50: 1.0}  # by QV, the share of the genome
DEFAULT = Settings().counters
LARGER = 4 * DEFAULT
QV_TOLERANCE, COMPLETENESS_TOLERANCE, LEAST_HELD = 0.5, 0.002, 0.9


@dataclass(frozen=True)
class Trial:
    aim: int  # the QV that the assembly's errors were drawn for
    counters: int
    grade: Grade
    qv: float  # exact
    completeness: float

    @property
    def errors(self) -> tuple[float, float]:
        return self.grade.qv - self.qv, self.grade.completeness - self.completeness

    @property
    def holds_truth(self) -> tuple[bool, bool]:
        return (
            self.grade.qv_low <= self.qv <= (self.grade.qv_high or np.inf),
            abs(self.errors[1]) <= 1.96 * self.grade.completeness_se,
        )


def trials(haplotypes: list[Codes], simulator: Simulator, seeds: int) -> Iterator[Trial]:
    """The assemblies are of the first haplotype. Each seed is a new draw of the sketch's sample."""
    reads = simulator.reads(haplotypes, DEPTH * len(haplotypes))
    in_reads, genome = count_kmers(reads), haplotypes[0]
    assemblies, exact = {}, {}
    for aim, share in ASSEMBLED.items():
        assemblies[aim] = simulator.mutate(genome[: int(share * len(genome))], 10 ** (-aim / 10))
        kmers, copies = count_kmers(assemblies[aim])
        read = counts_in(kmers, in_reads)
        exact[aim] = -10 * np.log10(1 - identity(copies[read > 0].sum() / copies.sum(), K)), read

    for counters in [DEFAULT] * seeds + [LARGER] * (seeds // 3):
        settings = Settings(counters, seed=int(simulator.rng.integers(2**31)))
        sketched = GradingReads.of("reads", sketch(reads, settings))
        for aim, (qv, read) in exact.items():
            if counters == DEFAULT or aim >= 45:
                grade = grade_assembly(
                    sketched, [SketchExtract.of("assembly", sketch(assemblies[aim], settings))]
                )
                held, trusted = (
                    np.count_nonzero(each >= grade.trusted_count) for each in (read, in_reads[1])
                )
                yield Trial(aim, counters, grade, qv, float(held / trusted))


def main(seeds: int = 6) -> None:
    simulator, person = Simulator(1), human(2_000_000)
    genomes = [[bacterium("DH1")], [bacterium("G27")], [person, simulator.mutate(person, 0.005)]]
    done = [trial for haplotypes in genomes for trial in trials(haplotypes, simulator, seeds)]

    rows, rms, worst = [], {}, {}
    for key in sorted({(trial.counters, trial.aim) for trial in done}):
        own = [trial for trial in done if (trial.counters, trial.aim) == key]
        qv, completeness = np.abs([trial.errors for trial in own]).T
        rms[key], worst[key] = np.sqrt(np.mean(qv**2)), qv.max()
        within = f"{np.sum(qv <= QV_TOLERANCE)} of {len(own)}"
        rows.append((*key, f"{rms[key]:.2f}", f"{worst[key]:.2f}", within, f"{completeness.max():.4f}"))
    print_table(["counters", "QV", "RMS error", "worst", "within 0.5", "completeness: worst error"], rows)

    # A default sketch holds about a hundred wrong k-mers at QV 50, so chance alone moves one trial by 0.4.
    largest = {aim: worst[counters, aim] for counters, aim in sorted(worst)}
    completeness = max(abs(trial.errors[1]) for trial in done)
    held = np.mean([trial.holds_truth for trial in done], axis=0)
    met = [
        check("RMS error of QV within 0.5", f"{max(rms.values()):.2f}", max(rms.values()) <= QV_TOLERANCE),
        check(
            "every QV within 0.5, from 45 on in the larger sketch",
            f"{max(largest.values()):.2f}",
            max(largest.values()) <= QV_TOLERANCE,
        ),
        check("completeness within 0.002", f"{completeness:.4f}", completeness <= COMPLETENESS_TOLERANCE),
        check(f"90% of {len(done)} intervals of QV hold the truth", f"{held[0]:.1%}", held[0] >= LEAST_HELD),
        check("and those of completeness", f"{held[1]:.1%}", held[1] >= LEAST_HELD),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
