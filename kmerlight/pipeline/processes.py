"""Work that holds the GIL, spread over processes that never outlive their parent."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from kmerlight.errors import KmerlightError, KmerlightWarning

Task = TypeVar("Task")
Result = TypeVar("Result")

WORKER_DIED = (
    "a worker process died, perhaps for lack of memory. Run again, with fewer --threads if it recurs."
)


def map_in_processes(function: Callable[[Task], Result], tasks: Sequence[Task], workers: int) -> list[Result]:
    """Apply the function to each task in worker processes, and return the results in order."""
    workers = min(workers, len(tasks))
    with process_map(workers if workers > 1 else 0) as mapped:
        return list(mapped(function, tasks))


@contextlib.contextmanager
def process_map(workers: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """Yield a `map` whose work starts at once, so that the caller can do its own meanwhile."""
    pool = None
    if workers and _can_fork():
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
        raise KmerlightError(WORKER_DIED) from None
    finally:
        pool.shutdown(cancel_futures=True)


def in_child(work: Callable[[], Result], meanwhile: Callable[[], None]) -> Result:
    """Do the work in a child process while this one calls `meanwhile`. Its warnings and errors arise here."""
    if not _can_fork():
        return work()
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_send_outcome, args=(work, sender))
    with receiver:
        try:
            with sender:
                child.start()
        except OSError:  # under a cap on processes
            return work()
        try:
            meanwhile()
            while isinstance(outcome := receiver.recv(), Warning):
                warnings.warn(outcome, stacklevel=2)
        except EOFError:
            raise KmerlightError(WORKER_DIED) from None
        except BaseException:
            child.kill()
            child.join()
            raise
    if isinstance(outcome, BaseException):
        raise outcome
    result: Result = outcome
    return result


def _send_outcome(work: Callable[[], object], sender: Connection) -> None:
    _follow_parent()
    sending = threading.Lock()

    def send(message: object) -> None:
        with sending:
            sender.send(message)

    warnings.simplefilter("always", KmerlightWarning)  # the parent's filters decide
    warnings.showwarning = lambda message, *_, **__: send(message)
    try:
        send(work())
    except Exception as error:
        error.add_note(traceback.format_exc())  # which pickling would lose
        send(error)


def _can_fork() -> bool:
    """Return whether workers can be forked. No other start is quick enough, and only Linux forks safely."""
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def _follow_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker without a traceback

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
