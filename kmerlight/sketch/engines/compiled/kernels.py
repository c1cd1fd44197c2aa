"""The compiled engine's main loop.

It scans a batch in tiles that stay in cache. The live k-mers of each k wait until they make a group, which is
hashed with vector instructions and then counted with many cells being fetched at once.
"""

import numpy as np
from numba import int64 as i64

from kmerlight.jit import kernel
from kmerlight.sketch.cells import Indices, Words
from kmerlight.sketch.engines.compiled.count import GROUP, count_group
from kmerlight.sketch.engines.compiled.scan import (
    PACKED,
    ROOM,
    TILE,
    Bytes,
    collect,
    copy_tile,
    find_live,
    find_runs,
    pack,
    prefix_sums,
)
from kmerlight.sketch.hashing import PRINT_BITS, Prints


@kernel
def add_codes(
    codes: Bytes,
    done: int,
    ks: Indices,
    tables: Indices,
    floors: Indices,
    canonical: bool,
    letters: Prints,
    powers: Prints,
    seed: int,
    cells: Words,
    r: int,
    totals: Indices,
    filled: Indices,
    spills: Words,
) -> tuple[int, int]:
    """Count the k-mers that end in `codes[done:]`, those of `ks[i]` in `tables[i]`, for one instance.

    `spills`, (room, 2), takes the place and cell of each k-mer above the window. This stops early rather than
    overflow it, and returns how far it got and how many it spilled.
    """
    shortest, longest = ks[0], ks[len(ks) - 1]
    tile, packed = np.empty(ROOM, np.uint8), np.empty(PACKED, np.uint8)
    quads = tile.view(np.uint32)
    forward, reverse = np.empty(ROOM, np.uint32), np.empty(ROOM, np.uint32)
    runs, starts = np.empty(2 * ROOM, np.uint16), np.empty(ROOM, np.uint16)
    # For each k, rows of GROUP: the fingerprints, then each word of the keys.
    groups = np.empty((len(ks), (2 + (longest - 1) // 32) * GROUP), np.uint64)
    waiting, h1, h2 = np.empty(len(ks), np.int64), np.empty(GROUP, np.uint64), np.empty(GROUP, np.uint64)
    for i in range(len(ks)):
        waiting[i] = 0
    spilled, going = i64(0), True

    while going:
        repeated = min(done, longest - 1)
        size = repeated + min(TILE, len(codes) - done)
        copy_tile(codes, done - repeated, size, tile)
        done += size - repeated
        going = done < len(codes) and spilled + (2 * TILE + GROUP) * len(ks) <= len(spills)
        edges = find_runs(tile, size, shortest, runs)
        pack(quads, packed)
        prefix_sums(tile, size, letters[0], powers[0], forward)
        prefix_sums(tile, size, letters[1], powers[1], reverse)

        for i in range(len(ks)):
            k, table, group = ks[i], tables[i], groups[i]
            limit = np.uint32(0xFFFFFFFF >> min(floors[table] - 1, PRINT_BITS))
            windows, live = find_live(runs, edges, repeated, k, limit, forward, reverse, starts)
            totals[i] += windows
            taken = i64(0)
            while taken < live or (waiting[i] and not going):
                more = min(live - taken, GROUP - waiting[i])
                collect(starts, taken, more, k, canonical, packed, forward, reverse, group, waiting[i])
                taken += more
                waiting[i] += more
                if waiting[i] == GROUP or not going:
                    spilled = count_group(
                        group,
                        waiting[i],
                        k,
                        seed,
                        h1,
                        h2,
                        table,
                        floors[table],
                        r,
                        cells,
                        filled,
                        spills,
                        spilled,
                    )
                    waiting[i] = 0
    return done, spilled
