"""The whole job on reads of real genomes, with the faults of real libraries, against their truth."""

import argparse
import itertools
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from benchmarks.common import check, print_table
from benchmarks.simulation.counting import K
from benchmarks.simulation.files import Sequences, write_sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.libraries import LIBRARIES, KnownSample
from benchmarks.simulation.reads import Simulator
from benchmarks.simulation.samples import Sample, simulate_reads
from kmerlight import GenomeProfile, choose_k

SIZE_TOLERANCE, HETEROZYGOSITY_TOLERANCE = 0.03, 0.2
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
    with tempfile.TemporaryDirectory() as folder:
        paths = [write_sequences(Path(folder, name), reads) for name, reads in files.items()]
        return choose_k(paths, k=K, ploidy=ploidy, threads=1).profiles[K]


def meets_its_due(known: KnownSample, profile: GenomeProfile) -> bool:
    if profile.status != "ok":
        return not known.owed_ok
    size_error, rate_error = _errors(known, profile)
    right = abs(size_error) <= SIZE_TOLERANCE and abs(rate_error or 0) <= HETEROZYGOSITY_TOLERANCE
    return right and known.ploidy in (None, profile.ploidy) and not (known.clean and profile.findings)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2031)
    seed = parser.parse_args().seed
    faulty = ((name, make(seed)) for name, make in LIBRARIES.items())
    rows, missed = [], []
    for name, known in itertools.chain(faulty, strain_pairs(seed), ploidy_series(seed)):
        profile = profile_files(known.files)
        size_error, rate_error = _errors(known, profile)
        rate = f"{profile.heterozygosity:.3%}" if profile.heterozygosity else ""
        rate += "" if rate_error is None else f" ({rate_error:+.0%})"
        codes = ", ".join(f"`{code}`" for code in profile.findings)
        rows.append([name, profile.status, profile.ploidy, f"{size_error:+.1%}", rate, codes])
        if not meets_its_due(known, profile):
            missed.append(name)
    print_table(["reads", "status", "ploidy", "size", "heterozygosity", "findings"], rows)
    target = "ok, with the ploidy, size and heterozygosity right, and no finding if clean; or honestly not ok"
    return 0 if check(target, f"missed by {missed}", not missed) else 1


def _errors(known: KnownSample, profile: GenomeProfile) -> tuple[float, float | None]:
    rate = (profile.heterozygosity or 0) / known.heterozygosity - 1 if known.heterozygosity else None
    return (profile.genome_size or 0) / known.size - 1, rate


if __name__ == "__main__":
    sys.exit(main())
