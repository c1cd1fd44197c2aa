"""Mixed samples are found, with their share, and pure ones never are. Needs the real genomes of Debian."""

import argparse
import itertools
import math
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.baselines import check_at_most, check_cases
from benchmarks.common import print_table
from benchmarks.genome.from_reads import profile_files
from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.libraries import two_individuals, two_strains
from benchmarks.simulation.reads import Codes, Simulator
from benchmarks.simulation.samples import Sample, simulate_reads
from kmerlight import GenomeProfile
from kmerlight.genome.inference import infer_genome
from kmerlight.genome.sample_genome import OtherOrganism

PURE_SAMPLES = 200
# By ploidy: the shares, and the rates at which the two differ.
MIXTURES = {
    1: ((0.05, 0.1, 0.2, 0.3, 0.4, 0.45), (0.0005, 0.005, 0.04)),
    2: ((0.1, 0.25, 0.4), (0.001, 0.01)),
}


def stretch(lab: Simulator, length: int, of_human: bool) -> Codes:
    source = human(23_000_000, 0) if of_human else bacterium(str(lab.rng.choice(["DH1", "N315", "G27"])))
    return source[lab.rng.integers(len(source) - length) :][:length]


def mixed(seed: int, ploidy: int, share: float, rate: float) -> tuple[GenomeProfile, float]:
    """At 60x in all. Its profile, and its true size."""
    lab = Simulator([seed, ploidy, round(100 * share), round(1e4 * rate)])
    genome = stretch(lab, 1_500_000 if rate < 0.001 else 400_000, ploidy == 2)
    known = (
        two_strains(lab, genome, share, rate, 60)
        if ploidy == 1
        else two_individuals(lab, genome, share, rate)
    )
    return profile_files(known.files), len(genome)


def pure_reads(seed: int, number: int) -> tuple[Sample, Codes]:
    """Return a sample with the faults that could pass for a mixture, and its reads."""
    lab = Simulator([seed, number])
    random = lab.rng

    def sometimes(chance: float, low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high))) * (random.random() < chance)

    ploidy, depth = int(random.choice([1, 1, 1, 1, 2, 2, 2, 3, 4])), sometimes(1, 25, 300)
    sample = Sample(
        size=int(min(300_000, 12e6 / depth)),
        ploidy=ploidy,
        coverage=depth / ploidy,
        heterozygosity=sometimes(ploidy > 1, 0.0005, 0.02),
        repeats=sometimes(0.7, 0.02, 0.4),
        repeat_divergence=sometimes(0.8, 0.005, 0.08),
        error_rate=sometimes(1, 0.001, 0.015),
        duplicates=sometimes(0.3, 0.05, 0.4),
        unevenness=sometimes(0.4, 0.05, 0.3),
        gc_bias=sometimes(0.5, 0.05, 0.5),
        prone_sites=sometimes(0.5, 0.001, 0.03),
        prone_rate=sometimes(1, 0.002, 0.01),
        motif_errors=sometimes(0.3, 0.01, 0.15),
        seed=int(random.integers(2**32)),
    )
    genome = stretch(lab, sample.size, ploidy > 1 or number % 4 == 0) if number % 2 else None
    reads, _ = simulate_reads(sample, lab, genome=genome)
    return sample, np.asarray(random.permutation(reads))


def pure(seed: int, number: int) -> tuple[Sample, float | None, OtherOrganism | None]:
    """Return such a sample, with any second strain's share and any other organism that was found in it."""
    sample, reads = pure_reads(seed, number)
    genome = infer_genome(sample_reads(reads))
    return sample, genome.minor_share, genome.other_organism


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2031)
    seed = parser.parse_args().seed
    cases = [
        (p, *case) for p, (shares, rates) in MIXTURES.items() for case in itertools.product(shares, rates)
    ]
    with ProcessPoolExecutor() as pool:
        profiles = pool.map(mixed, itertools.repeat(seed), *zip(*cases, strict=True))
        alarms = [
            each for each in pool.map(pure, itertools.repeat(seed), range(PURE_SAMPLES)) if any(each[1:])
        ]
    rows, faults, share_errors, size_errors = [], {}, [], []
    for (ploidy, share, rate), (profile, size) in zip(cases, profiles, strict=True):
        name, error = f"{ploidy}n, {share:.0%}, {rate:.2%} apart", (profile.genome_size or 0) / size - 1
        rows.append([name, profile.status, profile.ploidy, profile.minor_share, f"{error:+.1%}"])
        faults[name] = ["not found"] * (not profile.minor_share) + ["the ploidy"] * (profile.ploidy != ploidy)
        share_errors.append(abs((profile.minor_share or share) - share))
        size_errors.append(abs(error))
    print_table(["mixture", "status", "ploidy", "share found", "size"], rows)
    for sample, strain, organism in alarms:
        print(f"{organism or f'a second strain of {strain}'} in {sample}")
    results = [
        check_cases("mixtures", faults),
        check_at_most("mixtures", "the worst error of a share", max(share_errors), ".3f"),
        check_at_most("mixtures", "the worst size error", max(size_errors)),
        check_at_most(
            "mixtures", "pure samples that are called mixed", sum(bool(each[1]) for each in alarms), "d"
        ),
        check_at_most("mixtures", "pure samples that are called mixed or contaminated", len(alarms), "d"),
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
