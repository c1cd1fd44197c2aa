"""The seeded constants that send a k-mer to its level, counter and tag.

A k-mer's fingerprint is F * R mod 2^32, with F = sum forward[x_j] B^j and R = sum reverse[x_j] B^-j.
Moving a k-mer along a batch multiplies F by B and divides R by B, and the other strand does the same with
B^(k-1), so the product depends on neither. With prefix sums of the two series, any window of any k costs two
subtractions and one multiplication.

Only its top 16 bits are used, since a product ends in zeros too often. The bits that tell the rare levels
past 16 apart come from MurmurHash3.
"""

import functools
from dataclasses import dataclass

import mmh3
import numpy as np
from numpy.typing import NDArray

from kmerlight.sketch.cells import Indices, Words
from kmerlight.sketch.table import LEVELS

Prints = NDArray[np.uint32]

PRINT_BITS = 16  # of the fingerprint, that decide the level
COUNTER_BITS = 36  # of the hash, scaled to 0..r-1: with r at most 2^28, the product fits 64 bits


@dataclass(frozen=True)
class HashConstants:
    """One instance's hash function."""

    base: int
    letters: Prints  # (2, 4): forward and reverse values by code
    counter_seed: int
    level_seed: int  # for byte strings, which have no fingerprint

    def powers(self, length: int) -> Prints:
        """Return the powers B^j and B^-j of the base for each j under `length`, as two rows."""
        steps = np.empty((2, length), np.uint32)
        steps[0], steps[1] = self.base, pow(self.base, -1, 2**32)
        steps[:, 0] = 1
        return np.cumprod(steps, axis=1, dtype=np.uint32)


@functools.lru_cache(maxsize=128)
def hash_constants(seed: int, instance: int, canonical: bool) -> HashConstants:
    def draw(name: str) -> int:
        return mmh3.hash64(f"{seed}/{instance}/{name}", signed=False)[0] & 0xFFFFFFFF

    def values(letters: str) -> list[int]:
        return [draw(letter) & ~3 | "ACGT".index(letter.upper()) for letter in letters]

    return HashConstants(
        base=draw("base") & ~7 | 5,
        letters=np.array([values("ACGT"), values("TGCA" if canonical else "acgt")], np.uint32),
        counter_seed=draw("counter") | 0x80000000,
        level_seed=draw("level") | 0x80000000,
    )


def live_limit(floor: int) -> int:
    """Return the largest fingerprint whose level may be `floor` or above."""
    return 0xFFFFFFFF >> min(floor - 1, PRINT_BITS)


def levels_of(fingerprints: Prints, h2: Words) -> Indices:
    """Return each level: 1 + the leading zeros of the fingerprint's top bits joined to the hash's last 32."""
    z = (fingerprints >> (32 - PRINT_BITS)).astype(np.int64) << 32 | h2.astype(np.uint32) | 1
    return LEVELS + 1023 - (z.astype(np.float64).view(np.int64) >> 52)  # a float's exponent is its bit length


def counters_of(h1: Words, r: int) -> Indices:
    """Return the counter, from the first half of the hash."""
    return ((h1 >> (64 - COUNTER_BITS)) * r >> COUNTER_BITS).view(np.int64)
