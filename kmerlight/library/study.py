"""From the sample of one file's reads to its library profile."""

from collections import Counter
from typing import SupportsFloat

import numpy as np
from numpy.typing import NDArray

from kmerlight.library import thresholds
from kmerlight.library.adapters import LISTED, find_adapters
from kmerlight.library.cut_sites import find_cut_site, piled_up
from kmerlight.library.discovery import discover_adapters
from kmerlight.library.library_profile import LibraryCounts, LibraryProfile
from kmerlight.library.read_sample import LONGEST_READ, ROW, STRETCH, Places, ReadSample
from kmerlight.library.tails import find_poly_g
from kmerlight.reads.batch import BREAK
from kmerlight.sketch.settings import MAX_K


def profile_library(sample: ReadSample, reads: int, bases: int) -> LibraryProfile:
    """`reads` and `bases` are those of the whole file."""
    if not reads:
        return LibraryProfile()
    starts, stops = sample.starts, sample.stops
    by_adapter = find_adapters(sample, LISTED)
    cuts = np.min([stops, *by_adapter.values()], axis=0)
    tails, heads = _poly_g(sample, cuts)
    if unlisted := discover_adapters(sample, cuts - tails):
        by_adapter |= find_adapters(sample, unlisted)
        cuts = np.min([stops, *by_adapter.values()], axis=0)
        tails, heads = _poly_g(sample, cuts)

    # A read that several adapters explain goes to the one that explains most reads.
    kits, unnamed = Counter[str](), cuts < stops
    for adapter, own in sorted(by_adapter.items(), key=lambda item: -np.count_nonzero(item[1] < stops)):
        kits[adapter.kit] += int(np.count_nonzero(unnamed & (own == cuts)))
        unnamed &= own != cuts
    inserts = cuts - tails - starts
    is_dimer = (cuts < stops) & (inserts < thresholds.DIMER_INSERT)
    motif = find_cut_site(sample, inserts >= 32)

    runs = _runs(sample)
    kmers = _all_kmers(runs)
    # The genome's own tails of G are as many, and as long, as its heads of C.
    technical, junction = np.maximum(
        _cut_kmers(sample, runs, cuts - tails) - _cut_kmers(sample, runs, stops - heads), 0
    )

    def scaled(count: SupportsFloat) -> int:
        return round(max(float(count), 0) / sample.share)

    return LibraryProfile(
        LibraryCounts(
            reads=reads,
            bases=bases,
            sampled_reads=sample.all_reads,
            adapter_reads={kit: scaled(count) for kit, count in sorted(kits.items()) if count},
            adapter_bases=scaled((stops - cuts).sum()),
            dimer_reads=scaled(is_dimer.sum()),
            poly_g_reads=scaled(np.count_nonzero(tails) - np.count_nonzero(heads)),
            poly_g_bases=scaled(tails.sum() - heads.sum()),
            emptied_reads=scaled(
                np.sum((inserts == 0) & (starts < stops)) - np.sum((heads > 0) & (heads == stops - starts))
            ),
            cut_site_reads={motif: reads} if motif else {},
            piled_reads=reads * piled_up(sample, inserts == stops - starts),
            kmers=tuple(map(scaled, kmers)),
            technical_kmers=tuple(map(scaled, technical)),
            junction_kmers=tuple(map(scaled, junction)),
        )
    )


def _poly_g(sample: ReadSample, cuts: Places) -> NDArray[np.int64]:
    """(2, reads): the tail of G and the head of C of each read that has no adapter."""
    lengths, whole = np.zeros((2, len(cuts)), np.int64), np.flatnonzero(cuts == sample.stops)
    lengths[:, whole] = find_poly_g(sample, whole)
    return lengths


def _runs(sample: ReadSample) -> tuple[Places, Places]:
    """The start and stop of each unbroken run of bases."""
    is_base = sample.codes < BREAK
    edges = np.flatnonzero(is_base[1:] != is_base[:-1]) + 1
    return edges[::2], edges[1::2]


def _all_kmers(runs: tuple[Places, Places]) -> NDArray[np.int64]:
    """(MAX_K,): the k-mers that start in the stretches, those of long reads too."""
    starts, stops = runs
    stretch_ends = starts - (starts - LONGEST_READ) % ROW + STRETCH
    return _kmers_in(stops - starts) - _kmers_in(stops - np.maximum(starts, stretch_ends))


def _cut_kmers(sample: ReadSample, runs: tuple[Places, Places], cuts: Places) -> NDArray[np.int64]:
    """(2, MAX_K): the k-mers after each read's cut, and those across it."""
    reads = sample.read_at(runs[0])
    starts, stops = runs[0][reads >= 0], runs[1][reads >= 0]
    cuts = cuts[reads[reads >= 0]].clip(starts, stops)
    after = _kmers_in(stops - cuts)
    return np.array([after, _kmers_in(stops - starts) - _kmers_in(cuts - starts) - after])


def _kmers_in(lengths: Places) -> NDArray[np.int64]:
    """(MAX_K,): the k-mers in runs of these lengths, for k from 1 on."""
    at_least = np.cumsum(np.bincount(lengths.clip(0), minlength=ROW + 1)[::-1])
    return np.cumsum(at_least)[::-1][1 : MAX_K + 1]
