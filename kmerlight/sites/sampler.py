"""Takes both samples in the pass that makes the sketches."""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kmerlight.reads.batch import READ_START, Batch
from kmerlight.reads.sequences import batch_sequences
from kmerlight.sites.analysis import profile_library
from kmerlight.sites.counting import NumbaSiteCounter, NumpySiteCounter, SiteCounter
from kmerlight.sites.hashing import SITE_LENGTH
from kmerlight.sites.library import LibraryProfile
from kmerlight.sites.read_sample import Codes, ReadSampler
from kmerlight.sites.sample import CAPACITY, SiteSample, extract_capacity
from kmerlight.sketch.feeding import resolve_engine


@dataclass(frozen=True)
class Evidence:
    """What some read files show beyond their histograms."""

    sites: SiteSample
    library: LibraryProfile
    extracts: tuple[SiteSample, ...] = ()  # a small sample of the sites of each file


class Sampler:
    """Takes each batch of a pass once, from any number of threads."""

    overlap = SITE_LENGTH - 1

    def __init__(self, files: int, engine: str, capacity: int = CAPACITY) -> None:
        self._files = files
        self._new_counter = NumbaSiteCounter if engine == "numba" else NumpySiteCounter
        self._sites = self._new_counter(capacity)
        self._open: dict[int, tuple[ReadSampler, list[SiteCounter]]] = {}
        self._extracts: dict[int, SiteSample] = {}
        self._library = LibraryProfile()
        self._lock = threading.Lock()

    def add(self, batch: Batch) -> None:
        reads, own = self._samplers_of(batch.file)
        reads.add(batch)
        counters = [self._sites, *own]
        codes = batch.codes[max(batch.overlap - self.overlap, 0) :]
        found = self._sites.find(codes, min(counter.level for counter in counters))
        for counter in counters:
            counter.add(found)

    def finish_file(self, file: int) -> None:
        """Reduce the file's samples to what is kept of them, so that memory does not grow with the files."""
        reads, own = self._samplers_of(file)
        library = profile_library(reads.finish(), reads.reads, reads.bases)
        extracts = {file: own[0].finish()} if own else {}
        with self._lock:
            del self._open[file]
            self._library = self._library.merge(library)
            self._extracts |= extracts

    def finish(self) -> Evidence:
        sites = self._sites.finish()
        extracts = [self._extracts[file] for file in sorted(self._extracts)]
        return Evidence(sites, self._library, tuple(extracts or [sites.thinned(extract_capacity(1))]))

    def _samplers_of(self, file: int) -> tuple[ReadSampler, list[SiteCounter]]:
        with self._lock:
            if file not in self._open:
                # A lone file's extract can be thinned from the whole sample.
                own = [self._new_counter(extract_capacity(self._files))] if self._files > 1 else []
                self._open[file] = ReadSampler(), own
            return self._open[file]


def sample_reads(
    reads: Iterable[str | bytes] | Codes | list[Codes], engine: str = "auto", capacity: int = CAPACITY
) -> Evidence:
    """Of reads in memory, as one file: sequences, or matrices of codes with a read in each row."""
    sampler = Sampler(1, resolve_engine(engine), capacity)
    parts = [reads] if isinstance(reads, np.ndarray) else list(reads)
    matrices = [part for part in parts if isinstance(part, np.ndarray)]
    sequences = [part for part in parts if isinstance(part, str | bytes)]
    for batch in batch_rows(matrices) if matrices else batch_sequences(sequences, overlap=sampler.overlap):
        sampler.add(batch)
    sampler.finish_file(0)
    return sampler.finish()


def batch_rows(matrices: list[Codes]) -> Iterator[Batch]:
    position = 0
    for matrix in matrices:
        for rows in np.array_split(matrix, matrix.size // 2**20 + 1):
            codes = np.full((len(rows), rows.shape[1] + 1), READ_START, np.uint8)
            codes[:, 1:] = rows
            yield Batch(codes.reshape(-1), len(rows), position=position)
            position += codes.size


def merge_evidence(parts: Iterable[Evidence]) -> Evidence:
    """That of all the parts' files, just as one pass over them gives it."""
    rest = iter(parts)
    merged = next(rest)
    for part in rest:
        extracts = merged.extracts + part.extracts
        capacity = extract_capacity(len(extracts))
        merged = Evidence(
            merged.sites.merge(part.sites),
            merged.library.merge(part.library),
            tuple(extract.thinned(capacity) for extract in extracts),
        )
    return merged
