"""The compiled update. It works through a batch in tiles small enough to stay in the fastest cache.

numba wraps a negative index around, at a cost, unless the index is unsigned: hence the many `u64`.
"""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel
from kmerlight.reads.batch import BREAK
from kmerlight.sketch.bank import LEVEL_SPAN
from kmerlight.sketch.cells import DIRTY, EMPTY, ONE, SATURATED, TAG, Indices, Words
from kmerlight.sketch.hashing import COUNTER_BITS
from kmerlight.sketch.intrinsics import (
    LANES,
    append_lanes,
    compare_and_swap,
    leading_zeros,
    live_lanes,
    load_word,
    prefetch,
    swap_bytes,
    trailing_zeros,
)
from kmerlight.sketch.murmur import ADD1, ADD2, C1, C2, MIX1, MIX2
from kmerlight.sketch.packing import LETTERS
from kmerlight.sketch.settings import MAX_K
from kmerlight.sketch.table import LEVELS, WINDOW

Bytes = NDArray[np.uint8]
Starts = NDArray[np.uint16]

TILE = 2048
ROOM = TILE + MAX_K + 65  # a tile, its overlap, and slack for whole-word reads
QUEUE = 256  # cells that are fetched ahead of their update
BREAK_BITS = np.uint64(0x0101010101010101 * BREAK)
LANE_TABLE = np.array(
    [sorted(range(LANES), key=lambda lane: not bits >> lane & 1) for bits in range(1 << LANES)], np.uint16
).ravel()


