"""The foreign share of real genomes' reads, beside a second species or a host, against its truth."""

import argparse
import itertools
import math
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.baselines import check_at_most, check_cases
from benchmarks.common import print_table
from benchmarks.genome.from_reads import profile_files
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.isolates import second_species
from benchmarks.simulation.known import TOLERANCES, KnownSample
from benchmarks.simulation.reads import Codes, Simulator

SPECIES = {
    "E. coli": ("DH1", "MG1655-K12"),
    "S. aureus": ("COL", "N315", "RF122", "JKD6008"),
    "H. pylori": ("G27", "SJM180", "Puno120", "ELS37"),
    "V. cholerae": ("O395",),
}
SHARES = 0.005, 0.015, 0.05, 0.12, 0.25, 0.4
SMALL, WHOLE, LARGEST = 24, 4, 2  # samples of 300 to 800 kb, of a whole bacterium, and of 15 Mb
HOST_LENGTH = 55_000_000
PAIRS = [(pair, share) for pair in itertools.permutations(SPECIES, 2) for share in (0.25, 0.4)]


def contaminated(seed: int, number: int) -> tuple[str, KnownSample]:
    """Return a description and a sample. Half of them hold a host's reads, and half a second species."""
    lab = Simulator([seed, number])
    random = lab.rng
    main, other = map(str, random.choice(list(SPECIES), 2, replace=False))
    genome, stranger = (bacterium(str(random.choice(SPECIES[each]))) for each in (main, other))
    share, depth = SHARES[number // 2 % len(SHARES)], math.exp(random.uniform(math.log(30), math.log(100)))
    if number < SMALL:
        length = int(random.integers(300_000, 800_000))
        genome, stranger = (
            _stretch(lab, genome, length),
            _stretch(lab, stranger, length * random.uniform(0.5, 2)),
        )
    else:
        share, depth = float(random.choice(SHARES)), 30
    if number >= SMALL + WHOLE:
        main, genome = "three species as one", _joined_without(other)
    if number % 2:
        # A host has far more sequence than the part at hand, so a large sample's is filled up at random.
        other, stranger = "human", human(HOST_LENGTH, 0)
        stranger = np.r_[stranger, lab.genome(20 * len(genome) * (number >= SMALL), 0.41)]
    name = f"{main}, {len(genome) / 1e6:.2g} Mb at {depth:.0f}x, with {share:.1%} of {other}"
    return name, second_species(lab, genome, stranger, share, depth / (1 - share))


def _stretch(lab: Simulator, bases: Codes, length: float) -> Codes:
    return bases[lab.rng.integers(len(bases) - int(length)) :][: int(length)]


def _joined_without(species: str) -> Codes:
    """Return 15 Mb: the other species' genomes, and random sequence."""
    real = np.concatenate([bacterium(strains[0]) for name, strains in SPECIES.items() if name != species])
    return np.r_[real, Simulator(0).genome(15_000_000 - len(real))]


def measured(seed: int, number: int) -> tuple[list[object], list[str]]:
    name, known = contaminated(seed, number)
    profile, truth = profile_files(known.files), known.more["foreign_share"]
    relative, outright = TOLERANCES["foreign_share"]
    share, error = profile.foreign_share, known.errors(profile)[0] or 0
    faults = [f"a share of {share}"] * (share is None or abs(share - truth) > max(relative * truth, outright))
    faults += [f"ok, but {error:+.0%} in size"] * (profile.status == "ok" and abs(error) > 0.05)
    named = "yes" if "other_organism" in profile.findings else "no"
    return [name, profile.status, "NA" if share is None else f"{share:.2%}", named, f"{error:+.1%}"], faults


def is_found_at_one_depth(seed: int, number: int) -> bool:
    """Return whether one of PAIRS is told apart, at depths within a factor of 1.4."""
    lab, (names, share) = Simulator([seed, number, 1]), PAIRS[number]
    genome, stranger = (bacterium(str(lab.rng.choice(SPECIES[each]))) for each in names)
    length = 400_000 * share / (1 - share) * 1.4 ** lab.rng.uniform(-1, 1)
    parts = _stretch(lab, genome, 400_000), _stretch(lab, stranger, length)
    return "other_organism" in profile_files(second_species(lab, *parts, share, 50).files).findings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2031)
    seed, count = parser.parse_args().seed, SMALL + WHOLE + LARGEST
    with ProcessPoolExecutor(2) as pool:  # the largest take 5 GB each
        done = list(pool.map(measured, [seed] * count, range(count)))
        found = list(pool.map(is_found_at_one_depth, [seed] * len(PAIRS), range(len(PAIRS))))
    print_table(["reads", "status", "foreign_share", "other_organism", "size"], [row for row, _ in done])
    missed = [pair for pair, is_found in zip(PAIRS, found, strict=True) if not is_found]
    print(f"Of {len(PAIRS)} pairs at about one depth, these are missed: {missed}")
    results = [
        check_cases("contamination", {str(row[0]): faults for row, faults in done}),
        check_at_most("contamination", "pairs at one depth that are missed", len(missed), "d"),
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
