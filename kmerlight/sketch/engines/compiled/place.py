"""Compiled: from the list of one k's live k-mers to the counter and tag of each.

Each step is a short loop of its own over a group of k-mers, and loads are kept apart from arithmetic, which
LLVM then turns into vectors.
"""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64

from kmerlight.jit import inline, kernel, stage
from kmerlight.sketch.cells import ONE, TAG, Words
from kmerlight.sketch.engines.compiled.intrinsics import leading_zeros, load_word, swap_bytes
from kmerlight.sketch.engines.compiled.pack import Bytes, leading_bases
from kmerlight.sketch.engines.compiled.scan import ZERO_BITS
from kmerlight.sketch.engines.murmur import ADD1, ADD2, C1, C2, MIX1, MIX2
from kmerlight.sketch.hashing import COUNTER_BITS, PRINT_BITS, Prints
from kmerlight.sketch.table import WINDOW

GROUP = 256


@kernel
def place_listed(
    packed: Bytes,
    size: int,
    live: Prints,
    k: int,
    canonical: bool,
    seed: int,
    floor: int,
    r: int,
    starts: Words,
    low: Words,
    high: Words,
    h1: Words,
    h2: Words,
    updates: Words,
    spills: Words,
) -> tuple[int, int]:
    """Write to `updates` the tag of each k-mer in the window, with its place there.

    `spills`, (room, 2), takes the place and cell of each k-mer above the window. Returns how many each got.
    The five arrays before those are scratch for a GROUP.
    """
    placed = spilled = 0
    ordinary = floor + WINDOW - 1 if floor + WINDOW - 1 < PRINT_BITS else PRINT_BITS
    for first in range(0, len(live), GROUP):
        group = live[first : first + GROUP]
        count = len(group)
        for n in range(count):
            starts[n] = group[n] >> ZERO_BITS
        if canonical:
            _first_strands(packed, u64(2 * size - k), k, starts, count, low, high)
        _murmur3(packed, starts, count, k, u64(seed), low, high, h1, h2)
        for n in range(count):
            h1[n] = (h1[n] >> u64(64 - COUNTER_BITS)) * u64(np.uint32(r)) >> u64(COUNTER_BITS)  # the counter
            row = u64(group[n]) + ONE & u64(WINDOW - 1)
            updates[u64(placed + n)] = h2[n] & TAG | row * u64(np.uint32(r)) + h1[n]
        # That was wrong for the few whose level lies above the window, or past the fingerprint's bits.
        last = placed + count
        for n in range(count - 1, -1, -1):
            level = i64(group[u64(n)] & (1 << ZERO_BITS) - 1) + 1
            if level <= ordinary:
                continue
            tag, counter = h2[u64(n)] & TAG, h1[u64(n)]
            if level > PRINT_BITS:
                level += leading_zeros((h2[u64(n)] | ONE) << u64(32))
            if u64(level - floor) < u64(WINDOW):
                updates[u64(placed + n)] = tag | u64((level & WINDOW - 1) * r) + counter
                continue
            last -= 1
            updates[u64(placed + n)] = updates[u64(last)]
            if level >= floor:
                spills[u64(spilled), 0], spills[u64(spilled), 1] = u64(level * r) + counter, tag | ONE
                spilled += 1
        placed = last
    return placed, spilled


@stage
def _first_strands(
    packed: Bytes, mirror: int, k: int, starts: Words, count: int, mine: Words, theirs: Words
) -> None:
    """Move each start to the strand that sorts first. The other strand's is `mirror` less it."""
    for n in range(count):
        mine[n], theirs[n] = (
            load_word(packed, starts[n] >> u64(2)),
            load_word(packed, mirror - starts[n] >> u64(2)),
        )
    tied = u64(0)
    for n in range(count):
        start, other = starts[n], mirror - starts[n]
        a, b = swap_bytes(mine[n]) << _skipped(start), swap_bytes(theirs[n]) << _skipped(other)
        starts[n] = other if b < a else start
        tied |= u64(a ^ b < u64(64))
    if tied:  # in their first 29 bases, which is rare
        for n in range(count):
            starts[n] = _first_strand(packed, i64(starts[n]), i64(mirror - starts[n]), k)


@inline
def _skipped(start: int) -> int:
    """Return the bits that come before a base in its byte."""
    return (start & u64(3)) << ONE


@inline
def _first_strand(packed: Bytes, mine: int, theirs: int, k: int) -> int:
    """Return the start of the strand that sorts first.

    Bases past a k-mer's end can only part equal k-mers.
    """
    a, b = leading_bases(packed, mine), leading_bases(packed, theirs)
    tied = 0
    while a ^ b < u64(64) and tied + 29 < k:
        tied += 29
        a, b = leading_bases(packed, mine + tied), leading_bases(packed, theirs + tied)
    return theirs if b < a else mine


@stage
def _murmur3(
    packed: Bytes,
    starts: Words,
    count: int,
    k: int,
    seed: int,
    words: Words,
    after: Words,
    h1: Words,
    h2: Words,
) -> None:
    """MurmurHash3 x64-128 of the words of each k-mer."""
    for n in range(count):
        h1[n] = h2[n] = seed
    length = (k + 31) >> 5
    for word in range(length):
        for n in range(count):
            byte = i64(starts[n] >> u64(2)) + 8 * word
            words[n], after[n] = load_word(packed, byte), packed[u64(byte + 8)]
        unused = u64(-2 * k & 63 if word == length - 1 else 0)
        for n in range(count):
            skipped = _skipped(starts[n])
            words[n] = (swap_bytes(words[n]) << skipped | after[n] << skipped >> u64(8)) >> unused
        if word & 1:
            for n in range(count):
                a = h1[n] = (_rotate(h1[n], 27) + h2[n]) * u64(5) + ADD1
                h2[n] = (_rotate(h2[n] ^ _rotate(words[n] * C2, 33) * C1, 31) + a) * u64(5) + ADD2
        else:
            for n in range(count):
                h1[n] ^= _rotate(words[n] * C1, 31) * C2
    for n in range(count):
        a, b = h1[n] ^ u64(8 * length), h2[n] ^ u64(8 * length)
        a, b = _finish(a + b), _finish(a + b + b)
        h1[n], h2[n] = a + b, a + b + b


@inline
def _rotate(x: int, bits: int) -> int:
    return x << u64(bits) | x >> u64(64 - bits)


@inline
def _finish(h: int) -> int:
    h = (h ^ h >> u64(33)) * MIX1
    h = (h ^ h >> u64(33)) * MIX2
    return h ^ h >> u64(33)
