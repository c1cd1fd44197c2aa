"""The vectorized engine: each step of the update is one numpy call over many k-mers."""

import threading
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from kmerlight.reads.batch import BREAK, Batch
from kmerlight.sketch.cells import Indices
from kmerlight.sketch.engines.murmur import murmur3
from kmerlight.sketch.engines.packing import PackedBases, pieces
from kmerlight.sketch.engines.vectorized.update import update_table
from kmerlight.sketch.hashing import Prints, hash_constants, live_limit
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.shared import SharedCounters

STRETCH = 1 << 20  # bases that are packed at once
TILE = 1 << 19  # bases scanned at once: few enough for the cache, enough that threads seldom need the GIL
GROUP = 1 << 16  # live k-mers that are hashed at once


class NumpyEngine:
    """Adds batches to shared counters whose table `i * instances + instance` is for `ks[i]`."""

    def __init__(self, shared: SharedCounters, ks: Sequence[int], settings: Settings) -> None:
        # Once glibc has seen a block this large freed, it stops handing each temporary back to the system.
        np.empty(30 << 20, np.uint8)
        self.shared = shared
        self.ks = ks
        self.canonical = settings.canonical
        self.constants = [
            hash_constants(settings.seed, instance, settings.canonical)
            for instance in range(settings.instances)
        ]
        self.powers = [constants.powers(TILE + max(ks)) for constants in self.constants]
        self.locks = [threading.Lock() for _ in shared.tables]

    def add(self, batch: Batch) -> Indices:
        """Count the batch's k-mers, and return how many there were for each k."""
        totals = np.zeros(len(self.ks), np.int64)
        for codes, overlap in pieces(batch.codes, batch.overlap, STRETCH, max(self.ks)):
            totals += self._add_stretch(codes, overlap)
        return totals

    def _add_stretch(self, codes: NDArray[np.uint8], overlap: int) -> Indices:
        packed = PackedBases(codes, self.canonical)
        with self.shared.writing() as update:
            for instance, constants in enumerate(self.constants):
                tables = range(instance, len(self.shared.tables), len(self.constants))
                totals = np.zeros(len(self.ks), np.int64)
                for i, starts, fingerprints in self._live_kmers(codes, overlap, instance, tables, totals):
                    h1, h2 = murmur3(packed.keys(starts, self.ks[i]), constants.counter_seed)
                    update_table(self.shared, tables[i], self.locks[tables[i]], fingerprints, h1, h2, update)
        return totals

    def _live_kmers(
        self, codes: NDArray[np.uint8], overlap: int, instance: int, tables: range, totals: Indices
    ) -> Iterator[tuple[int, Indices, Prints]]:
        """Groups of k-mers on live levels: the index of their k, their starts and their fingerprints."""
        letters, powers = self.constants[instance].letters, self.powers[instance]
        limits = [live_limit(int(self.shared.floors[table])) for table in tables]
        waiting: list[list[tuple[Indices, Prints]]] = [[] for _ in self.ks]
        sums = np.zeros((2, min(len(codes), TILE + max(self.ks)) + 1), np.uint32)
        scratch = np.empty_like(sums)
        end = overlap
        for tile, repeated in pieces(codes, overlap, TILE, max(self.ks)):
            size, origin = len(tile), end - repeated
            end = origin + size
            indices = (tile & 3).astype(np.intp)
            for strand in range(2):
                terms = letters[strand].take(indices, out=scratch[0, :size], mode="wrap")
                terms *= powers[strand, :size]
                np.cumsum(terms, dtype=np.uint32, out=sums[strand, 1 : size + 1])
            breaks = _breaks_before(tile)

            for i, k in enumerate(self.ks):
                first, stop = max(repeated - k + 1, 0), size - k + 1
                if first < stop:
                    heads, tails = slice(first, stop), slice(first + k, stop + k)
                    pair = np.subtract(sums[:, tails], sums[:, heads], out=scratch[:, : stop - first])
                    fingerprints = np.multiply(pair[0], pair[1], out=pair[0])
                    wanted = breaks[tails] == breaks[heads]
                    totals[i] += np.count_nonzero(wanted)
                    wanted &= fingerprints <= limits[i]
                    live = _sparse_nonzero(wanted)
                    waiting[i].append((live + (origin + first), fingerprints.take(live, mode="clip")))
                count = sum(len(starts) for starts, _ in waiting[i])
                if count >= GROUP or (count and end == len(codes)):
                    starts, prints = (np.concatenate(column) for column in zip(*waiting[i], strict=True))
                    waiting[i] = []
                    yield i, starts, prints


def _breaks_before(codes: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Count the breaks before each position and before the end, modulo 256, which no window reaches."""
    places = _sparse_nonzero(codes >= BREAK)
    lengths = np.diff(np.concatenate(([-1], places, [len(codes)])))
    return np.repeat(np.arange(len(lengths)).astype(np.uint8), lengths)


def _sparse_nonzero(flags: NDArray[np.bool_]) -> Indices:
    """Return what `flatnonzero` does, twice as fast where few flags are set, by skipping eight at a time."""
    whole = len(flags) // 8 * 8
    words = flags[:whole].view(np.uint64)
    busy = (words != 0).nonzero()[0]
    found = words.take(busy).view(np.bool_).nonzero()[0]
    found = busy.take(found >> 3) << 3 | found & 7
    return np.concatenate((found, whole + flags[whole:].nonzero()[0]))
