"""Long reads of mixed lengths, whose errors depend on the read and on the sequence."""

from collections.abc import Iterator

import numpy as np

from benchmarks.simulation.known import KnownSample
from benchmarks.simulation.reads import Codes, Simulator, homopolymers, places_of

WORD_ERRORS = np.random.default_rng(0).lognormal(-0.32, 0.8, 4**5)  # of each 5-mer, with a mean of 1
TRANSITION = 2  # A to G, and C to T, by exclusive or


def molecules(lab: Simulator, circle: Codes, depth: float, length: int = 6000) -> Iterator[Codes]:
    """Pieces from both strands, with log-normal lengths around `length`."""
    twice, left = np.r_[circle, circle], len(circle) * depth
    while left > 0:
        size = int(np.clip(lab.rng.lognormal(np.log(length), 0.8), 300, len(circle)))
        piece, left = twice[lab.rng.integers(len(circle)) :][:size], left - size
        yield piece.copy() if lab.rng.random() < 0.5 else 3 - piece[::-1]


def basecalled(lab: Simulator, piece: Codes, error: float, slips: float) -> Codes:
    """Homopolymers slip.

    Other errors are 40% substitutions and 60% indels, at a rate for each read and 5-mer.
    """
    random, (bases, runs) = lab.rng, homopolymers(piece)
    slipped = random.random(len(runs)) < np.minimum(slips * (runs - 1) ** 2, 0.5)
    read = bases.repeat(runs + slipped * random.choice([-1, -1, 1], len(runs)))
    rates = error * random.lognormal(-0.125, 0.5) * WORD_ERRORS[np.convolve(read, 4 ** np.arange(5), "same")]
    at = np.flatnonzero(random.random(len(read)) < rates)
    changed, lost, gained = np.split(random.permutation(at), [int(0.4 * len(at)), int(0.75 * len(at))])
    read[changed] ^= random.choice(np.array([TRANSITION] * 4 + [1, 3], np.uint8), len(changed))
    copies = np.ones(len(read), int)
    copies[lost], copies[gained] = 0, 2
    read = read.repeat(copies)
    read[np.cumsum(copies)[gained] - 1] = lab.genome(len(gained))
    return read


def old_nanopore(lab: Simulator, bases: Codes, depth: float = 300, length: int = 300_000) -> KnownSample:
    """A pure isolate, read deeply on an R9 flow cell."""
    reads = [basecalled(lab, piece, 0.05, 0.012) for piece in molecules(lab, bases[:length], depth)]
    return KnownSample({"reads.fq": reads}, len(bases[:length]), 1)


def modified_motif(lab: Simulator, bases: Codes, miscalled: float = 0.3, depth: float = 80) -> KnownSample:
    """A pure isolate on an R10 flow cell, whose basecaller often misreads the methylated A of GATC."""
    reads = []
    for piece in molecules(lab, bases, depth):
        at = places_of("GATC", piece) + 1
        piece[at[lab.rng.random(len(at)) < miscalled]] ^= TRANSITION
        reads.append(basecalled(lab, piece, 0.01, 0.003))
    return KnownSample({"reads.fq": reads}, len(bases), 1)
