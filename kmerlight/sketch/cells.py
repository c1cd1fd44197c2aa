"""A counter in 64 bits, called a cell: the count above, the tag below."""

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Indices = NDArray[np.int64]

EMPTY = np.uint64(0)
DIRTY = np.uint64(1)  # no count, yet not empty
ONE = np.uint64(1 << 32)
TAG = np.uint64(2**32 - 1)
MAX_COUNT = 2**32 - 1
SATURATED = np.uint64(MAX_COUNT << 32)


def combine(places: Indices, cells: Words) -> tuple[Indices, Words]:
    """Join the occupied cells that share a place: one tag adds, two make it dirty. Sorts by place."""
    if not len(places):
        return places, cells
    order = np.argsort(places)
    places, cells = places[order], cells[order]
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    counts, tags = cells >> 32, cells & TAG
    clean = np.minimum.reduceat(tags, starts) == np.maximum.reduceat(tags, starts)
    clean &= np.minimum.reduceat(counts, starts) > 0
    totals = np.minimum(np.add.reduceat(counts, starts), MAX_COUNT)
    return places[starts], np.where(clean, totals << 32 | tags[starts], DIRTY)


def add(mine: Words, theirs: Words) -> Words:
    """Join two rows of cells, place by place. Those of `theirs` are all occupied."""
    clean = ((mine ^ theirs) & TAG == 0) & (mine >= ONE) & (theirs >= ONE)
    totals = np.minimum((mine >> 32) + (theirs >> 32), MAX_COUNT)
    return np.where(mine == EMPTY, theirs, np.where(clean, totals << 32 | mine & TAG, DIRTY))
