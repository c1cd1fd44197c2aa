"""Compiled: from the list of one k's live k-mers to their counters.

A counter is fetched from memory while the next k-mers are hashed, and updated with the rest of its group.
"""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64

from kmerlight.jit import inline, kernel
from kmerlight.sketch.cells import COUNT, DIRTY, EMPTY, ONE, TAG, Indices, Words
from kmerlight.sketch.engines.compiled.intrinsics import (
    choose,
    leading_zeros,
    prefetch,
    try_lock,
    unlock,
    yield_core,
)
from kmerlight.sketch.engines.compiled.pack import Bytes, leading_bases, word_at
from kmerlight.sketch.engines.compiled.scan import ZERO_BITS
from kmerlight.sketch.engines.murmur import ADD1, ADD2, C1, C2, MIX1, MIX2
from kmerlight.sketch.hashing import COUNTER_BITS, PRINT_BITS, Prints
from kmerlight.sketch.table import WINDOW

GROUP = 256
BEHIND = 4


@kernel
def count_listed(
    packed: Bytes,
    size: int,
    live: Prints,
    k: int,
    canonical: bool,
    seed: int,
    floor: int,
    cells: Words,
    lock: Indices,
    filled: Indices,
    group: Words,
    spills: Words,
) -> int:
    """Count k-mers in one table's window, `cells`, and add those that were empty to `filled`, by row.

    `spills`, (room, 2), takes the place and cell of each k-mer above the window. Returns how many those are.
    """
    r, spilled = u64(len(cells) // WINDOW), 0
    for first in range(0, len(live), GROUP):
        queued = 0
        for n in range(first, first + GROUP if first + GROUP < len(live) else len(live)):
            start, level = i64(live[u64(n)] >> ZERO_BITS), i64(live[u64(n)] & (1 << ZERO_BITS) - 1) + 1
            # Of an earlier k-mer, since a fetch whose address comes late holds up all that follows it.
            prefetch(cells, group[u64(queued - BEHIND) % u64(GROUP)] & COUNT)
            if canonical:
                start = _first_strand(packed, start, 2 * size - k - start, k)
            h1, h2 = _murmur3(packed, start, k, u64(seed))
            counter = (h1 >> u64(64 - COUNTER_BITS)) * r >> u64(COUNTER_BITS)
            if level > PRINT_BITS:
                level += leading_zeros((h2 | ONE) << u64(32))
            if u64(level - floor) < u64(WINDOW):
                group[u64(queued)] = h2 & TAG | u64(level & (WINDOW - 1)) * r + counter
                queued += 1
            elif level >= floor:
                spills[u64(spilled), 0], spills[u64(spilled), 1] = u64(level) * r + counter, h2 & TAG | ONE
                spilled += 1

        # Algorithm 1, lines 8 to 12. One lock for the group costs far less than an atomic swap for each.
        claimed = 0
        while not try_lock(lock, 0):
            yield_core()
        for n in range(queued):
            place, single = group[u64(n)] & COUNT, group[u64(n)] & TAG | ONE
            cell = cells[place]
            again = cell + u64(np.uint32(cell) != np.uint32(COUNT))
            contested = choose(single > cell, single, cell) | choose(cell == EMPTY, EMPTY, DIRTY)
            cells[place] = choose(cell ^ single <= ~TAG, again, contested)
            group[u64(claimed)] = place
            claimed += cell == EMPTY
        unlock(lock, 0)
        for n in range(claimed):
            filled[group[u64(n)] // r] += 1
    return spilled


@inline
def _first_strand(packed: Bytes, mine: int, theirs: int, k: int) -> int:
    """The start of the strand that sorts first. Bases past a k-mer's end can only part equal k-mers."""
    a, b = leading_bases(packed, mine), leading_bases(packed, theirs)
    tied = 0
    while a ^ b < u64(64) and tied + 29 < k:
        tied += 29
        a, b = leading_bases(packed, mine + tied), leading_bases(packed, theirs + tied)
    return choose(b < a, theirs, mine)


@inline
def _murmur3(packed: Bytes, start: int, k: int, seed: int) -> tuple[int, int]:
    """MurmurHash3 x64-128 of a k-mer's words."""
    h1 = h2 = seed
    left, unused = k, u64(-2 * k & 63)  # bases, and bits of the last word
    while left > 32:
        first, second = word_at(packed, start), word_at(packed, start + 32)
        if left < 64:
            second >>= unused
        h1 = (_rotate(h1 ^ _rotate(first * C1, 31) * C2, 27) + h2) * u64(5) + ADD1
        h2 = (_rotate(h2 ^ _rotate(second * C2, 33) * C1, 31) + h1) * u64(5) + ADD2
        start += 64
        left -= 64
    if left > 0:
        h1 ^= _rotate((word_at(packed, start) >> unused) * C1, 31) * C2
    length = u64((k + 31) >> 5 << 3)
    h1, h2 = h1 ^ length, h2 ^ length
    h1, h2 = _finish(h1 + h2), _finish(h1 + h2 + h2)
    return h1 + h2, h1 + h2 + h2


@inline
def _rotate(x: int, bits: int) -> int:
    return x << u64(bits) | x >> u64(64 - bits)


@inline
def _finish(h: int) -> int:
    h = (h ^ h >> u64(33)) * MIX1
    h = (h ^ h >> u64(33)) * MIX2
    return h ^ h >> u64(33)
