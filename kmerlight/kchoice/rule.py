"""The k to assemble with, from the profiles at several k. docs/method.md explains the rule."""

import enum
import math
from collections.abc import Iterator, Sequence

from kmerlight.findings.catalogue import ACCOUNTS, BEST_K
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.phrases import say
from kmerlight.genome import thresholds
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.k_choice import KChoice

DEFAULT_KS = tuple(range(21, 122, 10))


class _Doubt(enum.IntEnum):
    NONE = 0
    OF_OTHER_FIGURES = 1
    OF_K = 2


def pick_k(profiles: Sequence[GenomeProfile]) -> KChoice:
    """Among the k with about the most genomic k-mers, the largest that coverage still supports."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    fitted = [p for p in profiles if p.status != "no_fit" and p.genomic_kmers]
    if not fitted:
        untried = KChoice("no_fit", "No k was tried.")
        return untried.judged_by(profiles[0].finding_details) if profiles else untried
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
    limits = {"one fit": len(usable) == 1, "thin": not supported, "doubt": dropped, "sweep": not above}
    limit = next((name for name, holds in limits.items() if holds), "coverage")
    dissent = [p.k for p in fitted if not _agree(p, quoted) and p.status == "ok"]
    choice = KChoice(
        status="ok",
        reason=say(ACCOUNTS["choice"], k=best.k, gaps=_gaps(best), plateau=plateau, limit=limit),
        best_k=best.k,
        plateau=plateau,
        most_kmers_k=top.k,
        profile=quoted,
        coverage_cutoff=best.coverage_cutoff,
    )
    return choice.judged_by([*quoted.finding_details, *_caveats(best, quoted, bool(supported), dissent)])


def _doubt(profile: GenomeProfile) -> _Doubt:
    """A profile that was stored without findings does not say what it doubts."""
    if profile.status == "ok":
        return _Doubt.NONE
    return _Doubt.OF_K if BEST_K in profile.doubtful or not profile.doubtful else _Doubt.OF_OTHER_FIGURES


def _caveats(
    best: GenomeProfile, quoted: GenomeProfile, supported: bool, dissent: list[int]
) -> Iterator[Finding]:
    if not supported:
        yield found("coverage_gaps")
    if best.k % 2 == 0:
        yield found("even_k")
    if dissent:
        yield found("sizes_disagree", ks=dissent, quoted_k=quoted.k)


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
