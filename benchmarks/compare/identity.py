"""The identity of two genomes from sketches of their reads, beside that from their own exact k-mer sets.

python -m benchmarks.compare.identity [SEEDS]
"""

import sys
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from kmerlight_reference.compare import identity

from benchmarks.common import check, print_table
from benchmarks.simulation.counting import K, count_kmers, counts_in, sketch
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.reads import Codes, Simulator
from kmerlight.compare.likeness import compare_sketches
from kmerlight.sketch.settings import Settings

DISTANCES = (0, 0.002, 0.01, 0.025, 0.05)
DEPTHS = ((30, 30), (30, 4), (4, 4))
STRAINS = (("G27", "SJM180"), ("N315", "COL"))  # of Helicobacter pylori, and of Staphylococcus aureus
TOLERANCE, LEAST_HELD = 0.001, 0.9


def exact_shares(first: Codes, second: Codes) -> tuple[float, float]:
    """Of each one's k-mers, the share that the other holds."""
    a, b = count_kmers(first), count_kmers(second)
    shared = int(np.count_nonzero(counts_in(a[0], b)))
    return shared / len(a[0]), shared / len(b[0])


def relatives(simulator: Simulator) -> Iterator[tuple[Codes, dict[str, Codes]]]:
    """A genome, and others to compare it with."""
    for genome in (bacterium("G27"), human(1_500_000)):
        yield genome, {f"{1 - distance:.1%}": simulator.mutate(genome, distance) for distance in DISTANCES}
    for first, second in STRAINS:
        yield bacterium(first), {"real strains": bacterium(second)}


def main(seeds: int = 2) -> None:
    errors: dict[tuple[str, tuple[int, int]], list[tuple[float, float]]] = defaultdict(list)
    shares_held = []
    for seed in range(seeds):
        simulator, settings = Simulator(seed), Settings(seed=seed)
        for genome, others in relatives(simulator):
            mine = {depth: sketch(simulator.reads([genome], depth), settings) for depth in (30, 4)}
            for name, other in others.items():
                theirs = {depth: sketch(simulator.reads([other], depth), settings) for depth in (30, 4)}
                shares = exact_shares(genome, other)
                truth = identity(max(shares), K)
                for a, b in DEPTHS:
                    (pair,) = compare_sketches("ab", [mine[a], theirs[b]]).pairs
                    errors[name, (a, b)].append((abs((pair.identity or 0) - truth), pair.identity_se or 0))
                    found = (pair.a_in_b, pair.a_in_b_se), (pair.b_in_a, pair.b_in_a_se)
                    for exact, (share, share_se) in zip(shares, found, strict=True):
                        shares_held.append(abs((share or 0) - exact) <= 1.96 * (share_se or 0))

    print_table(
        ["identity", *(f"worst error at {a}x and {b}x" for a, b in DEPTHS)],
        [
            (name, *(f"{max(errors[name, depths])[0]:.3%}" for depths in DEPTHS))
            for name in dict.fromkeys(name for name, _ in errors)
        ],
    )
    error, se = np.concatenate(list(errors.values())).T
    held = np.mean(error <= 1.96 * se)
    met = [
        check("identity within 0.1%", f"{error.max():.3%}", error.max() <= TOLERANCE),
        check(f"90% of {len(error)} intervals hold the truth", f"{held:.1%}", held >= LEAST_HELD),
        check(
            "and those of the shares", f"{np.mean(shares_held):.1%}", bool(np.mean(shares_held) >= LEAST_HELD)
        ),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
