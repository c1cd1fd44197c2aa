"""Sequences in memory to their exact k-mer counts, their sketch or their evidence."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from benchmarks.simulation.reads import Codes
from kmerlight.compare.assembly import GradingReads, grade_assembly
from kmerlight.compare.grade import Grade
from kmerlight.compare.union import SketchExtract
from kmerlight.evidence.evidence import Evidence
from kmerlight.evidence.sampler import Sampler
from kmerlight.reads.batch import READ_START, Batch
from kmerlight.reads.sequences import batch_sequences
from kmerlight.sites.site_sample import CAPACITY
from kmerlight.sketch.feeding import Sketcher, empty_states, resolve_engine
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State

K = 21

KmerCounts = tuple[NDArray[np.uint64], NDArray[np.int64]]


def count_kmers(rows: Codes) -> KmerCounts:
    """The canonical k-mers, rising, and their counts."""
    rows = np.atleast_2d(rows)
    kmers = np.empty((len(rows), rows.shape[1] - K + 1), np.uint64)
    for start in range(0, len(rows), 1000):
        part = rows[start : start + 1000]
        kmers[start : start + 1000] = np.minimum(_pack(part), _pack(3 - part[:, ::-1])[:, ::-1])
    flat = kmers.reshape(-1)
    flat.sort()
    starts = np.flatnonzero(np.r_[True, flat[1:] != flat[:-1]])
    return flat[starts], np.diff(starts, append=len(flat))


def _pack(rows: Codes) -> NDArray[np.uint64]:
    packed, length = rows.astype(np.uint64), 1
    while length < K:
        more = min(length, K - length)
        packed = packed[:, :-more] << np.uint64(2 * more) | packed[:, more:] & np.uint64(4**more - 1)
        length += more
    return packed


def counts_in(kmers: NDArray[np.uint64], counted: KmerCounts) -> NDArray[np.int64]:
    at = np.searchsorted(counted[0], kmers).clip(max=len(counted[0]) - 1)
    return counted[1][at] * (counted[0][at] == kmers)


def exact_rows(*samples: Codes) -> NDArray[np.int64]:
    """(k-mers, samples): the count of every k-mer in each."""
    counted = [count_kmers(rows) for rows in samples]
    union = np.unique(np.concatenate([kmers for kmers, _ in counted]))
    return np.array([counts_in(union, each) for each in counted]).T


def sketch(rows: Codes, settings: Settings, engine: str = "auto", k: int = K) -> State:
    """Of reads, or of one sequence."""
    (state,) = empty_states([k], settings)
    sketcher = Sketcher([state], resolve_engine(engine))
    for batch in batch_rows(np.atleast_2d(rows)):
        sketcher.add(batch)
    sketcher.finish()
    return state


def grade(reads: State, *assemblies: State) -> Grade:
    """From sketches alone."""
    haplotypes = [SketchExtract.of(f"contigs{number}.fa", each) for number, each in enumerate(assemblies)]
    return grade_assembly(GradingReads.of("reads", reads), haplotypes)


def sample_reads(
    reads: Iterable[str | bytes] | Codes, engine: str = "auto", capacity: int = CAPACITY, name: str = "reads"
) -> Evidence:
    """As of one file of that name."""
    sampler = Sampler([name], resolve_engine(engine), capacity)
    rows = isinstance(reads, np.ndarray)
    for batch in batch_rows(np.asarray(reads)) if rows else batch_sequences(reads, overlap=sampler.overlap):
        sampler.add(batch)
    sampler.finish_file(0)
    return sampler.finish()


def batch_rows(matrix: Codes) -> Iterator[Batch]:
    position = 0
    for rows in np.array_split(matrix, matrix.size // 2**20 + 1):
        codes = np.full((len(rows), rows.shape[1] + 1), READ_START, np.uint8)
        codes[:, 1:] = rows
        yield Batch(codes.reshape(-1), len(rows), position=position)
        position += codes.size
