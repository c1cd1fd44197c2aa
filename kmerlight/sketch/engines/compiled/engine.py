"""The compiled engine: hands batches to the kernel, from any number of threads."""

from collections.abc import Sequence

import numpy as np

from kmerlight.reads.batch import Batch
from kmerlight.sketch.cells import Indices
from kmerlight.sketch.engines.compiled.kernels import add_codes
from kmerlight.sketch.engines.compiled.scan import ROOM, TILE
from kmerlight.sketch.hashing import hash_constants
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.shared import SharedCounters


class NumbaEngine:
    """Adds batches to the counters, whose table `i * instances + instance` is for `ks[i]`. `ks` rise."""

    def __init__(self, shared: SharedCounters, ks: Sequence[int], settings: Settings) -> None:
        self.shared = shared
        self.ks = np.array(ks, np.int64)
        self.canonical = settings.canonical
        self.instances = []
        for instance in range(settings.instances):
            constants = hash_constants(settings.seed, instance, settings.canonical)
            tables = np.arange(instance, len(shared.tables), settings.instances, dtype=np.int64)
            self.instances.append((tables, constants, constants.powers(ROOM)))

    def add(self, batch: Batch) -> Indices:
        """Count the batch's k-mers, and return how many there were for each k."""
        shared = self.shared
        spills = np.empty((4 * TILE * len(self.ks), 2), np.uint64)
        for tables, constants, powers in self.instances:
            totals = np.zeros(len(self.ks), np.int64)
            done = int(batch.overlap)
            while done < len(batch.codes):
                with shared.writing() as update:
                    done, spilled = add_codes(
                        batch.codes,
                        done,
                        self.ks,
                        tables,
                        shared.floors,
                        self.canonical,
                        constants.letters,
                        powers,
                        constants.counter_seed,
                        shared.cells,
                        shared.r,
                        totals,
                        update.filled.reshape(-1),
                        spills,
                    )
                    if spilled:
                        update.spills.append(
                            (spills[:spilled, 0].astype(np.int64), spills[:spilled, 1].copy())
                        )
        return totals
