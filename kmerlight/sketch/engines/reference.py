"""The pure-Python reference as an engine: its counters, in the form that the others keep."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from kmerlight_reference import sketch as reference
from kmerlight_reference.reader import read_sequences

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.reads.files import scan_files
from kmerlight.reads.inputs import check_inputs, warn_of_copies
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State
from kmerlight.sketch.table import Level


def reference_sketch(k: int | None, settings: Settings) -> reference.Sketch:
    return reference.Sketch(k, settings.counters, settings.instances, settings.seed, settings.canonical)


def reference_reads(
    path: str | os.PathLike[str], cram_reference: str | os.PathLike[str] | None
) -> Iterator[str]:
    """The reads, as the reference's own reader sees them."""
    name = os.fspath(path)
    check_inputs([name])
    try:
        yield from read_sequences(name, None if cram_reference is None else os.fspath(cram_reference))
    except (ValueError, OSError, EOFError) as error:
        if name != "-" and os.path.isfile(name):  # the block parser says more of the place and the cure
            scan_files([name], lambda batch: None, overlap=0, cram_reference=cram_reference)
        raise KmerlightError(str(error) if name in str(error) else f"{name}: {error}") from error


def add_files_with_reference(
    states: Sequence[State],
    paths: Sequence[str | os.PathLike[str]],
    cram_reference: str | os.PathLike[str] | None,
) -> None:
    names = [os.fspath(path) for path in paths]
    warn_of_copies(names, check_inputs(names))
    for path in paths:
        before = states[0].reads
        add_with_reference(states, reference_reads(path, cram_reference))
        if states[0].reads == before:
            warnings.warn(f"{path} holds no reads", KmerlightWarning, stacklevel=1)


def add_with_reference(states: Sequence[State], reads: Iterable[str | bytes]) -> None:
    """Add the reads to each state."""
    twins = [reference_sketch(state.k, state.settings) for state in states]
    count = bases = 0
    for read in reads:
        count, bases = count + 1, bases + len(read)
        for twin in twins:
            twin.add_read(read if isinstance(read, str) else bytes(read).decode("latin-1"))
    for state, twin in zip(states, twins, strict=True):
        absorb_reference(state, twin)
        state.reads += count
        state.bases += bases


def absorb_reference(state: State, twin: reference.Sketch) -> None:
    """Add the reference's counters to ours."""
    for table, instance in zip(state.tables, twin.instances, strict=True):
        table.merge(min(instance.T), (_level(w, counters) for w, counters in instance.T.items()))
    state.total_kmers += twin.N


def _level(number: int, counters: dict[int, reference.Counter]) -> Level:
    places = sorted(counters)
    cells = [p << 33 | dirty << 32 | v for v, p, dirty in map(counters.__getitem__, places)]
    return Level(number, np.array(places, np.int64), np.array(cells, np.uint64))
