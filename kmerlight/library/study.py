"""From the sample of one file's reads to its library profile."""

from collections import Counter
from typing import SupportsFloat

import numpy as np
from numpy.typing import NDArray

from kmerlight.library import thresholds
from kmerlight.library.adapters import LISTED, find_adapters
from kmerlight.library.conversion import is_converted
from kmerlight.library.cut_sites import find_cut_site, piled_up
from kmerlight.library.discovery import discover_adapters
from kmerlight.library.kept_reads import KeptReads
from kmerlight.library.library_profile import LibraryCounts, LibraryProfile
from kmerlight.library.read_sample import LONGEST_READ, ROW, STRETCH, Places, ReadSample
from kmerlight.library.tails import find_poly_g
from kmerlight.reads.batch import BREAK
from kmerlight.sites.hashing import SITE_LENGTH
from kmerlight.sketch.settings import MAX_K


def study_reads(sample: ReadSample, reads: int, bases: int) -> tuple[LibraryProfile, KeptReads]:
    """Return the library's profile, and some of its reads, trimmed. `reads` and `bases` are the file's."""
    if not reads:
        return LibraryProfile(), KeptReads()
    starts, stops = sample.starts, sample.stops
    by_adapter = find_adapters(sample, LISTED)
    cuts = np.maximum(np.min([stops, *by_adapter.values()], axis=0), starts)
    tails, heads = _poly_g(sample, cuts)
    if unlisted := discover_adapters(sample, cuts - tails):
        by_adapter |= find_adapters(sample, unlisted)
        cuts = np.maximum(np.min([stops, *by_adapter.values()], axis=0), starts)
        tails, heads = _poly_g(sample, cuts)

    # A read that several adapters explain goes to the one that explains most reads.
    kits, unnamed, resumes = Counter[str](), cuts < stops, stops
    for adapter, own in sorted(by_adapter.items(), key=lambda item: -np.count_nonzero(item[1] < stops)):
        named = unnamed & (own <= cuts)
        kits[adapter.kit] += int(np.count_nonzero(named))
        unnamed &= ~named
        if adapter.is_junction:
            resumes = np.where(named, np.minimum(own + len(adapter.sequence), stops), resumes)
    inserts = cuts - tails - starts
    is_dimer = (cuts < stops) & (resumes == stops) & (inserts < thresholds.DIMER_INSERT)
    motif = find_cut_site(sample, inserts >= 32)

    runs = _runs(sample)
    kmers = _all_kmers(runs)
    # The genome's own tails of G are as many, and as long, as its heads of C.
    technical, junction = np.maximum(
        _cut_kmers(sample, runs, cuts - tails, resumes) - _cut_kmers(sample, runs, stops - heads, stops), 0
    )

    kept = _trimmed(sample, runs, cuts - tails)

    def scaled(count: SupportsFloat) -> int:
        return round(max(float(count), 0) / sample.share)

    library = LibraryProfile(
        LibraryCounts(
            reads=reads,
            bases=bases,
            sampled_reads=sample.all_reads,
            adapter_reads={kit: scaled(count) for kit, count in sorted(kits.items()) if count},
            adapter_bases=scaled((resumes - cuts).sum()),
            dimer_reads=scaled(is_dimer.sum()),
            poly_g_reads=scaled(np.count_nonzero(tails) - np.count_nonzero(heads)),
            poly_g_bases=scaled(tails.sum() - heads.sum()),
            emptied_reads=scaled(
                np.sum((inserts == 0) & (starts < stops) & (resumes == stops))
                - np.sum((heads > 0) & (heads == stops - starts))
            ),
            cut_site_reads={motif: reads} if motif else {},
            piled_reads=reads * piled_up(sample, inserts == stops - starts),
            kmers=tuple(map(scaled, kmers)),
            technical_kmers=tuple(map(scaled, technical)),
            junction_kmers=tuple(map(scaled, junction)),
            converted_reads=reads * is_converted(kept),
            long_read_bases=sample.long_read_bases,
        )
    )
    return library, kept


def _trimmed(sample: ReadSample, runs: tuple[Places, Places], cuts: Places) -> KeptReads:
    """Return the runs of bases of the short reads up to their cuts, and those of the long reads."""
    starts, stops = runs
    reads = sample.read_at(starts)
    # Any other short run belongs to a read of the next stretch or the last.
    whole = np.where(stops - starts > LONGEST_READ, stops, starts)
    stops = np.where(reads >= 0, np.minimum(stops, np.append(cuts, 0)[reads]), whole)
    usable = stops - starts >= SITE_LENGTH
    return KeptReads.of(sample.codes, starts[usable], stops[usable], sample.share)


def _poly_g(sample: ReadSample, cuts: Places) -> NDArray[np.int64]:
    """Return the tail of G and the head of C of each read that has no adapter, as (2, reads)."""
    lengths, whole = np.zeros((2, len(cuts)), np.int64), np.flatnonzero(cuts == sample.stops)
    lengths[:, whole] = find_poly_g(sample, whole)
    return lengths


def _runs(sample: ReadSample) -> tuple[Places, Places]:
    """Return the start and stop of each unbroken run of bases."""
    is_base = sample.codes < BREAK
    edges = np.flatnonzero(is_base[1:] != is_base[:-1]) + 1
    return edges[::2], edges[1::2]


def _all_kmers(runs: tuple[Places, Places]) -> NDArray[np.int64]:
    """Return for each k the number of k-mers that start in the stretches, those of long reads too."""
    starts, stops = runs
    stretch_ends = starts - (starts - LONGEST_READ) % ROW + STRETCH
    return _kmers_in(stops - starts) - _kmers_in(stops - np.maximum(starts, stretch_ends))


def _cut_kmers(
    sample: ReadSample, runs: tuple[Places, Places], cuts: Places, resumes: Places
) -> NDArray[np.int64]:
    """Return for each k the k-mers inside adapters and tails, and those across their edges: (2, MAX_K)."""
    reads = sample.read_at(runs[0])
    starts, stops = runs[0][reads >= 0], runs[1][reads >= 0]
    cuts, resumes = (each[reads[reads >= 0]].clip(starts, stops) for each in (cuts, resumes))
    within, genomic = _kmers_in(resumes - cuts), _kmers_in(cuts - starts) + _kmers_in(stops - resumes)
    return np.array([within, _kmers_in(stops - starts) - genomic - within])


def _kmers_in(lengths: Places) -> NDArray[np.int64]:
    """Return the number of k-mers in runs of these lengths, for k from 1 to MAX_K."""
    at_least = np.cumsum(np.bincount(lengths.clip(0), minlength=ROW + 1)[::-1])
    return np.cumsum(at_least)[::-1][1 : MAX_K + 1]
