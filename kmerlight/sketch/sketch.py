"""The sketch, as a program uses it."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Self

from kmerlight.errors import UsageError
from kmerlight.histogram.histogram import Histogram
from kmerlight.outputs import write_files
from kmerlight.reads.lists import expand_lists
from kmerlight.sketch import sketch_file
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.feeding import check_engine, feed_files, feed_reads
from kmerlight.sketch.items import feed_items
from kmerlight.sketch.merging import group_by_k, merge_files, settings_of_sketches
from kmerlight.sketch.settings import MAX_K, Settings, whole_number
from kmerlight.sketch.state import State, new_states
from kmerlight.text import PathLike


class Sketch:
    """The k-mers seen so far, in fixed memory: about 70 bytes a counter an instance.

    The result depends only on which k-mers were added, and how often: not on their order, the engine, or how
    the work was split and merged. With `k=None` it counts any byte strings. One thread at a time may use it.
    """

    def __init__(
        self,
        k: int | None,
        *,
        counters: int = Settings.counters,
        instances: int = Settings.instances,
        seed: int = Settings.seed,
        canonical: bool = Settings.canonical,
        engine: str = "auto",
    ) -> None:
        settings = Settings(counters, instances, seed, canonical)
        k = None if k is None else whole_number("k", k, 1, MAX_K)
        self._engine = check_engine(engine)
        (self._state,) = new_states({k: settings})

    @property
    def k(self) -> int | None:
        return self._state.k

    @property
    def total_kmers(self) -> int:
        """How many k-mers, or items, were added: exactly, and repeats included."""
        return self._state.total_kmers

    def add_reads(self, reads: Iterable[str | bytes] | str | bytes) -> None:
        """Add sequences, or a single one. Many at a time is much faster."""
        self._require_k()
        feed_reads(self._state, [reads] if isinstance(reads, str | bytes) else reads, self._engine)

    def add_files(
        self,
        paths: Iterable[PathLike] | PathLike,
        *,
        threads: int = 1,
        cram_reference: PathLike | None = None,
    ) -> None:
        """Add read files, sketch files, or lists of them. If one is bad, the sketch stays as it was."""
        ks, settings = [self._require_k()], self._state.settings
        (added,) = _states_of(paths, ks, settings, self._engine, threads, cram_reference)
        if self._state.reads:
            self._state.merge(added)
        else:
            self._state = added

    def add_items(self, items: Iterable[str | bytes] | str | bytes) -> None:
        """Add byte strings, each counted whole, to a sketch made with `k=None`."""
        if self.k is not None:
            raise UsageError("this sketch counts k-mers. For items, make one with k=None.")
        feed_items(self._state, [items] if isinstance(items, str | bytes) else items)

    def histogram(self, estimator: str = "pooled") -> Histogram:
        """Return the estimate so far, by the "pooled" or the "paper" estimator.

        Adding may go on afterwards.
        """
        return estimate(self._state, estimator)

    def merge(self, other: "Sketch") -> None:
        """Add all that `other` has seen. Both must have the same k, size and seed."""
        self._state.merge(other._state)

    def save(self, path: PathLike) -> None:
        write_files({Path(path): sketch_file.encode(self._state)})

    @classmethod
    def load(cls, path: PathLike, *, engine: str = "auto") -> Self:
        return cls._of(sketch_file.load(path), check_engine(engine))

    def __eq__(self, other: object) -> bool:
        """Return whether the settings, the totals and every counter are the same."""
        return self._state == other._state if isinstance(other, Sketch) else NotImplemented

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value}" for name, value in vars(self._state.settings).items())
        return f"<Sketch k={self.k}, {settings}: {self.total_kmers} added>"

    @classmethod
    def _of(cls, state: State, engine: str) -> Self:
        sketch = cls.__new__(cls)
        sketch._state, sketch._engine = state, engine
        return sketch

    def _require_k(self) -> int:
        if self.k is None:
            raise UsageError("this sketch counts items. For reads, make one with a k.")
        return self.k


def sketch_files(
    paths: Iterable[PathLike] | PathLike,
    ks: Iterable[int],
    *,
    counters: int = Settings.counters,
    instances: int = Settings.instances,
    seed: int = Settings.seed,
    canonical: bool = Settings.canonical,
    engine: str = "auto",
    threads: int = 1,
    cram_reference: PathLike | None = None,
) -> dict[int, Sketch]:
    """Return a sketch for each k, from one pass over the read files.

    Sketch files and lists may be among them.
    """
    states = _states_of(
        paths, ks, Settings(counters, instances, seed, canonical), engine, threads, cram_reference
    )
    return {state.k: Sketch._of(state, engine) for state in states if state.k}


def _states_of(
    paths: Iterable[PathLike] | PathLike,
    ks: Iterable[int],
    settings: Settings,
    engine: str,
    threads: int,
    cram_reference: PathLike | None,
) -> list[State]:
    inputs, ks = expand_lists([paths] if isinstance(paths, str | os.PathLike) else paths), list(ks)
    sketches = [path for path in inputs if sketch_file.is_sketch_file(path)]
    reads, stored = [path for path in inputs if path not in sketches], group_by_k(sketches)
    if stored:
        settings_of_sketches(stored, ks, vars(settings))
    states = feed_files(reads, ks, settings, engine=engine, threads=threads, cram_reference=cram_reference)
    for state in states:
        if state.k in stored:
            state.merge(merge_files(stored[state.k]))
    return states
