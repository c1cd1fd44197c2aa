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
        is_start, block = batch.codes[batch.overlap :] == READ_START, SHORTEST // 2
        blocks = is_start[: len(is_start) // block * block].reshape(-1, block)
        # A long read covers a whole block, so a batch of short reads needs no search for all its starts.
        lengths = np.diff(np.flatnonzero(is_start[: 0 if blocks.any(axis=1).all() else None])) - 1
        first, last = int(is_start.argmax()), is_start.tobytes().rindex(1)
        with self._lock:
            self._count(lengths)
            self._outer_starts.append((batch.position + first, batch.position + last))

    def finish(self, end: int) -> dict[str, int]:
        """Return the bases in reads of each length, to two digits. `end` is the file's number of codes."""
        places = np.append(np.array(sorted(self._outer_starts), np.int64), end)
        self._count(np.diff(places)[1::2] - 1)
        return {str(length): self._bases[length] for length in sorted(self._bases, key=str)}

    def _count(self, lengths: NDArray[np.int64]) -> None:
        for length in lengths[lengths >= SHORTEST].tolist():
            self._bases[round(length, 2 - len(str(length)))] += length
