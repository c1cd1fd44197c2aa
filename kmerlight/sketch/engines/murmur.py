"""MurmurHash3 x64-128 over many keys at once. Bit for bit what `mmh3` gives for each."""

from collections.abc import Sequence

import numpy as np

from kmerlight.sketch.cells import Words

C1 = np.uint64(0x87C37B91114253D5)
C2 = np.uint64(0x4CF5AD432745937F)
ADD1 = np.uint64(0x52DCE729)
ADD2 = np.uint64(0x38495AB5)
MIX1 = np.uint64(0xFF51AFD7ED558CCD)
MIX2 = np.uint64(0xC4CEB9FE1A85EC53)


def murmur3(words: Sequence[Words], seed: int) -> tuple[Words, Words]:
    """Return both halves of the hash.

    Key i is `words[0][i], words[1][i], ...`, each as 8 little-endian bytes.
    """
    h1 = np.full(len(words[0]), seed, np.uint64)
    h2 = h1.copy()
    for first, second in zip(words[0::2], words[1::2], strict=False):
        h1 ^= _scramble(first, C1, 31, C2)
        _stir(h1, 27, h2, ADD1)
        h2 ^= _scramble(second, C2, 33, C1)
        _stir(h2, 31, h1, ADD2)
    if len(words) % 2:
        h1 ^= _scramble(words[-1], C1, 31, C2)
    h1 ^= 8 * len(words)
    h2 ^= 8 * len(words)
    h1 += h2
    h2 += h1
    _finish(h1)
    _finish(h2)
    h1 += h2
    h2 += h1
    return h1, h2


def _rotate(x: Words, bits: int) -> None:
    wrapped = x >> (64 - bits)
    x <<= bits
    x |= wrapped


def _scramble(word: Words, before: np.uint64, bits: int, after: np.uint64) -> Words:
    x = word * before
    _rotate(x, bits)
    x *= after
    return x


def _stir(h: Words, bits: int, other: Words, constant: np.uint64) -> None:
    _rotate(h, bits)
    h += other
    h *= 5
    h += constant


def _finish(h: Words) -> None:
    h ^= h >> 33
    h *= MIX1
    h ^= h >> 33
    h *= MIX2
    h ^= h >> 33
