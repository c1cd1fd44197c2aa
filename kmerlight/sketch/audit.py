"""An engine held against the reference, on the first reads of an input.

The two share no code: the reference has its own reader, hashing, counters and estimators.
"""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from kmerlight_reference import estimators as reference_estimators
from kmerlight_reference import sketch as reference

from kmerlight.reads.batch import BREAK, Batch
from kmerlight.reads.files import scan_files
from kmerlight.sketch.estimators import paper, pooled
from kmerlight.sketch.feeding import Pass, PathLike, empty_states
from kmerlight.sketch.reference_engine import add_with_reference, reference_reads, reference_sketch
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State
from kmerlight.sketch.table import Level

DEFAULT_WORK = 30_000  # bases times k values times instances: about a second of the reference
FEWEST_BASES = 1_500
SMALL_SKETCH = 32  # counters: few enough that even a short sample collides and retires levels
MOST_READS = 100_000  # by default, in case they are all empty


@dataclass(frozen=True)
class InputAudit:
    path: str
    reads: int
    bases: int
    passed: bool
    differences: list[str]


def audit_input(
    path: PathLike,
    ks: Sequence[int],
    settings: Settings,
    engine: str,
    cram_reference: PathLike | None = None,
    reads: int | None = None,
) -> InputAudit:
    """Compare the first `reads` reads, or by default as many bases as the reference does in a moment."""
    budget = math.inf if reads else max(DEFAULT_WORK // (len(ks) * settings.instances), FEWEST_BASES)
    sample: list[str] = []
    bases = 0
    for read in reference_reads([path], cram_reference):
        sample.append(read if bases + len(read) <= budget else read[: int(budget) - bases])
        bases += len(read)
        if bases >= budget or len(sample) == (reads or MOST_READS):
            break

    letters = sum(read.count(letter) for read in sample for letter in "ACGTUacgtu")
    batches = _FirstLetters(letters if bases > budget else math.inf)
    scan_files(
        [path],
        batches.add,
        overlap=max(ks) - 1,
        compiled=engine == "numba",
        cram_reference=cram_reference,
        max_reads=max(len(sample), 1),
    )
    differences = []
    if (batches.reads, batches.bases) != (len(sample), bases):
        differences.append(
            f"read {batches.bases} bases in {batches.reads} reads, the reference {bases} in {len(sample)}"
        )
    for counters in sorted({settings.counters, SMALL_SKETCH}):
        states, windows = empty_states(ks, dataclasses.replace(settings, counters=counters))
        if engine == "reference":  # the engine of that name: the reference, stored in our tables
            add_with_reference(states, sample)
        else:
            feeder = Pass(states, windows, engine)
            for batch in batches.kept:
                feeder.add(batch)
            feeder.finish()
        for state in states:
            twin = reference_sketch(state.k, state.settings)
            for read in sample:
                twin.add_read(read)
            found = list(counter_differences(state, twin))
            if counters == SMALL_SKETCH and not found:
                found += _estimate_differences(state, twin)
            differences += [f"k = {state.k}, {counters} counters: {difference}" for difference in found]
    return InputAudit(str(path), len(sample), sum(map(len, sample)), not differences, differences)


def counter_differences(state: State, twin: reference.Sketch) -> Iterator[str]:
    """Where an engine's counters are not the reference's, in words."""
    if state.total_kmers != twin.N:
        yield f"counted {state.total_kmers} k-mers, the reference {twin.N}"
    for number, (table, instance) in enumerate(zip(state.tables, twin.instances, strict=True), 1):
        levels = {level.number: _as_reference(level) for level in table.levels()}
        unequal = [str(w) for w in sorted({*levels, *instance.T}) if levels.get(w) != instance.T.get(w)]
        if unequal:
            yield f"instance {number} differs from the reference on level {', '.join(unequal)}"


def _as_reference(level: Level) -> dict[int, reference.Counter]:
    return {
        c: reference.Counter(v=cell % 2**32, p=cell >> 33, dirty=bool(cell >> 32 & 1))
        for c, cell in zip(level.counters.tolist(), level.cells.tolist(), strict=True)
    }


def _estimate_differences(state: State, twin: reference.Sketch) -> Iterator[str]:
    for ours, theirs in ((pooled, reference_estimators.pooled), (paper, reference_estimators.paper)):
        histogram, (distinct, bins) = ours(state.tables), theirs(twin)
        if histogram.multiplicities.tolist() != list(bins) or not np.allclose(
            [histogram.distinct_kmers, *histogram.counts], [distinct, *bins.values()], rtol=1e-9, atol=0
        ):
            yield f"the {ours.__name__} estimate differs from the reference's"


class _FirstLetters:
    """Keeps batches up to so many A, C, G and T, since one read can be a whole chromosome."""

    def __init__(self, letters: float) -> None:
        self.kept: list[Batch] = []
        self.reads = self.bases = 0
        self._wanted = letters

    def add(self, batch: Batch) -> None:
        self.reads += int(batch.reads)
        self.bases += int(batch.bases)
        if self._wanted > 0:
            letters = batch.overlap + np.flatnonzero(batch.codes[batch.overlap :] != BREAK)
            stop = letters[int(self._wanted) - 1] + 1 if len(letters) >= self._wanted else None
            self.kept.append(dataclasses.replace(batch, codes=batch.codes[:stop].copy()))
            self._wanted -= len(letters)
