"""Compiled: from a list of one table's updates to its counters.

The counters lie all over many megabytes. In a short loop that does nothing else, the processor can wait for
many of them at once.
"""

import numpy as np
from numba import uint64 as u64

from kmerlight.jit import kernel
from kmerlight.sketch.cells import COUNT, DIRTY, EMPTY, ONE, TAG, Indices, Words
from kmerlight.sketch.engines.compiled.intrinsics import choose, prefetch
from kmerlight.sketch.table import WINDOW

AHEAD = 48  # counters that are being fetched at once


@kernel
def count_updates(updates: Words, cells: Words, filled: Indices) -> None:
    """Algorithm 1, lines 8 to 12, for each update: a tag, with a place in `cells` where the count would be.

    Adds the cells that were empty to `filled`, by row. `updates` is overwritten.
    """
    claimed = 0
    for n in range(len(updates)):
        if n + AHEAD < len(updates):
            prefetch(cells, updates[u64(n + AHEAD)] & COUNT)
        place, single = updates[u64(n)] & COUNT, updates[u64(n)] & TAG | ONE
        cell = cells[place]
        again = cell + u64(np.uint32(cell) != np.uint32(COUNT))
        contested = choose(single > cell, single, cell) | choose(cell == EMPTY, EMPTY, DIRTY)
        cells[place] = choose(cell ^ single <= ~TAG, again, contested)
        updates[u64(claimed)] = place
        claimed += cell == EMPTY
    r = np.uint32(len(cells) // WINDOW)
    for n in range(claimed):
        filled[np.uint32(updates[u64(n)]) // r] += 1
