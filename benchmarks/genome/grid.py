"""Profiles of a seeded grid of made-up samples, against their truth."""

import argparse
import statistics
import sys
import time
from dataclasses import dataclass

from benchmarks.genome.common import check, print_table
from benchmarks.genome.samples import Sample, grid
from benchmarks.genome.simulation import simulate
from kmerlight.genome.profile import profile_genome
from kmerlight.genome.results import GenomeProfile

UNDISGUISED = "the same, without contaminants in disguise"


@dataclass(frozen=True)
class Outcome:
    sample: Sample
    size: float
    profile: GenomeProfile
    seconds: float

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


def summarise(outcomes: list[Outcome]) -> dict[str, tuple[int, int]]:
    """Each measure as so many of so many."""
    fair = [o for o in outcomes if not o.sample.contaminant_in_disguise]
    clean = [o for o in fair if o.sample.clean and o.sample.coverage >= 10]
    ordinary = [o for o in clean if o.sample.ploidy <= 2 and o.sample.heterozygosity <= 0.02]
    measures = {
        "ok": [o.ok for o in outcomes],
        "ok while over 10% off": [o.wrong for o in outcomes],
        UNDISGUISED: [o.wrong for o in fair],
        "clean, 10x or more: ok": [o.ok for o in clean],
        "of those, haploids and diploids to 2%: ok": [o.ok for o in ordinary],
        "interval holds the truth": [o.held for o in outcomes if o.profile.genome_size],
    }
    return {name: (sum(marks), len(marks)) for name, marks in measures.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2028)
    parser.add_argument("--count", type=int, default=300)
    arguments = parser.parse_args()
    given: list[Outcome] = []
    inferred: list[Outcome] = []
    for sample in grid(arguments.seed, arguments.count):
        histogram, size = simulate(sample)
        for outcomes, ploidy in (given, sample.ploidy), (inferred, None):
            started = time.process_time()
            profile = profile_genome(histogram, ploidy=ploidy)
            outcomes.append(Outcome(sample, size, profile, time.process_time() - started))
            if outcomes[-1].wrong:
                print(f"{outcomes[-1].error:.0%} off with ploidy {ploidy or 'auto'}: {sample}", flush=True)

    modes = {"ploidy given": given, "ploidy inferred": inferred}
    summaries = [summarise(outcomes) for outcomes in modes.values()]
    rows = [[name, *(_share(*summary[name]) for summary in summaries)] for name in summaries[0]]
    errors = [statistics.median(o.error for o in outcomes if o.ok) for outcomes in modes.values()]
    seconds = [[o.seconds for o in outcomes] for outcomes in modes.values()]
    rows.append(["median size error when ok", *(f"{error:.1%}" for error in errors)])
    rows.append(
        ["CPU time, median and most", *(f"{statistics.median(s):.2f}, {max(s):.1f} s" for s in seconds)]
    )
    print_table(["", *modes], rows)

    results = []
    for mode, summary in zip(modes, summaries, strict=True):
        wrong, held = summary[UNDISGUISED], summary["interval holds the truth"]
        results.append(
            check(f"{mode}: under 1% wrong, disguises aside", _share(*wrong), wrong[0] < 0.01 * wrong[1])
        )
        results.append(check(f"{mode}: 90% of intervals hold", _share(*held), held[0] >= 0.9 * held[1]))
    clean = summaries[0]["clean, 10x or more: ok"]
    results.append(check("ploidy given: 90% of clean ok", _share(*clean), clean[0] >= 0.9 * clean[1]))
    return 0 if all(results) else 1


def _share(some: int, of: int) -> str:
    return f"{some} of {of} ({some / max(of, 1):.1%})"


if __name__ == "__main__":
    sys.exit(main())
