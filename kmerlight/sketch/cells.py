"""A counter in 64 bits, called a cell. From the top: a 31-bit tag, the dirty flag, a 32-bit count.

When a second tag arrives the cell turns dirty, as in the paper, but it goes on counting the k-mer with the
highest tag. That k-mer is never displaced, so its count is exact, whatever the order.
"""

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Indices = NDArray[np.int64]

EMPTY = np.uint64(0)
ONE = np.uint64(1)
COUNT = np.uint64(2**32 - 1)  # the mask, and the count at which a cell saturates
DIRTY = np.uint64(2**32)
TAG = ~(DIRTY | COUNT)


def combine(places: Indices, cells: Words) -> tuple[Indices, Words]:
    """Join the occupied cells that share a place, and sort by place."""
    if not len(places):
        return places, cells
    order = np.argsort(places)
    places, cells = places[order], cells[order]
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    tags: Words = np.maximum.reduceat(cells & TAG, starts)
    kept = cells & TAG == np.repeat(tags, np.diff(starts, append=len(cells)))
    counts: Words = np.minimum(np.add.reduceat((cells & COUNT) * kept, starts), COUNT)
    dirty: Words = np.maximum.reduceat(cells & DIRTY | DIRTY * ~kept, starts)
    return places[starts], tags | dirty | counts


def add(mine: Words, theirs: Words) -> Words:
    """Join two rows of cells, place by place. Those of `theirs` are all occupied."""
    same = mine ^ theirs <= ~TAG
    lower, joined = np.minimum(mine, theirs), np.maximum(mine, theirs)
    joined |= (~same & (lower != EMPTY)) * DIRTY
    # With one tag, the higher cell is the dirty one if either is. It takes as much count as it has room for.
    lower &= COUNT
    lower *= same
    joined += np.minimum(lower, ~joined & COUNT, out=lower)
    return joined
