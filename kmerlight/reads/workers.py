"""Threads that share out the blocks of many files.

There is no reader thread. Each worker claims a block from a file that no other is claiming from, then parses
and consumes it itself, while the data is in its cache. So one file's inflating overlaps with the sketching of
its earlier blocks, several files inflate at once, and no more threads are busy than were asked for.
"""

import threading
from collections import Counter, deque
from collections.abc import Callable, Sequence

from kmerlight.reads.batch import Batch
from kmerlight.reads.faults import Stopped
from kmerlight.reads.parser import Workspace
from kmerlight.reads.source import Source
from kmerlight.reads.streams.files import PATIENCE


class Workers:
    def __init__(
        self, sources: Sequence[Source], stop: threading.Event, finish_file: Callable[[int], None]
    ) -> None:
        self._sources = sources
        self._finish_file = finish_file
        self._unfinished: Counter[Source] = Counter()  # blocks that have been taken but not yet consumed
        self._stop = stop
        self._unopened = deque(sources)
        self._idle: deque[Source] = deque()
        self._being_claimed = 0
        self._changed = threading.Condition()
        self._errors: list[BaseException] = []

    def run(self, count: int, make_space: Callable[[], Workspace], consume: Callable[[Batch], None]) -> None:
        """Return when every file is read. After an error or Ctrl-C, stop the workers, then raise it."""
        finished: list[threading.Event] = []
        try:
            for _ in range(count):
                done = threading.Event()
                arguments = make_space, consume, done
                thread = threading.Thread(None, self._work, "kmerlight-reader", arguments, daemon=True)
                try:
                    thread.start()
                except RuntimeError:  # under a cap on memory or processes, fewer will do
                    if finished:
                        break
                    raise MemoryError("no thread could be started") from None
                finished.append(done)
            # Not Thread.join, which takes a thread for ended once Ctrl-C has interrupted the wait for it.
            for done in finished:
                while not done.wait(PATIENCE):
                    pass
        finally:
            self._stop.set()
            for done in finished:
                done.wait()
            for source in self._sources:
                source.close()
        if self._errors:
            raise self._errors[0]

    def _work(
        self, make_space: Callable[[], Workspace], consume: Callable[[Batch], None], done: threading.Event
    ) -> None:
        try:
            space = None
            while source := self._take_source():
                space = space or make_space()
                batches = source.claim(space)
                self._put_back(source)
                for batch in batches:
                    if self._stop.is_set():
                        raise Stopped
                    consume(batch)
                if self._was_last_block(source):
                    source.check_content()
                    self._finish_file(source.file)
        except Stopped:
            pass
        except BaseException as error:
            self._errors.append(error)
            self._stop.set()
        finally:
            done.set()

    def _take_source(self) -> Source | None:
        """Return an open file that is free, or else a new one.

        So no more files are open than there are workers.
        """
        with self._changed:
            while not self._stop.is_set():
                if queue := self._idle or self._unopened:
                    self._being_claimed += 1
                    self._unfinished[queue[0]] += 1
                    return queue.popleft()
                if not self._being_claimed:
                    break
                self._changed.wait(PATIENCE)
            return None

    def _was_last_block(self, source: Source) -> bool:
        with self._changed:
            self._unfinished[source] -= 1
            return source.exhausted and not self._unfinished[source] and not self._stop.is_set()

    def _put_back(self, source: Source) -> None:
        with self._changed:
            self._being_claimed -= 1
            if source.exhausted:
                self._changed.notify_all()
            else:
                self._idle.append(source)
                self._changed.notify()
