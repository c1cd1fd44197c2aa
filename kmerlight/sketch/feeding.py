"""One pass over reads, which feeds a sketch for every k through the chosen engine."""

import contextlib
import dataclasses
import importlib.util
import threading
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence

from kmerlight.errors import UsageError, warn
from kmerlight.reads.batch import Batch, Consumer
from kmerlight.sketch.settings import ENGINES, LIGHT_COUNTERS, MAX_K, MAX_THREADS, Settings, whole_number
from kmerlight.sketch.shared import SharedCounters
from kmerlight.sketch.state import State, new_states
from kmerlight.text import PathLike


def check_engine(name: str) -> str:
    """Return `name`, if it is that of an engine that is installed. This imports none."""
    if name not in ENGINES:
        raise UsageError(f"engine must be one of {', '.join(ENGINES)}, not {name!r}.")
    if name == "numba" and not importlib.util.find_spec("numba"):
        raise UsageError("the numba engine is not installed. Install the `fast` extra, or choose numpy.")
    return name


def resolve_engine(name: str) -> str:
    """Return the engine that `name` stands for here."""
    if check_engine(name) not in ("auto", "numba"):
        return name
    if not importlib.util.find_spec("numba"):
        return "numpy"
    try:
        import numba

        trouble = "NUMBA_DISABLE_JIT is set" if numba.config.DISABLE_JIT else ""
    except Exception as error:  # llvmlite raises OSError, and a numpy that is too new almost anything
        trouble = " ".join(str(error).split()).rstrip(".") or type(error).__name__
    if not trouble:
        return "numba"
    message = f"numba is installed but cannot be used ({trouble})"
    cure = "Mend it with `pip install --upgrade numba`"
    if name == "numba":
        raise UsageError(f"{message}. {cure}, or choose the numpy engine.")
    warn(f"{message}, so the slower numpy engine runs. {cure}.")
    return "numpy"


class Sketcher:
    """Takes batches from any number of threads. The states are up to date once `finish` returns."""

    def __init__(self, states: Sequence[State], engine: str) -> None:
        """Prepare to feed `states`, which have rising k and differ at most in their counters."""
        self._states = states
        self._shared = SharedCounters([table for state in states for table in state.tables])
        self._lock = threading.Lock()
        self.reads_by_file: Counter[int] = Counter()
        self.kmers_by_file: Counter[int] = Counter()  # at the smallest k
        ks = [state.k for state in states if state.k]
        self.overlap = max(ks) - 1
        if engine == "numba":
            from kmerlight.sketch.engines.compiled.engine import NumbaEngine

            compiled = NumbaEngine(self._shared, ks, states[0].settings)
            self._add, self._finish = compiled.add, compiled.finish
        else:
            from kmerlight.sketch.engines.vectorized.engine import NumpyEngine

            self._add, self._finish = NumpyEngine(self._shared, ks, states[0].settings).add, lambda: None

    def add(self, batch: Batch) -> None:
        totals = self._add(batch).tolist()
        with self._lock:
            self.reads_by_file[batch.file] += batch.reads
            self.kmers_by_file[batch.file] += totals[0]
            for state, total in zip(self._states, totals, strict=True):
                state.total_kmers += total
                state.reads += int(batch.reads)
                state.bases += int(batch.bases)

    def finish(self) -> None:
        self._finish()
        self._shared.settle()


def empty_states(ks: Iterable[int], settings: Settings, light: Collection[int] = ()) -> list[State]:
    """Return a state for each k, in rising order. Those in `light` get fewer counters."""
    rising = sorted({whole_number("k", k, 1, MAX_K) for k in ks})
    if not rising:
        raise UsageError("give at least one k.")
    lighter = dataclasses.replace(settings, counters=LIGHT_COUNTERS)
    return new_states({k: lighter if k in light else settings for k in rising})


def feed_reads(state: State, reads: Iterable[str | bytes], engine: str) -> None:
    """Add reads from memory."""
    engine = resolve_engine(engine)
    if engine == "reference":
        from kmerlight.sketch.engines.reference import add_with_reference

        add_with_reference([state], reads)
        return
    from kmerlight.reads.sequences import batch_sequences

    sketcher = Sketcher([state], engine)
    try:
        for batch in batch_sequences(reads, overlap=sketcher.overlap):
            sketcher.add(batch)
    finally:
        sketcher.finish()


def feed_files(
    paths: Sequence[PathLike],
    ks: Iterable[int],
    settings: Settings,
    *,
    engine: str,
    light: Collection[int] = (),
    threads: int = 1,
    cram_reference: PathLike | None = None,
    progress: Callable[[int], None] | None = None,
    consumers: Sequence[Consumer] = (),
    on_compile: Callable[[], None] | None = None,
) -> list[State]:
    """Sketch read files afresh, for each k in rising order.

    `on_compile` is called if numba has to compile, as it does on a first run.
    """
    threads = whole_number("threads", threads, 1, MAX_THREADS)
    engine = resolve_engine(engine)
    states = empty_states(ks, settings, light)
    if engine == "reference":
        from kmerlight.sketch.engines.reference import add_files_with_reference

        add_files_with_reference(states, paths, cram_reference, *consumers)
        return states
    from kmerlight.reads.files import scan_files

    sketcher = Sketcher(states, engine)

    def add(batch: Batch) -> None:
        sketcher.add(batch)
        for consumer in consumers:
            consumer.add(batch)

    def finish_file(file: int) -> None:
        for consumer in consumers:
            consumer.finish_file(file)

    with contextlib.ExitStack() as stack:
        if on_compile and engine == "numba":
            from kmerlight.jit import announcing

            stack.enter_context(announcing(on_compile))
        scan_files(
            paths,
            add,
            overlap=max([sketcher.overlap, *(consumer.overlap for consumer in consumers)]),
            threads=threads,
            compiled=engine == "numba",
            cram_reference=cram_reference,
            progress=progress,
            finish_file=finish_file,
        )
    sketcher.finish()
    for file, path in enumerate(paths if states[0].total_kmers else ()):
        if sketcher.reads_by_file[file] and not sketcher.kmers_by_file[file]:
            message = f"{path} adds nothing: none of its reads has {states[0].k} A, C, G or T in a row"
            warn(message)
    return states
