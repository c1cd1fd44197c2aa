"""Chooses the k at which the sample's contigs should break least. docs/method.md explains it."""

import math
from collections.abc import Iterable, Iterator, Sequence

from kmerlight.findings.catalogue import REASONS
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.phrases import say
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.sequencing import shortest_k
from kmerlight.genome.thresholds import SIZE_TOLERANCE
from kmerlight.kchoice import thresholds
from kmerlight.kchoice.break_model import BreakModel
from kmerlight.kchoice.k_choice import ExpectedBreaks, Forecast, KChoice
from kmerlight.kchoice.sweep import FIRST_K
from kmerlight.sketch.settings import MAX_K

FORECAST_TIMES = 2, 4, 8
SPADES_KS = {
    250: (21, 33, 55, 77, 99, 127),
    150: (21, 33, 55, 77),
    0: (21, 33, 55),
}  # from these read lengths


def pick_k(profiles: Sequence[GenomeProfile], genome: SampleGenome | None = None) -> KChoice:
    """Return the best of the k values that were counted, with the reason and a forecast."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    fitted = _fitted(profiles)
    if not fitted:
        untried = KChoice("no_fit", "No k was tried.")
        return untried.judged_by(profiles[0].finding_details) if profiles else untried
    model, agreeing = _break_model(fitted, genome)
    quoted = model.profile
    are_long = "long_reads" in quoted.findings
    # A shorter k that was counted for the genome's size is no k to assemble with.
    usable = [p for p in agreeing if p.k >= FIRST_K or not are_long] or agreeing
    candidates = [p for p in usable if p.k % 2] or usable
    best = min(candidates, key=lambda p: model.breaks(p.k))
    merged = min(candidates, key=lambda p: model.breaks_if_merged(p.k))
    has_variants = bool(model.variants or model.minor_share)

    ks = _odd_ks(profiles)
    breaks = {k: model.breaks(k) for k in sorted({best.k, *ks})}
    # The k on either side that do neither much worse, nor much better.
    alike = {k for k in breaks if abs(math.log(breaks[k] / breaks[best.k])) <= math.log(thresholds.AS_GOOD)}
    as_good = [k for k in breaks if alike.issuperset(_between(k, best.k, breaks))]
    ideal = min(breaks, key=breaks.__getitem__)
    better_k = ideal if breaks[best.k] > thresholds.AS_GOOD * breaks[ideal] and not are_long else None
    gaps = model.gaps(best.k) if best.gaps_per_megabase is None else best.gaps_per_megabase
    depth = quoted.base_coverage or 0
    keep_fraction = (
        float(f"{thresholds.AMPLE_DEPTH / depth:.2g}") if depth > thresholds.EXCESS_DEPTH else None
    )
    top = max(agreeing, key=lambda p: p.genomic_kmers or 0)
    level = [p.k for p in agreeing if _level_with(p, top)]
    words = {
        "k": best.k,
        "range": (as_good[0], as_good[-1]),
        "gaps": gaps,
        "limit": _limit(model, best.k, profiles),
        "mixed": not model.variants,
        "better_k": better_k,
        "merged_k": merged.k,
        "gain": breaks[best.k] / breaks[ideal],
        "depth": depth,
        "keep_fraction": keep_fraction,
    }
    choice = KChoice(
        status="ok",
        reason=say(REASONS["long_read_choice" if are_long else "choice"], **words),
        best_k=best.k,
        plateau=(level[0], level[-1]),
        most_kmers_k=top.k,
        profile=quoted,
        coverage_cutoff=best.coverage_cutoff,
        k_range=(as_good[0], as_good[-1]),
        k_list=_spades_ks(model),
        forecast=[_forecast(model, profiles, times) for times in FORECAST_TIMES],
        better_k=better_k,
        expected_breaks=ExpectedBreaks(
            list(breaks),
            *(
                [float(f"{cause(k):.3g}") for k in breaks]
                for cause in (model.repeats, model.low_coverage, model.bubbles)
            ),
        ),
        keep_fraction=keep_fraction,
        merged_k=merged.k if has_variants else None,
        merged_cutoff=merged.coverage_cutoff if has_variants else None,
    )
    if are_long:
        return choice.judged_by(quoted.finding_details)
    dissent = [p.k for p in fitted if p not in agreeing and p.status == "ok"]
    return choice.judged_by([*quoted.finding_details, *_caveats(model, best.k, better_k, gaps, dissent)])


def refine_ks(profiles: Sequence[GenomeProfile], genome: SampleGenome | None = None) -> list[int]:
    """Return the k for a second pass over the reads, or nothing if no further k would help.

    For short reads it is the best odd k, unless one that was counted does nearly as well. For noisy long
    reads it is a shorter k, which measures the genome's size better.
    """
    if genome and any("long_reads" in p.findings for p in profiles):
        return _shorter_k(profiles, genome)
    if not (fitted := _fitted(profiles)):
        return []
    model, agreeing = _break_model(fitted, genome)
    k = _worth_counting(model, profiles, [p.k for p in agreeing])
    return [] if any(p.k == k for p in profiles) else [k]


def distance_from_21(k: int) -> int:
    """Return how poorly this k suits measuring a genome, where 21 is best.

    A shorter k counts four times as far, since chance repeats soon blur its peaks.
    """
    return k - 21 if k >= 21 else 4 * (21 - k)


def _shorter_k(profiles: Sequence[GenomeProfile], genome: SampleGenome) -> list[int]:
    """Return a shorter k for noisy long reads, at which more of their k-mers are correct."""
    first = min(profiles, key=lambda p: p.k)
    k = max(shortest_k(genome.total_kmers), thresholds.SHORTEST_SIZING_K)
    is_noisy = first.status == "no_fit" or (first.kmer_error_rate or 0) > thresholds.MOSTLY_WRONG
    return [k] if is_noisy and genome.total_kmers and k < first.k else []


def _fitted(profiles: Sequence[GenomeProfile]) -> list[GenomeProfile]:
    return sorted((p for p in profiles if p.status != "no_fit" and p.genomic_kmers), key=lambda p: p.k)


def _break_model(
    fitted: list[GenomeProfile], genome: SampleGenome | None
) -> tuple[BreakModel, list[GenomeProfile]]:
    """Return the break model, built from the fit nearest k = 21, and the fits whose size agrees with it."""
    quoted = min(fitted, key=lambda p: distance_from_21(p.k))
    if "long_reads" in quoted.findings and (quoted.kmer_error_rate or 0) > thresholds.MOSTLY_WRONG:
        quoted = fitted[0]  # the shortest k, which `_shorter_k` asked for
    agreeing = [p for p in fitted if _agree(p, quoted)]
    return BreakModel.of(quoted, genome or SampleGenome(), agreeing), agreeing


def _spades_ks(model: BreakModel) -> list[int]:
    """Return the k that SPAdes takes by itself. No other list that was tried beat those on new reads."""
    longest_read = max((k for k, kmers in enumerate(model.kmers) if kmers > 0), default=0)
    own = next(ks for length, ks in SPADES_KS.items() if longest_read >= length)
    return [k for k in own if k < longest_read] or [own[0]]


def _odd_ks(profiles: Sequence[GenomeProfile]) -> range:
    """Return the odd k that common assemblers take, and those up to any longer k that was counted."""
    return range(thresholds.SHORTEST_K, max(thresholds.LONGEST_K, *(p.k for p in profiles)) + 1, 2)


def _worth_counting(
    model: BreakModel, profiles: Sequence[GenomeProfile], counted: Sequence[int], times: float = 1
) -> int:
    """Return the best odd k, or the best of `counted` if that does nearly as well."""
    ideal = min(_odd_ks(profiles), key=lambda k: model.breaks(k, times))
    best = min((k for k in counted if k % 2), key=lambda k: model.breaks(k, times), default=ideal)
    return (
        best if model.breaks(best, times) <= thresholds.WORTH_COUNTING * model.breaks(ideal, times) else ideal
    )


def _between(one: int, other: int, ks: Iterable[int]) -> list[int]:
    return [k for k in ks if min(one, other) <= k <= max(one, other)]


def _agree(one: GenomeProfile, other: GenomeProfile) -> bool:
    return abs(math.log((one.genome_size or 1) / (other.genome_size or 1))) <= math.log(SIZE_TOLERANCE)


def _level_with(profile: GenomeProfile, top: GenomeProfile) -> bool:
    """Return whether this profile has as many genomic k-mers as the top one, within their noise."""
    noise = thresholds.PLATEAU_ERRORS * math.hypot(profile.genomic_kmers_se or 0, top.genomic_kmers_se or 0)
    return (profile.genomic_kmers or 0) + noise >= (1 - thresholds.PLATEAU_TOLERANCE) * (
        top.genomic_kmers or 0
    )


def _limit(model: BreakModel, k: int, profiles: Sequence[GenomeProfile]) -> str:
    """Return what keeps k from being longer: "variants", "coverage", the end of the "sweep", or "nothing"."""
    longer = min(k + 10, MAX_K)
    if model.breaks(longer) <= model.breaks(k):
        return "sweep" if k == profiles[-1].k else "nothing"
    by_variants, by_coverage = (cause(longer) - cause(k) for cause in (model.bubbles, model.low_coverage))
    return "variants" if by_variants > by_coverage else "coverage"


def _forecast(model: BreakModel, profiles: Sequence[GenomeProfile], times: int) -> Forecast:
    """Compare the k that a run on so many reads would choose with the one that it would choose today.

    Today's is not `best_k`: where the user fixed a poor k, more reads would get the credit for mending that.
    """
    today, k = (_worth_counting(model, profiles, [p.k for p in profiles], each) for each in (1, times))
    gain, depth = model.breaks(today) / model.breaks(k, times), model.profile.base_coverage
    return Forecast(
        times, k, depth and round(times * depth, 1), round(model.gaps(k, times), 3), round(gain, 2)
    )


def _caveats(
    model: BreakModel, k: int, better_k: int | None, gaps: float, dissent: list[int]
) -> Iterator[Finding]:
    profile = model.profile
    # Where a shorter k would close the gaps, the reason says so.
    if gaps > thresholds.MOST_GAPS and not (better_k and better_k < k):
        enough = (times for times in (1.5, 2, 3, 4, 6, 8) if model.gaps(k, times) <= thresholds.MOST_GAPS / 5)
        so_far = (profile.base_coverage or 0) * (profile.ploidy or 1) * (profile.genome_size or 0)
        times = next(enough, None)
        yield found("coverage_gaps", gaps=gaps, more_bases=times and (times - 1) * so_far)
    if k % 2 == 0:
        yield found("even_k")
    if dissent:
        yield found("sizes_disagree", ks=dissent, quoted_k=profile.k)
