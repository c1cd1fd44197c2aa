"""The counter update of Algorithm 1, for many hashed k-mers at once.

Sorting brings each counter's k-mers together, and visits memory in order. `np.add.at` would hold the GIL.
"""

import contextlib

import numpy as np

from kmerlight.sketch.cells import DIRTY, EMPTY, ONE, TAG, Indices, Words, add
from kmerlight.sketch.hashing import PRINT_BITS, Prints, counters_of, levels_of, live_limit
from kmerlight.sketch.shared import BatchUpdate, SharedCounters
from kmerlight.sketch.table import WINDOW

TAG_BITS = 31
ALL_TOPS = np.arange(0, 2**32, 1 << (32 - PRINT_BITS)).astype(np.uint32)
ROW_OF_TOP = levels_of(ALL_TOPS, np.zeros(1, np.uint64)) % WINDOW  # in the window; but for a top of zero


def update_table(
    shared: SharedCounters,
    table: int,
    lock: contextlib.AbstractContextManager[object],
    fingerprints: Prints,
    h1: Words,
    h2: Words,
    update: BatchUpdate,
) -> None:
    """Count k-mers whose fingerprints are within the live limit, in one table of shared counters."""
    r, floor = shared.tables[table].r, int(shared.floors[table])
    rows, counters = ROW_OF_TOP.take(fingerprints >> (32 - PRINT_BITS)), counters_of(h1, r)
    rare = (fingerprints <= live_limit(floor + WINDOW)).nonzero()[0]  # may lie outside the window
    levels = levels_of(fingerprints[rare], h2[rare])
    above = levels >= floor + WINDOW
    outside = above | (levels < floor)
    rows[rare] = np.where(outside, WINDOW, levels % WINDOW)  # so they sort last
    if len(upper := rare[above]):
        update.spills.append(
            (shared.origins[table] + levels[above] * r + counters[upper], h2[upper] & TAG | ONE)
        )

    rows *= r
    rows += counters
    rows <<= TAG_BITS
    keys = rows.view(np.uint64)
    keys |= h2 >> (64 - TAG_BITS)
    keys.sort()
    if size := len(keys) - np.count_nonzero(outside):
        places, batch = _as_cells(keys[:size])
        with lock:
            claimed = _count(shared.tables[table].window.reshape(-1), places, batch)
        edges = claimed.searchsorted(np.arange(WINDOW + 1) * r)
        update.filled[table] += edges[1:] - edges[:-1]


def _as_cells(keys: Words) -> tuple[Indices, Words]:
    """Sorted keys, each a place above a tag, as the distinct places and what they alone would hold."""
    places = (keys >> TAG_BITS).view(np.int64)
    starts = np.ones(len(keys) + 1, np.bool_)
    np.not_equal(places[1:], places[:-1], out=starts[1:-1])
    edges = starts.nonzero()[0]
    highest, counts = keys.take(edges[1:] - 1), edges[1:] - edges[:-1]
    mixed = (highest != keys.take(edges[:-1])).nonzero()[0]
    counts[mixed] = edges[1:][mixed] - keys.searchsorted(highest[mixed]) | int(DIRTY)
    cells = highest << np.uint64(64 - TAG_BITS)
    cells |= counts.view(np.uint64)
    highest >>= TAG_BITS
    return highest.view(np.int64), cells


def _count(cells: Words, places: Indices, batch: Words) -> Indices:
    """Add to the cells at distinct places, and return the places that were empty."""
    found = cells.take(places)
    cells[places] = add(found, batch)
    return places.take((found == EMPTY).nonzero()[0])
