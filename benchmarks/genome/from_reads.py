"""The whole job on every simulated sample, against the result that is expected of it."""

import argparse
import itertools
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from benchmarks.baselines import check_at_most, check_cases
from benchmarks.common import print_table
from benchmarks.simulation.catalogue import SAMPLES
from benchmarks.simulation.counting import K
from benchmarks.simulation.files import Sequences, write_sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.known import KnownSample
from benchmarks.simulation.reads import Simulator
from benchmarks.simulation.samples import Sample, simulate_reads
from kmerlight import GenomeProfile, choose_k

SERIES_LENGTH = 1_000_000
SERIES = {2: (0.0005, 0.002, 0.01, 0.03, 0.05, 0.08), 3: (0.003, 0.01, 0.03), 4: (0.003, 0.01, 0.03)}
# Substitutions for each aligned base, by MUMmer's dnadiff.
STRAIN_PAIRS = {("G27", "SJM180"): 0.0433, ("N315", "COL"): 0.00846, ("N315", "RF122"): 0.0174}


def ploidy_series(seed: int) -> Iterator[tuple[str, KnownSample]]:
    """Each at 12x and 30x a haplotype. One of the two has indels and clustered variants, and one is human."""
    lab, sources = Simulator(seed), {"E. coli": bacterium("DH1"), "human": human(23_000_000, 0)}
    for ploidy, rates in SERIES.items():
        for rate in rates:
            for coverage, linked, which in zip((12, 30), *map(lab.rng.permutation, (2, 2)), strict=True):
                species, source = list(sources.items())[which]
                start = lab.rng.integers(len(source) - SERIES_LENGTH)
                sample = Sample(SERIES_LENGTH, ploidy, coverage, rate)
                sample = replace(sample, indels=0.12, clustering=0.5) if linked else sample
                reads, size = simulate_reads(sample, lab, genome=source[start:][:SERIES_LENGTH])
                name = f"{ploidy}n, {rate:.2%}, {coverage}x, {species}" + ", indels and clusters" * linked
                yield name, KnownSample({"reads.fa": reads}, size, ploidy, rate, clean=True)


def strain_pairs(seed: int) -> Iterator[tuple[str, KnownSample]]:
    for pair, rate in STRAIN_PAIRS.items():
        genomes = [bacterium(strain) for strain in pair]
        files = {"reads.fa": Simulator(seed).reads(genomes, 40)}
        yield " and ".join(pair), KnownSample(dict(files), sum(map(len, genomes)) / 2, 2, rate, clean=True)


def profile_files(files: Mapping[str, Sequences], ploidy: int | None = None) -> GenomeProfile:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = [write_sequences(Path(folder, name), reads) for name, reads in files.items()]
        return choose_k(paths, k=K, ploidy=ploidy, threads=1).profiles[K]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only these samples")
    parser.add_argument("--seed", type=int, default=2031)
    arguments = parser.parse_args()
    seed, names = arguments.seed, arguments.names
    named = ((name, SAMPLES[name](seed)) for name in names or SAMPLES)
    rows, faults, series = [], {}, []
    for name, known in named if names else itertools.chain(named, strain_pairs(seed), ploidy_series(seed)):
        profile = profile_files(known.files, known.given_ploidy)
        size_error, rate_error = known.errors(profile)
        rate = f"{profile.heterozygosity:.3%}" if profile.heterozygosity else ""
        rate += "" if rate_error is None else f" ({rate_error:+.0%})"
        size = f"{size_error:+.1%}" if profile.genome_size and size_error is not None else ""
        codes = ", ".join(f"`{code}`" for code in profile.findings)
        rows.append([name, profile.status, profile.ploidy or "", size, rate, codes])
        faults[name] = known.faults(profile)
        if name[0].isdigit():
            series.append((abs(size_error or 0), abs(rate_error or 0)))
    print_table(["reads", "status", "ploidy", "size", "heterozygosity", "findings"], rows)
    met = [check_cases("cases", faults)]
    for figure, errors in zip(("size", "heterozygosity"), zip(*series, strict=True), strict=False):
        met.append(check_at_most("cases", f"the worst {figure} error of the clean series", max(errors)))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
