"""Profiles of a seeded grid of made-up samples, against their truth."""

import argparse
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from benchmarks.baselines import BASELINES
from benchmarks.common import check, goal, print_table
from benchmarks.genome.from_reads import profile_files
from benchmarks.simulation.grids import grid, grid_of_reads
from benchmarks.simulation.reads import Simulator
from benchmarks.simulation.samples import Sample, simulate_reads
from benchmarks.simulation.spectra import simulate
from kmerlight import GenomeProfile, profile_genome
from kmerlight.pipeline.settings import default_threads

WRONG = "the same, without contaminants that nothing could show"
CLEAN = "clean, 10x or more: ok"
HELD = "the interval holds the truth"
FEWER_IS_BETTER = "ok while over 10% off", WRONG, "ok with too high a ploidy"
MODES = (
    "histogram, ploidy given",
    "histogram, ploidy inferred",
    "reads, ploidy inferred",
)
SEED, COUNT = 2031, 300  # of the grids that have a baseline
SLACK = 1  # samples: another processor's rounding may tip a close case


@dataclass(frozen=True)
class Outcome:
    sample: Sample
    size: float
    profile: GenomeProfile
    fair: bool  # the data could show all that is in the sample

    @property
    def ok(self) -> bool:
        return self.profile.status == "ok"

    @property
    def error(self) -> float:
        return abs((self.profile.genome_size or 0) / self.size - 1)

    @property
    def wrong(self) -> bool:
        return self.ok and self.error > 0.1

    @property
    def held(self) -> bool:
        return (self.profile.genome_size_low or 0) <= self.size <= (self.profile.genome_size_high or 0)


def from_histogram(sample: Sample) -> dict[str, Outcome]:
    histogram, size = simulate(sample)
    return {
        mode: Outcome(
            sample, size, profile_genome(histogram, ploidy=ploidy), not sample.contaminant_in_disguise
        )
        for mode, ploidy in zip(MODES[:2], (sample.ploidy, None), strict=True)
    }


def from_reads(sample: Sample) -> dict[str, Outcome]:
    lab = Simulator(sample.seed)
    reads, size = simulate_reads(sample, lab)
    profile = profile_files({"reads.fa": lab.rng.permutation(reads)})
    return {MODES[2]: Outcome(sample, size, profile, not sample.contaminant_is_twin)}


def summarise(outcomes: list[Outcome]) -> dict[str, tuple[int, int]]:
    """Each measure as so many of so many."""
    clean = [o for o in outcomes if o.sample.clean and o.sample.coverage >= 10]
    ordinary = [o for o in clean if o.sample.ploidy <= 2 and o.sample.heterozygosity <= 0.02]
    measures = {
        "ok": [o.ok for o in outcomes],
        "ok while over 10% off": [o.wrong for o in outcomes],
        WRONG: [o.wrong for o in outcomes if o.fair],
        "ok with too high a ploidy": [o.ok and (o.profile.ploidy or 0) > o.sample.ploidy for o in outcomes],
        CLEAN: [o.ok for o in clean],
        "of those, haploids and diploids to 2%: ok": [o.ok for o in ordinary],
        HELD: [o.held for o in outcomes if o.profile.genome_size],
    }
    return {name: (sum(marks), len(marks)) for name, marks in measures.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--count", type=int, default=COUNT)
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--plain", action="store_true", help="without GC bias, trailing errors or plasmids")
    kind.add_argument("--reads", action="store_true", help="make reads, and take the samples of them too")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(default_threads()) as pool:
        if arguments.reads:
            done = list(pool.map(from_reads, grid_of_reads(arguments.seed, arguments.count)))
        else:
            done = list(
                pool.map(from_histogram, grid(arguments.seed, arguments.count, plain=arguments.plain))
            )
    modes = {mode: [each[mode] for each in done] for mode in done[0]}
    for mode, outcomes in modes.items():
        for outcome in filter(lambda outcome: outcome.wrong, outcomes):
            print(f"{outcome.error:.0%} off, {mode}: {outcome.sample}")

    summaries = [summarise(outcomes) for outcomes in modes.values()]
    rows = [[name, *(_share(*summary[name]) for summary in summaries)] for name in summaries[0]]
    errors = [statistics.median(o.error for o in outcomes if o.ok) for outcomes in modes.values()]
    rows.append(["median size error when ok", *(f"{error:.1%}" for error in errors)])
    print_table(["", *modes], rows)

    for mode, summary in zip(modes, summaries, strict=True):
        wrong, held = summary[WRONG], summary[HELD]
        goal(f"{mode}: under 1% wrong", _share(*wrong), wrong[0] < 0.01 * wrong[1])
        goal(f"{mode}: 90% of intervals hold", _share(*held), held[0] >= 0.9 * held[1])
    clean, least = summaries[0][CLEAN], 0.95 if arguments.reads else 0.9
    goal(f"{next(iter(modes))}: {least:.0%} of clean ok", _share(*clean), clean[0] >= least * clean[1])
    if (arguments.seed, arguments.count, arguments.plain) != (SEED, COUNT, False):
        print("skipped the check against the baseline, which is of other grids")
        return 0
    behind = [each for pair in zip(modes, summaries, strict=True) for each in steps_back(*pair)]
    return 0 if check("no figure is behind the baseline", "; ".join(behind) or "none is", not behind) else 1


def steps_back(mode: str, summary: dict[str, tuple[int, int]]) -> list[str]:
    behind = []
    for measure, (some, _) in summary.items():
        before = BASELINES["grid"][mode][measure]
        if (some - before if measure in FEWER_IS_BETTER else before - some) > SLACK:
            behind.append(f"{mode}, {measure}: {some} for {before}")
    return behind


def _share(some: int, of: int) -> str:
    return f"{some} of {of} ({some / max(of, 1):.1%})"


if __name__ == "__main__":
    sys.exit(main())
