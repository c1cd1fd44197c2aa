"""Tests a fit against the sampled sites: whether its lower peaks are alleles, and in which ratios.

A site is a 21-mer without its middle base. A variant there gives the site two alleles, which is called a
pair.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, nnls
from scipy.special import bdtr

from kmerlight.genome import thresholds
from kmerlight.genome.alleles.ratios import Ratios
from kmerlight.genome.model.haplotypes import rate_per_base
from kmerlight.genome.model.hypotheses import student_t_score
from kmerlight.genome.model.peak_model import PeakFit, PeakModel
from kmerlight.genome.model.priors import interpolate
from kmerlight.genome.spectrum.prepared import Floats
from kmerlight.histogram.valley import find_valley
from kmerlight.sites.hashing import SITE_LENGTH
from kmerlight.sites.site_sample import SiteSample

RATIO_BINS = 24
ALLELE_SPREADS = 1000, 40, 15  # beta-binomial precisions, from an even library to one with many duplicates
ERROR_RATIOS = (1e-3, 1000), (1e-2, 1000), (1e-3, 50), (1e-3, 12)  # mean and precision, all falling from zero


@dataclass(frozen=True)
class VariantCount:
    """The variants that are counted directly, as pairs at a fit's homozygous depth."""

    pairs: float  # as sampled
    detection: float  # the share of pairs whose alleles are both read often enough to show
    rate: float  # per base and further haplotype, by direct count
    paralogous: float  # the rate that diverged copies of unpaired sequence would give; not in `rate`
    doubled_rate: float  # the share of pairs among sites of twice the depth
    explained: float  # the pairs found at this depth and under it, over those that the partial peaks call for
    shallow_loci: float  # the share of a diploid's loci that is read so little as to pass for its first peak
    surplus: float  # `rate` over the peaks' own, where the last peak is faint: a sign of more haplotypes

    @property
    def confirms(self) -> bool:
        return self.explained >= thresholds.CONFIRMED_BY_SHARE[0][-1]


