"""Work that holds the GIL, spread over processes that never outlive their parent."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from kmerlight.errors import KmerlightError

Task = TypeVar("Task")
Result = TypeVar("Result")


def map_in_processes(function: Callable[[Task], Result], tasks: Sequence[Task], workers: int) -> list[Result]:
    """`map`, in order. Only a fork starts quickly enough to pay, and only Linux forks safely."""
    workers = min(workers, len(tasks))
    if workers < 2 or sys.platform != "linux" or multiprocessing.current_process().daemon:
        return [function(task) for task in tasks]
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), initializer=_follow_parent)
    try:
        return list(pool.map(function, tasks))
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
