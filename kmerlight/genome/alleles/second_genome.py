"""Whether the second alleles are those of another strain or individual, and its share of the reads.

Each explanation is a few kinds of site, whose amounts are fitted: errors alone, a ploidy, or a mixture.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import xlogy

from kmerlight.genome import thresholds
from kmerlight.genome.alleles.ratios import Counts, Ratios
from kmerlight.genome.model.peak_model import PeakFit
from kmerlight.genome.spectrum.prepared import Floats, Spectrum
from kmerlight.sites.hashing import SITE_LENGTH, outward_flanks
from kmerlight.sites.site_sample import SiteSample

LOW_COUNTS, RATIO_BINS = 8, 20  # counts under the first have a bin each, and the rest go by their share
BINS = LOW_COUNTS + RATIO_BINS
SHARES = np.arange(2, 51) / 100
STEPS = 150  # of expectation and maximisation
BLURS = 0, 0.05, 0.12, 0.25, 0.45, 0.7, 1  # of the most that the peak's width allows
EVEN = 1e4  # the precision of a binomial
COPYING_VARIANTS = 0.45  # the share of true second alleles that are the same base as a neighbour

# Sites by how many haplotypes of each genome hold the second allele, as (main, minor), and their weights.
Kind = dict[tuple[int, int], int]
HAPLOID: Kind = {(0, 2): 1}  # its one haplotype counts as both
INBRED: Kind = dict(HAPLOID)
DIPLOIDS: tuple[Kind, ...] = (
    {(0, 1): 4, (0, 2): 1, (1, 0): 4, (1, 1): 2},  # one population, whose variants are neutral
    {(0, 1): 4, (0, 2): 8, (1, 0): 4, (1, 1): 1},  # two populations
    {(0, 1): 1, (1, 0): 1},  # a growing population, whose variants are mostly private
    {(0, 1): 2, (1, 0): 1},
)


class Explained(NamedTuple):
    which: int
    likelihood: float
    sites: float  # of its first part


@dataclass(frozen=True)
class SecondGenome:
    """The mixture that explains the sites best. Gains are in log-likelihood."""

    ploidy: int  # of each genome
    share: float  # of the reads
    depth: float  # of the sites that both genomes hold
    sites: float  # that differ, as sampled
    heterozygosity: float  # of the main genome, by direct count
    variants: float  # the rate of the sites at which only the second differs
    gains: dict[int, float]  # over a pure sample of each ploidy
    over_repeats: float  # its gain over the diverged copies of repeats
    over_errors: float  # its gain over errors whose rates may trail off as far as they like

    def beats(self, ploidy: int) -> bool:
        return self.gains[ploidy] >= thresholds.MIXED_GAIN

    @property
    def is_real(self) -> bool:
        """Whether it is more than sequencing errors or a few odd sites could give."""
        return (
            self.beats(1)
            and self.sites >= thresholds.LEAST_MIXED_SITES
            and self.share >= thresholds.LEAST_MINOR_SHARE * self.ploidy
            # A platform's worst sites do reach the lowest shares, so there a tie with them is not enough.
            and self.over_errors > (1 if self.share < 2 * thresholds.LEAST_MINOR_SHARE else -1)
        )


def find_second_genome(
    sites: SiteSample, fit: PeakFit, spectrum: Spectrum, ploidy: int | None
) -> SecondGenome | None:
    """Return the best mixture of two genomes, or None if errors or repeats explain the second alleles."""
    if (ploidy or 1) > 2:
        return None
    # Strains far apart share so little that the peak is the main one's alone, and their pairs lie above it.
    near = np.flatnonzero((sites.depths > fit.depth / 2) & (sites.depths < 2 * fit.depth))
    depths = sites.depths[near]
    paired = depths[sites.second_counts(near) >= np.maximum(3, depths / 10)]
    higher = float(np.median(paired)) if fit.ploidy == 1 and len(paired) else fit.depth
    apart = higher > thresholds.SIZE_TOLERANCE * fit.depth
    many = len(paired) > thresholds.FAR_STRAINS * len(near)
    for depth in [higher, fit.depth] if apart and many else [fit.depth]:
        second = _second_genome_at(sites, fit, depth, 1 if apart else ploidy, spectrum)
        # The diverged copies of a repeat lie above it too.
        if second and second.is_real and (not apart or second.over_repeats > thresholds.MIXED_GAIN):
            return second
    return None


def misread_motif(sites: SiteSample, depth: float) -> tuple[float, float] | None:
    """Return the depth of the sites with two alleles and the rarer one's share, if nearly all lie in motifs.

    A basecaller that misreads methylated bases gives such sites to a pure haploid.
    """
    near = np.flatnonzero((sites.depths > depth / 2) & (sites.depths < 2 * depth))
    minor, depths = sites.second_counts(near), sites.depths[near]
    paired = minor >= np.maximum(3, depths / 10)
    if paired.sum() < thresholds.LEAST_MIXED_SITES or _contexts(sites, near, minor)[1][paired].mean() < 0.8:
        return None
    return float(np.median(depths[paired])), float(np.median(minor[paired] / depths[paired]))


def _second_genome_at(
    sites: SiteSample, fit: PeakFit, depth: float, ploidy: int | None, spectrum: Spectrum
) -> SecondGenome | None:
    """Fit the mixtures to the sites of about this depth. Return None if too few have a second allele."""
    near = _sites_near(sites, depth)
    minor = sites.second_counts(near)
    copying, in_motif = _contexts(sites, near, minor)
    telling = np.count_nonzero((minor >= 3) & ~in_motif)
    # A repeat's pairs come many at a time, so twice as many as expected are no surprise.
    surplus = telling - thresholds.LEAST_MIXED_SITES
    if surplus < 0 or (fit.ploidy == 1 and surplus < 2 * _pairs_of_shallow_repeats(sites, depth, len(near))):
        return None
    ratios = Ratios(sites.depths[near], minor, depth, _bin_of, BINS)
    # Errors can be frequent at two kinds of site, so a second genome has to show at the others too.
    near_repeat = _resembles_a_repeat(sites, near, depth)
    error_prone = copying | near_repeat
    plain_variants = (1 - COPYING_VARIANTS) * (1 - near_repeat.mean())
    observed = np.concatenate([ratios.observed(kind & ~in_motif) for kind in (~error_prone, error_prone)])
    # Neighbouring variants share their reads.
    rate = float(np.mean(minor >= max(3, 0.1 * depth)))
    linkage = 1 + 0.6 * (spectrum.read_length or thresholds.USUAL_READ_LENGTH) * sites.share * rate
    weights = 1 / (1 + thresholds.MIXED_TOLERANCE**2 * observed) / linkage

    # Duplicated reads blur the ratios, by at most as much as they widen the peak.
    sequencing = fit.sequencing
    blur = sequencing.duplication + depth * (sequencing.unevenness + sequencing.imbalance / fit.ploidy)
    precisions = [min(depth / max(part * min(blur, 0.4 * depth), 1e-9), EVEN) for part in BLURS]
    # They repeat errors too. These are the mean rates that this and a platform's worst sites can give. The
    # blur is only an upper bound, so half of it is tried as well.
    worst_rate = max(thresholds.SYSTEMATIC_ERRORS, min(blur, 2) / 2 / depth)
    usual_rates = [worst_rate / 2, worst_rate]
    any_rate = [*usual_rates, 0.03, 0.06, 0.12]

    def errors(means: Sequence[float]) -> list[Floats]:
        """Return the shapes of errors. Those at error-prone sites may have any rate."""
        random = [ratios.shape(rate, EVEN) for rate in (1e-4, 3e-3, 1e-2)]
        if spectrum.own_error_rate is not None:  # beside foreign reads, whose repeats have any ratio
            random += [ratios.shape(0.1, 10), ratios.shape(0.5, 2)]
        plain, prone = ([*random, *(ratios.shape(m, 1 / m) for m in each)] for each in (means, any_rate))
        return [*(np.r_[each, 0 * each] for each in plain), *(np.r_[0 * each, each] for each in prone)]

    def variants(shares: dict[float, float], precision: float) -> Floats:
        shape = sum(weight * ratios.shape(share, precision) for share, weight in shares.items())
        return np.outer([plain_variants, 1 - plain_variants], shape).ravel() / sum(shares.values())

    def best(explanations: list[list[Floats]], rates: Sequence[float], costs: Floats | int) -> Explained:
        parts = np.array([each + errors(rates) for each in explanations])
        likelihoods, amounts = _fitted(parts, observed, weights)
        which = int(np.argmax(likelihoods - costs))
        return Explained(which, float(likelihoods[which]), float(amounts[which, 0]))

    def likelihood_of(parts: list[dict[float, float]]) -> float:
        explanations = [[variants(part, precision) for part in parts] for precision in precisions]
        return best(explanations, usual_rates, 0).likelihood

    def pure(ploidy: int) -> float:
        own: list[dict[float, float]] = [{i / ploidy: 1} for i in range(1, ploidy // 2 + 1)]
        # Where one haplotype has a variant in the flanks, the others still make a pair, at nearly this depth.
        fewer = [{1 / ploidy: 1, 1 / (ploidy - 1): min(SITE_LENGTH * rate, 1)}] if ploidy > 2 else []
        return likelihood_of(own + fewer) - len(own)  # as Akaike counts terms

    pures = {each: pure(each) for each in {1, 2, 3, 4, fit.ploidy}}
    diploids = DIPLOIDS if pures[2] > pures[1] + thresholds.MIXED_GAIN else ()  # they need alleles at a half
    kinds = {None: (HAPLOID, *diploids), 1: (HAPLOID,), 2: (*diploids, INBRED)}[ploidy]
    candidates = list(itertools.product(kinds, SHARES.tolist(), precisions[::3]))
    mixed = best(
        [[variants(_allele_shares(kind, share), precision)] for kind, share, precision in candidates],
        usual_rates,
        thresholds.MIXED_GAIN * np.array([kind is not HAPLOID for kind, _, _ in candidates]),
    )
    kind, share, _ = candidates[mixed.which]
    own = sum(weight for (main, _), weight in kind.items() if main) / sum(kind.values())
    balanced = minor >= 0.3 * depth  # those that were left out as a motif are a mammal's CpG, and count
    return SecondGenome(
        ploidy=1 if kind is HAPLOID else 2,
        share=share,
        depth=depth,
        sites=mixed.sites,
        heterozygosity=own * mixed.sites / len(near) * (balanced.sum() + 1) / (balanced[~in_motif].sum() + 1),
        variants=(1 - own) * mixed.sites / len(near),
        gains={each: mixed.likelihood - 1 - rival for each, rival in pures.items()},
        over_repeats=mixed.likelihood - likelihood_of([{1 / 2: 1}, {1 / 3: 1}]),
        over_errors=mixed.likelihood - best([[]], any_rate, 0).likelihood,
    )


def _sites_near(sites: SiteSample, depth: float) -> Counts:
    return np.flatnonzero((sites.depths >= max(0.75 * depth, 6)) & (sites.depths <= 1.25 * depth))


def _pairs_of_shallow_repeats(sites: SiteSample, depth: float, usual: int) -> float:
    """Return how many pairs at this depth are the two copies of a repeat that was read half as deeply.

    Under GC bias, repeats are read at half depth as often as other sequence is. `usual` is the
    number of sites at this depth.
    """
    shallow, doubled = (_sites_near(sites, times * depth) for times in (0.5, 2))
    pairs = np.count_nonzero(sites.second_counts(doubled) >= sites.depths[doubled] / 4)
    return float(pairs * len(shallow) / (usual + 1))


def _resembles_a_repeat(sites: SiteSample, near: Counts, depth: float) -> NDArray[np.bool_]:
    """Return for each site whether one of its flanks is also that of a repeat with many copies.

    A single-copy site may differ from such a repeat, an Alu for example, in its middle base and one more. The
    repeat's reads with an error at that other base then give the site a second allele. Only a repeat
    whose errors could reach the least share of a mixture counts.
    """
    is_often_misread = sites.depths * thresholds.SYSTEMATIC_ERRORS > depth * thresholds.LEAST_MINOR_SHARE
    of_repeats = outward_flanks(sites.flanks[is_often_misread])
    left, right = np.isin(outward_flanks(sites.flanks[near]), of_repeats, kind="table")
    return np.logical_or(left, right)


def _allele_shares(kind: Kind, share: float) -> dict[float, float]:
    shares: dict[float, float] = {}
    for (main, minor), weight in kind.items():
        at = round((main * (1 - share) + minor * share) / 2, 4)
        shares[at] = shares.get(at, 0) + weight
    return shares


def _bin_of(minor: Counts, depth: Counts) -> Counts:
    return np.where(
        minor < LOW_COUNTS, minor, LOW_COUNTS + np.minimum(2 * RATIO_BINS * minor // depth, RATIO_BINS - 1)
    )


def _fitted(parts: Floats, observed: Counts, weights: Floats) -> tuple[Floats, Floats]:
    """Fit the amounts of each explanation's parts by EM, and return its Poisson log-likelihood and those.

    `parts` is (explanations, kinds, bins).
    """
    mass = parts @ weights + 1e-300
    amounts = (observed @ weights) / parts.shape[1] / mass
    for _ in range(STEPS):
        expected = (amounts[:, None] @ parts)[:, 0] + 1e-3  # a stray site rules nothing out
        amounts *= (parts @ (weights * observed / expected)[..., None])[..., 0] / mass
    return (xlogy(observed, expected) - expected) @ weights, amounts


def _contexts(sites: SiteSample, near: Counts, minor: Counts) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return for each site whether its second allele copies a neighbour, and if it is in a misread motif.

    Variants fall nearly anywhere. A platform's own errors, as at methylated bases, keep to a few motifs.
    """
    paired = np.flatnonzero(minor >= 2)
    copying, in_motif = np.zeros((2, len(near)), np.bool_)

    def words_around(chosen: Counts) -> tuple[Counts, Counts]:
        """Return the five bases about the middle, and the second allele."""
        order, flanks = np.argsort(sites.counts[chosen], axis=1), sites.flanks[chosen].view(np.int64)
        return (flanks >> 20 & 15) << 6 | order[:, -1] << 4 | flanks >> 16 & 15, order[:, -2]

    word, second = words_around(near[paired])
    usual, _ = words_around(near[:: len(near) // 20_000 + 1])
    copying[paired] = (word >> 6 & 3 == second) | (word >> 2 & 3 == second)
    telling = minor[paired] >= np.maximum(3, 0.03 * sites.depths[near[paired]])
    for shift in 0, 2, 4:
        expected = np.bincount(usual >> shift & 63, minlength=64) / max(len(usual), 1) * telling.sum()
        found = np.bincount(word[telling] >> shift & 63, minlength=64)
        in_motif[paired] |= (found > thresholds.MOTIF_EXCESS * expected + 4)[word >> shift & 63]
    return copying, in_motif
