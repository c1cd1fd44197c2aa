"""Compiled: from a group of live k-mers to their counters. The hash loops are left plain, to vectorize."""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64

from kmerlight.jit import inline, stage
from kmerlight.sketch.cells import COUNT, DIRTY, EMPTY, ONE, TAG, Indices, Words
from kmerlight.sketch.engines.compiled.intrinsics import choose, compare_and_swap, leading_zeros, prefetch
from kmerlight.sketch.engines.murmur import ADD1, ADD2, C1, C2, MIX1, MIX2
from kmerlight.sketch.hashing import COUNTER_BITS, PRINT_BITS
from kmerlight.sketch.shared import LEVEL_SPAN
from kmerlight.sketch.table import LEVELS, WINDOW

GROUP = 496  # a multiple of the vector width, and not of a page
AHEAD = 32  # cells that are fetched ahead of their update


@stage
def count_group(
    group: Words,
    count: int,
    k: int,
    seed: int,
    h1: Words,
    h2: Words,
    table: int,
    floor: int,
    r: int,
    cells: Words,
    filled: Indices,
    spills: Words,
    spilled: int,
) -> int:
    """Count the group's first `count` k-mers. Returns how many cells are now spilled."""
    _murmur3(group, count, (k + 31) >> 5, u64(seed), h1, h2)
    places, singles, queued = h1, h2, 0  # written over the hashes, as those are read
    for n in range(count):
        z = group[u64(n)] >> u64(32 - PRINT_BITS) << u64(32) | h2[u64(n)] & u64(0xFFFFFFFF) | u64(1)
        level = leading_zeros(z) - (64 - LEVELS) + 1
        counter = i64((h1[u64(n)] >> u64(64 - COUNTER_BITS)) * u64(r) >> u64(COUNTER_BITS))
        single = h2[u64(n)] & TAG | ONE
        if u64(level - floor) < u64(WINDOW):
            places[u64(queued)] = (table * WINDOW + (level & (WINDOW - 1))) * r + counter
            singles[u64(queued)] = single
            queued += 1
        elif level >= floor:
            spills[spilled, 0], spills[spilled, 1] = (table * LEVEL_SPAN + level) * r + counter, single
            spilled += 1
    _update(cells, u64(r), places, singles, queued, filled)
    return spilled


@stage
def _murmur3(group: Words, count: int, words: int, seed: int, h1: Words, h2: Words) -> None:
    """MurmurHash3 x64-128 of each key."""
    for n in range(count):
        h1[u64(n)] = h2[u64(n)] = seed
    for word in range(1, words, 2):
        for n in range(count):
            first, second = group[u64(word * GROUP + n)], group[u64((word + 1) * GROUP + n)]
            a = (_rotate(h1[u64(n)] ^ _rotate(first * C1, 31) * C2, 27) + h2[u64(n)]) * u64(5) + ADD1
            h2[u64(n)] = (_rotate(h2[u64(n)] ^ _rotate(second * C2, 33) * C1, 31) + a) * u64(5) + ADD2
            h1[u64(n)] = a
    if words & 1:
        for n in range(count):
            h1[u64(n)] ^= _rotate(group[u64(words * GROUP + n)] * C1, 31) * C2
    for n in range(count):
        a, b = h1[u64(n)] ^ u64(8 * words), h2[u64(n)] ^ u64(8 * words)
        a, b = _finish(a + b), _finish(a + b + b)
        h1[u64(n)], h2[u64(n)] = a + b, a + b + b


@inline
def _rotate(x: int, bits: int) -> int:
    return x << u64(bits) | x >> u64(64 - bits)


@inline
def _finish(h: int) -> int:
    h = (h ^ h >> u64(33)) * MIX1
    h = (h ^ h >> u64(33)) * MIX2
    return h ^ h >> u64(33)


@stage
def _update(cells: Words, r: int, places: Words, singles: Words, count: int, filled: Indices) -> None:
    """Algorithm 1, lines 8 to 12. Threads share the cells, so each is swapped atomically."""
    claimed = 0
    for n in range(min(AHEAD, count)):
        prefetch(cells, places[u64(n)])
    for n in range(count):
        if n + AHEAD < count:
            prefetch(cells, places[u64(n + AHEAD)])
        place, single = places[u64(n)], singles[u64(n)]
        cell = cells[place]
        while True:
            if np.uint32(cell) == COUNT and (cell ^ single) & TAG == 0:
                break
            contested = choose(single > cell, single, cell) | choose(cell == EMPTY, EMPTY, DIRTY)
            found = compare_and_swap(
                cells, place, cell, choose((cell ^ single) & TAG == 0, cell + ONE, contested)
            )
            if found == cell:
                break
            cell = found
        places[u64(claimed)] = place
        claimed += cell == EMPTY
    for n in range(claimed):
        filled[places[u64(n)] // r] += 1