class Alleles:
    """The sites of a sample by their depth and their second allele."""

    def __init__(self, sites: SiteSample, main_peak: float) -> None:
        repeated = np.flatnonzero(sites.depths > 1)
        self._depth, self._minor = sites.depths[repeated], sites.second_counts(repeated)
        self._share = sites.share
        # A second allele is more than an error from the valley on, which must come before a triploid's third.
        valley = find_valley(*np.unique_counts(self._minor[self._depth < 2.5 * main_peak]), lowest=2)
        self._least_minor = max(min(valley, int(0.3 * main_peak)), 3)
        paired = self._minor >= self._least_minor
        self._pair_depth, self._pair_ratio = self._depth[paired], self._minor[paired] / self._depth[paired]
        self._ratio_misfits = functools.cache(self._ratio_misfits_at)

    def allele_misfit(self, model: PeakModel, fit: PeakFit) -> float | None:
        """Return how badly the fit agrees with the sites, on the scale of chi^2.

        It is None where the fit's alleles would be read too seldom to be told from errors.
        """
        misfits = self._ratio_misfits(round(math.log(fit.depth), 1))
        against = student_t_score(misfits[fit.ploidy - 1] - min(misfits))
        if fit.ploidy == 1:
            return against
        count = self.count_variants(model, fit)
        if count is None:
            return None
        confirmed = interpolate(thresholds.CONFIRMED_BY_SHARE, count.explained)
        confirmed *= interpolate(thresholds.CONFIRMED_BY_PAIRS, count.pairs) * count.detection
        # Paralogues are only estimated, so variants must stand well clear of them.
        inbred = interpolate(thresholds.INBRED_BY_VARIANTS, count.rate - count.paralogous)
        unpaired = max(1 - count.explained, 0) * (1 - fit.unvaried)
        unusual = interpolate(thresholds.UNPAIRED_PRIOR, unpaired)
        unusual += inbred * interpolate(thresholds.INBRED_UNPAIRED_PRIOR, unpaired)
        heterozygosity = max(fit.heterozygosity(SITE_LENGTH), with_linked_variants(count, fit)[0])
        against += interpolate(thresholds.COUNTED_VARIANT_PRIOR, heterozygosity)
        against += interpolate(thresholds.SURPLUS_PAIRS_PRIOR, count.surplus)
        return against + (1 - confirmed) * unusual - confirmed * (1 - inbred) * thresholds.CONFIRMED_BONUS

    def count_variants(self, model: PeakModel, fit: PeakFit) -> VariantCount | None:
        """Count the pairs at the fit's homozygous depth, or return None if coverage is too low.

        The pairs are split among the fit's own peaks, so that those between copies of a repeat are not
        counted.
        """
        ploidy, edges = fit.ploidy, model.binned.edges[: len(fit.errors) + 1]
        shapes = np.maximum(fit.peak_shapes[: ploidy * len(fit.loci)], 0)
        seen = shapes[:, edges[:-1] >= self._least_minor].sum(axis=1)
        detection = min(float(seen[0] * seen[max(ploidy - 2, 0)]), 1.0)
        if detection < thresholds.LEAST_DETECTION or fit.loci[0] < 1:
            return None
        sampled = self._pairs_by_peak(self._as_pairs(shapes, edges, ploidy), edges, least_ratio=0.35 / ploidy)
        pairs, doubled = sampled[[ploidy - 1, 2 * ploidy - 1]] / self._share
        pairs /= detection
        unvaried = fit.unvaried * fit.loci[0] + 1

        def rate_of(pairs: float) -> float:
            return rate_per_base(pairs / (pairs + unvaried), ploidy - 1)

        # Diverged repeats pair up at twice their depth, in unpaired sequence as often as in the rest.
        lone = unpaired_share(fit, rate_of(pairs)) * fit.loci[0]
        paralogous = min(doubled / fit.loci[0] * lone, pairs / 2) if ploidy == 2 else 0.0
        rate = rate_of(pairs - paralogous)
        # Of the k-mers that variants add, those whose only variant is in the middle make a pair.
        h = min(max(fit.heterozygosity(SITE_LENGTH), 1e-6), thresholds.COUNTED_VARIANT_PRIOR[0][0])
        added = max(fit.peak_kmers[:ploidy].sum() - fit.loci[0], 1)
        expected = added * h * (1 - h) ** (SITE_LENGTH - 1) / (1 - (1 - h) ** SITE_LENGTH)
        return VariantCount(
            pairs=float(sampled[ploidy - 1]),
            detection=detection,
            rate=rate,
            paralogous=rate_of(pairs) - rate,
            doubled_rate=float(doubled / (doubled + fit.loci[1] + 1)),
            explained=float(sampled[1:ploidy].sum() / self._share / detection - paralogous) / expected,
            shallow_loci=self._shallow_loci(shapes, edges) if ploidy == 2 else 0.0,
            surplus=rate / h if ploidy > 2 and fit.unvaried < thresholds.FAINT_LAST_PEAK else 1.0,
        )

    def for_trisomy(self, depth: float) -> float:
        """Return how surely the ratio of alleles falls from 1:1 at this depth towards 2:1 at 1.5 times that.

        It is the squared z-score, by Student's t, of the fall beyond a sixth of the way.
        """
        usual, tripled = (
            self._pair_ratio[(abs(self._pair_depth / depth - copies) < 0.2) & (self._pair_ratio > 0.2)]
            for copies in (0.95, 1.6)
        )
        if min(len(usual), len(tripled)) < thresholds.LEAST_MIXED_SITES:
            return 0.0
        fall = max(usual.mean() - tripled.mean() - (1 / 2 - 1 / 3) / 6, 0)
        return student_t_score(fall**2 / (usual.var() / len(usual) + tripled.var() / len(tripled) + 1e-9))

    def _as_pairs(self, shapes: Floats, edges: Floats, ploidy: int) -> Floats:
        """Return the peaks' shapes as pairs would show them: both alleles must be read often enough."""
        least = self._least_minor
        depths = np.maximum((edges[:-1] + edges[1:]) // 2, 2 * least - 1).astype(int)
        shown = shapes * (bdtr(depths - least, depths, 1 / ploidy) - bdtr(least - 1, depths, 1 / ploidy))
        return shown * (shapes.sum(axis=1) / (shown.sum(axis=1) + 1e-300))[:, None]

    def _pairs_by_peak(self, shapes: Floats, edges: Floats, least_ratio: float) -> Floats:
        observed = np.histogram(self._pair_depth[self._pair_ratio >= least_ratio], edges - 0.5)[0]
        weights = 1 / np.sqrt(observed + 1 + (0.05 * observed) ** 2)
        return nnls((shapes * weights).T, observed * weights, maxiter=50 * len(shapes))[0]

    def _shallow_loci(self, shapes: Floats, edges: Floats) -> float:
        """Return the share of loci that are read at half the usual depth.

        A pair needs both haplotypes, so a pair at the depth of one haplotype marks such a locus.
        """
        # Errors stay under a third of a site's reads.
        shallow, usual = self._pairs_by_peak(shapes, edges, least_ratio=1 / 3)[:2]
        return float(max(shallow - thresholds.CHANCE_SHALLOW_PAIRS, 0) / (shallow + usual + 1))

    def _ratio_misfits_at(self, log_depth: float) -> list[float]:
        """Return, for each ploidy, the chi^2 of the minor allele's share at sites of about this depth."""
        centre = math.exp(log_depth)
        near = (self._depth >= 0.85 * centre) & (self._depth <= 1.25 * centre)
        ratios = Ratios(self._depth[near], self._minor[near], centre, _ratio_bin, RATIO_BINS)
        depth, minor, observed = ratios.depth, ratios.minor, ratios.observed()
        tolerated = (thresholds.RATIO_TOLERANCE * observed) ** 2 + (thresholds.RATIO_FLOOR * len(depth)) ** 2
        weights = 1 / np.sqrt(observed + 1 + tolerated)

        def shape(mean: float, precision: float) -> Floats:
            expected = ratios.shape(mean, precision)
            return expected / (expected.sum() + 1e-300) * weights

        # Pairs of one haplotype fewer reach into this depth too. A last row makes them costly if many.
        target = np.append(observed * weights, 0)
        paired = np.count_nonzero(minor >= np.maximum(self._least_minor, depth / 10)) + 1

        def misfit(ploidy: int, precision: float) -> float:
            own, lower = ([(i / p, precision) for i in range(1, p // 2 + 1)] for p in (ploidy, ploidy - 1))
            design = np.pad([shape(*part) for part in [*lower, *own, *ERROR_RATIOS]], ((0, 0), (0, 1)))
            design[: len(lower), -1] = 1 / (thresholds.USUAL_LOWER_PAIRS * paired)
            scaled = design.T / (design.max(axis=1) + 1e-300)
            return float(nnls(scaled, target, maxiter=500)[1] ** 2) + 2 * len(own)  # as Akaike counts terms

        return [
            min(misfit(ploidy, spread) for spread in ALLELE_SPREADS) for ploidy in thresholds.PLOIDY_PRIOR
        ]


def with_linked_variants(count: VariantCount, fit: PeakFit) -> tuple[float, float]:
    """Return the heterozygosity with indels and clustered variants, and the unpaired share that is left.

    Let the local rate of variants be a gamma variable with mean h and variance v * h**2, and x = 21 * h * v.
    Then the direct count finds h / (1 + x), and the peaks find h * ln(1 + x) / x.
    """
    by_peaks, noise = fit.heterozygosity(SITE_LENGTH), 1 / math.sqrt(count.pairs + 1)
    ratio, with_indels = by_peaks / max(count.rate, 1e-9), 1 + thresholds.USUAL_LINKED_EXCESS
    if ratio < with_indels + noise:
        return max(by_peaks, count.rate * (1 - noise)), 0.0

    def clustered_ratio(x: float) -> float:
        return (1 + x) * math.log1p(x) / x

    usual_x = 1 / max(1 - SITE_LENGTH * count.rate * thresholds.RATE_VARIATION, 0.2) - 1 + 1e-9
    if ratio > (1 + thresholds.MOST_LINKED_EXCESS + noise) * clustered_ratio(usual_x):
        return count.rate * with_indels, unpaired_share(fit, count.rate * with_indels)
    # An excess beyond the usual clusters' is as much large insertions as variants, and stays as it is.
    x = min(brentq(lambda x: clustered_ratio(x) - ratio / (with_indels + noise) - 1e-9, 1e-12, 1e3), usual_x)
    return by_peaks * x / math.log1p(x), 0.0


def unpaired_share(fit: PeakFit, rate: float) -> float:
    """Return the share of a haplotype's length that has no partner, given variants at this rate."""
    unvaried = (1 - rate) ** (SITE_LENGTH * (fit.ploidy - 1))
    return fit.ploidy * max(1 - fit.unvaried / max(unvaried, 1e-9), 0.0)


def _ratio_bin(minor: np.ndarray, depth: np.ndarray) -> np.ndarray:
    return np.minimum(2 * RATIO_BINS * minor // depth, RATIO_BINS - 1)
