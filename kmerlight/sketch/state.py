"""Everything a sketch remembers."""

import contextlib
import math
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from kmerlight.errors import KmerlightError, UsageError
from kmerlight.machine import physical_memory
from kmerlight.sketch.cells import Words
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.table import WINDOW, CounterTable

TOTALS = ("total_kmers", "reads", "bases")
K = TypeVar("K", bound=int | None)


class State:
    """The counters of every instance for one k, and the exact totals beside them."""

    def __init__(self, k: int | None, settings: Settings, windows: Words) -> None:
        self.k = k
        self.settings = settings
        self.windows = windows  # (instances, WINDOW, r), all empty at first
        self.tables = [CounterTable(window) for window in windows]
        self.total_kmers = 0
        self.reads = 0
        self.bases = 0

    def mismatches(self, k: int | None, settings: Settings) -> str:
        """Return what keeps a sketch of this k and these settings from merging with ours, or ''."""
        mine, theirs = {"k": self.k, **vars(self.settings)}, {"k": k, **vars(settings)}
        return ", ".join(
            f"{name} {theirs[name]} (not {mine[name]})" for name in mine if mine[name] != theirs[name]
        )

    def merge(self, other: "State") -> None:
        """Become the state of both streams."""
        if mismatches := self.mismatches(other.k, other.settings):
            raise KmerlightError(
                f"cannot merge a sketch made with {mismatches}. Sketch all parts with the same settings."
            )
        for mine, theirs in zip(self.tables, other.tables, strict=True):
            mine.merge(theirs.floor, theirs.levels())
        self.total_kmers += other.total_kmers
        self.reads += other.reads
        self.bases += other.bases

    def __eq__(self, other: object) -> bool:
        """Return whether the settings, the totals and every counter are the same."""
        if not isinstance(other, State):
            return NotImplemented
        if any(getattr(self, name) != getattr(other, name) for name in ("k", "settings", *TOTALS)):
            return False
        return all(
            a.number == b.number
            and np.array_equal(a.counters, b.counters)
            and np.array_equal(a.cells, b.cells)
            for mine, theirs in zip(self.tables, other.tables, strict=True)
            for a, b in zip(mine.levels(), theirs.levels(), strict=True)
        )


def new_states(sketches: Mapping[K, Settings]) -> list[State]:
    """Return an empty state for each k. The system lends their pages as they are used."""
    shapes = {k: (each.instances, WINDOW, each.counters) for k, each in sketches.items()}
    size = 8 * sum(map(math.prod, shapes.values()))
    with contextlib.suppress(MemoryError):
        if size <= physical_memory():
            return [State(k, each, np.zeros(shapes[k], np.uint64)) for k, each in sketches.items()]
    raise UsageError(
        f"the sketches need {size / 1e9:.1f} GB of memory, more than there is to use. "
        "Ask for fewer k values at a time, or fewer counters or instances."
    )
