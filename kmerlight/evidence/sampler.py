"""Takes both samples in the pass that makes the sketches."""

import threading
from collections.abc import Sequence

from kmerlight.evidence.evidence import Evidence
from kmerlight.library.kept_reads import KEPT_BASES, KeptReads
from kmerlight.library.library_profile import LibraryProfile
from kmerlight.library.read_sample import ReadSampler
from kmerlight.library.study import study_reads
from kmerlight.reads.batch import Batch
from kmerlight.sites.counting import COUNTERS, SiteCounter
from kmerlight.sites.hashing import SITE_LENGTH
from kmerlight.sites.site_sample import CAPACITY, SiteSample, extract_capacity


class Sampler:
    """Takes each batch of a pass once, from any number of threads."""

    overlap = SITE_LENGTH - 1

    def __init__(self, names: Sequence[str], engine: str, capacity: int = CAPACITY) -> None:
        self._names = names
        self._new_counter = COUNTERS[engine]
        self._sites = self._new_counter(capacity)
        self._open: dict[int, tuple[ReadSampler, list[SiteCounter]]] = {}
        self._extracts: dict[int, SiteSample] = {}
        self._library = LibraryProfile()
        self._kept: list[KeptReads] = []
        self._unmerged_bases = 0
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
        library, kept = study_reads(reads.finish(), reads.reads, reads.bases)
        extracts = {file: own[0].finish()} if own else {}
        with self._lock:
            del self._open[file]
            self._library = self._library.merge(library)
            self._extracts |= extracts
            self._kept.append(kept)
            self._unmerged_bases += int(kept.lengths.sum())
            if self._unmerged_bases > 4 * KEPT_BASES:
                self._kept, self._unmerged_bases = [KeptReads.merged(self._kept)], 0

    def finish(self) -> Evidence:
        sites = self._sites.finish()
        extracts = [self._extracts[file] for file in sorted(self._extracts)] or [
            sites.thinned(extract_capacity(1))
        ]
        by_name = dict(zip(self._names, extracts, strict=True))
        return Evidence(sites, self._library, by_name, reads=KeptReads.merged(self._kept))

    def _samplers_of(self, file: int) -> tuple[ReadSampler, list[SiteCounter]]:
        with self._lock:
            if file not in self._open:
                # A lone file's extract can be thinned from the whole sample.
                files = len(self._names)
                own = [self._new_counter(extract_capacity(files))] if files > 1 else []
                self._open[file] = ReadSampler(), own
            return self._open[file]
