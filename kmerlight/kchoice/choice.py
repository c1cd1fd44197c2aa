"""The k to assemble with, from the profiles at several k. docs/method.md explains the rule."""

import enum
import math
from collections.abc import Iterator, Sequence

from kmerlight.genome import thresholds
from kmerlight.genome.findings import BEST_K, LONG_READS, Finding
from kmerlight.genome.results import GenomeProfile
from kmerlight.kchoice.results import KChoice

DEFAULT_KS = tuple(range(21, 122, 10))


class _Doubt(enum.IntEnum):
    NONE = 0
    OF_OTHER_FIGURES = 1
    OF_K = 2


def choose_k(profiles: Sequence[GenomeProfile]) -> KChoice:
    """Among the k with about the most genomic k-mers, the largest that coverage still supports."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    fitted = [p for p in profiles if p.status != "no_fit" and p.genomic_kmers]
    if not fitted:
        if not profiles:
            return KChoice("no_fit", "No k was tried.")
        reason = f"No k could be fitted. At k = {profiles[0].k}: {profiles[0].reason}"
        return KChoice("no_fit", reason, findings=profiles[0].findings)
    quoted = _quoted_profile(fitted)
    usable = [p for p in fitted if _agree(p, quoted) and _doubt(p) <= _doubt(quoted)]
    top = max(usable, key=_kmers)
    level = [p for p in usable if _shortfall(p, top) <= thresholds.PLATEAU_TOLERANCE]
    plateau = level[0].k, level[-1].k

    candidates = [p for p in usable if p.k % 2] or usable
    reachable = [p for p in candidates if p.k <= plateau[1]] or candidates[:1]
    supported = [p for p in reachable if _gaps(p) <= tolerated_gaps(p, top)]
    best = supported[-1] if supported else min(reachable, key=lambda p: _gaps(p) / tolerated_gaps(p, top))

    above = next((p for p in profiles if p.k > best.k), None)
    dropped = bool(
        above and above in fitted and above not in usable and _gaps(above) <= tolerated_gaps(above, top)
    )
    sentences = [_why(best, plateau, bool(supported), above, dropped, only=len(usable) == 1)]
    doubtful = _doubt(quoted) == _Doubt.OF_K
    if doubtful:
        sentences.append(f"The fit is not reliable. At k = {quoted.k}: {quoted.reason}")
    dissent = [p.k for p in fitted if not _agree(p, quoted) and p.status == "ok"]
    found = list(_caveats(best, quoted, bool(supported), dissent))
    return KChoice(
        status="unreliable" if doubtful else "ok",
        reason=" ".join([*sentences, *(finding.message for finding in found)]),
        best_k=best.k,
        plateau=plateau,
        most_kmers_k=top.k,
        profile=quoted,
        coverage_cutoff=best.coverage_cutoff,
        findings=list(dict.fromkeys([*quoted.findings, *(finding.code for finding in found)])),
    )


def _doubt(profile: GenomeProfile) -> _Doubt:
    """A profile that was stored without findings does not say what it doubts."""
    if profile.status == "ok":
        return _Doubt.NONE
    return _Doubt.OF_K if BEST_K in profile.doubtful or not profile.doubtful else _Doubt.OF_OTHER_FIGURES


def _caveats(
    best: GenomeProfile, quoted: GenomeProfile, supported: bool, dissent: list[int]
) -> Iterator[Finding]:
    if not supported:
        yield Finding("coverage_gaps", "Expect broken contigs. More reads would help.")
    if best.k % 2 == 0:
        yield Finding(
            "even_k",
            "No odd k could be used; most assemblers want one, so that no k-mer is its own reverse "
            "complement.",
        )
    if dissent:
        yield Finding(
            "sizes_disagree",
            f"The fits at k = {', '.join(map(str, dissent))} give another genome size than k = {quoted.k} "
            "and were left out.",
        )
    if LONG_READS.code in quoted.findings:
        yield LONG_READS


def distance_from_21(k: int) -> int:
    """The least marks the k to judge a genome by. Below 21 chance repeats soon blur the peaks."""
    return k - 21 if k >= 21 else 4 * (21 - k)


def _quoted_profile(fitted: list[GenomeProfile]) -> GenomeProfile:
    """The fit nearest k = 21, which has the most coverage and keeps the homozygous peak in sight. Its doubts
    stand even where a longer k has none: there a heterozygous diploid passes for a haploid of twice the
    size."""
    return min(fitted, key=lambda p: distance_from_21(p.k))


def _agree(one: GenomeProfile, other: GenomeProfile) -> bool:
    return abs(math.log((one.genome_size or 1) / (other.genome_size or 1))) <= math.log(
        thresholds.SIZE_TOLERANCE
    )


def _kmers(profile: GenomeProfile) -> int:
    return profile.genomic_kmers or 0


def _gaps(profile: GenomeProfile) -> float:
    return profile.gaps_per_megabase or 0.0


def _shortfall(profile: GenomeProfile, top: GenomeProfile) -> float:
    """The share of the top's genomic k-mers that this k lacks, beyond their noise."""
    noise = math.hypot(profile.genomic_kmers_se or 0, top.genomic_kmers_se or 0)
    return max(_kmers(top) - _kmers(profile) - thresholds.PLATEAU_ERRORS * noise, 0) / _kmers(top)


def tolerated_gaps(profile: GenomeProfile, top: GenomeProfile) -> float:
    """Each repeat longer than k adds one k-mer to the curve for each step in k, and breaks a contig. Where
    the curve still climbs, repeats are that common, and some gaps are worth trading for fewer of them."""
    repeated = 1 - _kmers(profile) / (profile.genome_size or math.inf)  # no k can gain more than this
    climb = (
        max(min(_shortfall(profile, top), repeated) - 4 * thresholds.PLATEAU_TOLERANCE, 0)
        if profile.k < top.k
        else 0
    )
    repeats_per_megabase = 1e6 * climb / max(top.k - profile.k, 10)
    usual = thresholds.TOLERATED_GAPS_PER_MEGABASE * min(31 / profile.k, 1) ** 2
    return max(
        usual, thresholds.HARMLESS_GAPS_PER_MEGABASE, thresholds.GAPS_PER_REPEAT * repeats_per_megabase
    )


def _why(
    best: GenomeProfile,
    plateau: tuple[int, int],
    supported: bool,
    above: GenomeProfile | None,
    dropped: bool,
    only: bool,
) -> str:
    gaps = (
        f"about one coverage gap in {1000 / _gaps(best):,.0f} kb"
        if _gaps(best) > 1
        else "almost no coverage gaps"
    )
    if only:
        return f"k = {best.k} is the only k with a usable fit, and has {gaps}."
    if not supported:
        return f"Coverage is thin at every k. k = {best.k} suffers least, with {gaps}."
    if dropped and above:
        return (
            f"k = {best.k} is the largest k with a usable fit, and has {gaps}. Coverage may support a longer "
            f"k, but the fit at k = {above.k} is in doubt."
        )
    peak = f"at k = {plateau[0]}" if plateau[0] == plateau[1] else f"from k = {plateau[0]} to {plateau[1]}"
    if best.k < plateau[0]:
        return (
            f"Genomic k-mers are most {peak}, but coverage is too thin there. k = {best.k} is the largest "
            f"that coverage supports, with {gaps}."
        )
    further = "" if above else " It is also the largest k tried, so a larger one may do better."
    return (
        f"Genomic k-mers are at their highest, as far as can be told, {peak}. A longer k resolves more "
        f"repeats, and k = {best.k} is the largest there that coverage supports, with {gaps}.{further}"
    )