@kernel
def add_codes(
    codes: Bytes,
    done: int,
    ks: Indices,
    tables: Indices,
    floors: Indices,
    canonical: bool,
    letters: Words,
    powers: Words,
    seed: int,
    cells: Words,
    r: int,
    totals: Indices,
    filled: Indices,
    spill_places: Indices,
    spill_cells: Words,
) -> tuple[int, int]:
    """Count the k-mers that end in `codes[done:]`, those of `ks[i]` in `tables[i]`, for one instance.

    Stops early if the spill arrays might overflow. Returns how far it got and how many cells it spilled.
    """
    tile = np.empty(ROOM, np.uint8)
    quads = tile.view(np.uint32)
    packed, complement = np.empty(ROOM // 4, np.uint8), np.empty(ROOM // 4, np.uint8)
    forward, reverse = np.empty(ROOM, np.uint64), np.empty(ROOM, np.uint64)
    runs, starts = np.empty(2 * ROOM, np.uint16), np.empty(ROOM, np.uint16)
    places, singles = np.empty(ROOM + QUEUE, np.int64), np.empty(ROOM + QUEUE, np.uint64)
    rows = np.empty(ROOM + QUEUE, np.uint32)
    shortest, longest = ks[0], ks[len(ks) - 1]
    queued = spilled = i64(0)

    while done < len(codes) and spilled + TILE * len(ks) <= len(spill_places):
        repeated = min(done, longest - 1)
        size = repeated + min(TILE, len(codes) - done)
        _copy(codes, done - repeated, size, tile)
        done += size - repeated
        edges = _find_runs(tile, size, shortest, runs)
        if not edges:
            continue
        _pack(quads, packed, complement)
        _prefix_sums(tile, size, letters, powers, forward, reverse)

        for i in range(len(ks)):
            k, table = ks[i], tables[i]
            floor = floors[table]
            limit = ~u64(0) >> u64(floor - 1)
            windows, live = _find_live(runs, edges, repeated, k, limit, forward, reverse, starts)
            totals[i] += windows
            for n in range(live):
                start = i64(starts[u64(n)])
                head, tail = u64(start), u64(start + k)
                fingerprint = (forward[tail] - forward[head]) * (reverse[tail] - reverse[head])
                level = min(leading_zeros(fingerprint) + 1, LEVELS)
                h1, h2 = _hash_kmer(packed, complement, start, k, canonical, u64(seed))
                counter = i64((h1 >> u64(64 - COUNTER_BITS)) * u64(r) >> u64(COUNTER_BITS))
                if level < floor + WINDOW:
                    row = table * WINDOW + (level & (WINDOW - 1))
                    prefetch(cells, row * r + counter)
                    places[u64(queued)], rows[u64(queued)] = row * r + counter, row
                    singles[u64(queued)] = h2 & TAG | ONE
                    queued += 1
                else:
                    spill_places[spilled] = (table * LEVEL_SPAN + level) * r + counter
                    spill_cells[spilled] = h2 & TAG | ONE
                    spilled += 1
            if queued >= QUEUE:
                _update(cells, places, singles, rows, queued, filled)
                queued = 0
    _update(cells, places, singles, rows, queued, filled)
    return done, spilled


@inline
def _copy(codes: Bytes, start: int, size: int, tile: Bytes) -> None:
    for i in range(size):
        tile[u64(i)] = codes[u64(start + i)]
    for i in range(size, size + 8):
        tile[u64(i)] = BREAK


@inline
def _find_runs(tile: Bytes, size: int, shortest: int, runs: Starts) -> int:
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


@inline
def _pack(quads: NDArray[np.uint32], packed: Bytes, complement: Bytes) -> None:
    """Four bases to a byte: in `packed` the first is highest, in `complement` it is lowest."""
    for i in range(len(quads)):
        quad = np.uint32(quads[u64(i)] & 0x03030303)
        packed[u64(i)] = np.uint32(quad * np.uint32(0x40100401)) >> 24
        complement[u64(i)] = ~(np.uint32(quad * np.uint32(0x01041040)) >> 24)


@inline
def _prefix_sums(
    tile: Bytes, size: int, letters: Words, powers: Words, forward: Words, reverse: Words
) -> None:
    f = r = forward[0] = reverse[0] = u64(0)
    for i in range(size):
        code = tile[u64(i)]
        f += letters[0, code] * powers[0, u64(i)]
        r += letters[1, code] * powers[1, u64(i)]
        forward[u64(i + 1)], reverse[u64(i + 1)] = f, r


@inline
def _find_live(
    runs: Starts,
    edges: int,
    repeated: int,
    k: int,
    limit: int,
    forward: Words,
    reverse: Words,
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


@inline
def _forward_word(packed: Bytes, start: int, length: int) -> int:
    byte, skip = start >> 2, u64(2 * (start & 3))
    word = swap_bytes(load_word(packed, byte)) << skip | u64(packed[u64(byte + 8)]) << skip >> u64(8)
    return word >> u64(64 - 2 * length)


@inline
def _reverse_word(complement: Bytes, stop: int, length: int) -> int:
    byte, skip = (stop - length) >> 2, u64(2 * ((stop - length) & 3))
    word = load_word(complement, byte) >> skip | u64(complement[u64(byte + 8)]) << u64(56) << (u64(8) - skip)
    return word & ~u64(0) >> u64(64 - 2 * length)


@inline
def _hash_kmer(
    packed: Bytes, complement: Bytes, start: int, k: int, canonical: bool, seed: int
) -> tuple[int, int]:
    """MurmurHash3 x64-128 of the k-mer's words, taken from the strand that sorts first."""
    h1 = h2 = seed
    decided, flip = not canonical, False
    words = (k + LETTERS - 1) // LETTERS
    for n in range(words):
        length = min(k - n * LETTERS, LETTERS)
        mine = _forward_word(packed, start + n * LETTERS, length)
        theirs = _reverse_word(complement, start + k - n * LETTERS, length)
        flip |= (theirs < mine) & (not decided)
        decided |= theirs != mine
        word = mine ^ (mine ^ theirs) & u64(-i64(flip))  # a branch here would be wrong half the time
        if n & 1:
            h1 = (_rotate(h1, 27) + h2) * u64(5) + ADD1
            h2 = (_rotate(h2 ^ _rotate(word * C2, 33) * C1, 31) + h1) * u64(5) + ADD2
        else:
            h1 ^= _rotate(word * C1, 31) * C2
    h1, h2 = h1 ^ u64(8 * words), h2 ^ u64(8 * words)
    h1 += h2
    h1, h2 = _finish(h1), _finish(h1 + h2)
    return h1 + h2, h1 + h2 + h2


@inline
def _rotate(x: int, bits: int) -> int:
    return x << u64(bits) | x >> u64(64 - bits)


@inline
def _finish(h: int) -> int:
    h = (h ^ h >> u64(33)) * MIX1
    h = (h ^ h >> u64(33)) * MIX2
    return h ^ h >> u64(33)


@inline
def _update(
    cells: Words, places: Indices, singles: Words, rows: NDArray[np.uint32], count: int, filled: Indices
) -> None:
    """Algorithm 1, lines 8 to 12. Threads share the cells, so each is swapped atomically."""
    for n in range(count):
        place, single = places[u64(n)], singles[u64(n)]
        cell = cells[u64(place)]
        while True:
            vacant = u64(-i64(cell == EMPTY))
            matches = u64(-i64(((cell ^ single) & TAG == 0) & (cell >= ONE)))
            raised = cell + (ONE & u64(-i64(cell < SATURATED)))
            new = single & vacant | raised & matches | DIRTY & ~(vacant | matches)
            found = compare_and_swap(cells, place, cell, new)
            if found == cell:
                break
            cell = found
        filled[rows[u64(n)]] += cell == EMPTY
