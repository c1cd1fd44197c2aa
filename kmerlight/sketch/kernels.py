"""The compiled update. It works through a batch in tiles small enough to stay in the fastest cache.

numba wraps a negative index around, at a cost, unless the index is unsigned: hence the many `u64`.
"""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel, stage
from kmerlight.reads.batch import BREAK
from kmerlight.sketch.bank import LEVEL_SPAN
from kmerlight.sketch.cells import COUNT, DIRTY, EMPTY, ONE, TAG, Indices, Words
from kmerlight.sketch.hashing import COUNTER_BITS
from kmerlight.sketch.intrinsics import (
    LANES,
    append_lanes,
    choose,
    compare_and_swap,
    leading_zeros,
    live_lanes,
    load_word,
    prefetch,
    swap_bytes,
    trailing_zeros,
)
from kmerlight.sketch.murmur import ADD1, ADD2, C1, C2, MIX1, MIX2
from kmerlight.sketch.settings import MAX_K
from kmerlight.sketch.table import WINDOW

Bytes = NDArray[np.uint8]
Starts = NDArray[np.uint16]

TILE = 2048
ROOM = TILE + MAX_K + 65  # a tile, its overlap, and slack for whole-word reads
ROW = ROOM // 2 + 16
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
    packed = np.empty(4 * ROW, np.uint8)
    forward, reverse = np.empty(ROOM, np.uint64), np.empty(ROOM, np.uint64)
    runs, starts = np.empty(2 * ROOM, np.uint16), np.empty(ROOM, np.uint16)
    places, singles = np.empty(ROOM + QUEUE, np.int64), np.empty(ROOM + QUEUE, np.uint64)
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
        _pack(quads, packed)
        _prefix_sums(tile, size, letters, powers, forward, reverse)

        for i in range(len(ks)):
            k, table = ks[i], tables[i]
            floor = floors[table]
            limit = ~u64(0) >> u64(floor - 1)
            windows, live = _find_live(runs, edges, repeated, k, limit, forward, reverse, starts)
            totals[i] += windows
            queued, spilled = _place(
                starts, live, k, canonical, seed, packed, forward, reverse, table, floor, r, cells,
                places, singles, queued, spill_places, spill_cells, spilled,
            )  # fmt: skip
            if queued >= QUEUE:
                _update(cells, r, places, singles, queued, filled)
                queued = i64(0)
    _update(cells, r, places, singles, queued, filled)
    return done, spilled


@stage
def _copy(codes: Bytes, start: int, size: int, tile: Bytes) -> None:
    for i in range(size):
        tile[u64(i)] = codes[u64(start + i)]
    for i in range(size, size + 8):
        tile[u64(i)] = BREAK


@stage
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


