"""The tables that one pass feeds, and the upkeep they need while many threads write to them."""

import contextlib
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kmerlight.sketch.cells import Indices, Words, combine
from kmerlight.sketch.table import LEVELS, CounterTable, capacity

SPILL_LIMIT = 1 << 17  # cells that may wait before they are sorted into their tables


@dataclass
class BatchUpdate:
    """What one thread did with one batch, beside writing cells in the windows."""

    filled: Indices  # (tables, WINDOW): cells that stopped being empty
    # Cells for levels above the window, at the table's origin + level * r + counter.
    spills: list[tuple[Indices, Words]] = field(default_factory=list)


class SharedCounters:
    """Tables that all threads share.

    Threads write side by side. They stand still only while a level retires: about once for each doubling
    of the distinct k-mers. Retiring late changes nothing, since a crowded level stays crowded.
    """

    def __init__(self, tables: Sequence[CounterTable]) -> None:
        self.tables = tables
        self.origins = np.cumsum([0, *((LEVELS + 1) * table.r for table in tables)])
        self._capacities = np.array([[capacity(table.r)] for table in tables])
        self.floors = np.array([table.floor for table in tables], np.int64)
        self._occupied = np.array([table.occupied for table in tables])
        self._spills: list[tuple[Indices, Words]] = []
        self._spilled = 0
        self._sorting = threading.Lock()
        self._gate = threading.Condition()
        self._writers = 0
        self._crowded = False

    @contextlib.contextmanager
    def writing(self) -> Iterator[BatchUpdate]:
        """While this is held, `floors` stays as it is."""
        update = BatchUpdate(np.zeros_like(self._occupied))
        with self._gate:
            self._gate.wait_for(lambda: not self._crowded)
            self._writers += 1
        try:
            yield update
            self._spill(update.spills)
        finally:
            self._leave(update)

    def settle(self) -> None:
        """Bring the tables up to date. No thread may be writing."""
        spills, self._spills, self._spilled = self._spills, [], 0
        self._sort_into_tables(spills)
        for number, table in enumerate(self.tables):
            table.occupied[:] = self._occupied[number]
            table.retire()
            self._occupied[number], self.floors[number] = table.occupied, table.floor

    def _leave(self, update: BatchUpdate) -> None:
        with self._gate:
            self._writers -= 1
            self._occupied += update.filled
            self._crowded = bool((self._occupied > self._capacities).any())
            if self._crowded and not self._writers:
                try:
                    self.settle()
                finally:
                    self._crowded = False
                    self._gate.notify_all()

    def _spill(self, spills: list[tuple[Indices, Words]]) -> None:
        with self._gate:
            self._spills += spills
            self._spilled += sum(len(places) for places, _ in spills)
            if self._spilled < SPILL_LIMIT:
                return
            spills, self._spills, self._spilled = self._spills, [], 0
        self._sort_into_tables(spills)

    def _sort_into_tables(self, spills: list[tuple[Indices, Words]]) -> None:
        if not spills:
            return
        places, cells = combine(*(np.concatenate(column) for column in zip(*spills, strict=True)))
        edges = np.searchsorted(places, self.origins)
        with self._sorting:
            for table, origin, start, stop in zip(self.tables, self.origins, edges, edges[1:], strict=False):
                if start < stop:
                    table.absorb_upper(places[start:stop] - origin, cells[start:stop])
