"""Reads of real genomes with known truth. Needs Debian's ragout-examples and smalt-examples.

They are a series of ploidies, two strains as one diploid, and the samples of a script outside the repository.
"""

import functools
import gzip
import runpy
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.genome.common import debian_file
from benchmarks.genome.made_up_reads import Bases, simulate_reads
from benchmarks.genome.samples import Sample

SERIES_LENGTH = 1_000_000
SERIES = {2: (0.0005, 0.002, 0.01, 0.03, 0.05, 0.08), 3: (0.003, 0.01, 0.03), 4: (0.003, 0.01, 0.03)}
# Substitutions for each aligned base, by MUMmer's dnadiff.
STRAIN_PAIRS = {("G27", "SJM180"): 0.0433, ("N315", "COL"): 0.00846, ("N315", "RF122"): 0.0174}


@dataclass(frozen=True, eq=False)
class KnownReads:
    name: str
    reads: Bases
    size: float
    ploidy: int | None
    heterozygosity: float | None = None
    owed_ok: bool = True  # or else a status other than ok will do
    clean: bool = False  # and so is owed no finding


def ploidy_series(seed: int) -> Iterator[KnownReads]:
    """Each at 12x and 30x a haplotype. One of the two has indels and clustered variants, and one is human."""
    random = np.random.default_rng(seed)
    for ploidy, rates in SERIES.items():
        for rate in rates:
            for coverage, linked, human in zip((12, 30), *map(random.permutation, (2, 2)), strict=True):
                source = _human() if human else _bacterium("DH1")
                start = random.integers(len(source) - SERIES_LENGTH)
                sample = Sample(SERIES_LENGTH, ploidy, coverage, rate)
                sample = replace(sample, indels=0.12, clustering=0.5) if linked else sample
                reads, size = simulate_reads(sample, random, genome=source[start:][:SERIES_LENGTH])
                traits = f"{'human' if human else 'E. coli'}{', indels and clusters' if linked else ''}"
                yield KnownReads(
                    f"{ploidy}n, {rate:.2%}, {coverage}x, {traits}", reads, size, ploidy, rate, clean=True
                )


def strain_pairs(seed: int) -> Iterator[KnownReads]:
    random = np.random.default_rng(seed)
    for pair, rate in STRAIN_PAIRS.items():
        genomes = [_bacterium(strain) for strain in pair]
        reads = [simulate_reads(Sample(len(g), coverage=20), random, genome=g)[0] for g in genomes]
        yield KnownReads(
            " and ".join(pair), np.concatenate(reads), sum(map(len, genomes)) / 2, 2, rate, clean=True
        )


def scripted_samples(script: Path) -> Iterator[KnownReads]:
    """The script's own genomes and amounts, as its command line makes them."""
    names = runpy.run_path(str(script))
    for make in names["BACTERIAL"] + names["HUMAN"]:
        length = 4_000_000 if make.__name__ == "restriction_tags" else 1_500_000
        genome = (
            names["bacterium"]("G27") if make in names["BACTERIAL"] else names["human"](2_000_000, length)
        )
        parts, truth = make(genome)
        reads = np.random.default_rng(0).permutation(names["mutate"](np.concatenate(parts), 0.003))
        known = truth["genome_size"], truth["ploidy"], truth["heterozygosity"], truth["owed"] == "ok"
        yield KnownReads(make.__name__, reads, *known, clean=make.__name__ in ("heterozygous", "duplicated"))


@functools.cache
def _human() -> Bases:
    return _bases(debian_file("smalt-examples", "hs37chrXtrunc.fa.gz"))[10_000_000:33_000_000]


def _bacterium(strain: str) -> Bases:
    return _bases(debian_file("ragout-examples", f"/{strain}.fasta.gz"))


def _bases(fasta: Path) -> Bases:
    with gzip.open(fasta) as file:
        letters = b"".join(line for line in file if not line.startswith(b">")).upper()
    codes = np.frombuffer(letters.translate(bytes.maketrans(b"ACGT", bytes(range(4)))), np.uint8)
    return codes[codes < 4]