@stage
def _pack(quads: NDArray[np.uint32], packed: Bytes) -> None:
    """The tile and then its reverse complement, as in `PackedBases`: any word is 8 bytes of one row."""
    for i in range(ROOM // 4):
        quad = np.uint32(quads[u64(i)] & 0x03030303)
        packed[u64(i)] = np.uint32(quad * np.uint32(0x40100401)) >> 24
    for i in range(ROOM // 4):
        quad = np.uint32(quads[u64(ROOM // 4 - 1 - i)] & 0x03030303)
        packed[u64(ROOM // 4 + i)] = ~(np.uint32(quad * np.uint32(0x01041040)) >> 24)
    for i in range(ROOM // 2):
        this, following = packed[u64(i)], packed[u64(i + 1)]
        packed[u64(ROW + i)] = this << 2 | following >> 6
        packed[u64(2 * ROW + i)] = this << 4 | following >> 4
        packed[u64(3 * ROW + i)] = this << 6 | following >> 2


@stage
def _prefix_sums(
    tile: Bytes, size: int, letters: Words, powers: Words, forward: Words, reverse: Words
) -> None:
    f = r = forward[0] = reverse[0] = u64(0)
    for i in range(size):
        code = tile[u64(i)]
        f += letters[0, code] * powers[0, u64(i)]
        r += letters[1, code] * powers[1, u64(i)]
        forward[u64(i + 1)], reverse[u64(i + 1)] = f, r


@stage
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


@stage
def _place(
    starts: Starts,
    live: int,
    k: int,
    canonical: bool,
    seed: int,
    packed: Bytes,
    forward: Words,
    reverse: Words,
    table: int,
    floor: int,
    r: int,
    cells: Words,
    places: Indices,
    singles: Words,
    queued: int,
    spill_places: Indices,
    spill_cells: Words,
    spilled: int,
) -> tuple[int, int]:
    """Hash the live k-mers, and queue or spill each one. Its cell is fetched while the next are hashed."""
    for n in range(live):
        start = i64(starts[u64(n)])
        head, tail = u64(start), u64(start + k)
        fingerprint = (forward[tail] - forward[head]) * (reverse[tail] - reverse[head])
        level = leading_zeros(fingerprint | u64(1)) + 1
        h1, h2 = _hash_kmer(packed, start, k, canonical, u64(seed))
        counter = i64((h1 >> u64(64 - COUNTER_BITS)) * u64(r) >> u64(COUNTER_BITS))
        if level < floor + WINDOW:
            place = (table * WINDOW + (level & (WINDOW - 1))) * r + counter
            prefetch(cells, place)
            places[u64(queued)], singles[u64(queued)] = place, h2 & TAG | ONE
            queued += 1
        else:
            spill_places[u64(spilled)] = (table * LEVEL_SPAN + level) * r + counter
            spill_cells[u64(spilled)] = h2 & TAG | ONE
            spilled += 1
    return queued, spilled


@inline
def _byte_of(start: int) -> int:
    return (start & 3) * ROW + (start >> 2)


@inline
def _word(packed: Bytes, byte: int) -> int:
    return swap_bytes(load_word(packed, byte))


@inline
def _hash_kmer(packed: Bytes, start: int, k: int, canonical: bool, seed: int) -> tuple[int, int]:
    """MurmurHash3 x64-128 of the k-mer's words, taken from the strand that sorts first."""
    last = (k - 1) >> 5 << 3  # the byte at which the last word starts
    unused = u64(-2 * k & 63)  # bits of the last word
    mine = _byte_of(start)
    theirs = _byte_of(2 * ROOM - k - start if canonical else start)
    h1 = h2 = seed
    if not last:
        word = min(_word(packed, mine), _word(packed, theirs)) >> unused
    else:
        # Letters past the k-mer's end can only break a tie between equal k-mers.
        tied = 0
        while tied < last and _word(packed, mine + tied) == _word(packed, theirs + tied):
            tied += 8
        byte = choose(_word(packed, theirs + tied) < _word(packed, mine + tied), theirs, mine)
        for block in range(byte, byte + last - 8, 16):
            h1, h2 = _block(h1, h2, _word(packed, block), _word(packed, block + 8))
        word = _word(packed, byte + last) >> unused
        if last & 8:
            h1, h2 = _block(h1, h2, _word(packed, byte + last - 8), word)
            word = u64(0)  # no tail
    h1 ^= _rotate(word * C1, 31) * C2
    h1, h2 = h1 ^ u64(last + 8), h2 ^ u64(last + 8)
    h1 += h2
    h1, h2 = _finish(h1), _finish(h1 + h2)
    return h1 + h2, h1 + h2 + h2


@inline
def _block(h1: int, h2: int, first: int, second: int) -> tuple[int, int]:
    h1 = (_rotate(h1 ^ _rotate(first * C1, 31) * C2, 27) + h2) * u64(5) + ADD1
    return h1, (_rotate(h2 ^ _rotate(second * C2, 33) * C1, 31) + h1) * u64(5) + ADD2


@inline
def _rotate(x: int, bits: int) -> int:
    return x << u64(bits) | x >> u64(64 - bits)


@inline
def _finish(h: int) -> int:
    h = (h ^ h >> u64(33)) * MIX1
    h = (h ^ h >> u64(33)) * MIX2
    return h ^ h >> u64(33)


@stage
def _update(cells: Words, r: int, places: Indices, singles: Words, count: int, filled: Indices) -> None:
    """Algorithm 1, lines 8 to 12. Threads share the cells, so each is swapped atomically."""
    claimed = 0
    for n in range(count):
        place, single = places[u64(n)], singles[u64(n)]
        cell = cells[u64(place)]
        while True:
            same = (cell ^ single) & TAG == 0
            if same & (cell & COUNT == COUNT):
                break
            contested = choose(single > cell, single, cell) | choose(cell == EMPTY, EMPTY, DIRTY)
            new = choose(same, cell + ONE, contested)
            found = compare_and_swap(cells, place, cell, new)
            if found == cell:
                break
            cell = found
        places[u64(claimed)] = place
        claimed += cell == EMPTY
    for n in range(claimed):
        filled[u64(places[u64(n)]) // u64(r)] += 1
