"""One instance of the sketch: 48 levels of r counters, in the memory of eight.

Each level holds half as many k-mers as the one under it. So the lowest live levels are kept whole, in a
window that moves up as levels retire, and the few counters above it are kept in a sorted list.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kmerlight.sketch.cells import EMPTY, Indices, Words, add

LEVELS = 48
WINDOW = 8


def capacity(r: int) -> int:
    """Return the most counters a live level may have occupied: at least e^-2 of them stay empty."""
    return r - math.ceil(r * math.exp(-2))


@dataclass(frozen=True)
class Level:
    """The occupied counters of one level."""

    number: int  # the paper's w
    counters: Indices  # (occupied,), rising
    cells: Words  # (occupied,)


class CounterTable:
    """The counters of one instance."""

    def __init__(self, window: Words) -> None:
        self.window = window  # (WINDOW, r), all empty at first; level w is row w % WINDOW
        self.r: int = window.shape[1]
        self.floor = 1  # the lowest live level
        self.occupied = np.zeros(WINDOW, np.int64)  # by row
        self._upper_places = np.empty(0, np.int64)  # level * r + counter, rising
        self._upper_cells = np.empty(0, np.uint64)

    def levels(self) -> Iterator[Level]:
        """Yield every live level, from the lowest up."""
        for number in range(self.floor, LEVELS + 1):
            if number < self.floor + WINDOW:
                row = self.window[number % WINDOW]
                counters = np.flatnonzero(row != EMPTY)
                yield Level(number, counters, row.take(counters))
            else:
                yield self._upper_level(number)

    def absorb(self, level: Level) -> None:
        """Add another table's level to ours."""
        if level.number < self.floor or not len(level.cells):
            return
        if level.number >= self.floor + WINDOW:
            self.absorb_upper(level.number * self.r + level.counters, level.cells)
            return
        slot = level.number % WINDOW
        row = self.window[slot]
        cells, claimed = level.cells, len(level.cells)
        if self.occupied[slot]:
            mine = row.take(level.counters)
            cells, claimed = add(mine, cells), claimed - int(np.count_nonzero(mine))
        row[level.counters] = cells
        self.occupied[slot] += claimed

    def absorb_upper(self, places: Indices, cells: Words) -> None:
        """Add cells above the window, at `level * r + counter`. The places rise."""
        at = np.searchsorted(self._upper_places, places)
        known = np.append(self._upper_places, -1)[at] == places
        self._upper_cells[at[known]] = add(self._upper_cells[at[known]], cells[known])
        self._upper_places = np.insert(self._upper_places, at[~known], places[~known])
        self._upper_cells = np.insert(self._upper_cells, at[~known], cells[~known])

    def merge(self, floor: int, levels: Iterable[Level]) -> None:
        """Add another table, given as its floor and its live levels."""
        self.raise_floor(floor)
        for level in levels:
            self.absorb(level)
        self.retire()

    def occupancy(self) -> Indices:
        """Return the number of occupied counters on each level, as (LEVELS + 1,)."""
        occupied = np.diff(np.searchsorted(self._upper_places, np.arange(LEVELS + WINDOW + 1) * self.r))
        in_window = np.arange(self.floor, self.floor + WINDOW)
        occupied[in_window] = self.occupied[in_window % WINDOW]
        return occupied[: LEVELS + 1]

    def retire(self) -> None:
        """Drop the highest crowded level and every level under it."""
        crowded = np.flatnonzero(self.occupancy()[:LEVELS] > capacity(self.r))
        if len(crowded):
            self.raise_floor(int(crowded[-1]) + 1)

    def raise_floor(self, floor: int) -> None:
        """Drop the levels under `floor`. Each row that comes free takes the next level above the window."""
        while self.floor < floor:
            slot = self.floor % WINDOW
            entering = self._upper_level(self.floor + WINDOW)
            if self.occupied[slot]:
                self.window[slot] = EMPTY
            self.window[slot, entering.counters] = entering.cells
            moved = self.occupied[slot] = len(entering.cells)
            self._upper_places, self._upper_cells = self._upper_places[moved:], self._upper_cells[moved:]
            self.floor += 1

    def _upper_level(self, number: int) -> Level:
        start, stop = np.searchsorted(self._upper_places, [number * self.r, (number + 1) * self.r])
        return Level(number, self._upper_places[start:stop] - number * self.r, self._upper_cells[start:stop])
