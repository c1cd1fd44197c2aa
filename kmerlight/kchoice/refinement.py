"""The one k of the second pass.

Coverage falls smoothly with k, so the first pass tells where between two of its k values it gives out.
"""

import dataclasses
import math
from collections.abc import Sequence

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.rule import pick_k, tolerated_gaps

SMALLEST_REFINED_K = 17
LARGEST_REFINED_K = 127  # the most that common assemblers are built for
LOWEST_CUTOFF = 2  # where coverage gives out, all but the k-mers seen once are kept
# A k that turns out unsupported is wasted, so the forecast allows for the noise between two fits.
GAPS_MARGIN = 1.03
LEAST_LEGIBLE_GAPS = 0.005  # a profile rounds its gaps to three places
UNEVENNESSES = [1e-4 * 1.2**step for step in range(45)]  # squared coefficients of variation, up to 0.3


def refine_ks(profiles: Sequence[GenomeProfile]) -> list[int]:
    """The largest untried odd k that coverage should support, or none if there is no better k to be had."""
    choice, by_k = pick_k(profiles), {profile.k: profile for profile in profiles}
    if choice.best_k is None or choice.most_kmers_k is None:
        return []
    best, top = by_k[choice.best_k], by_k[choice.most_kmers_k]
    if _gaps(best) > tolerated_gaps(best, top):
        shorter = best.k - 1 - best.k % 2
        return [shorter] if best.k == min(by_k) and shorter >= SMALLEST_REFINED_K else []

    limit = min((k for k in by_k if k > best.k), default=min(best.k + 8, LARGEST_REFINED_K + 1))
    untried = [k for k in range(best.k + 1, limit) if k % 2]
    fitted = [profile for k, profile in sorted(by_k.items()) if k <= limit and _depth(profile)]
    if len(fitted) < 2 or best not in fitted:
        return untried[len(untried) // 2 :][:1]
    forecasts = (_forecast(k, *fitted[-2:]) for k in untried)
    supported = [p.k for p in forecasts if GAPS_MARGIN * _gaps(p) <= tolerated_gaps(p, top)]
    if untried and fitted[-1] is not best and _gaps(fitted[-1]) <= tolerated_gaps(fitted[-1], top):
        return [untried[len(untried) // 2]]  # it is not coverage that ends here, so halve the step
    return supported[-1:]


def _forecast(k: int, lower: GenomeProfile, upper: GenomeProfile) -> GenomeProfile:
    """The fit to expect at k, between or beyond two others.

    Its gaps are those of a negative binomial that is as uneven as theirs show, scaled to agree with both.
    """

    def along(at_lower: float, at_upper: float) -> float:
        return at_lower + (at_upper - at_lower) * (k - lower.k) / (upper.k - lower.k)

    # Each step in k loses one k-mer of each run of correct ones, so this many runs end at a base.
    run_ends = max((_depth(lower) - _depth(upper)) / (upper.k - lower.k), 1e-6)

    def log_gaps(depth: float, cutoff: int, unevenness: float) -> float:
        depth, shape = max(depth, cutoff), 1 / unevenness  # any thinner, and it is all one gap
        ways = math.lgamma(cutoff + shape) - math.lgamma(shape) - math.lgamma(cutoff + 1)
        at_cutoff = ways + cutoff * math.log(depth / shape) - (cutoff + shape) * math.log1p(depth / shape)
        return at_cutoff + math.log(1e6 * cutoff * run_ends / depth)

    def log_scale(profile: GenomeProfile, unevenness: float) -> float:
        cutoff = profile.coverage_cutoff or LOWEST_CUTOFF
        return math.log(_gaps(profile)) - log_gaps(_depth(profile), cutoff, unevenness)

    legible = [profile for profile in (lower, upper) if _gaps(profile) >= LEAST_LEGIBLE_GAPS]
    unevenness = min(UNEVENNESSES, key=lambda each: sum(log_scale(p, each) ** 2 for p in legible))
    scales = [log_scale(profile, unevenness) for profile in legible] or [0.0]
    cutoff = upper.coverage_cutoff or LOWEST_CUTOFF
    depth = along(_depth(lower), _depth(upper))
    gaps = log_gaps(depth, cutoff if k < upper.k else min(cutoff, LOWEST_CUTOFF), unevenness)
    return dataclasses.replace(
        lower,
        k=k,
        gaps_per_megabase=math.exp(min(gaps + along(scales[0], scales[-1]), math.log(1e6))),
        genomic_kmers=round(along(lower.genomic_kmers or 0, upper.genomic_kmers or 0)),
    )


def _gaps(profile: GenomeProfile) -> float:
    return profile.gaps_per_megabase or 0.0


def _depth(profile: GenomeProfile) -> float:
    """The k-mer coverage of all haplotypes together, or 0 without a fit."""
    return (profile.kmer_coverage or 0) * (profile.ploidy or 0)
