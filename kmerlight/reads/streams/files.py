"""Bytes from files and pipes, handed out in blocks."""

import contextlib
import fcntl
import os
import select
import stat
import threading
from collections.abc import Callable, Sequence

from kmerlight.reads.faults import Stopped, StreamFault

STDIN = "-"
PATIENCE = 0.05
"""Seconds that any wait lasts before it looks whether the scan has stopped."""

Fill = Callable[[], int]
"""Completes a claimed block and returns its size. The fills of one stream may run at the same time."""


class Stream:
    """Bytes in order. A fault is raised only once the sound bytes before it have been handed out."""

    def __init__(self) -> None:
        self._ahead = b""
        self._fault: StreamFault | None = None

    def _read(self, view: memoryview) -> int:
        """Put some bytes in `view` and return how many: none only at the end."""
        raise NotImplementedError

    def _claim(self, view: memoryview) -> Fill | None:
        size = self.readinto(view)
        return (lambda: size) if size else None

    def claim(self, view: memoryview) -> Fill | None:
        """Reserve the next block for `view`, leaving to its fill what need not be done in order."""
        if self._ahead:
            return Stream._claim(self, view[: len(self._ahead)])
        self.check()
        return self._claim(view)

    def readinto(self, view: memoryview) -> int:
        """Fill `view`, or as much of it as there are bytes for."""
        size = min(len(self._ahead), len(view))
        view[:size], self._ahead = self._ahead[:size], self._ahead[size:]
        try:
            while size < len(view) and not self._fault and (more := self._read(view[size:])):
                size += more
        except StreamFault as fault:
            self._fault = fault
        if not size:
            self.check()
        return size

    def read(self, size: int) -> bytes:
        view = memoryview(bytearray(size))
        return bytes(view[: self.readinto(view)])

    def peek(self, size: int) -> bytes:
        data = self.read(size)
        self.unread(data)
        return data

    def unread(self, data: bytes) -> None:
        self._ahead = data + self._ahead

    def check(self) -> None:
        """Raise the fault that cut the last read short, if one did."""
        if self._fault:
            raise self._fault


class FileStream(Stream):
    """A regular file. Workers read their own blocks of it at the same time."""

    def __init__(self, descriptor: int, progress: Callable[[int], None]) -> None:
        super().__init__()
        self._descriptor = descriptor
        self._progress = progress
        self._offset = os.lseek(descriptor, 0, os.SEEK_CUR)
        self._size = os.fstat(descriptor).st_size

    def _read(self, view: memoryview) -> int:
        fill = self._claim(view)
        return fill() if fill else 0

    def _claim(self, view: memoryview) -> Fill | None:
        offset = self._offset
        size = min(len(view), self._size - offset)
        if size <= 0:
            if os.fstat(self._descriptor).st_size != self._size:
                raise _changed()
            return None
        self._offset += size
        self._progress(size)
        return lambda: self._fill(view[:size], offset)

    def _fill(self, view: memoryview, offset: int) -> int:
        size = 0
        while size < len(view):
            try:
                more = _read_at(self._descriptor, view[size:], offset + size)
            except OSError as error:
                raise _unreadable(error) from None
            if not more:
                raise _changed()
            size += more
        return size


class PipeStream(Stream):
    """A pipe, which may stall for any length of time without holding up a scan that has stopped."""

    def __init__(self, descriptor: int, progress: Callable[[int], None], stop: threading.Event) -> None:
        super().__init__()
        self._descriptor = descriptor
        self._progress = progress
        self._stop = stop
        self._ended = False
        widen_pipe(descriptor)

    def _read(self, view: memoryview) -> int:
        while not self._ended:
            if self._stop.is_set():
                raise Stopped
            if not ready([self._descriptor], []):
                continue
            try:
                size = os.readv(self._descriptor, [view])
            except BlockingIOError:
                continue
            except OSError as error:
                raise _unreadable(error) from None
            if size:
                self._progress(size)
                return size
            self._ended = True
        return 0


def open_stream(
    path: str, progress: Callable[[int], None], stop: threading.Event, cleanup: contextlib.ExitStack
) -> Stream:
    """Return the bytes of a file, a pipe or standard input, as they are stored."""
    try:
        # Without O_NONBLOCK, opening a FIFO waits for its writer and cannot be interrupted.
        descriptor = os.dup(0) if path == STDIN else os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    except OSError as error:
        raise _unreadable(error) from None
    cleanup.callback(os.close, descriptor)
    if stat.S_ISREG(os.fstat(descriptor).st_mode):
        return FileStream(descriptor, progress)
    return PipeStream(descriptor, progress, stop)


def ready(to_read: Sequence[int], to_write: Sequence[int]) -> list[int]:
    """Return those of these pipes that would not block, after a short wait for one."""
    try:
        # Not `poll`, which on macOS does not report that a FIFO's last writer has gone.
        readable, writable, _ = select.select(to_read, to_write, [], PATIENCE)
        return readable + writable
    except ValueError:  # a descriptor past 1023, which `select` cannot take
        poll = select.poll()
        for descriptor in (*to_read, *to_write):
            poll.register(descriptor, select.POLLIN if descriptor in to_read else select.POLLOUT)
        return [descriptor for descriptor, _ in poll.poll(PATIENCE * 1000)]


def widen_pipe(descriptor: int) -> None:
    """Let the writer run a megabyte ahead, where the system allows it."""
    with contextlib.suppress(AttributeError, OSError):
        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, 1 << 20)


def _read_at(descriptor: int, view: memoryview, offset: int) -> int:
    if hasattr(os, "preadv"):  # not before macOS 11
        return os.preadv(descriptor, [view], offset)
    data = os.pread(descriptor, len(view), offset)
    view[: len(data)] = data
    return len(data)


def _unreadable(error: OSError) -> StreamFault:
    return StreamFault(f"reading failed ({error.strerror}). Check the file and the disk it is on")


def _changed() -> StreamFault:
    return StreamFault("the file changed size while it was read. Wait until it has been written")
