"""The kept reads, looked up in the sample of sites."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.library.kept_reads import KeptReads
from kmerlight.reads.batch import BREAK
from kmerlight.sites.counting import NumpySiteCounter
from kmerlight.sites.hashing import FLANKS_SHIFT
from kmerlight.sites.site_sample import SiteSample

Integers = NDArray[np.int64]

LEAST_LEVEL = 3  # one site in eight. Any closer, and neighbours would only repeat each other
PIECE = 2**17  # codes that stay in the cache


@dataclass(frozen=True, eq=False)
class ReadDepths:
    """Each kept read, and each of its windows that is a sampled site: a hit."""

    codes: tuple[bytes, ...]  # of each read
    lengths: Integers  # (reads,)
    gc: NDArray[np.float64]  # (reads,)
    read: Integers  # (hits,): the read of each
    site: Integers  # (hits,): its place in the sample of sites
    depth: Integers  # (hits,): how often that site occurs in all the reads

    def count(self, hits: NDArray[np.bool_] | None = None) -> Integers:
        """Return, for each read, how many of its hits are among these."""
        return np.bincount(self.read if hits is None else self.read[hits], minlength=len(self.lengths))

    @functools.cached_property
    def typical_depths(self) -> Integers:
        """Each read's depth, or 0 if it has no hit.

        Errors only lower a site's depth, so this is the upper quartile of its hits, and not their median.
        """
        rising, hits = np.sort(self.read << 32 | self.depth) & 2**32 - 1, self.count()
        return np.where(hits > 0, np.append(rising, 0)[np.cumsum(hits) - 1 - hits // 4], 0)


def look_up(kept: KeptReads, sites: SiteSample) -> ReadDepths:
    codes, lengths = np.frombuffer(bytes([BREAK]).join([*kept.reads, b""]), np.uint8), kept.lengths
    starts = np.cumsum(lengths + 1) - lengths - 1
    cuts = [*starts[:: len(starts) * PIECE // (len(codes) + 1) + 1], len(codes)]
    places, flanks = [np.empty(0, np.int64)], [np.empty(0, np.uint64)]
    for start, stop in itertools.pairwise(cuts):
        at, entries = NumpySiteCounter.locate(codes[start:stop], max(sites.level, LEAST_LEVEL))
        places.append(start + at)
        flanks.append(entries >> FLANKS_SHIFT)
    reads = np.searchsorted(starts, np.concatenate(places), "right") - 1
    # A search is far quicker in rising order. The 40 bits of flanks leave 24 for the read's number.
    both = np.sort(np.concatenate(flanks) << FLANKS_SHIFT | reads.astype(np.uint64))
    wanted, reads = both >> FLANKS_SHIFT, (both & np.uint64(2**24 - 1)).astype(np.int64)
    site = np.searchsorted(sites.flanks, wanted)
    found = np.append(sites.flanks, np.uint64(2**63))[site] == wanted
    strong = np.add.reduceat((codes == 1) | (codes == 2), starts, dtype=np.uint16) if len(starts) else lengths
    site = site[found]
    return ReadDepths(kept.reads, lengths, strong / lengths, reads[found], site, sites.depths[site])
