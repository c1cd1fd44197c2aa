"""The pure-Python reference as an engine: its counters, in the form that the others keep."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from kmerlight_reference import sketch as reference
from kmerlight_reference.reader import read_sequences

from kmerlight.errors import KmerlightError
from kmerlight.reads.batch import Batch, Consumer
from kmerlight.reads.files import scan_files
from kmerlight.reads.inputs import check_inputs, display_name
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State
from kmerlight.sketch.table import Level
from kmerlight.text import PathLike


def reference_sketch(k: int | None, settings: Settings) -> reference.Sketch:
    return reference.Sketch(k, settings.counters, settings.instances, settings.seed, settings.canonical)


def reference_reads(path: PathLike, cram_reference: PathLike | None) -> Iterator[str]:
    """Yield the reads of a regular file, as the reference's own reader sees them."""
    check_inputs([os.fspath(path)])
    try:
        yield from read_sequences(path, cram_reference)
    except Exception as error:  # it expects a sound file, and may fail in any way on another
        scan_files([path], lambda batch: None, overlap=0, cram_reference=cram_reference)  # names the damage
        raise KmerlightError(
            f"{path}: the reference implementation cannot read this file ({error!r}), but the engines can. "
            "Please report this as a bug."
        ) from error


@contextlib.contextmanager
def readable_twice(path: str) -> Iterator[str]:
    """Yield the file itself, or a temporary copy of a pipe."""
    if path != "-" and not Path(path).is_fifo():
        yield path
        return
    with tempfile.NamedTemporaryFile(prefix="kmerlight-") as copy:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as pipe:
            shutil.copyfileobj(pipe, copy)
        copy.flush()
        try:
            yield copy.name
        except KmerlightError as error:
            raise KmerlightError(str(error).replace(copy.name, display_name(path))) from error


def add_files_with_reference(
    states: Sequence[State], paths: Sequence[PathLike], cram_reference: PathLike | None, *consumers: Consumer
) -> None:
    """Add the files' reads. The engines' reader goes first, since the reference's does not find damage."""

    def add(batch: Batch) -> None:
        for consumer in consumers:
            consumer.add(batch)

    def finish_file(file: int) -> None:
        for consumer in consumers:
            consumer.finish_file(file)

    names = [os.fspath(path) for path in paths]
    check_inputs(names)
    with contextlib.ExitStack() as copies:
        files = [copies.enter_context(readable_twice(name)) for name in names]
        scan_files(
            files,
            add,
            overlap=max((consumer.overlap for consumer in consumers), default=0),
            cram_reference=cram_reference,
            finish_file=finish_file,
        )
        for file in files:
            add_with_reference(states, reference_reads(file, cram_reference))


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
