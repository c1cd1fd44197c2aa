"""A few thousand 21-mers of a sample's main genome, by which all pairs of samples are compared at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kmerlight.compare import thresholds
from kmerlight.compare.comparison import Floats
from kmerlight.compare.depth import Counts, breadth, spectrum_of, trusted_count
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.sites.hashing import (
    COUNT_BITS,
    FLANKS_SHIFT,
    MAX_COUNT,
    RANK_BITS,
    SITE_LENGTH,
    rank,
    rank_limit,
)
from kmerlight.sites.site_sample import SiteSample, thin

SCREENED_KMERS = 2048  # of each sample: identity to about 0.05% between relatives


@dataclass(frozen=True)
class Fingerprint:
    kmers: NDArray[np.uint64]
    level: int
    from_level: NDArray[np.int64]  # (RANK_BITS + 1,): how many of them each level keeps
    breadth: float  # the share of its genome's k-mers that it trusts
    bases_per_depth: float  # the k-mers of all its reads, over the mean count of these

    @classmethod
    def of(cls, sites: SiteSample, profile: GenomeProfile | None = None) -> Self:
        """Return the fingerprint of some reads, without any other organism that the profile has found."""
        spectrum = spectrum_of(sites.entries & MAX_COUNT)
        least = trusted_count(spectrum)
        if profile and "other_organism" in profile.findings:
            least = max(least, least_of_main_genome(spectrum, profile))
        return cls._from_count(sites, least, breadth(spectrum, least))

    @classmethod
    def of_assembly(cls, sites: SiteSample) -> Self:
        return cls._from_count(sites, 1, 1.0)

    @classmethod
    def _from_count(cls, sites: SiteSample, least: int, held: float) -> Self:
        counts = sites.entries & MAX_COUNT
        entries, level = thin(sites.entries[counts >= least], sites.level, SCREENED_KMERS)
        limits = [rank_limit(each) for each in range(RANK_BITS + 1)]
        from_level = np.searchsorted(np.sort(rank(entries >> FLANKS_SHIFT)), limits)
        depth = usual_mean(entries & MAX_COUNT)
        return cls(entries >> COUNT_BITS, level, from_level, held, counts.sum() / sites.share / max(depth, 1))


def usual_mean(counts: Counts) -> float:
    """Return the mean of some k-mers' counts, in which no repeat or plasmid weighs much."""
    return float(np.minimum(counts, 2 * np.median(counts) + 4).mean()) if len(counts) else 0.0


def least_of_main_genome(spectrum: Counts, profile: GenomeProfile) -> int:
    """Return the count from which a k-mer is more likely the main genome's than a contaminant's."""
    first = trusted_count(spectrum)
    instances = np.cumsum(spectrum[first:] * np.arange(first, len(spectrum)))
    peak = first + int(np.searchsorted(instances, instances[-1] / 2))
    return math.ceil(thresholds.MAIN_GENOME_DEPTH * peak / (profile.ploidy or 1))


def identity_to(genome: SiteSample, reads: SiteSample, profile: GenomeProfile | None) -> float | None:
    """Return the identity of the reads' main genome to an assembled one, or None if either is too small."""
    share = shared_kmers([Fingerprint.of_assembly(genome), Fingerprint.of(reads, profile)])[0, 1]
    return None if np.isnan(share) else round(float(share ** (1 / SITE_LENGTH)), 4)


def membership(fingerprints: Sequence[Fingerprint]) -> tuple[NDArray[np.uint64], sparse.csr_array]:
    """Return all their k-mers in rising order, and a matrix (fingerprints, k-mers) of which holds which."""
    kmers, columns = np.unique(np.concatenate([each.kmers for each in fingerprints]), return_inverse=True)
    rows = np.cumsum([0, *(len(each.kmers) for each in fingerprints)])
    shape = len(fingerprints), len(kmers) + 1
    return kmers, sparse.csr_array((np.ones(len(columns), np.float32), columns, rows), shape=shape)


def shared_kmers(fingerprints: Sequence[Fingerprint]) -> Floats:
    """Return a matrix with the larger containment of each pair, corrected for low coverage."""
    holds = membership(fingerprints)[1]
    shared = (holds @ holds.T).toarray()
    levels, breadths = (
        np.array([getattr(each, name) for each in fingerprints]) for name in ("level", "breadth")
    )
    from_level = np.array([each.from_level for each in fingerprints])
    comparable = np.take_along_axis(from_level, np.maximum.outer(levels, levels), axis=1)
    known = (comparable >= thresholds.LEAST_KMERS) & (breadths >= thresholds.LEAST_BREADTH)
    shares = np.divide(shared, comparable * breadths, out=np.full(shared.shape, np.nan), where=known)
    return np.minimum(np.fmax(shares, shares.T), 1)
