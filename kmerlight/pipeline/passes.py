"""A pass over reads, with a progress bar, and word of a result that is empty."""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence

from kmerlight.errors import warn
from kmerlight.histogram.histogram import Histogram
from kmerlight.pipeline.settings import RunSettings
from kmerlight.sketch.feeding import feed_files
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State


def sketch_reads(
    paths: Sequence[str], ks: Sequence[int], sketch: Settings, settings: RunSettings
) -> list[State]:
    with _progress_bar(paths, f"k = {ks[0]}" if len(ks) == 1 else f"{len(ks)} k values") as progress:
        return feed_files(
            paths,
            ks,
            sketch,
            engine=settings.engine,
            threads=settings.threads,
            cram_reference=settings.cram_reference,
            progress=progress,
            on_compile=_say_compiling,
        )


@functools.cache
def _say_compiling() -> None:
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write("kmerlight: compiling for this machine. Only the first run has to.", sys.stderr)


def warn_of_empty(results: Sequence[State] | Sequence[Histogram]) -> None:
    ks = ", ".join(str(result.k) for result in results if not result.total_kmers)
    if not ks:
        return
    reads, bases = results[0].reads, results[0].bases
    if reads and bases:
        why = f"no read has that many A, C, G or T in a row (the mean read has {bases / reads:.0f} bases)"
    else:
        why = "the input holds no sequence"
    warn(f"the histogram is empty for k = {ks}: {why}.")


@contextlib.contextmanager
def _progress_bar(paths: Sequence[str], label: str) -> Iterator[Callable[[int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    total = sum(map(os.path.getsize, paths)) if all(map(os.path.isfile, paths)) else None
    tqdm.monitor_interval = 0  # no thread that outlives the bar
    tqdm.set_lock(threading.RLock())  # and no semaphore that could outlive us
    with tqdm(desc=label, total=total, unit="B", unit_scale=True, leave=False) as bar:

        def advance(size: int) -> None:
            with bar.get_lock():
                bar.update(size)

        yield advance
