"""An engine held against the reference, on the first reads of an input.

The two share no code: the reference has its own reader, hashing, counters and estimators.
"""

import dataclasses
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from kmerlight_reference import estimators as reference_estimators
from kmerlight_reference import sketch as reference

from kmerlight.reads.batch import Batch
from kmerlight.reads.files import scan_files
from kmerlight.reads.sequences import batch_sequences
from kmerlight.sketch.engines.reference import add_with_reference, reference_reads, reference_sketch
from kmerlight.sketch.estimators import paper, pooled
from kmerlight.sketch.feeding import Sketcher, empty_states
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State
from kmerlight.sketch.table import Level
from kmerlight.text import PathLike

DEFAULT_READS = 5_000
DEFAULT_READ_BASES = 500_000  # reading is quick, so more is read than is sketched
DEFAULT_WORK = 30_000  # bases sketched, times k values, times instances: under a second of the reference
BRIEF_READS = 200, 20_000  # and their bases
FEWEST_BASES = 1_500
SMALL_SKETCH = 32  # counters: few enough that even a short sample collides and retires levels
BATCH_SIZE = 1_000  # small, so that even a short sample spans batches


@dataclass(frozen=True)
class InputAudit:
    path: str
    reads: int  # that both readers read
    bases: int  # that both sketched
    passed: bool
    differences: list[str]
    # At the first k: each multiplicity, with the engine's count of distinct k-mers and the reference's.
    bins: list[tuple[int, float, float]] = dataclasses.field(default_factory=list)


def audit_input(
    path: PathLike,
    ks: Sequence[int],
    settings: Settings,
    engine: str,
    cram_reference: PathLike | None = None,
    reads: int | None = None,
    checks: Sequence[Callable[[Sequence[str], str], Iterable[str]]] = (),
    brief: bool = False,
    with_bins: bool = False,
) -> InputAudit:
    """Compare the first `reads` reads whole, or by default as much as the reference does in a moment.

    Each of `checks` takes those reads and the engine, and gives the differences of a later layer.
    `brief` is for an input that has had its full audit at other k.
    """
    sample: list[str] = []
    bases = 0
    # So many are asked of a shorter file too, so that a read which only one reader finds shows.
    asked, most_bases = BRIEF_READS if brief else (DEFAULT_READS, DEFAULT_READ_BASES)
    asked = reads or asked
    for read in itertools.islice(reference_reads(path, cram_reference), asked):
        sample.append(read)
        bases += len(read)
        if not reads and bases >= most_bases:
            asked = len(sample)
            break
    differences = list(_reading_differences(path, sample, asked, max(ks), engine, cram_reference))
    count = len(sample)
    if not reads:
        work = 0 if brief else DEFAULT_WORK // (len(ks) * settings.instances)
        sample = list(_first_bases(sample, max(work, FEWEST_BASES)))
    if brief:
        settings = dataclasses.replace(settings, counters=SMALL_SKETCH)
    bins: list[tuple[int, float, float]] = []
    for state, twin in _sketched_by_both(sample, ks, settings, engine):
        counters = state.settings.counters
        shows_bins = with_bins and (state.k, counters) == (min(ks), settings.counters)
        found = list(counter_differences(state, twin))
        if (counters == SMALL_SKETCH or shows_bins) and not found:
            found += _estimate_differences(state, twin)
        differences += [f"k = {state.k}, {counters} counters: {difference}" for difference in found]
        bins = _bins_of_both(state, twin) if shows_bins else bins
    differences += [difference for check in checks for difference in check(sample, engine)]
    return InputAudit(str(path), count, sum(map(len, sample)), not differences, differences, bins)


def _first_bases(reads: Sequence[str], bases: int) -> Iterator[str]:
    for read in reads:
        if bases > 0:
            yield read[:bases]
        bases -= len(read)


def _reading_differences(
    path: PathLike, sample: Sequence[str], asked: int, k: int, engine: str, cram_reference: PathLike | None
) -> Iterator[str]:
    """Yield the differences between the two readers, which must find the same runs of A, C, G and T."""
    pieces: list[bytes] = []
    totals = np.zeros(2, np.int64)

    def keep(batch: Batch) -> None:
        pieces.append(batch.codes[batch.overlap :].tobytes())
        totals[:] += batch.reads, batch.bases

    scan_files(
        [path],
        keep,
        overlap=k - 1,
        compiled=engine == "numba",
        cram_reference=cram_reference,
        max_reads=asked,
    )
    reads, bases = len(sample), sum(map(len, sample))
    if totals.tolist() != [reads, bases]:
        yield f"read {totals[1]} bases in {totals[0]} reads, the reference implementation {bases} in {reads}"
    runs = re.findall("[ACGT]+", b"".join(pieces).translate(b"ACGT".ljust(256, b"N")).decode())
    if Counter(runs) != Counter(re.findall("[ACGT]+", " ".join(sample).upper().replace("U", "T"))):
        yield "read other letters than the reference implementation"


def _sketched_by_both(
    sample: Sequence[str], ks: Sequence[int], settings: Settings, engine: str
) -> Iterator[tuple[State, reference.Sketch]]:
    """Yield the engine's sketch of these reads with the reference's, at the full size and at a tiny one."""
    # One k is enough to try the full size, which for all would take as much memory as the real pass.
    for counters, some_ks in {settings.counters: [min(ks)], SMALL_SKETCH: ks}.items():
        states = empty_states(some_ks, dataclasses.replace(settings, counters=counters))
        if engine == "reference":  # the engine of that name: the reference, stored in our tables
            add_with_reference(states, sample)
        else:
            sketcher = Sketcher(states, engine)
            for batch in batch_sequences(sample, overlap=sketcher.overlap, batch_size=BATCH_SIZE):
                sketcher.add(batch)
            sketcher.finish()
        for state in states:
            twin = reference_sketch(state.k, state.settings)
            for read in sample:
                twin.add_read(read)
            yield state, twin


def _bins_of_both(state: State, twin: reference.Sketch) -> list[tuple[int, float, float]]:
    histogram, theirs = pooled(state.tables), reference_estimators.pooled(twin)[1]
    ours = dict(zip(histogram.multiplicities.tolist(), histogram.counts.tolist(), strict=True))
    return [(i, ours.get(i, 0.0), theirs.get(i, 0.0)) for i in sorted({*ours, *theirs})]


def counter_differences(state: State, twin: reference.Sketch) -> Iterator[str]:
    """Yield where an engine's counters are not the reference's, in words."""
    if state.total_kmers != twin.N:
        yield f"counted {state.total_kmers} k-mers, the reference implementation {twin.N}"
    for number, (table, instance) in enumerate(zip(state.tables, twin.instances, strict=True), 1):
        levels = {level.number: _as_reference(level) for level in table.levels()}
        unequal = [str(w) for w in sorted({*levels, *instance.T}) if levels.get(w) != instance.T.get(w)]
        if unequal:
            yield f"instance {number} differs from the reference implementation on level {', '.join(unequal)}"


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
            yield f"the {ours.__name__} estimate differs from the reference implementation's"
