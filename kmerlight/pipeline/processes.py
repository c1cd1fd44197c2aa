"""Work that holds the GIL, spread over processes that never outlive their parent."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from kmerlight.errors import KmerlightError

Task = TypeVar("Task")
Result = TypeVar("Result")


def map_in_processes(function: Callable[[Task], Result], tasks: Sequence[Task], workers: int) -> list[Result]:
    """`map`, in order."""
    workers = min(workers, len(tasks))
    with process_map(workers if workers > 1 else 0) as mapped:
        return list(mapped(function, tasks))


@contextlib.contextmanager
def process_map(workers: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` whose work starts at once, so that the caller can do its own before it takes the results.

    Only a fork starts quickly enough to pay, and only Linux forks safely. Elsewhere it is the plain `map`.
    """
    pool = None
    if workers and sys.platform == "linux" and not multiprocessing.current_process().daemon:
        # Its semaphores lie in /dev/shm, which a container may have full or read-only.
        with contextlib.suppress(OSError, NotImplementedError):
            pool = ProcessPoolExecutor(
                workers, multiprocessing.get_context("fork"), initializer=_follow_parent
            )
    if pool is None:
        yield map
        return
    try:
        yield pool.map
    except BrokenProcessPool:
        raise KmerlightError(
            "a worker process died, perhaps for lack of memory. Run again, with fewer --threads if it recurs."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker without a traceback

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
