"""Profiles of a seeded grid of made-up samples, against their truth."""

import argparse
import statistics
import sys
from dataclasses import dataclass

import numpy as np

from benchmarks.genome.common import check, print_table
from benchmarks.genome.from_reads import profile_reads
from benchmarks.genome.made_up_reads import simulate_reads
from benchmarks.genome.samples import Sample, grid, grid_of_reads
from benchmarks.genome.simulation import simulate
from kmerlight import GenomeProfile, profile_genome

WRONG = "the same, without contaminants that nothing could show"
CLEAN = "clean, 10x or more: ok"
HELD = "the interval holds the truth"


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


def from_histograms(samples: list[Sample]) -> dict[str, list[Outcome]]:
    modes: dict[str, list[Outcome]] = {"ploidy given": [], "ploidy inferred": []}
    for sample in samples:
        histogram, size = simulate(sample)
        for outcomes, ploidy in zip(modes.values(), (sample.ploidy, None), strict=True):
            profile = profile_genome(histogram, ploidy=ploidy)
            outcomes.append(Outcome(sample, size, profile, not sample.contaminant_in_disguise))
    return modes


def from_reads(samples: list[Sample]) -> dict[str, list[Outcome]]:
    outcomes = []
    for sample in samples:
        random = np.random.default_rng(sample.seed)
        reads, size = simulate_reads(sample, random)
        profile = profile_reads(random.permutation(reads))
        outcomes.append(Outcome(sample, size, profile, not sample.contaminant_is_twin))
    return {"from reads, ploidy inferred": outcomes}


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
    parser.add_argument("--seed", type=int, default=2031)
    parser.add_argument("--count", type=int, default=300)
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--plain", action="store_true", help="without GC bias, trailing errors or plasmids")
    kind.add_argument("--reads", action="store_true", help="make reads, and take the samples of them too")
    arguments = parser.parse_args()
    if arguments.reads:
        modes = from_reads(grid_of_reads(arguments.seed, arguments.count))
    else:
        modes = from_histograms(grid(arguments.seed, arguments.count, plain=arguments.plain))
    for mode, outcomes in modes.items():
        for outcome in filter(lambda outcome: outcome.wrong, outcomes):
            print(f"{outcome.error:.0%} off, {mode}: {outcome.sample}")

    summaries = [summarise(outcomes) for outcomes in modes.values()]
    rows = [[name, *(_share(*summary[name]) for summary in summaries)] for name in summaries[0]]
    errors = [statistics.median(o.error for o in outcomes if o.ok) for outcomes in modes.values()]
    rows.append(["median size error when ok", *(f"{error:.1%}" for error in errors)])
    print_table(["", *modes], rows)

    met = []
    for mode, summary in zip(modes, summaries, strict=True):
        wrong, held = summary[WRONG], summary[HELD]
        met.append(check(f"{mode}: under 1% wrong", _share(*wrong), wrong[0] < 0.01 * wrong[1]))
        met.append(check(f"{mode}: 90% of intervals hold", _share(*held), held[0] >= 0.9 * held[1]))
    clean, least = summaries[0][CLEAN], 0.95 if arguments.reads else 0.9
    met.append(
        check(f"{next(iter(modes))}: {least:.0%} of clean ok", _share(*clean), clean[0] >= least * clean[1])
    )
    return 0 if all(met) else 1


def _share(some: int, of: int) -> str:
    return f"{some} of {of} ({some / max(of, 1):.1%})"


if __name__ == "__main__":
    sys.exit(main())
