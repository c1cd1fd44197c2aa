"""Genomes and reads as arrays of the codes 0 to 3, with a read in each row, and their sketches."""

import gzip
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.genome.common import debian_file
from kmerlight.reads.alphabet import CODES
from kmerlight.reads.batch import BREAK
from kmerlight.sites.read_sample import Codes
from kmerlight.sites.sampler import batch_rows
from kmerlight.sketch.feeding import Sketcher, empty_states, resolve_engine
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State

K = 21


def real_genome(package: str, name: str) -> Codes:
    """The bases of a genome that Debian ships, joined into one sequence."""
    with gzip.open(debian_file(package, name)) as file:
        letters = b"".join(line.strip() for line in file if not line.startswith(b">"))
    codes = np.frombuffer(letters.translate(CODES), np.uint8)
    return codes[codes < BREAK]


def human(length: int) -> Codes:
    return real_genome("smalt-examples", "hs37chrXtrunc.fa.gz")[12_000_000:][:length].copy()


def bacterium(name: str) -> Codes:
    return real_genome("ragout-examples", f"/{name}.fasta.gz")


class Simulator:
    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def genome(self, length: int) -> Codes:
        return self.rng.integers(0, 4, length, np.uint8)

    def mutate(self, bases: Codes, rate: float) -> Codes:
        changed = bases.copy()
        at = self.rng.choice(bases.size, self.rng.binomial(bases.size, rate), replace=False, shuffle=False)
        changed.reshape(-1)[at] ^= self.rng.integers(1, 4, len(at), np.uint8)
        return changed

    def fragments(self, haplotypes: list[Codes], depth: float, length: int, gc_bias: float = 0) -> Codes:
        """Without errors, from both strands of circles. The depth is that of all haplotypes together.

        With `gc_bias`, a stretch whose GC content is 0.1 from the mean is read e^-gc_bias as often.
        """
        parts = []
        for bases in haplotypes:
            circle, weights = np.r_[bases, bases[:length]], None
            if gc_bias:
                running = np.cumsum((circle == 1) | (circle == 2))
                gc = (running[length:] - running[:-length]) / length
                weights = np.exp(-gc_bias * ((gc - gc.mean()) / 0.1) ** 2)
                weights /= weights.sum()
            starts = self.rng.choice(
                len(bases), int(len(bases) * depth / length / len(haplotypes)), p=weights
            )
            parts.append(sliding_window_view(circle, length)[starts])
        rows = np.concatenate(parts)
        rows[::2] = 3 - rows[::2, ::-1]
        return rows

    def reads(
        self,
        haplotypes: list[Codes],
        depth: float,
        length: int = 150,
        error: float = 0.003,
        gc_bias: float = 0,
    ) -> Codes:
        return self.mutate(self.fragments(haplotypes, depth, length, gc_bias), error)


def sketch(rows: Codes, settings: Settings, engine: str = "auto", k: int = K) -> State:
    """Of reads, or of one sequence."""
    (state,), windows = empty_states([k], settings)
    sketcher = Sketcher([state], windows, resolve_engine(engine))
    for batch in batch_rows([np.atleast_2d(rows)]):
        sketcher.add(batch)
    sketcher.finish()
    return state


def write_fasta(path: Path, rows: Codes) -> Path:
    rows = np.atleast_2d(rows)
    text = np.full((len(rows), rows.shape[1] + 4), ord("\n"), np.uint8)
    text[:, :2] = list(b">r")
    text[:, 3:-1] = np.frombuffer(b"ACGT", np.uint8)[rows]
    text.tofile(path)
    return path
