"""The tables that one pass feeds, and the upkeep they need while many threads write to them."""

import contextlib
import os
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kmerlight.errors import UsageError
from kmerlight.sketch.cells import Indices, Words, combine
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.table import LEVELS, WINDOW, CounterTable, capacity

LEVEL_SPAN = LEVELS + 1
SPILL_LIMIT = 1 << 17  # cells that may wait before they are sorted into their tables


def allocate(sketches: int, settings: Settings) -> Words:
    """Empty windows, (sketches, instances, WINDOW, r). The system lends their pages as they are used."""
    size = 8 * sketches * settings.instances * WINDOW * settings.counters
    refusal = UsageError(
        f"the sketches need {size / 1e9:.1f} GB of memory, more than there is to use. "
        "Ask for fewer k values at a time, or fewer counters or instances."
    )
    if size > _physical_memory():
        raise refusal
    try:
        return np.zeros((sketches, settings.instances, WINDOW, settings.counters), np.uint64)
    except MemoryError:
        raise refusal from None


def _physical_memory() -> float:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):  # not every system says
        return float("inf")


@dataclass
class BatchUpdate:
    """What one thread did with one batch, beside writing cells in the windows."""

    filled: Indices  # (tables, WINDOW): cells that stopped being empty
    # Cells for levels above the window, at (table * LEVEL_SPAN + level) * r + counter.
    spills: list[tuple[Indices, Words]] = field(default_factory=list)


class SharedCounters:
    """Tables whose windows are rows of one array, which all threads share.

    Threads write side by side. They stand still only while a level retires: about once for each doubling
    of the distinct k-mers. Retiring late changes nothing, since a crowded level stays crowded.
    """

    def __init__(self, windows: Words, tables: Sequence[CounterTable]) -> None:
        self.tables = tables
        self.r = tables[0].r
        self.cells = windows.reshape(-1)  # at (table * WINDOW + level % WINDOW) * r + counter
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
            self._crowded = bool(self._occupied.max() > capacity(self.r))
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
        offsets = np.arange(len(self.tables) + 1) * LEVEL_SPAN * self.r
        edges = np.searchsorted(places, offsets)
        with self._sorting:
            for table, offset, start, stop in zip(self.tables, offsets, edges, edges[1:], strict=False):
                if start < stop:
                    table.absorb_upper(places[start:stop] - offset, cells[start:stop])
