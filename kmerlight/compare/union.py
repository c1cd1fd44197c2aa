"""A fair sample of the k-mers of several sketches, with each one's count in every sketch.

A counter keeps the k-mer with the highest tag. So the highest tag at a counter, over sketches of the same
settings, is a fair draw from their union; and a sketch with a lower tag there cannot hold that k-mer.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kmerlight.errors import KmerlightError
from kmerlight.sketch.cells import COUNT, TAG, Indices, Words
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State
from kmerlight.sketch.table import LEVELS


@dataclass(frozen=True)
class SketchExtract:
    """The occupied counters of a sketch from some level up."""

    name: str
    k: int
    settings: Settings
    floor: int
    places: Indices  # (cells,), rising: (level * instances + instance) * counters + counter
    cells: Words  # (cells,)
    total_kmers: int
    record_length: float  # the mean
    records: int

    @classmethod
    def of(cls, name: str, state: State, most_cells: int = 2**62) -> Self:
        if state.k is None:
            raise KmerlightError(f"{name}: this sketch counts items, not k-mers. Give a sketch of reads.")
        from_level_up = np.cumsum(sum(table.occupancy() for table in state.tables)[::-1])[::-1]  # type: ignore[index]
        floor = max(int(np.sum(from_level_up > most_cells)), *(table.floor for table in state.tables))
        by_table = [[level for level in table.levels() if level.number >= floor] for table in state.tables]
        levels = [level for same_number in zip(*by_table, strict=True) for level in same_number]
        rows = enumerate(levels, floor * len(by_table))
        places = np.concatenate([row * state.settings.counters + level.counters for row, level in rows])
        cells = np.concatenate([level.cells for level in levels])
        length = state.bases / max(state.reads, 1)
        return cls(
            name, state.k, state.settings, floor, places, cells, state.total_kmers, length, state.reads
        )

    @functools.cached_property
    def counts(self) -> NDArray[np.uint32]:
        return (self.cells & COUNT).astype(np.uint32)

    @property
    def weight(self) -> float:
        """The number of distinct k-mers that each occupied counter stands for."""
        edges = np.arange(self.floor, LEVELS + 2) * self.settings.instances * self.settings.counters
        return _weight(np.diff(np.searchsorted(self.places, edges)), self.floor, self.settings)

    def require_like(self, first: "SketchExtract") -> None:
        mine, theirs = ({"k": each.k, **vars(each.settings)} for each in (self, first))
        if unlike := [f"{key} {mine[key]} (not {theirs[key]})" for key in mine if mine[key] != theirs[key]]:
            raise KmerlightError(
                f"{self.name}: made with {', '.join(unlike)}, so it cannot be compared with {first.name}. "
                "Sketch both with the same k, seed and size."
            )


@dataclass(frozen=True)
class UnionSample:
    """A random draw from the k-mers of several sketches, with each k-mer's count in every sketch."""

    counts: NDArray[np.uint32]  # (sketches, sampled k-mers)
    weight: float  # distinct k-mers of the union that each sampled one stands for
    rate: float  # the chance that one instance samples a given k-mer

    @classmethod
    def of(cls, extracts: Sequence[SketchExtract]) -> Self:
        settings, floor = extracts[0].settings, max(extract.floor for extract in extracts)
        level_size = settings.instances * settings.counters
        # A level at a time, so that a large sketch needs little more memory.
        edges = np.arange(floor * level_size, (LEVELS + 1) * level_size + 1, level_size)
        cuts = [np.searchsorted(each.places, edges) for each in extracts]
        levels = [
            _highest(
                [
                    (each.places[at[n] : at[n + 1]], each.cells[at[n] : at[n + 1]])
                    for each, at in zip(extracts, cuts, strict=True)
                ]
            )
            for n in range(len(edges) - 1)
        ]
        counts, occupied = np.concatenate(levels, axis=1), np.array([level.shape[1] for level in levels])
        weight = _weight(occupied, floor, settings)
        return cls(counts, weight, 1 / (weight * settings.instances))


def _highest(parts: Sequence[tuple[Indices, Words]]) -> NDArray[np.uint32]:
    """Return each sketch's count of the k-mer with the highest tag, as (sketches, occupied counters)."""
    places = np.sort(np.concatenate([own for own, _ in parts]), kind="stable")
    places = places[np.diff(places, prepend=-1) > 0]
    cells = np.zeros((len(parts), len(places)), np.uint64)
    for row, (own, own_cells) in zip(cells, parts, strict=True):
        row[np.searchsorted(places, own)] = own_cells
    counts = cells.astype(np.uint32)  # the low half
    cells &= TAG
    counts *= cells == cells.max(axis=0, initial=0)
    return counts


def _weight(occupied: Indices, floor: int, settings: Settings) -> float:
    distinct = _distinct(occupied / (settings.instances * settings.counters), floor, settings.counters)
    return max(distinct / max(int(occupied.sum()), 1), 1 / settings.instances)


def _distinct(filled: NDArray[np.float64], floor: int, counters: int) -> float:
    """Estimate the distinct k-mers by linear counting, from the share of each level that is filled.

    A level whose filled share is f holds about -ln(1 - f) k-mers a counter. Fuller levels get less weight.
    """
    load = -np.log1p(-np.minimum(filled, 0.99))
    weights = np.maximum(1 - (load / 2) ** 2, 0)
    return float(weights @ load / -np.log1p(-1 / counters) / (weights @ 0.5 ** np.arange(floor, LEVELS + 1)))
