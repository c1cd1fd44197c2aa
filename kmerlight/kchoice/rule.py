"""The k to assemble with: where the sample's genome would break least. docs/method.md explains it."""

import math
from collections.abc import Iterable, Iterator, Sequence

from kmerlight.findings.catalogue import ACCOUNTS
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.phrases import say
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.thresholds import SIZE_TOLERANCE
from kmerlight.kchoice import thresholds
from kmerlight.kchoice.carried import CarriedGenome
from kmerlight.kchoice.k_choice import Forecast, KChoice
from kmerlight.sketch.settings import MAX_K

DEFAULT_KS = tuple(range(21, 122, 10))
LIGHT_KS = DEFAULT_KS[1:]  # no figure of the genome comes from these, so a lighter sketch will do
FORECAST_TIMES = 2, 4, 8
LIST_STEP = 22  # between the k of an assembler that takes several, as in SPAdes's own list; MEGAHIT allows 28


def pick_k(profiles: Sequence[GenomeProfile], genome: SampleGenome | None = None) -> KChoice:
    """Among the k that were counted."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    fitted = _fitted(profiles)
    if not fitted:
        untried = KChoice("no_fit", "No k was tried.")
        return untried.judged_by(profiles[0].finding_details) if profiles else untried
    carried, agreeing = _carry(fitted, genome)
    quoted = carried.profile
    best = min([p for p in agreeing if p.k % 2] or agreeing, key=lambda p: carried.breaks(p.k))

    ks = _odd_ks(profiles)
    breaks = {k: carried.breaks(k) for k in sorted({best.k, *ks})}
    as_good = [
        k
        for k in breaks
        if all(breaks[j] <= thresholds.AS_GOOD * breaks[best.k] for j in _between(k, best.k, breaks))
    ]
    supported = max(min(breaks, key=lambda k: breaks[k] - carried.bubbles(k)), best.k)
    top = max(agreeing, key=lambda p: p.genomic_kmers or 0)
    level = [p.k for p in agreeing if _level_with(p, top)]
    words = {
        "k": best.k,
        "range": (as_good[0], as_good[-1]),
        "gaps": carried.gaps(best.k),
        "limit": _limit(carried, best.k, profiles),
    }
    choice = KChoice(
        status="ok",
        reason=say(ACCOUNTS["choice"], **words),
        best_k=best.k,
        plateau=(level[0], level[-1]),
        most_kmers_k=top.k,
        profile=quoted,
        coverage_cutoff=best.coverage_cutoff,
        k_range=(as_good[0], as_good[-1]),
        k_list=_spread_up_to(supported),
        forecast=[_forecast(carried, profiles, times, breaks[best.k]) for times in FORECAST_TIMES],
    )
    dissent = [p.k for p in fitted if p not in agreeing and p.status == "ok"]
    return choice.judged_by([*quoted.finding_details, *_caveats(carried, best.k, dissent)])


def refine_ks(profiles: Sequence[GenomeProfile], genome: SampleGenome | None = None) -> list[int]:
    """The k of the second pass: the best odd one, unless one that was counted does nearly as well."""
    if not (fitted := _fitted(profiles)):
        return []
    carried, agreeing = _carry(fitted, genome)
    k = _worth_counting(carried, profiles, [p.k for p in agreeing])
    return [] if any(p.k == k for p in profiles) else [k]


def distance_from_21(k: int) -> int:
    """The least marks the k to judge a genome by. Below 21 chance repeats soon blur the peaks."""
    return k - 21 if k >= 21 else 4 * (21 - k)


def _fitted(profiles: Sequence[GenomeProfile]) -> list[GenomeProfile]:
    return sorted((p for p in profiles if p.status != "no_fit" and p.genomic_kmers), key=lambda p: p.k)


def _carry(
    fitted: list[GenomeProfile], genome: SampleGenome | None
) -> tuple[CarriedGenome, list[GenomeProfile]]:
    """And the fits that agree with it. That nearest 21 has the most coverage, and every peak in sight."""
    quoted = min(fitted, key=lambda p: distance_from_21(p.k))
    agreeing = [p for p in fitted if _agree(p, quoted)]
    return CarriedGenome.of(quoted, genome or SampleGenome(), agreeing), agreeing


def _odd_ks(profiles: Sequence[GenomeProfile]) -> range:
    """All that common assemblers take, and those up to any longer one that was tried."""
    return range(thresholds.SHORTEST_K, max(thresholds.LONGEST_K, *(p.k for p in profiles)) + 1, 2)


def _worth_counting(
    carried: CarriedGenome, profiles: Sequence[GenomeProfile], counted: Sequence[int], times: float = 1
) -> int:
    """The best odd k, or the best that is counted anyway if that does nearly as well."""
    ideal = min(_odd_ks(profiles), key=lambda k: carried.breaks(k, times))
    best = min((k for k in counted if k % 2), key=lambda k: carried.breaks(k, times), default=ideal)
    return (
        best
        if carried.breaks(best, times) <= thresholds.WORTH_COUNTING * carried.breaks(ideal, times)
        else ideal
    )


def _between(one: int, other: int, ks: Iterable[int]) -> list[int]:
    return [k for k in ks if min(one, other) <= k <= max(one, other)]


def _agree(one: GenomeProfile, other: GenomeProfile) -> bool:
    return abs(math.log((one.genome_size or 1) / (other.genome_size or 1))) <= math.log(SIZE_TOLERANCE)


def _level_with(profile: GenomeProfile, top: GenomeProfile) -> bool:
    """Whether it has as many genomic k-mers, as far as can be told."""
    noise = thresholds.PLATEAU_ERRORS * math.hypot(profile.genomic_kmers_se or 0, top.genomic_kmers_se or 0)
    return (profile.genomic_kmers or 0) + noise >= (1 - thresholds.PLATEAU_TOLERANCE) * (
        top.genomic_kmers or 0
    )


def _limit(carried: CarriedGenome, k: int, profiles: Sequence[GenomeProfile]) -> str:
    """What speaks against a longer k."""
    longer = min(k + 10, MAX_K)
    if k == profiles[-1].k and carried.breaks(longer) <= carried.breaks(k):
        return "sweep"
    by_variants = carried.bubbles(longer) - carried.bubbles(k) > carried.gaps(longer) - carried.gaps(k)
    return "variants" if by_variants else "coverage"


def _spread_up_to(longest: int) -> list[int]:
    """Odd k from 21, in even steps."""
    last = min(longest - 1 + longest % 2, thresholds.LONGEST_K)
    steps = math.ceil((last - 21) / LIST_STEP)
    return [*(21 + 2 * round((last - 21) / 2 * step / steps) for step in range(steps)), last]


def _forecast(
    carried: CarriedGenome, profiles: Sequence[GenomeProfile], times: int, breaks_now: float
) -> Forecast:
    """The k is the one that a run on so many reads would choose."""
    k, depth = (
        _worth_counting(carried, profiles, [p.k for p in profiles], times),
        carried.profile.base_coverage,
    )
    gain = breaks_now / carried.breaks(k, times)
    return Forecast(
        times, k, depth and round(times * depth, 1), round(carried.gaps(k, times), 3), round(gain, 2)
    )


def _caveats(carried: CarriedGenome, k: int, dissent: list[int]) -> Iterator[Finding]:
    profile = carried.profile
    if carried.gaps(k) > thresholds.MOST_GAPS:
        enough = (
            times for times in (1.5, 2, 3, 4, 6, 8) if carried.gaps(k, times) <= thresholds.MOST_GAPS / 5
        )
        so_far = (profile.base_coverage or 0) * (profile.ploidy or 1) * (profile.genome_size or 0)
        times = next(enough, None)
        yield found("coverage_gaps", gaps=carried.gaps(k), more_bases=times and (times - 1) * so_far)
    if k % 2 == 0:
        yield found("even_k")
    if dissent:
        yield found("sizes_disagree", ks=dissent, quoted_k=profile.k)
