"""Genomes and their reads. Bases are the codes 0 to 3, so that 3 - x is the complement of x."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view as windows
from numpy.typing import NDArray

from kmerlight.reads.alphabet import CODES

Codes = NDArray[np.uint8]  # a sequence, or a matrix with a read in each row
Floats = NDArray[np.float64]
Places = NDArray[np.int64]

A, C, G, T = range(4)
READ_LENGTH = 150
# What follows the insert in two kinds of library.
TRUSEQ = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACGGCTACATCTCGTATGCCGTCTTCTGCTTGAAAAAAA"
NEXTERA = "CTGTCTCTTATACACATCTCCGAGCCCACGAGACTAAGGCGAATCTCGTATGCCGTCTTCTGCTTGAAAAAAA"


class Simulator:
    """All that is drawn by chance, from one seed."""

    def __init__(self, seed: int | Sequence[int]) -> None:
        self.rng = np.random.default_rng(seed)

    def genome(self, length: int, gc: float | None = None) -> Codes:
        if gc is None:
            return self.rng.integers(0, 4, length, np.uint8)
        return self.rng.choice(np.arange(4, dtype=np.uint8), length, p=np.array([1 - gc, gc, gc, 1 - gc]) / 2)

    def mutate(self, bases: Codes, rate: float | Floats) -> Codes:
        """With substitutions, at one rate or at a rate for each place."""
        changed = np.array(bases, order="C")
        if isinstance(rate, np.ndarray):
            hit = self.rng.random(bases.shape, np.float32) < rate
            changed[hit] = (changed[hit] + self.rng.integers(1, 4, hit.sum(), np.uint8)) % 4
        else:
            at = self.rng.choice(
                bases.size, self.rng.binomial(bases.size, rate), replace=False, shuffle=False
            )
            changed.reshape(-1)[at] ^= self.rng.integers(1, 4, len(at), np.uint8)
        return changed

    def with_indels(self, bases: Codes, rates: Floats) -> tuple[Codes, Places]:
        """The new bases, and where each lay before."""
        times = np.ones(len(bases), int)
        for at in np.flatnonzero(self.rng.random(len(bases)) < rates):
            length = self.rng.geometric(0.4)
            if self.rng.random() < 0.5:
                times[at] += length
            else:
                times[at : at + length] = 0
        places = np.arange(len(bases)).repeat(times)
        bases, inserted = bases[places], np.append(False, np.diff(places) == 0)
        bases[inserted] = self.rng.integers(0, 4, inserted.sum())
        return bases, places

    def haplotypes(self, first: Codes, *rates: float) -> list[Codes]:
        """It, and one more for each rate of substitutions."""
        return [first, *(self.mutate(first, rate) for rate in rates)]

    def population(self, bases: Codes, haplotypes: int, diversity: float) -> list[Codes]:
        """Haplotypes that share their variants, as those of one species do."""
        other = self.mutate(bases, 4 * diversity)
        frequency = np.exp(self.rng.uniform(np.log(0.02), np.log(0.98), len(bases)))
        return [np.where(self.rng.random(len(bases)) < frequency, other, bases) for _ in range(haplotypes)]

    def fragments(
        self,
        haplotypes: Sequence[Codes],
        depth: float,
        length: int = READ_LENGTH,
        gc_bias: float = 0,
        weights: Floats | None = None,
    ) -> Codes:
        """Without errors, from both strands of circles. The depth is that of all haplotypes together.

        With `gc_bias`, a stretch whose GC content is 0.1 from the mean is read e^-gc_bias as often. `weights`
        say outright how often a fragment starts at each place.
        """
        parts = []
        for bases in haplotypes:
            if gc_bias:
                gc = gc_content(bases, length)
                weights = np.exp(-gc_bias * ((gc - gc.mean()) / 0.1) ** 2)
            count = int(len(bases) * depth / length / len(haplotypes))
            starts = self.rng.choice(
                len(bases), count, p=None if weights is None else weights / weights.sum()
            )
            parts.append(around(bases, length)[starts])
        return both_strands(np.concatenate(parts))

    def library(self, circle: Codes, depth: float, spread: float = 0.1, scale: int = 2000) -> Codes:
        """Fragments whose log depth wanders by `spread` over `scale` bases, as in any real library."""
        knots = np.arange(0, len(circle) + scale, scale)
        # Straight lines between the knots take about a fifth off their spread.
        logs = np.interp(np.arange(len(circle)), knots, self.rng.normal(0, 1.22 * spread, len(knots)))
        return self.fragments([circle], depth, weights=np.exp(logs))

    def placed_fragments(self, haplotypes: Codes, count: int, length: int) -> tuple[Places, Codes]:
        """Where they start, and their bases, from one strand of the lines (haplotypes, bases)."""
        starts = self.rng.integers(haplotypes.shape[1] - length + 1, size=count)
        return starts, windows(haplotypes, length, axis=1)[
            self.rng.integers(len(haplotypes), size=count), starts
        ]

    def reads(
        self,
        haplotypes: Sequence[Codes],
        depth: float,
        length: int = READ_LENGTH,
        error: float = 0.003,
        gc_bias: float = 0,
    ) -> Codes:
        return self.mutate(self.fragments(haplotypes, depth, length, gc_bias), error)

    def sequenced(self, *parts: Codes, error: float = 0.003) -> Codes:
        """Fragments as one library: shuffled, and with errors."""
        return self.rng.permutation(self.mutate(np.concatenate(parts), error))

    def long_reads(
        self, circle: Codes, depth: float, error: float = 0.006, slips: float = 0.004, length: int = 12_000
    ) -> list[Codes]:
        """Nanopore R10 by default. A run of n bases gains or loses one with chance slips * (n - 1)^2."""
        found = []
        for read in self.fragments([circle], depth, length):
            bases, runs = homopolymers(read)
            slipped = self.rng.random(len(runs)) < np.minimum(slips * (runs - 1) ** 2, 0.45)
            found.append(
                self.mutate(bases.repeat(runs + slipped * self.rng.choice([-1, -1, 1], len(runs))), error)
            )
        return found


def codes(text: str | bytes) -> Codes:
    """Without whatever is not a base."""
    coded = np.frombuffer((text.encode() if isinstance(text, str) else text).translate(CODES), np.uint8)
    return coded[coded < 4]


def letters(bases: Codes) -> str:
    return bases.tobytes().translate(b"ACGT".ljust(256)).decode()


def around(circle: Codes, length: int) -> Codes:
    """(places, length): the bases from each place on."""
    return windows(np.r_[circle, circle[: length - 1]], length)


def both_strands(rows: Codes) -> Codes:
    """Turns every other row round."""
    rows[::2] = 3 - rows[::2, ::-1]
    return rows


def gc_content(circle: Codes, length: int) -> Floats:
    """Of so many bases after each place."""
    running = np.cumsum(np.isin(np.r_[circle, circle[:length]], (C, G)))
    return np.divide(running[length:] - running[:-length], length)


def homopolymers(bases: Codes) -> tuple[Codes, Places]:
    """The base and the length of each."""
    starts = np.flatnonzero(np.r_[True, bases[1:] != bases[:-1]])
    return bases[starts], np.diff(starts, append=len(bases))


def places_of(motif: str, bases: Codes) -> Places:
    return np.flatnonzero((windows(bases, len(motif)) == codes(motif)).all(axis=1))


def with_tails(rows: Codes, inserts: Places, adapter: str = "") -> Codes:
    """Each read leaves its insert after so many bases, runs through the adapter, and then reads G."""
    tail, rows = codes(adapter + "G" * rows.shape[1]), rows.copy()
    for insert in range(rows.shape[1]):
        rows[inserts == insert, insert:] = tail[: rows.shape[1] - insert]
    return rows
