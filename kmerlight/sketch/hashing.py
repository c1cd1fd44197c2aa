"""The seeded constants that send a k-mer to its level, counter and tag.

A k-mer's fingerprint is F * R mod 2^64, with F = sum forward[x_j] B^j and R = sum reverse[x_j] B^-j.
Moving a k-mer along a batch multiplies F by B and divides R by B, and the other strand does the same with
B^(k-1), so the product depends on neither. With prefix sums of the two series, any window of any k costs two
subtractions and one multiplication.
"""

import functools
from dataclasses import dataclass

import mmh3
import numpy as np

from kmerlight.sketch.cells import Indices, Words
from kmerlight.sketch.table import LEVELS

COUNTER_BITS = 36  # of the hash, scaled to 0..r-1: with r at most 2^28, the product fits 64 bits


@dataclass(frozen=True)
class HashConstants:
    """One instance's hash function."""

    base: int
    letters: Words  # (2, 8): forward and reverse values by code; zero from BREAK on
    counter_seed: int
    level_seed: int  # for byte strings, which have no fingerprint

    def powers(self, length: int) -> Words:
        """(2, length): B^j and B^-j."""
        steps = np.empty((2, length), np.uint64)
        steps[0], steps[1] = self.base, pow(self.base, -1, 2**64)
        steps[:, 0] = 1
        return np.cumprod(steps, axis=1)


@functools.lru_cache(maxsize=128)
def hash_constants(seed: int, instance: int, canonical: bool) -> HashConstants:
    def draw(name: str) -> int:
        return mmh3.hash64(f"{seed}/{instance}/{name}", signed=False)[0]

    letters = np.zeros((2, 8), np.uint64)
    letters[0, :4] = [draw(letter) for letter in "ACGT"]
    letters[1, :4] = [draw(letter) for letter in ("TGCA" if canonical else "acgt")]
    return HashConstants(
        base=draw("base") & ~7 | 5,
        letters=letters,
        counter_seed=draw("counter") & 0x7FFFFFFF | 0x80000000,
        level_seed=draw("level") & 0x7FFFFFFF | 0x80000000,
    )


def live_limit(floor: int) -> int:
    """The largest fingerprint whose level is `floor` or above."""
    return (1 << (LEVELS + 1 - floor)) - 1


def levels_of(fingerprints: Words) -> Indices:
    """One more than the leading zeros, and at most LEVELS."""
    # A float's exponent is the bit length. Clearing the bit under each set bit stops it rounding up.
    spaced = fingerprints & ~(fingerprints >> 1)
    halves = (spaced >> 1).view(np.int64).astype(np.float64)  # signed integers convert much faster
    return np.minimum(LEVELS + 1022 - (halves.view(np.int64) >> 52), LEVELS)


def counters_of(h1: Words, r: int) -> Indices:
    """The counter, from the first half of the hash."""
    return ((h1 >> (64 - COUNTER_BITS)) * r >> COUNTER_BITS).view(np.int64)
