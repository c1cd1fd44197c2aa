"""The sketch: Update of Algorithm 1, then the retiring of levels and merging."""

import math
from typing import NamedTuple

from kmerlight_reference.hashing import HashFunction, M, kmers, pack

MAX_COUNT = 2**32 - 1


class Counter(NamedTuple):
    """The paper's <v, p>. Where the paper marks a collision with v = -1, we set a flag and keep a count."""

    v: int  # how often the k-mer with tag p has come
    p: int  # the highest tag that has come
    dirty: bool  # whether any other tag has come


EMPTY = Counter(0, 0, False)


class Instance:
    """M levels of r counters. T[w] holds the counters of level w that are not empty."""

    def __init__(self, r: int, h: HashFunction) -> None:
        self.r = r
        self.h = h
        self.T: dict[int, dict[int, Counter]] = {w: {} for w in range(1, M + 1)}

    def update(self, w: int, c: int, j: int) -> None:
        """Lines 8 to 12."""
        if w not in self.T:  # retired
            return
        v, p, dirty = self.T[w].get(c, EMPTY)
        if v == 0:  # line 10
            self.T[w][c] = Counter(1, j, False)
        elif p != j:  # line 11
            self.T[w][c] = Counter(1, j, True) if j > p else Counter(v, p, True)
        else:  # line 12
            self.T[w][c] = Counter(min(v + 1, MAX_COUNT), p, dirty)
        self.retire_if_crowded(w)

    def empty(self, w: int) -> int:
        """The paper's t_0: how many counters of level w are empty."""
        return self.r - len(self.T[w])

    def retire_if_crowded(self, w: int) -> None:
        """Once fewer than e^-2 of a level's counters are empty, drop it and every level under it."""
        if w < M and self.empty(w) < self.r * math.exp(-2):
            self.T = {above: counters for above, counters in self.T.items() if above > w}

    def merge(self, other: "Instance") -> None:
        """Counters with one tag add; two tags make a dirty one; then levels retire again."""
        self.T = {w: counters for w, counters in self.T.items() if w in other.T}
        for w in list(self.T):
            for c, theirs in other.T[w].items():
                mine = self.T[w].get(c, EMPTY)
                if mine.v == 0:
                    self.T[w][c] = theirs
                elif mine.p != theirs.p:
                    kept = mine if mine.p > theirs.p else theirs
                    self.T[w][c] = Counter(kept.v, kept.p, True)
                else:
                    v = min(mine.v + theirs.v, MAX_COUNT)
                    self.T[w][c] = Counter(v, mine.p, mine.dirty or theirs.dirty)
            self.retire_if_crowded(w)


class Sketch:
    """t instances with independent hash functions, and the exact total N of what they were given."""

    def __init__(self, k: int | None, r: int, t: int = 1, seed: int = 0, canonical: bool = True) -> None:
        self.k = k  # None for a stream of byte strings
        self.canonical = canonical
        self.settings = (k, r, t, seed, canonical)
        self.instances = [Instance(r, HashFunction(seed, number, canonical)) for number in range(t)]
        self.N = 0

    def add_read(self, sequence: str) -> None:
        """Update, for each k-mer of one read."""
        if self.k is None:
            raise ValueError("a sketch without k takes items, not reads")
        for kmer in kmers(sequence, self.k, self.canonical):
            self.N += 1
            for instance in self.instances:
                h = instance.h
                instance.update(*h.place(h.kmer_fingerprint(kmer), pack(kmer), instance.r))

    def add_item(self, item: bytes) -> None:
        """Update, in the paper's general setting."""
        self.N += 1
        for instance in self.instances:
            h = instance.h
            instance.update(*h.place(h.item_fingerprint(item), item, instance.r))

    def merge(self, other: "Sketch") -> None:
        """Become the sketch of both streams."""
        if self.settings != other.settings:
            raise ValueError("only sketches with the same settings can be merged")
        self.N += other.N
        for mine, theirs in zip(self.instances, other.instances, strict=True):
            mine.merge(theirs)
