"""The bases of the first pass, kept in a temporary file so that the second need not inflate them again.

Inflating and parsing cost several times as much as counting one more k. The spool is only a short cut: where
there is no room for it, the files are read again, with the same result.
"""

import contextlib
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmerlight.reads.batch import BREAK, Batch

SHARE_OF_FREE_SPACE = 0.25  # others use the folder too
MOST_IN_MEMORY = 512 << 20  # bytes, where the temporary folder is itself memory, which a job is charged for
LEAST_SIZE_RATIO = 0.3  # a spool is seldom smaller than this share of the compressed input
SHIFTS = np.array([[0], [2], [4], [6]], np.uint64)

Codes = NDArray[np.uint8]


class SpooledBatch(NamedTuple):
    """Where a batch lies in the file: four codes to a byte, then the places of its breaks, then those."""

    offset: int
    size: int
    codes: int
    breaks: int
    reads: int
    overlap: int


class Spool:
    """A consumer of the first pass. Its file has no name, so that even a kill leaves nothing behind."""

    def __init__(self, overlap: int, room: int) -> None:
        self.overlap = overlap
        self.complete = True
        self.size = 0
        self._room = room
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._batches: list[SpooledBatch] = []
        self._lock = threading.Lock()

    def add(self, batch: Batch) -> None:
        if not self.complete:
            return
        codes = batch.codes
        places = np.flatnonzero(codes >= BREAK)
        content = b"".join([_packed(codes).data, places.astype(np.uint32).data, codes[places].data])
        spooled = SpooledBatch(0, len(content), len(codes), len(places), batch.reads, batch.overlap)
        with self._lock:
            if not self.complete:
                return
            try:
                self.complete = self.size + len(content) <= self._room and self._file.write(content) == len(
                    content
                )
            except OSError:
                self.complete = False
            if self.complete:
                self._batches.append(spooled._replace(offset=self.size))
                self.size += len(content)
            else:
                self.close()

    def finish_file(self, file: int) -> None:
        """The files are not kept apart."""

    def replay(
        self, consume: Callable[[Batch], None], threads: int, progress: Callable[[int], None] | None
    ) -> None:
        """Give `consume` every batch again, from that many threads."""

        def replay_one(spooled: SpooledBatch) -> None:
            content = np.frombuffer(os.pread(self._file.fileno(), spooled.size, spooled.offset), np.uint8)
            packed, places, breaks = np.split(content, spooled.size - spooled.breaks * np.array([5, 1]))
            codes = _unpacked(packed, spooled.codes)
            codes[places.view(np.uint32)] = breaks
            consume(Batch(codes, spooled.reads, spooled.overlap))
            if progress:
                progress(spooled.size)

        pool = ThreadPoolExecutor(threads)
        try:
            list(pool.map(replay_one, self._batches))
        finally:
            pool.shutdown(cancel_futures=True)

    def close(self) -> None:
        self._file.close()


def open_spool(paths: Sequence[str], overlap: int) -> Spool | None:
    """A spool for these regular files, if any is compressed and the temporary folder may have room."""
    with contextlib.suppress(OSError):
        folder = tempfile.gettempdir()
        room = int(SHARE_OF_FREE_SPACE * shutil.disk_usage(folder).free)
        room = min(room, MOST_IN_MEMORY) if _is_memory(folder) else room
        if 0 < LEAST_SIZE_RATIO * sum(os.path.getsize(path) for path in paths if not _is_plain(path)) < room:
            return Spool(overlap, room)
    return None


def _packed(codes: Codes) -> Codes:
    """Byte i holds code i of each quarter of the batch, so that whole words can be shifted at once."""
    quarters = np.zeros((4, -(-len(codes) // 32)), np.uint64)
    np.bitwise_and(codes, 3, out=quarters.view(np.uint8).reshape(-1)[: len(codes)])
    quarters <<= SHIFTS
    return np.bitwise_or.reduce(quarters).view(np.uint8)


def _unpacked(packed: Codes, length: int) -> Codes:
    codes = (packed.view(np.uint64) >> SHIFTS).view(np.uint8).reshape(-1)[:length]
    codes &= 3
    return codes


def _is_plain(path: str) -> bool:
    """Plain text is parsed about as fast as a spool is written and read."""
    with open(path, "rb") as file:
        return file.read(1) in (b"@", b">")


def _is_memory(folder: str) -> bool:
    """Whether Linux keeps the folder in memory. Other systems keep theirs on disk."""
    mounts = Path("/proc/self/mounts")
    rows = [line.split() for line in os.fsdecode(mounts.read_bytes()).splitlines()] if mounts.exists() else []
    kinds = {row[1]: row[2] for row in rows}
    path = Path(folder).resolve()
    return next((kinds[str(each)] for each in (path, *path.parents) if str(each) in kinds), "") in (
        "tmpfs",
        "ramfs",
    )
