"""The sample of reads: evenly spaced stretches of one file, fixed by the file alone."""

import threading
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kmerlight.library.lengths import LongReadLengths
from kmerlight.reads.batch import BREAK, READ_START, Batch

Codes = NDArray[np.uint8]
Places = NDArray[np.int64]
Words = NDArray[np.unsignedinteger]

STRETCH = 2048  # codes; the reads that start in a stretch belong to it
LONGEST_READ = 320  # that is sure to be seen whole. Illumina's longest have 301 bases
ROW = STRETCH + LONGEST_READ + 2  # a stretch, what follows it, and a last code that ends every run of bases
MOST_STRETCHES = 5000  # so a large file gives 34,000 to 68,000 reads of 150 bases, in at most 12 MB


@dataclass(frozen=True)
class ReadSample:
    """Stretches of a file, one after the other, and the short reads among them."""

    codes: Codes  # (stretches * ROW + 2 * LONGEST_READ,), padded at both ends so that any window exists
    starts: Places  # (reads,), rising: where in `codes` each read of at most LONGEST_READ bases lies
    stops: Places  # (reads,)
    all_reads: int  # that start in the stretches, long ones too
    share: float  # of the file
    long_read_bases: dict[str, int]  # of the whole file, by the reads' length

    @classmethod
    def from_rows(
        cls, rows: list[Codes], share: float, holds_end: bool, long_read_bases: dict[str, int]
    ) -> Self:
        """Join stretches of a file. With `holds_end`, a stretch's last mark is the file's end, not a read."""
        padding = np.full(LONGEST_READ, BREAK, np.uint8)
        codes = np.concatenate([padding, *rows, padding])
        marks = np.flatnonzero(codes == READ_START)
        own = (marks - LONGEST_READ) % ROW < STRETCH
        starts, stops = marks[own] + 1, np.append(marks[1:], len(codes) + ROW)[own]
        short = stops - starts <= LONGEST_READ
        return cls(codes, starts[short], stops[short], int(own.sum()) - holds_end, share, long_read_bases)

    def windows(self, places: Places, width: int) -> Codes:
        """Return the codes from each place on, as (places, width)."""
        return sliding_window_view(self.codes, width)[places]

    def read_at(self, places: Places) -> Places:
        """Return the number of the read that holds each place, or -1."""
        reads = np.searchsorted(self.starts, places, "right") - 1
        return np.where(places < np.append(self.stops, 0)[reads], reads, -1)


class ReadSampler:
    """Keeps every n-th stretch of a file, and doubles n when they are too many. Any thread may add.

    A choice by the reads' own bases would take all of a library's identical adapter dimers, or none.
    """

    def __init__(self) -> None:
        self.reads = self.bases = 0
        self._step = 1
        self._rows: dict[int, Codes] = {}
        self._lengths = LongReadLengths()
        self._lock = threading.Lock()

    def add(self, batch: Batch) -> None:
        codes, first = batch.codes[batch.overlap :], batch.position
        last = first + len(codes)
        self._lengths.add(batch)
        with self._lock:
            self.reads += int(batch.reads)
            self.bases += int(batch.bases)
            while last > MOST_STRETCHES * STRETCH * self._step:
                self._step *= 2
                self._rows = {at: row for at, row in self._rows.items() if at % (STRETCH * self._step) == 0}
            spacing = STRETCH * self._step
            for at in range(max(first - ROW, 0) // spacing * spacing, last, spacing):
                start, stop = max(at, first), min(at + ROW - 1, last)
                if start < stop:
                    if at not in self._rows:
                        self._rows[at] = np.full(ROW, BREAK, np.uint8)
                    self._rows[at][start - at : stop - at] = codes[start - first : stop - first]

    def finish(self) -> ReadSample:
        end = self.reads + self.bases
        for at, row in self._rows.items():
            if end - at < ROW - 1:
                row[end - at] = READ_START  # ends the file's last read
        share = sum(min(STRETCH, end - at) for at in self._rows) / max(end, 1)
        holds_end = any(end - at < STRETCH for at in self._rows)
        rows = [self._rows.pop(at) for at in sorted(self._rows)]
        return ReadSample.from_rows(rows, share, holds_end, self._lengths.finish(end))


def words(codes: Codes, length: int) -> Words:
    """Return the 8 or 16 bases from each place on, as a number with the first base highest."""
    packed: NDArray[Any] = codes & 3
    for done, wide_enough in ((1, np.uint8), (2, np.uint8), (4, np.uint16), (8, np.uint32)):
        if done < length:
            packed = np.multiply(packed[..., :-done], 4**done, dtype=wide_enough) + packed[..., done:]
    return packed


def letters(codes: Codes) -> str:
    return codes.tobytes().translate(b"ACGT".ljust(256, b"N")).decode()
