"""The counter update of Algorithm 1, for many hashed k-mers at once."""

import contextlib

import numpy as np

from kmerlight.sketch.bank import LEVEL_SPAN, Bank, Update
from kmerlight.sketch.cells import DIRTY, EMPTY, MAX_COUNT, ONE, TAG, Indices, Words, add, combine
from kmerlight.sketch.hashing import counters_of, levels_of
from kmerlight.sketch.table import WINDOW


def update_table(
    bank: Bank,
    table: int,
    lock: contextlib.AbstractContextManager[object],
    fingerprints: Words,
    h1: Words,
    h2: Words,
    update: Update,
) -> None:
    """Count k-mers, all on live levels, in one table of the bank."""
    r, floor = bank.r, int(bank.floors[table])
    levels, counters, singles = levels_of(fingerprints), counters_of(h1, r), h2 & TAG | ONE
    above = levels >= floor + WINDOW
    if above.any():
        upper = above.nonzero()[0]
        update.spills.append(((table * LEVEL_SPAN + levels[upper]) * r + counters[upper], singles[upper]))
        within = ~above
        levels, counters, singles = levels[within], counters[within], singles[within]
    places = (levels & (WINDOW - 1)) * r + counters
    with lock:
        claimed = _count(bank.cells[table * WINDOW * r : (table + 1) * WINDOW * r], places, singles)
    claimed.sort()
    distinct = claimed[np.diff(claimed, prepend=-1) != 0]
    update.filled[table] += np.diff(np.searchsorted(distinct, np.arange(WINDOW + 1) * r))


def _count(cells: Words, places: Indices, singles: Words) -> Indices:
    """Add each single to its cell, and return the places that were empty. Places may repeat."""
    found = cells.take(places)
    vacant = (found == EMPTY).nonzero()[0]
    claimed = places[vacant]
    if int(found.max(initial=0) >> 32) + len(places) >= MAX_COUNT:  # a count could overflow
        places, batch = combine(places, singles)
        cells[places] = add(cells[places], batch)
        return claimed
    cells[claimed] = singles[vacant]  # where several claim one cell, any may win: the rest then clash
    found[vacant] = cells[claimed]
    cells[claimed] = found[vacant] - ONE  # the winner is counted below, with the others
    np.add.at(cells, places, ONE)
    clashes = (found.astype(np.uint32) != singles.astype(np.uint32)) | (found == DIRTY)
    cells[places.take(clashes.nonzero()[0])] = DIRTY
    return claimed
