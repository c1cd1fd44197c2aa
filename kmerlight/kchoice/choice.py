"""The k to assemble with, from the profiles at several k. docs/method.md explains the rule."""

import math
from collections.abc import Sequence

from kmerlight.genome.results import GenomeProfile, Status
from kmerlight.genome.thresholds import HARMLESS_GAPS_PER_MEGABASE
from kmerlight.kchoice.results import KChoice

DEFAULT_KS = tuple(range(21, 122, 10))
LARGEST_REFINED_K = 127  # the most that common assemblers are built for
# Contigs hold at one coverage gap in 100 kb, and collapse at one in 20 kb. The repeats left to resolve
# dwindle with k, so what a step in k gains falls about as 1 / k^2, and so do the gaps that are worth paying
# for it.
TOLERATED_GAPS_PER_MEGABASE = 10.0  # up to k = 31
PLATEAU_TOLERANCE = 0.005  # how far two fits of one genome differ in genomic k-mers, without any noise
SIZE_TOLERANCE = 1.15  # fits further apart in size than this have read the peaks differently


def choose_k(profiles: Sequence[GenomeProfile]) -> KChoice:
    """Among the k with about the most genomic k-mers, the largest that coverage still supports."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    fitted = [p for p in profiles if p.status != "no_fit" and p.genomic_kmers]
    if not fitted:
        if not profiles:
            return KChoice("no_fit", "No k was tried.")
        return KChoice("no_fit", f"No k could be fitted. At k = {profiles[0].k}: {profiles[0].reason}")
    quoted = _quoted_profile(fitted)
    agreeing = [p for p in fitted if _agree(p, quoted)]
    usable = [p for p in agreeing if p.status == "ok" or quoted.status != "ok"]
    top = max(usable, key=_kmers)
    level = [p for p in usable if _shortfall(p, top) <= PLATEAU_TOLERANCE]
    plateau = level[0].k, level[-1].k

    candidates = [p for p in usable if p.k % 2] or usable
    reachable = [p for p in candidates if p.k <= plateau[1]] or candidates[:1]
    supported = [p for p in reachable if _gaps(p) <= _tolerated_gaps(p, top)]
    best = supported[-1] if supported else min(reachable, key=lambda p: _gaps(p) / _tolerated_gaps(p, top))

    sentences = [_why(best, plateau, bool(supported), largest_tried=profiles[-1].k, only=len(usable) == 1)]
    if best.k % 2 == 0:
        sentences.append(
            "No odd k could be used; most assemblers want one, so that no k-mer is its own reverse "
            "complement."
        )
    status: Status = quoted.status
    if status != "ok":
        sentences.append(f"The fit is not reliable. At k = {quoted.k}: {quoted.reason}")
    if dissent := [p for p in fitted if not _agree(p, quoted) and p.status == "ok"]:
        sentences.append(
            f"The fits at k = {', '.join(str(p.k) for p in dissent)} give another genome size than k = "
            f"{quoted.k} and were left out. Giving the ploidy may reconcile them."
        )
    return KChoice(status, " ".join(sentences), best.k, plateau, top.k, quoted, best.coverage_cutoff)


def refine_ks(profiles: Sequence[GenomeProfile]) -> list[int]:
    """A few odd k for a second pass, just above the best k: coverage gives out somewhere before the next."""
    choice, tried = choose_k(profiles), {profile.k for profile in profiles}
    if choice.best_k is None:
        return []
    best = choice.best_k
    above = min((k for k in tried if k > best), default=min(best + 8, LARGEST_REFINED_K + 1))
    between = [k for k in range(best + 1, above) if k % 2]
    below = [best - 1 - best % 2] if best == min(tried) and best > 17 else []
    return below + between[:: max(math.ceil(len(between) / 4), 1)]


def _quoted_profile(fitted: list[GenomeProfile]) -> GenomeProfile:
    """The fit nearest k = 21, which has the most coverage and keeps the homozygous peak in sight. Its doubts
    stand even where a longer k has none: there a heterozygous diploid passes for a haploid of twice the
    size."""
    return min(fitted, key=lambda p: abs(p.k - 21) * (4 if p.k < 21 else 1))


def _agree(one: GenomeProfile, other: GenomeProfile) -> bool:
    return 1 / SIZE_TOLERANCE <= (one.genome_size or 1) / (other.genome_size or 1) <= SIZE_TOLERANCE


def _kmers(profile: GenomeProfile) -> int:
    return profile.genomic_kmers or 0


def _gaps(profile: GenomeProfile) -> float:
    return profile.gaps_per_megabase or 0.0


def _shortfall(profile: GenomeProfile, top: GenomeProfile) -> float:
    """The share of the top's genomic k-mers that this k lacks, beyond their noise."""
    noise = math.hypot(profile.genomic_kmers_se or 0, top.genomic_kmers_se or 0)
    return max(_kmers(top) - _kmers(profile) - 2.5 * noise, 0) / _kmers(top)


def _tolerated_gaps(profile: GenomeProfile, top: GenomeProfile) -> float:
    """Each repeat longer than k adds one k-mer to the curve for each step in k, and breaks a contig. Where
    the curve still climbs, repeats are that common, and some gaps are worth trading for fewer of them."""
    climb = max(_shortfall(profile, top) - 4 * PLATEAU_TOLERANCE, 0) if profile.k < top.k else 0
    repeats_per_megabase = 1e6 * climb / max(top.k - profile.k, 10)
    usual = TOLERATED_GAPS_PER_MEGABASE * min(31 / profile.k, 1) ** 2
    return max(usual, HARMLESS_GAPS_PER_MEGABASE, 0.1 * repeats_per_megabase)


def _why(
    best: GenomeProfile, plateau: tuple[int, int], supported: bool, largest_tried: int, only: bool
) -> str:
    gaps = (
        f"about one coverage gap in {1000 / _gaps(best):,.0f} kb"
        if _gaps(best) > 1
        else "almost no coverage gaps"
    )
    if only:
        return f"k = {best.k} is the only k with a usable fit, and has {gaps}."
    if not supported:
        return f"Coverage is thin at every k. k = {best.k} suffers least, with {gaps}. More reads would help."
    peak = f"at k = {plateau[0]}" if plateau[0] == plateau[1] else f"from k = {plateau[0]} to {plateau[1]}"
    if best.k < plateau[0]:
        return (
            f"Genomic k-mers are most {peak}, but coverage is too thin there. k = {best.k} is the largest "
            f"that coverage supports, with {gaps}."
        )
    further = (
        " It is also the largest k tried, so a larger one may do better." if best.k == largest_tried else ""
    )
    return (
        f"Genomic k-mers are at their highest, as far as can be told, {peak}. A longer k resolves more "
        f"repeats, and k = {best.k} is the largest there that coverage supports, with {gaps}.{further}"
    )
