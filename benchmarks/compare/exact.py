"""Exact k-mer counts of sequences in memory."""

import numpy as np
from numpy.typing import NDArray

from benchmarks.compare.simulation import K
from kmerlight.sites.read_sample import Codes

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
