"""Compiled: from a tile of bases to the fingerprints and keys of its live k-mers.

numba wraps a negative index around, at a cost, unless the index is unsigned: hence the many `u64`.
"""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64
from numpy.typing import NDArray

from kmerlight.jit import inline, stage
from kmerlight.reads.batch import BREAK
from kmerlight.sketch.cells import Words
from kmerlight.sketch.engines.compiled.count import GROUP
from kmerlight.sketch.engines.compiled.intrinsics import (
    LANES,
    append_lanes,
    choose,
    live_lanes,
    load_word,
    sum_lanes,
    swap_bytes,
    trailing_zeros,
)
from kmerlight.sketch.engines.packing import FIRST_HIGHEST, FIRST_LOWEST
from kmerlight.sketch.hashing import Prints
from kmerlight.sketch.settings import MAX_K

Bytes = NDArray[np.uint8]
Starts = NDArray[np.uint16]

TILE = 2048
ROOM = TILE + MAX_K + 65  # a tile, its overlap, and slack for whole-word reads
ROW = ROOM // 2 + 16
PACKED = 4 * ROW
BREAK_BITS = np.uint64(0x0101010101010101 * BREAK)
BYTE_OF = (np.arange(2 * ROOM) % 4 * ROW + np.arange(2 * ROOM) // 4).astype(np.uint16)  # a base, in `packed`
LANE_TABLE = np.array(
    [sorted(range(LANES), key=lambda lane: not bits >> lane & 1) for bits in range(1 << LANES)], np.uint16
).ravel()


@stage
def copy_tile(codes: Bytes, start: int, size: int, tile: Bytes) -> None:
    for i in range(size):
        tile[u64(i)] = codes[u64(start + i)]
    for i in range(size, size + 8):
        tile[u64(i)] = BREAK


@stage
def find_runs(tile: Bytes, size: int, shortest: int, runs: Starts) -> int:
    """Note the start and stop of each unbroken run that could hold a k-mer. Returns twice their number."""
    edges = start = 0
    for offset in range(0, size + 1, 8):
        breaks = load_word(tile, offset) & BREAK_BITS
        while breaks:
            stop = offset + (trailing_zeros(breaks) >> 3)
            if stop - start >= shortest:
                runs[u64(edges)], runs[u64(edges + 1)] = start, stop
                edges += 2
            start = stop + 1
            breaks &= breaks - u64(1)
    return edges


@stage
def pack(quads: NDArray[np.uint32], packed: Bytes) -> None:
    """The tile, then its reverse complement, 4 to a byte. Row s starts at base s, so any word is 8 bytes."""
    for i in range(ROOM // 4):
        quad = np.uint32(quads[u64(i)] & 0x03030303)
        packed[u64(i)] = np.uint32(quad * FIRST_HIGHEST) >> 24
    for i in range(ROOM // 4):
        quad = np.uint32(quads[u64(ROOM // 4 - 1 - i)] & 0x03030303)
        packed[u64(ROOM // 4 + i)] = ~(np.uint32(quad * FIRST_LOWEST) >> 24)
    for i in range(ROOM // 2):
        this, following = packed[u64(i)], packed[u64(i + 1)]
        packed[u64(ROW + i)] = this << 2 | following >> 6
        packed[u64(2 * ROW + i)] = this << 4 | following >> 4
        packed[u64(3 * ROW + i)] = this << 6 | following >> 2


@stage
def prefix_sums(tile: Bytes, size: int, letters: Prints, powers: Prints, sums: Prints) -> None:
    """Of one strand's series. A break counts as A, since no window that is used holds one."""
    values = letters[0], letters[1], letters[2], letters[3]
    total = sums[0] = np.uint32(0)
    for start in range(0, size, LANES):
        total = sum_lanes(tile, start, values, powers, sums, total)


@stage
def find_live(
    runs: Starts,
    edges: int,
    repeated: int,
    k: int,
    limit: int,
    forward: Prints,
    reverse: Prints,
    starts: Starts,
) -> tuple[int, int]:
    """List the k-mers on live levels. Returns how many k-mers there are, and how many are live."""
    windows = live = 0
    for edge in range(0, edges, 2):
        start, stop = max(i64(runs[u64(edge)]), repeated - k + 1), i64(runs[u64(edge + 1)]) - k + 1
        if start >= stop:
            continue
        windows += stop - start
        while stop - start > LANES:
            live = append_lanes(
                starts, live, LANE_TABLE, live_lanes(forward, reverse, start, k, limit), start
            )
            start += LANES
        lanes = live_lanes(forward, reverse, start, k, limit) & ((1 << (stop - start)) - 1)
        live = append_lanes(starts, live, LANE_TABLE, lanes, start)
    return windows, live


@stage
def collect(
    starts: Starts,
    first: int,
    count: int,
    k: int,
    canonical: bool,
    packed: Bytes,
    forward: Prints,
    reverse: Prints,
    group: Words,
    at: int,
) -> None:
    """Put the k-mers of `starts[first : first + count]` in the group, from column `at` on."""
    last = (k - 1) >> 5  # word
    unused = u64(-2 * k & 63)  # bits of the last word
    for n in range(count):
        start = i64(starts[u64(first + n)])
        head, tail = u64(start), u64(start + k)
        group[u64(at + n)] = np.uint32((forward[tail] - forward[head]) * (reverse[tail] - reverse[head]))
        mine, theirs = BYTE_OF[head], BYTE_OF[u64(2 * ROOM - k - start if canonical else start)]
        if not last:
            group[u64(GROUP + at + n)] = min(_word(packed, mine, 0), _word(packed, theirs, 0)) >> unused
            continue
        # Letters past the k-mer's end can only break a tie between equal k-mers.
        tied = 0
        while _word(packed, mine, tied) == _word(packed, theirs, tied) and tied < last:
            tied += 1
        byte = choose(_word(packed, theirs, tied) < _word(packed, mine, tied), theirs, mine)
        word = 0
        while word < last:
            group[u64((word + 1) * GROUP + at + n)] = _word(packed, byte, word)
            word += 1
        group[u64((last + 1) * GROUP + at + n)] = _word(packed, byte, last) >> unused


@inline
def _word(packed: Bytes, byte: int, number: int) -> int:
    return swap_bytes(load_word(packed, i64(byte) + 8 * number))
