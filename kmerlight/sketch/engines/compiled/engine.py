"""The compiled engine: hands batches to the kernels, from any number of threads.

A stretch of a batch is packed, then scanned once for all k. Each k's live k-mers are then hashed, and join
the backlog of its table.
"""

import threading
from collections.abc import Sequence

import numpy as np

from kmerlight.reads.batch import BREAK, Batch
from kmerlight.sketch.cells import Indices
from kmerlight.sketch.engines.compiled.backlog import Backlog
from kmerlight.sketch.engines.compiled.pack import Bytes, pack
from kmerlight.sketch.engines.compiled.place import GROUP, place_listed
from kmerlight.sketch.engines.compiled.scan import ROWS, list_live
from kmerlight.sketch.engines.compiled.vectors import LANES, PACK
from kmerlight.sketch.engines.packing import pieces
from kmerlight.sketch.hashing import Prints, hash_constants
from kmerlight.sketch.settings import MAX_K, Settings
from kmerlight.sketch.shared import BatchUpdate, SharedCounters

STRETCH = 1 << 21  # bases that are packed at once
LISTED = 1 << 20  # live k-mers that may wait, of all k together
CACHE_LINE = 128


class Scratch(threading.local):
    """A thread's working memory."""

    def __init__(self, ks: int) -> None:
        room = min(LISTED // ks, LISTED // 8) + LANES * ROWS
        self.packed = np.empty((STRETCH + MAX_K) // 2 + ROWS, np.uint8)
        self.breaks = np.empty((STRETCH + MAX_K) // PACK + 4, np.uint32)
        self.tail = np.empty(PACK, np.uint8)
        self.tables = (
            _aligned(LANES * ROWS),
            _aligned(LANES * ROWS),
            _aligned(LANES),
            np.zeros(LANES, np.int64),
            np.zeros(ROWS, np.uint16),
            np.zeros(ROWS, np.int64),
            np.zeros(ROWS // 4 + 1, np.uint64),
            np.zeros(ROWS // 4 + 1, np.int64),
        )
        self.lists = np.empty((ks, room), np.uint32)
        self.group = tuple(np.zeros((5, GROUP), np.uint64))
        self.spills = np.empty((room, 2), np.uint64)


class NumbaEngine:
    """Adds batches to the counters, whose table `i * instances + instance` is for `ks[i]`. `ks` rise."""

    def __init__(self, shared: SharedCounters, ks: Sequence[int], settings: Settings) -> None:
        self.shared = shared
        self.ks = np.array(ks, np.int64)
        self.canonical = settings.canonical
        self.constants = [hash_constants(settings.seed, n, self.canonical) for n in range(settings.instances)]
        self.terms = [(each.powers(ROWS).T[:, :, None] * each.letters).ravel() for each in self.constants]
        self.backlogs = [Backlog(table.window.reshape(-1)) for table in shared.tables]
        self.scratch = Scratch(len(ks))

    def add(self, batch: Batch) -> Indices:
        """Count the batch's k-mers, and return how many there were for each k."""
        totals = np.zeros((len(self.constants), len(self.ks)), np.int64)
        for codes, overlap in pieces(batch.codes, batch.overlap, STRETCH, int(self.ks[-1])):
            size = self._pack(codes)
            for instance, own_totals in enumerate(totals):
                done = overlap
                while done < len(codes):
                    with self.shared.writing() as update:
                        done = self._add_some(size, done, len(codes), instance, own_totals, update)
        first: Indices = totals[0]
        return first

    def finish(self) -> None:
        """Count the updates that still wait."""
        with self.shared.writing() as update:
            for backlog, floor, filled in zip(self.backlogs, self.shared.floors, update.filled, strict=True):
                backlog.count(floor, filled)

    def _pack(self, codes: Bytes) -> int:
        """Returns how many codes were packed: these, and at least one break."""
        scratch, whole = self.scratch, len(codes) // PACK * PACK
        scratch.tail[:] = BREAK
        scratch.tail[: len(codes) - whole] = codes[whole:]
        for part, first in ((codes[:whole], 0), (scratch.tail, whole)):
            pack(part, first, whole + PACK, scratch.packed, scratch.breaks)
        return whole + PACK

    def _add_some(
        self, size: int, done: int, end: int, instance: int, totals: Indices, update: BatchUpdate
    ) -> int:
        """Count as many of the k-mers that end from `done` on as the lists hold. Returns how far it got."""
        scratch, step = self.scratch, len(self.constants)
        floors, listed = self.shared.floors[instance::step].copy(), np.zeros_like(totals)
        bases = scratch.packed, scratch.breaks.view(np.uint8), done, end
        done = list_live(
            *bases, self.ks, floors, self.terms[instance], *scratch.tables, scratch.lists, listed, totals
        )
        for i in np.flatnonzero(listed).tolist():
            table = i * step + instance
            kmers = scratch.packed, size, scratch.lists[i, : listed[i]], self.ks[i], self.canonical
            hashing = self.constants[instance].counter_seed, floors[i], self.shared.tables[table].r
            updates = np.empty(listed[i], np.uint64)
            placed, spilled = place_listed(*kmers, *hashing, *scratch.group, updates, scratch.spills)
            self.backlogs[table].add(updates[:placed], floors[i], update.filled[table])
            if spilled:
                places, cells = scratch.spills[:spilled].T
                update.spills.append((places.view(np.int64) + self.shared.origins[table], cells.copy()))
        return done


def _aligned(length: int) -> Prints:
    """Return zeros that start a cache line, so that no vector spans two."""
    spare = np.zeros(length + CACHE_LINE // 4, np.uint32)
    return spare[-spare.ctypes.data % CACHE_LINE // 4 :][:length]
