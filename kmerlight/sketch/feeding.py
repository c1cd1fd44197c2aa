"""One pass over reads, which feeds a sketch for every k through the chosen engine."""

import importlib.util
import os
import threading
from collections.abc import Callable, Iterable, Sequence

from kmerlight.errors import UsageError
from kmerlight.reads.batch import Batch
from kmerlight.sketch.bank import Bank, allocate
from kmerlight.sketch.cells import Words
from kmerlight.sketch.settings import ENGINES, MAX_K, MAX_THREADS, Settings, whole_number
from kmerlight.sketch.state import State

PathLike = str | os.PathLike[str]


def resolve_engine(name: str) -> str:
    """The engine that `name` stands for here."""
    if name not in ENGINES:
        raise UsageError(f"engine must be one of {', '.join(ENGINES)}, not {name!r}.")
    if name not in ("auto", "numba"):
        return name
    if importlib.util.find_spec("numba"):
        return "numba"
    if name == "numba":
        raise UsageError("the numba engine is not installed. Install the `fast` extra, or choose numpy.")
    return "numpy"


class Pass:
    """Takes batches from any number of threads. The states are up to date once `finish` returns."""

    def __init__(self, states: Sequence[State], windows: Words, engine: str) -> None:
        """`states` have rising k, and `windows` is the one array that holds all their windows."""
        self._states = states
        self._bank = Bank(windows, [table for state in states for table in state.tables])
        self._lock = threading.Lock()
        ks = [state.k for state in states if state.k]
        self.overlap = max(ks) - 1
        if engine == "numba":
            from kmerlight.sketch.engines.compiled.engine import NumbaEngine

            self._add = NumbaEngine(self._bank, ks, states[0].settings).add
        else:
            from kmerlight.sketch.engines.vectorized.engine import NumpyEngine

            self._add = NumpyEngine(self._bank, ks, states[0].settings).add

    def add(self, batch: Batch) -> None:
        totals = self._add(batch).tolist()
        with self._lock:
            for state, total in zip(self._states, totals, strict=True):
                state.total_kmers += total
                state.reads += int(batch.reads)
                state.bases += int(batch.bases)

    def finish(self) -> None:
        self._bank.settle()


def empty_states(ks: Iterable[int], settings: Settings) -> tuple[list[State], Words]:
    """A state for each k, in rising order, and the array that they share."""
    rising = sorted({whole_number("k", k, 1, MAX_K) for k in ks})
    if not rising:
        raise UsageError("give at least one k.")
    windows = allocate(len(rising), settings)
    return [State(k, settings, own) for k, own in zip(rising, windows, strict=True)], windows


def feed_reads(state: State, reads: Iterable[str | bytes], engine: str) -> None:
    """Add reads from memory."""
    if engine == "reference":
        from kmerlight.sketch.engines.reference import add_with_reference

        add_with_reference([state], reads)
        return
    from kmerlight.reads.sequences import batch_sequences

    feeder = Pass([state], state.windows, engine)
    try:
        for batch in batch_sequences(reads, overlap=feeder.overlap):
            feeder.add(batch)
    finally:
        feeder.finish()


def feed_files(
    paths: Sequence[PathLike],
    ks: Iterable[int],
    settings: Settings,
    *,
    engine: str,
    threads: int = 1,
    cram_reference: PathLike | None = None,
    progress: Callable[[int], None] | None = None,
) -> list[State]:
    """Sketch read files afresh, for each k in rising order."""
    threads = whole_number("threads", threads, 1, MAX_THREADS)
    states, windows = empty_states(ks, settings)
    if engine == "reference":
        from kmerlight.sketch.engines.reference import add_files_with_reference

        add_files_with_reference(states, paths, cram_reference)
        return states
    from kmerlight.reads.files import scan_files

    feeder = Pass(states, windows, engine)
    scan_files(
        paths,
        feeder.add,
        overlap=feeder.overlap,
        threads=threads,
        compiled=engine == "numba",
        cram_reference=cram_reference,
        progress=progress,
    )
    feeder.finish()
    return states
