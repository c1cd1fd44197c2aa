"""The one way in for read files."""

import os
import stat
import threading
import warnings
from collections.abc import Callable, Sequence

from kmerlight.errors import KmerlightWarning
from kmerlight.reads.batch import Batch
from kmerlight.reads.inputs import check_inputs, warn_of_copies
from kmerlight.reads.limits import BLOCK_SIZE
from kmerlight.reads.parser import Workspace
from kmerlight.reads.source import ReadSettings, Source
from kmerlight.reads.workers import Workers


def scan_files(
    paths: Sequence[str | os.PathLike[str]],
    consume: Callable[[Batch], None],
    *,
    overlap: int,
    threads: int = 1,
    compiled: bool = False,
    cram_reference: str | os.PathLike[str] | None = None,
    progress: Callable[[int], None] | None = None,
    finish_file: Callable[[int], None] = lambda file: None,
    max_reads: int | None = None,
    block_size: int = BLOCK_SIZE,
) -> None:
    """Give `consume` every base of every file, in batches and in no set order. `-` is standard input.

    `consume` is called from up to `threads` threads at once, and must keep no reference to a batch's codes.
    `overlap` is the largest k less one. `compiled` allows numba. `progress` is told of each further stretch
    of stored bytes, by one thread at a time. `finish_file` gets a file's index once its last batch has been
    consumed. `max_reads` stops each file after that many reads, and keeps the batches in order. When this
    raises, `consume` has seen an unknown part of the input.
    """
    names = [os.fspath(path) for path in paths]
    statuses = check_inputs(names)
    if max_reads is None:
        warn_of_copies(names, statuses)
        # One program may be writing several of the pipes in turn, so none can be left to wait.
        workers = max(threads, sum(stat.S_ISFIFO(status.st_mode) for status in statuses))
    else:
        workers = 1

    progress_lock, busy = threading.Lock(), threading.Semaphore(threads)

    def report(size: int) -> None:
        if progress:
            with progress_lock:
                progress(size)

    def consume_within_threads(batch: Batch) -> None:
        with busy:
            consume(batch)

    reference = None if cram_reference is None else os.fspath(cram_reference)
    settings = ReadSettings(overlap, threads, compiled, reference, max_reads, block_size)
    stop = threading.Event()
    sources = [Source(file, name, settings, report, stop) for file, name in enumerate(names)]
    Workers(sources, stop, finish_file).run(
        workers,
        lambda: Workspace(block_size, overlap),
        consume_within_threads if workers > threads else consume,
    )
    for source in sources:
        for message in source.warnings:
            warnings.warn(message, KmerlightWarning, stacklevel=2)
