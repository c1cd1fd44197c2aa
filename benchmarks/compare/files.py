"""The check of a sample's files: what it must catch, and where it must stay silent.

python -m benchmarks.compare.files [TRIALS [FIRST_SEED]]
"""

import sys
from collections import Counter
from collections.abc import Callable

import numpy as np

from benchmarks.common import check, print_table
from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.reads import Codes, Simulator
from kmerlight.compare.stray_files import check_files
from kmerlight.sites.site_sample import EXTRACT_CAPACITY

Case = Callable[[Simulator, list[Codes]], list[Codes]]
"""From an individual's haplotypes to the reads of two files."""

GENOME_LENGTH = 400_000  # enough to fill an extract, which is then the same size as for any genome
HETEROZYGOSITIES = (None, 0.001, 0.005, 0.02)  # None is a haploid


def mates(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    depth, insert = simulator.rng.choice([1, 3, 15, 40]), simulator.rng.choice([160, 400])
    fragments = simulator.fragments(individual, depth * insert / 150, insert, gc_bias=0.3)
    return [simulator.mutate(fragments[:, :150], 0.002), simulator.mutate(3 - fragments[:, :-151:-1], 0.01)]


def unequal_lanes(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    thin = simulator.rng.choice([0.01, 0.1, 0.5, 2, 6])
    return [simulator.reads(individual, 60), simulator.reads(individual, thin, error=0.01)]


def illumina_and_hifi(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    short, long = simulator.rng.choice([3, 15, 40], 2)
    return [simulator.reads(individual, short, gc_bias=1), simulator.reads(individual, long, 12_000, 0.001)]


def illumina_and_nanopore(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    depth, error = simulator.rng.choice([3, 10, 30]), simulator.rng.choice([0.01, 0.05, 0.1])
    return [simulator.reads(individual, 30, gc_bias=1), simulator.reads(individual, depth, 8000, error)]


def duplicated_lanes(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    """Two libraries in which a third or a half of the reads are copies of others."""
    depth, unique, lanes = simulator.rng.choice([0.2, 2, 8, 20]), simulator.rng.choice([2 / 3, 1 / 2]), []
    for _ in range(2):
        rows = simulator.fragments(individual, depth, 150)
        lanes.append(
            simulator.mutate(np.repeat(rows, simulator.rng.geometric(unique, len(rows)), axis=0), 0.003)
        )
    return lanes


def unrelated_species(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    other = [simulator.genome(len(individual[0]))]
    return [simulator.reads(each, 3, 100, 0.01) for each in (individual, other)]


def relative(distances: list[float], depth: float) -> Case:
    """Each haplotype differs by one of these distances from its own in the first individual."""

    def case(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
        distance = simulator.rng.choice(distances)
        other = [simulator.mutate(haplotype, distance) for haplotype in individual]
        return [simulator.reads(each, depth, error=0.005) for each in (individual, other)]

    return case


def half_sibling(simulator: Simulator, individual: list[Codes]) -> list[Codes]:
    other = [*individual[:-1], simulator.mutate(individual[-1], 0.002)]
    return [simulator.reads(each, 15, error=0.005) for each in (individual, other)]


SILENT: dict[str, Case] = {
    "mates, 1x to 40x each": mates,
    "a lane of 60x beside one of 0.01x to 6x": unequal_lanes,
    "Illumina with GC bias beside HiFi, 3x to 40x": illumina_and_hifi,
    "Illumina beside nanopore with 1% to 10% errors": illumina_and_nanopore,
    "libraries with up to half duplicates, 0.3x to 40x": duplicated_lanes,
}
CAUGHT: dict[str, Case] = {
    "an unrelated species at 3x": unrelated_species,
    "a species 3% to 25% apart at 3x": relative([0.03, 0.06, 0.1, 0.15, 0.18, 0.25], 3),
    "an individual 0.2% apart at 15x": relative([0.002], 15),
    "the same, in one haplotype only": half_sibling,
}


def raises_alarm(case: Case, genome: Codes, heterozygosity: float | None, seed: int, engine: str) -> bool:
    simulator = Simulator(seed)
    individual = [genome, simulator.mutate(genome, heterozygosity)] if heterozygosity else [genome]
    extracts = [sample_reads(rows, engine, EXTRACT_CAPACITY).sites for rows in case(simulator, individual)]
    return bool(check_files(dict(zip("ab", extracts, strict=True))))


def main(trials: int = 200, first_seed: int = 0) -> None:
    """`trials` for the silent cases together, and as many for those to catch."""
    genomes = [human(GENOME_LENGTH), bacterium("G27")[:GENOME_LENGTH], bacterium("DH1")[:GENOME_LENGTH]]
    runs, alarms = Counter[str](), Counter[str]()
    for cases in (SILENT, CAUGHT):
        for trial in range(first_seed, first_seed + trials):
            name, turn = list(cases)[trial % len(cases)], trial // len(cases)
            alarm = raises_alarm(cases[name], genomes[turn % 3], HETEROZYGOSITIES[turn % 4], trial, "auto")
            runs[name] += 1
            alarms[name] += alarm
            if alarm != (cases is CAUGHT):
                print(f"wrong: {name}, seed {trial}, heterozygosity {HETEROZYGOSITIES[turn % 4]}", flush=True)
    print_table(["two files", "trials", "alarms"], [(name, runs[name], alarms[name]) for name in runs])
    false, caught = (sum(alarms[name] for name in cases) for cases in (SILENT, CAUGHT))
    met = [check("no false alarm", str(false), not false), check("all caught", str(caught), caught == trials)]
    sys.exit(not all(met))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
