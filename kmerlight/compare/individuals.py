"""Tests whether two sets of reads come from one individual, from their sampled sites.

Another species shares few sites. Another individual shares the sites, but has other alleles at some. The
second test looks only at sites that both have read, so neither coverage nor a platform's gaps affect it.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.compare import thresholds
from kmerlight.compare.depth import Counts, LowTail, first_past_errors, spectrum_of
from kmerlight.sites.hashing import rank, rank_limit
from kmerlight.sites.site_sample import SiteSample

CHI_SQUARE_MEDIAN = 0.455  # with one degree of freedom
DIFFERING_SHARES = np.array([0.02, 0.05, 0.15, 0.4, 0.7, 0.95])  # of the variable sites: the alternatives
TELLING = (1, 0.03, 0.003)  # chances up to which a site is counted, in each of three looks


@dataclass(frozen=True)
class Kinship:
    """The outcome of the test. Both `differ` and `same` are False where coverage is too low to tell."""

    differ: bool
    same: bool
    identity: float | None


@dataclass(frozen=True)
class Genotypes:
    """The sampled sites of some reads, with what they show of coverage and errors."""

    sites: SiteSample
    depths: NDArray[np.int64]  # (sites,)
    trusted_count: int
    breadth: float | None  # the share of its genome's sites that it has read, or None at very low coverage
    is_noisy: bool
    has_peak: bool  # without one, its depth may be that of duplicates, and its breadth far less

    @classmethod
    def of(cls, sites: SiteSample) -> "Genotypes":
        depths = sites.depths
        spectrum = spectrum_of(depths)
        trusted = first_past_errors(spectrum)
        tail = LowTail.fit(spectrum, max(trusted or 2, 2))
        has_depth = trusted or spectrum[2] >= thresholds.LEAST_TWICE * spectrum[1]
        breadth = None
        if (
            tail
            and has_depth
            and tail.depth >= thresholds.LEAST_DEPTH
            and spectrum[2:].sum() >= thresholds.LEAST_KMERS
        ):
            breadth = -math.expm1(-tail.depth)
        # Even in a heterozygous genome, most bases that stand alone against others are errors.
        shared = depths > 2
        lone = np.count_nonzero(sites.counts[shared] == 1)
        is_noisy = lone > thresholds.NOISY_READS * depths[shared].sum()
        has_peak = trusted is not None and np.median(depths[depths >= trusted]) >= thresholds.LEAST_PEAK
        return cls(sites, depths, max(trusted or 2, 2), breadth, is_noisy, bool(has_peak))


def kinship(a: Genotypes, b: Genotypes, shotgun: bool = True) -> Kinship:
    """Return whether two sets of reads come from one individual.

    Unless `shotgun`, the two may cover different parts of one genome, as the mates of RAD tags do.
    """
    at = np.searchsorted(b.sites.flanks, a.sites.flanks)
    in_a = np.flatnonzero(np.append(b.sites.flanks, np.uint64(2**63))[at] == a.sites.flanks)
    in_b = at[in_a]
    shares = [share for share in (_share_read(a, in_a, b), _share_read(b, in_b, a)) if share is not None]
    twice = (a.depths[in_a] > 1) & (b.depths[in_b] > 1)
    counts = np.array([a.sites.counts[in_a[twice]], b.sites.counts[in_b[twice]]], np.int64)
    depths = np.array([a.depths[in_a[twice]], b.depths[in_b[twice]]])
    differs, log_odds = _private_alleles(counts, depths, a, b, a.sites.flanks[in_a[twice]])
    rate = differs.sum() / max(len(differs), 1)
    if shotgun and shares and max(shares) < thresholds.SHARED_BY_SPECIES:
        # Shallow files of one genome share little too, if duplicates pass for depth. But they share some, and
        # agree on it.
        disagree = differs.sum() > thresholds.SHALLOW_DIFFERENCE * len(differs) + 3 * math.sqrt(differs.sum())
        if a.has_peak or b.has_peak or max(shares) < thresholds.SHARED_BY_SHALLOW_FILES or disagree:
            return Kinship(True, False, None)
        return Kinship(False, False, None)
    least = thresholds.LEAST_DIFFERENCE if a.has_peak or b.has_peak else thresholds.SHALLOW_DIFFERENCE
    if log_odds > thresholds.LEAST_LOG_ODDS and rate > least:
        return Kinship(True, False, float(1 - rate))
    deep = depths.min(axis=0, initial=2**32) >= thresholds.DEEP_SITE
    at_most = differs[deep].sum() + 2 * math.sqrt(differs[deep].sum()) + 3
    alike = len(shares) == 2 and min(shares) > thresholds.SAME_SHARE and not (a.is_noisy or b.is_noisy)
    return Kinship(False, bool(alike and at_most < thresholds.LEAST_DIFFERENCE * deep.sum()), None)


def _share_read(mine: Genotypes, shared: NDArray[np.int64], other: Genotypes) -> float | None:
    """Return the share of one's trusted sites that the other has read, over the share its depth predicts."""
    flanks = mine.sites.flanks[mine.depths >= mine.trusted_count]
    comparable = np.count_nonzero(rank(flanks) < rank_limit(other.sites.level))
    if other.breadth is None or comparable < thresholds.LEAST_KMERS:
        return None
    return np.count_nonzero(mine.depths[shared] >= mine.trusted_count) / comparable / other.breadth


