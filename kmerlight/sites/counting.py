"""The two engines of the sample of sites. Each finds the alleles in some bases, and counts them."""

import threading

import numpy as np
from numpy.typing import NDArray

from kmerlight.reads.batch import BREAK
from kmerlight.sites.hashing import (
    COUNT_BITS,
    FLANKS_SHIFT,
    INNER,
    OFFSET,
    OUTER,
    SITE_LENGTH,
    quick_limit,
    rank,
    rank_limit,
)
from kmerlight.sites.site_sample import Entries, SiteSample, combine, thin


class NumpySiteCounter:
    """Lets entries wait, and then sorts them in among the others. Any thread may add."""

    def __init__(self, capacity: int) -> None:
        self.level = 0
        self._capacity = capacity
        self._pieces = [np.empty(0, np.uint64)]
        self._waiting = 0
        self._lock = threading.Lock()

    @staticmethod
    def find(codes: NDArray[np.uint8], level: int) -> Entries:
        """Return an entry of count 1 for each window of a site of this level, and for a few others."""
        return NumpySiteCounter.locate(codes, level)[1]

    @staticmethod
    def locate(codes: NDArray[np.uint8], level: int) -> tuple[NDArray[np.int64], Entries]:
        """Return where in `codes` those windows start, and their entries."""
        windows = len(codes) - SITE_LENGTH + 1
        if windows <= 0:
            return np.empty(0, np.int64), np.empty(0, np.uint64)
        wide = codes.astype(np.uint16)
        pairs, reverse_pairs = wide[:-1] * 4 + wide[1:], wide[1:] * 4 + wide[:-1]
        forward = (pairs[:-3] * 16 + pairs[2:-1]) * 4 + wide[4:]
        reverse = 1023 - (wide[4:] * 256 + reverse_pairs[2:-1] * 16 + reverse_pairs[:-3])
        quick = (
            (forward[:windows] + reverse[16:]) * OUTER + (forward[5:-11] + reverse[11:-5]) * INNER + OFFSET
        )
        for step in (1, 2, 4, 8, 5):  # each code gains the bits of the 20 after it
            codes = codes[:-step] | codes[step:]
        at = np.flatnonzero((quick <= quick_limit(level)) & (codes < BREAK))
        mine, theirs = np.zeros((2, len(at)), np.uint64)
        for offset in (0, 5, 11, 16):
            mine = mine << np.uint64(10) | forward[offset:][at]
            theirs = theirs << np.uint64(10) | reverse[16 - offset :][at]
        middle = wide[10:][at]
        return at, np.minimum(mine * 4 + middle, theirs * 4 + (3 - middle)) << COUNT_BITS | np.uint64(1)

    def add(self, found: Entries) -> None:
        found = found[rank(found >> FLANKS_SHIFT) < rank_limit(self.level)]
        with self._lock:
            self._pieces.append(found)
            self._waiting += len(found)
            if self._waiting > self._capacity // 2:
                self._sort()

    def finish(self) -> SiteSample:
        self._sort()
        return SiteSample(self._pieces.pop(), self.level)

    def _sort(self) -> None:
        entries, self._pieces, self._waiting = np.concatenate(self._pieces), [], 0
        entries = combine(entries)
        entries, self.level = thin(entries, self.level, self._capacity)
        self._pieces = [entries]


class NumbaSiteCounter:
    """Counts in a hash table that is at most half full. Any thread may add."""

    def __init__(self, capacity: int) -> None:
        self.level = 0
        self._capacity = capacity
        self._table = np.zeros(2 ** (2 * capacity - 1).bit_length(), np.uint64)
        self._filled = 0
        self._waiting: list[Entries] = []
        self._lock = threading.Lock()

    @staticmethod
    def find(codes: NDArray[np.uint8], level: int) -> Entries:
        from kmerlight.sites.kernels import find_alleles

        found = np.empty(len(codes), np.uint64)
        return found[: find_alleles(codes, quick_limit(level), found)].copy()

    def add(self, found: Entries) -> None:
        with self._lock:
            self._waiting.append(found)
            # Many at a time, since the processor has to find the table's pages again each time.
            if sum(map(len, self._waiting)) > self._capacity // 8 or len(self._waiting) > 100:
                self._count()

    def finish(self) -> SiteSample:
        self._count()
        entries = self._table.compress(self._table != 0)
        del self._table
        entries.sort()
        return SiteSample(entries, self.level)

    def _count(self) -> None:
        from kmerlight.sites.kernels import count_alleles

        while self._waiting:
            self.level, self._filled = count_alleles(
                self._waiting.pop(), self._table, self._capacity, self.level, self._filled
            )


SiteCounter = NumpySiteCounter | NumbaSiteCounter
COUNTERS: dict[str, type[SiteCounter]] = {
    "numba": NumbaSiteCounter,
    "numpy": NumpySiteCounter,
    "reference": NumpySiteCounter,
}
