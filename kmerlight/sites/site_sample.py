"""The sample of sites."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kmerlight.sites.hashing import COUNT_BITS, FLANKS_SHIFT, MAX_COUNT, rank, rank_limit

Entries = NDArray[np.uint64]

CAPACITY = 2**21
"""Alleles in a sample. Over 100,000 are the genome's even where nine in ten are sequencing errors."""

EXTRACT_CAPACITY = 2**18
"""Alleles in the extract of one file: enough to hold dozens of the sites at which two individuals differ."""


def extract_capacity(files: int) -> int:
    """Return how many alleles each file's extract may hold. Many files share a fixed room."""
    return min(EXTRACT_CAPACITY, CAPACITY >> max(files - 1, 0).bit_length()) or 1


@dataclass(frozen=True, eq=False)
class SiteSample:
    """The count of each middle base at a fair share of the sites. It depends on the 21-mers alone."""

    entries: Entries  # (alleles,), rising
    level: int = 0  # how often the share was halved

    @property
    def share(self) -> float:
        """The fraction of all sites that is kept."""
        return 2.0**-self.level

    @cached_property
    def flanks(self) -> NDArray[np.uint64]:
        """(sites,), rising: 20 bases at two bits each, the first one highest."""
        return self.entries[self._starts_site] >> FLANKS_SHIFT

    @cached_property
    def counts(self) -> NDArray[np.uint32]:
        """(sites, 4): of A, C, G and T in the middle; exact up to 4,194,303."""
        low, first = self.entries.astype(np.uint32), self._starts_site
        cells = (np.cumsum(first, dtype=np.uint32) - 1) * 4 + (low >> np.uint32(COUNT_BITS) & 3)
        counts = np.zeros((np.count_nonzero(first), 4), np.uint32)
        counts.reshape(-1)[cells] = low & np.uint32(MAX_COUNT)
        return counts

    @cached_property
    def depths(self) -> NDArray[np.int64]:
        """(sites,): the sum of the four counts."""
        a, c, g, t = self.counts.T
        return (a + c + g + t).astype(np.int64)

    def second_counts(self, sites: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return the count of the second commonest allele at each of these."""
        a, c, g, t = self.counts.take(sites, axis=0).T
        beaten = np.maximum(np.minimum(a, c), np.minimum(g, t))
        return np.maximum(beaten, np.minimum(np.maximum(a, c), np.maximum(g, t))).astype(np.int64)

    @property
    def gc(self) -> NDArray[np.uint8]:
        """(sites,): how many of the 20 flanking bases are G or C."""
        return np.bitwise_count((self.flanks ^ self.flanks >> np.uint64(1)) & np.uint64(0x5555555555))

    def merge(self, other: "SiteSample", capacity: int = CAPACITY) -> "SiteSample":
        """Return the sample of both sets of reads."""
        entries = combine(np.concatenate([self.entries, other.entries]))
        return SiteSample(*thin(entries, max(self.level, other.level), capacity))

    def thinned(self, capacity: int) -> "SiteSample":
        """Return the sample that a table of fewer alleles would have given."""
        return (
            self if len(self.entries) <= capacity else SiteSample(*thin(self.entries, self.level, capacity))
        )

    def is_part_of(self, whole: "SiteSample") -> bool:
        """Return whether it is what thinning the other leaves."""
        return np.array_equal(self.entries, thin(whole.entries, self.level, CAPACITY)[0])

    @cached_property
    def _starts_site(self) -> NDArray[np.bool_]:
        return _differs_from_previous(self.entries, FLANKS_SHIFT)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SiteSample):
            return NotImplemented
        return self.level == other.level and np.array_equal(self.entries, other.entries)


def combine(entries: Entries) -> Entries:
    """Return one entry for each allele, rising. The argument is sorted in place."""
    entries.sort()
    starts = np.flatnonzero(_differs_from_previous(entries, COUNT_BITS))
    counts = np.minimum(np.add.reduceat(entries & MAX_COUNT, starts), MAX_COUNT)
    return entries[starts] & ~MAX_COUNT | counts


def thin(entries: Entries, level: int, capacity: int) -> tuple[Entries, int]:
    """Return the entries of the first level, from `level` on, that fits the capacity; and that level."""
    pieces = np.array_split(entries, len(entries) // 2**15 + 1)  # which stay in the cache
    ranks = np.concatenate([rank(piece >> FLANKS_SHIFT) for piece in pieces])
    while np.count_nonzero(kept := ranks < rank_limit(level)) > capacity:
        level += 1
    return entries[kept], level


def _differs_from_previous(entries: Entries, ignored_bits: np.uint64) -> NDArray[np.bool_]:
    differs = np.ones(len(entries), np.bool_)
    differs[1:] = entries[1:] ^ entries[:-1] >= np.uint64(1) << ignored_bits
    return differs