def _private_alleles(
    counts: Counts, depths: Counts, a: Genotypes, b: Genotypes, flanks: NDArray[np.uint64]
) -> tuple[NDArray[np.bool_], float]:
    """Return which sites have an allele in only one of the two, and the log odds against chance.

    `counts` is (2, sites, 4). In one individual, the reads of a site's second allele fall into the two sets
    at random. So the chance that all fall into one is hypergeometric, whatever the genotype.
    """
    pooled = counts[0] + counts[1]
    variable = np.flatnonzero(np.maximum.reduce(list(pooled.T)) <= depths.sum(axis=0) - 2)
    order = np.argsort(pooled[variable], axis=1, kind="stable")
    second, first = counts[:, variable, order[:, -2]], counts[:, variable, order[:, -1]]
    reads, copies = first + second, second.sum(axis=0)  # (2, variable), (variable,)

    chance, private = np.zeros(len(variable)), np.zeros(len(variable), np.bool_)
    for own, own_reads, (sample, other) in zip(second, reads, ((a, b), (b, a)), strict=True):
        if sample.has_peak and not other.has_peak:
            continue  # a shallow file's few reads may be copies of one molecule, which shows only one allele
        if sample.is_noisy:
            credible = (copies == own_reads) & (copies >= 4)
        else:
            common = (copies >= np.maximum(thresholds.ALLELE_SHARE * own_reads, 3)) & (copies <= own_reads)
            credible = common | ((copies == own_reads) & (copies == 2))
        ways = _log_choose(np.maximum(own_reads, copies), copies) - _log_choose(reads.sum(axis=0), copies)
        chance += credible * np.exp(ways)
        private |= credible & (own == copies)

    if a.has_peak and b.has_peak:
        # A site that lies among the errors of both files is no part of the genome.
        private &= (reads[0] >= a.trusted_count) | (reads[1] >= b.trusted_count)
        private &= not _is_one_librarys_fault(first, second, private, flanks[variable])
    differs = np.zeros(depths.shape[1], np.bool_)
    differs[variable] = private
    # Duplicated reads are not independent draws, so a count is worth only a part of itself.
    by_depth = _depth_dispersion(depths)
    if not (a.has_peak and b.has_peak):  # the sites that a shallow file has read twice are no fair sample
        by_depth = max(by_depth, thresholds.UNKNOWN_DISPERSION)
    dispersion = min(by_depth, _allele_dispersion(second, reads))  # each can only be too high
    tempered = np.clip(chance, 1e-12, 1) ** (1 / max(dispersion, 1) / thresholds.DISPERSION_MARGIN)
    terms = np.log1p(DIFFERING_SHARES[:, None] * (private / tempered - 1))
    return differs, max(terms[:, (chance > 0) & (chance <= most)].sum(axis=1).max() for most in TELLING)


def _is_one_librarys_fault(
    first: Counts, second: Counts, private: NDArray[np.bool_], flanks: NDArray[np.uint64]
) -> bool:
    """Return whether the private alleles come from how one file was made, and not from its individual.

    Each of two individuals has alleles that the other lacks. A library that misses one haplotype here and
    there, as Hi-C does, only lacks some. One that misreads methylated bases only gains some, in a few motifs.
    `first` and `second` are (2, sites): each file's reads of the commoner allele and of the rarer.
    """
    own = private & (second > 0) | private & (first[::-1] == 0)
    fewer, more = np.sort(own.sum(axis=1))
    if fewer > thresholds.ONE_SIDED * more:
        return False
    side = np.argmax(own.sum(axis=1))
    variants = np.count_nonzero(second[side] >= thresholds.ALLELE_SHARE * (first + second)[side])
    words = np.bincount(flanks[private].view(np.int64) >> 16 & 255)  # two bases on either side
    in_motifs = (
        np.sort(words)[-thresholds.MOTIF_WORDS :].sum() > 2 / 3 * private.sum() + thresholds.MOTIF_WORDS
    )
    return bool(in_motifs or more < thresholds.DROPPED_ALLELES * variants)


def _depth_dispersion(depths: Counts) -> float:
    """Return the variance of the two sets' depths at a site, over that of a binomial."""
    total = depths.sum(axis=0)
    if len(total) < thresholds.LEAST_KMERS:
        return thresholds.UNKNOWN_DISPERSION
    single = total <= 2 * np.median(total)
    first, total = depths[0, single], total[single]
    share = first.sum() / total.sum()
    return float(np.mean((first - share * total) ** 2 / (share * (1 - share) * total)))


def _allele_dispersion(second: Counts, reads: Counts) -> float:
    """Return the same ratio for the counts of alleles, from the median chi^2 of the sites."""
    total, share = reads.sum(axis=0), second.sum(axis=0) / reads.sum(axis=0)
    used = (share >= thresholds.ALLELE_SHARE) & (reads.min(axis=0, initial=2**32) >= thresholds.DEEP_SITE)
    if used.sum() < thresholds.LEAST_KMERS:
        return math.inf
    variance = (share * (1 - share) * reads[0] * reads[1] / (total - 1))[used]
    chi_square = (second[0] - share * reads[0])[used] ** 2 / variance
    return float(np.median(chi_square) / CHI_SQUARE_MEDIAN)


def _log_choose(n: Counts, m: Counts) -> NDArray[np.float64]:
    """Return ln C(n, m). It uses a table, since importing scipy takes longer than the whole check."""
    log_factorials = np.cumsum(np.log(np.arange(n.max(initial=0) + 1).clip(1)))
    return log_factorials[n] - log_factorials[m] - log_factorials[n - m]
