"""The updates that wait for one table.

Turning to a table is dear, since the processor has to find its pages again. So updates wait until there are
many, and the thread that brings the last of them counts them all.
"""

import threading

import numpy as np

from kmerlight.sketch.cells import COUNT, Indices, Words
from kmerlight.sketch.engines.compiled.count import count_updates
from kmerlight.sketch.table import WINDOW

ENOUGH = 1 << 19  # updates; a small table takes fewer, so that they add at most a quarter to its memory


class Backlog:
    """Any thread may use it, while the table's floor stays as it is."""

    def __init__(self, cells: Words) -> None:
        self._cells = cells  # the table's window, (WINDOW * r,)
        self._r = len(cells) // WINDOW
        self._pieces: list[tuple[int, Words]] = []  # each with the floor that it was made under
        self._waiting = 0
        self._adding, self._counting = threading.Lock(), threading.Lock()

    def add(self, updates: Words, floor: int, filled: Indices) -> None:
        with self._adding:
            self._pieces.append((floor, updates))
            self._waiting += len(updates)
            if self._waiting < min(ENOUGH, 2 * self._r):
                return
        self.count(floor, filled)

    def count(self, floor: int, filled: Indices) -> None:
        """Count all that waits, and add the cells that were empty to `filled`, by row."""
        with self._adding:
            pieces, self._pieces, self._waiting = self._pieces, [], 0
        with self._counting:
            for old_floor, updates in pieces:
                count_updates(self._still_live(old_floor, updates, floor), self._cells, filled)

    def _still_live(self, old_floor: int, updates: Words, floor: int) -> Words:
        """Return the updates whose level has not retired since: its row holds another level now."""
        if floor == old_floor:
            return updates
        levels = old_floor + (np.arange(WINDOW) - old_floor) % WINDOW
        return updates.compress((levels >= floor).take((updates & COUNT).view(np.int64) // self._r))
