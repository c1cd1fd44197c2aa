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
    FLANK_BASES,
    FLANKS_SHIFT,
    INNER,
    MAX_COUNT,
    MIXER,
    OFFSET,
    OUTER,
    QUICK_BITS,
    RANK_BITS,
    SITE_LENGTH,
)
from kmerlight.sketch.engines.compiled.intrinsics import load_word, prefetch, trailing_zeros
from kmerlight.sketch.engines.compiled.vectors import bits_at_most

TILE = 4096  # windows
BREAK_BITS = np.uint64(0x0101010101010101 * BREAK)
FIRST_BASES = 3 << 10 | 3  # of two words of five bases, side by side
AHEAD = 32  # slots being fetched at once

rank = inline(hashing.rank)


@kernel
def find_alleles(codes: NDArray[np.uint8], quick_limit: np.uint16, found: NDArray[np.uint64]) -> int:
    """List an entry of count 1 for each window that passes the quick test, and return how many."""
    forward, reverse = np.empty(TILE + 16, np.uint16), np.empty(TILE + 16, np.uint16)
    wide, quick = np.empty(TILE + FLANK_BASES, np.uint16), np.empty(TILE, np.uint16)
    count = i64(0)
    for start in range(0, len(codes) - SITE_LENGTH + 1, TILE):
        windows = min(TILE, len(codes) - SITE_LENGTH + 1 - start)
        # Each loop stands alone, and uses each value once, or the compiler would not keep to 16-bit lanes.
        for i in range(windows + FLANK_BASES):
            wide[u64(i)] = codes[u64(start + i)]
        for i in range(windows + 16):
            high = u16(wide[u64(i)] * 256 + wide[u64(i + 1)] * 64 + wide[u64(i + 2)] * 16)
            forward[u64(i)] = high + wide[u64(i + 3)] * 4 + wide[u64(i + 4)]
        for i in range(windows + 16):
            high = u16(wide[u64(i + 4)] * 256 + wide[u64(i + 3)] * 64 + wide[u64(i + 2)] * 16)
            reverse[u64(i)] = 1023 - high - wide[u64(i + 1)] * 4 - wide[u64(i)]
        for i in range(windows):
            outer = u16(forward[u64(i)] + reverse[u64(i + 16)])
            inner = u16(forward[u64(i + 5)] + reverse[u64(i + 11)])
            quick[u64(i)] = outer * OUTER + inner * INNER + OFFSET

        for first in range(0, windows, 64):
            bits = bits_at_most(quick, first, quick_limit)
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
    waiting, quick = np.empty(TILE + AHEAD, np.uint64), np.empty(TILE, np.uint16)
    for start in range(0, len(found), TILE):
        tile, count, listed_at = found[start : start + TILE], i64(0), min(level, QUICK_BITS)
        for i in range(len(tile)):
            quick[i] = _quick_sum(tile[i])
        for first in range(0, len(tile), 64):
            bits = bits_at_most(quick, first, u16(0xFFFF >> listed_at))
            bits &= ~u64(0) >> u64(max(first + 64 - len(tile), 0))
            while bits:
                waiting[u64(count)] = tile[u64(first + trailing_zeros(bits))]
                bits &= bits - u64(1)
                count += 1
        for i in range(count):
            prefetch(table, i64(_home(waiting[u64(i + AHEAD)], shift)))
            if level == listed_at or _is_kept(waiting[u64(i)], level):
                filled += _add(table, waiting[u64(i)], shift, mask)
            while filled > capacity:
                level += 1
                filled = _halve(table, level, shift, mask)
    return level, filled


@inline
def _quick_sum(entry: np.uint64) -> np.uint16:
    """Return the sum that tops the rank, with no table to look in, so that it can be found in vectors."""
    left, right = np.uint32(entry >> u64(44)), np.uint32(~entry >> FLANKS_SHIFT)
    mirrored = np.uint32(0)
    for base in range(5):
        mirrored |= np.uint32((right >> 2 * base & FIRST_BASES) << 8 - 2 * base)
    outer, inner = u16((left >> 10) + (mirrored & 1023)), u16((left & 1023) + (mirrored >> 10))
    return u16(outer * OUTER + inner * INNER + OFFSET)


@inline
def _is_kept(entry: np.uint64, level: int) -> bool:
    return rank(entry >> FLANKS_SHIFT) >> u64(RANK_BITS - level) == 0


@inline
def _home(entry: np.uint64, shift: np.uint64) -> np.uint64:
    return (entry >> COUNT_BITS) * MIXER >> shift


@inline
def _add(table: NDArray[np.uint64], entry: np.uint64, shift: np.uint64, mask: np.uint64) -> bool:
    """Return whether the allele is new."""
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
