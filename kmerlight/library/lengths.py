"""The lengths of a file's long reads, which give their N50."""

import threading
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from kmerlight.reads.batch import READ_START, Batch

SHORTEST = 1000  # bases; shorter reads are not told apart


class LongReadLengths:
    """Takes a file's batches in any order, from any thread. A read may span several."""

    def __init__(self) -> None:
        self._bases = Counter[int]()
        self._outer_starts: list[tuple[int, int]] = []  # of each batch: where its first and last read start
        self._lock = threading.Lock()

    def add(self, batch: Batch) -> None:
        if not batch.reads:
            return
        codes = batch.codes[batch.overlap :]
        # Of short reads, only the first and the last start matter, and those lie near the batch's ends.
        searched = len(codes) if _may_hold_long_read(codes) else SHORTEST
        starts = np.flatnonzero(codes[:searched] == READ_START)
        first, last = int(starts[0]), len(codes) - 1 - int((codes[-searched:] == READ_START)[::-1].argmax())
        with self._lock:
            self._count(np.diff(starts) - 1)
            self._outer_starts.append((batch.position + first, batch.position + last))

    def finish(self, end: int) -> dict[str, int]:
        """Return the bases in reads of each length, to two digits. `end` is the file's number of codes."""
        places = np.append(np.array(sorted(self._outer_starts), np.int64), end)
        self._count(np.diff(places)[1::2] - 1)
        return {str(length): self._bases[length] for length in sorted(self._bases, key=str)}

    def _count(self, lengths: NDArray[np.int64]) -> None:
        for length in lengths[lengths >= SHORTEST].tolist():
            self._bases[round(length, 2 - len(str(length)))] += length


def _may_hold_long_read(codes: NDArray[np.uint8]) -> bool:
    """Return False if a read starts in each whole block of half the SHORTEST length: a long read fills one.

    No base has as high a code as READ_START, so a block's highest code tells.
    """
    highest = np.maximum.reduceat(codes, np.arange(0, len(codes), SHORTEST // 2))
    return bool((highest[:-1] != READ_START).any())
