"""The counter update of Algorithm 1, for many hashed k-mers at once."""

import contextlib

import numpy as np

from kmerlight.sketch.bank import LEVEL_SPAN, Bank, Update
from kmerlight.sketch.cells import COUNT, DIRTY, EMPTY, ONE, TAG, Indices, Words, add, combine
from kmerlight.sketch.hashing import Prints, counters_of, levels_of
from kmerlight.sketch.table import WINDOW


def update_table(
    bank: Bank,
    table: int,
    lock: contextlib.AbstractContextManager[object],
    fingerprints: Prints,
    h1: Words,
    h2: Words,
    update: Update,
) -> None:
    """Count k-mers whose fingerprints are within the live limit, in one table of the bank."""
    r, floor = bank.r, int(bank.floors[table])
    levels, counters, singles = levels_of(fingerprints, h2), counters_of(h1, r), h2 & TAG | ONE
    within = (levels - floor).view(np.uint64) < WINDOW
    if not within.all():
        upper = (levels >= floor + WINDOW).nonzero()[0]
        update.spills.append(((table * LEVEL_SPAN + levels[upper]) * r + counters[upper], singles[upper]))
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
    wins = singles & TAG >= found  # the cell is empty, or its tag is lower
    winners = wins.nonzero()[0]
    taken, displaced = places.take(winners), found.take(winners) != EMPTY
    if int(found.astype(np.uint32).max(initial=0)) + len(places) > COUNT:  # a count could overflow
        places, batch = combine(places, singles)
        cells[places] = add(cells[places], batch)
        return taken[~displaced]

    # Order does not matter, so first come the k-mers that leave their cell's tag as it is.
    same = found ^ singles <= ~TAG
    np.add.at(cells, places, (same & ~wins).astype(np.uint64))
    cells[places.take((~(same | wins) & (found & DIRTY == 0)).nonzero()[0])] |= DIRTY

    tags = singles.take(winners) & TAG
    np.maximum.at(cells, taken, tags | DIRTY * displaced)  # with no count yet
    kept = cells.take(taken) & TAG == tags
    np.add.at(cells, taken, kept.astype(np.uint64))
    cells[taken[~kept]] |= DIRTY
    return taken[~displaced]
