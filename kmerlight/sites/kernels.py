"""Compiled: from bases to the alleles of sampled sites, and their counts in a hash table.

numba wraps a negative index around, at a cost, unless the index is unsigned: hence the many `u64`.
"""

import numpy as np
from numba import int64 as i64
from numba import uint16 as u16
from numba import uint64 as u64
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel
from kmerlight.reads.batch import BREAK
from kmerlight.sites import hashing
from kmerlight.sites.hashing import (
    COUNT_BITS,
    FLANKS_SHIFT,
    INNER,
    MAX_COUNT,
    MIXER,
    OFFSET,
    OUTER,
    RANK_BITS,
    SITE_LENGTH,
)
from kmerlight.sketch.engines.compiled.intrinsics import load_word, prefetch, trailing_zeros

TILE = 4096  # windows
LOW_BITS = np.uint64(0x0101010101010101)
BREAK_BITS = LOW_BITS * np.uint64(BREAK)
BYTES_TO_BITS = np.uint64(0x0102040810204080)  # a product with this gathers eight flags in its top byte
AHEAD = 24  # slots being fetched at once

rank = inline(hashing.rank)


@kernel
def find_alleles(codes: NDArray[np.uint8], quick_limit: np.uint16, found: NDArray[np.uint64]) -> int:
    """List an entry of count 1 for each window that passes the quick test, and return how many."""
    forward, reverse = np.empty(TILE + 16, np.uint16), np.empty(TILE + 16, np.uint16)
    passes = np.empty(TILE, np.uint8)
    count = i64(0)
    for start in range(0, len(codes) - SITE_LENGTH + 1, TILE):
        windows = min(TILE, len(codes) - SITE_LENGTH + 1 - start)
        # Each loop stands alone, and uses each value once, or the compiler would not keep to 16-bit lanes.
        for i in range(windows + 16):
            at = u64(start + i)
            high = u16(codes[at] * 256 + codes[at + u64(1)] * 64 + codes[at + u64(2)] * 16)
            forward[u64(i)] = high + codes[at + u64(3)] * 4 + codes[at + u64(4)]
        for i in range(windows + 16):
            at = u64(start + i)
            high = u16(codes[at + u64(4)] * 256 + codes[at + u64(3)] * 64 + codes[at + u64(2)] * 16)
            reverse[u64(i)] = 1023 - high - codes[at + u64(1)] * 4 - codes[at]
        for i in range(windows):
            outer = u16(forward[u64(i)] + reverse[u64(i + 16)])
            inner = u16(forward[u64(i + 5)] + reverse[u64(i + 11)])
            passes[u64(i)] = u16(outer * OUTER + inner * INNER + OFFSET) <= quick_limit

        for first in range(0, windows, 64):
            bits = u64(0)
            for n in range(0, 64, 8):
                bits |= ((load_word(passes, first + n) & LOW_BITS) * BYTES_TO_BITS >> u64(56)) << u64(n)
            bits &= ~u64(0) >> u64(max(first + 64 - windows, 0))
            while bits:
                i = first + trailing_zeros(bits)
                bits &= bits - u64(1)
                head = start + i
                left = i64(forward[u64(i)]) << 10 | i64(forward[u64(i + 5)])
                right = i64(forward[u64(i + 11)]) << 10 | i64(forward[u64(i + 16)])
                mine = left << 22 | right << 2 | i64(codes[u64(head + 10)])
                left = i64(reverse[u64(i + 16)]) << 10 | i64(reverse[u64(i + 11)])
                right = i64(reverse[u64(i + 5)]) << 10 | i64(reverse[u64(i)])
                theirs = left << 22 | right << 2 | ~mine & 3
                found[u64(count)] = u64(min(mine, theirs)) << COUNT_BITS | u64(1)
                window = load_word(codes, head) | load_word(codes, head + 8) | load_word(codes, head + 13)
                count += window & BREAK_BITS == 0
    return count


@kernel
def count_alleles(
    found: NDArray[np.uint64], table: NDArray[np.uint64], capacity: int, level: int, filled: int
) -> tuple[int, int]:
    """Add the entries to a table with linear probing. Returns the level and the number of slots filled.

    The table's length is a power of two, over the capacity.
    """
    shift, mask = u64(64 - trailing_zeros(u64(len(table)))), u64(len(table) - 1)
    waiting = np.empty(TILE + AHEAD, np.uint64)
    for start in range(0, len(found), TILE):
        count = i64(0)
        for i in range(start, min(start + TILE, len(found))):
            waiting[u64(count)] = found[u64(i)]
            count += _is_kept(found[u64(i)], level)
        listed_at = level
        for i in range(count):
            prefetch(table, i64(_home(waiting[u64(i + AHEAD)], shift)))
            if level == listed_at or _is_kept(waiting[u64(i)], level):
                filled += _add(table, waiting[u64(i)], shift, mask)
            while filled > capacity:
                level += 1
                filled = _halve(table, level, shift, mask)
    return level, filled


@inline
def _is_kept(entry: np.uint64, level: int) -> bool:
    return rank(entry >> FLANKS_SHIFT) >> u64(RANK_BITS - level) == 0


@inline
def _home(entry: np.uint64, shift: np.uint64) -> np.uint64:
    return (entry >> COUNT_BITS) * MIXER >> shift


@inline
def _add(table: NDArray[np.uint64], entry: np.uint64, shift: np.uint64, mask: np.uint64) -> bool:
    """Whether the allele is new."""
    slot = _home(entry, shift)
    while min(table[slot] ^ entry, table[slot] << u64(42)) > MAX_COUNT:  # another allele, and not empty
        slot = (slot + u64(1)) & mask
    held = table[slot]
    table[slot] = entry & ~MAX_COUNT | min((held & MAX_COUNT) + (entry & MAX_COUNT), MAX_COUNT)
    return held == 0


@inline
def _halve(table: NDArray[np.uint64], level: int, shift: np.uint64, mask: np.uint64) -> int:
    """Keep only the entries of the level. Starting at an empty slot, each can only move to a slot passed."""
    empty, filled = u64(0), i64(0)
    while table[empty]:
        empty += u64(1)
    for step in range(len(table)):
        slot = (empty + u64(step)) & mask
        entry, table[slot] = table[slot], u64(0)
        if (entry != 0) & _is_kept(entry, level):
            filled += _add(table, entry, shift, mask)
    return filled
