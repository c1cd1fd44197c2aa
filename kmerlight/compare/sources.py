"""Which other samples of a run have leaked into a sample, and how much."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from kmerlight.compare import thresholds
from kmerlight.compare.depth import Counts, spectrum_of
from kmerlight.compare.fingerprint import Fingerprint, least_of_main_genome, membership, usual_mean
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.qc.judgement import Leak
from kmerlight.sites.hashing import COUNT_BITS, MAX_COUNT
from kmerlight.sites.site_sample import SiteSample

MOST_SOURCES = 3


class SourceFinder:
    """Looks for the main genomes of some samples among the other k-mers of any sample."""

    def __init__(self, genomes: Mapping[str, Fingerprint]) -> None:
        self._names, self._fingerprints = list(genomes), list(genomes.values())
        self._kmers, self._holds = membership(self._fingerprints)

    def sources_of(self, name: str, sites: SiteSample, own: GenomeProfile | None) -> list[Leak]:
        """Return the sources, the largest first. `own` is the genome that belongs in the sample, if any.

        A source's k-mers are set aside once it is found, so that its relatives in the run are not named too.
        """
        kmers, counts = sites.entries >> COUNT_BITS, (sites.entries & MAX_COUNT).astype(np.int64)
        at = np.searchsorted(self._kmers, kmers)
        is_known = np.append(self._kmers, np.uint64(2**63))[at] == kmers
        seen = np.zeros(len(self._kmers) + 1, np.int64)
        seen[at[is_known]] = counts[is_known]
        is_taken = seen >= (least_of_main_genome(spectrum_of(counts), own) if own else math.inf)
        # Errors give a sample some of a relative's k-mers.
        least = max(thresholds.LEAST_LEAK, (own.error_rate or 0) / 2) if own else 0
        found: list[Leak] = []
        for _ in range(MOST_SOURCES):
            hits = self._holds @ ((seen > 0) & ~is_taken).astype(np.float32)
            shares = {}
            for number in np.argsort(-hits, kind="stable")[: 4 * MOST_SOURCES].tolist():
                if hits[number] >= thresholds.LEAST_LEAKED_KMERS and self._names[number] != name:
                    shares[number] = self._share(number, sites, seen, is_taken, own)
            best = next((number for number, share in shares.items() if share > least), None)
            if best is None:
                break
            found.append(Leak(self._names[best], round(min(shares[best], 1), 4)))
            is_taken[self._columns(best)] = True
        return sorted(found, key=lambda source: -source.share)

    def _share(
        self,
        number: int,
        sites: SiteSample,
        seen: Counts,
        is_taken: NDArray[np.bool_],
        own: GenomeProfile | None,
    ) -> float:
        """Return the share of the sample's reads that this genome explains, or 0 if it is not there whole."""
        fingerprint, columns = self._fingerprints[number], self._columns(number)
        # Only its k-mers that the sample's sites could hold count, and of those only what is not explained.
        further = int(fingerprint.from_level[sites.level] - is_taken[columns].sum())
        counts = seen[columns[~is_taken[columns]]]
        counts = np.pad(counts[counts > 0], (0, max(further - int(np.count_nonzero(counts)), 0)))
        depth = usual_mean(counts)
        expected = -math.expm1(-depth) * len(counts)
        if np.count_nonzero(counts) < thresholds.LEAKED_BREADTH * expected - math.sqrt(expected):
            return 0.0
        share = depth * fingerprint.bases_per_depth * sites.share / float((sites.entries & MAX_COUNT).sum())
        # A near relative's few further k-mers may be poorly read parts of a genome that is already known.
        if further < fingerprint.from_level[sites.level] / 2:
            minor = own.minor_share if own else None
            return share if minor and 2 / 3 < share / minor < 3 / 2 else 0.0
        return share

    def _columns(self, number: int) -> Counts:
        columns: Counts = self._holds.indices[self._holds.indptr[number] : self._holds.indptr[number + 1]]
        return columns
