"""What a terminal is shown while it waits. Logs and pipes get none of it."""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence

from kmerlight.reads.inputs import display_name

OPENING = "{desc}: {n_fmt}B [{elapsed}]"
WARMED_UP = 0.03  # of the input. Before that, the time has gone into starting, and foretells nothing.
LONGEST_NAME = 30


@contextlib.contextmanager
def reading(paths: Sequence[str]) -> Iterator[Callable[[int], None] | None]:
    """Show a progress bar, and yield the function that advances it by some bytes."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    size = sum(map(os.path.getsize, paths)) if all(map(os.path.isfile, paths)) else None
    name = os.path.basename(display_name(paths[0]))
    name = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 3]}..."
    label = name + (f" and {len(paths) - 1} more" if paths[1:] else "")
    tqdm.monitor_interval = 0  # no thread that outlives the bar
    tqdm.set_lock(threading.RLock())  # and no semaphore that could outlive us
    with tqdm(desc=label, total=size, unit="B", unit_scale=True, leave=False, bar_format=OPENING) as bar:

        def advance(more: int) -> None:
            with bar.get_lock():
                bar.update(more)
                if size and bar.n >= WARMED_UP * size:
                    bar.bar_format = None

        yield advance


@contextlib.contextmanager
def doing(what: str) -> Iterator[None]:
    """Show a line until the work is done, or until a message is written over it."""
    line = f"{what}..." if sys.stderr.isatty() else ""
    _show(line)
    try:
        yield
    finally:
        _show(" " * len(line))


@functools.cache
def say_compiling() -> None:
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write("kmerlight: compiling for this machine. Only the first run has to.", sys.stderr)


def _show(line: str) -> None:
    if line:
        print(line, end="\r", file=sys.stderr, flush=True)
