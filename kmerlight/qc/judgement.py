"""Whether a sample passes, and the reason: the cause, its number, and the next step."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from kmerlight.findings.catalogue import SIZE, codes_in
from kmerlight.findings.phrases import say
from kmerlight.findings.verdict import Verdict
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.qc.limits import Limits

LEAST_IDENTITY = 0.95  # to the expected genome. It is the usual border between species of bacteria
LARGEST_SPIKE_IN = 10_000  # bases. PhiX has 5,386
# A blank is nearly empty up to so many bases, or distinct k-mers, and up to so many k-mers that recur.
# Each is what a fifth of a bacterium's genome, read once, would give.
MOST_IN_BLANK, MOST_RECURRING_IN_BLANK = 1_000_000, 50_000

_REASONS = tomllib.loads(Path(__file__).with_name("reasons.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Leak:
    """Reads of another sample of the run."""

    sample: str
    share: float  # of the reads


@dataclass(frozen=True)
class Measured:
    """What a sample is judged by."""

    verdict: Verdict  # on its figures, with the findings of its assembly
    profile: GenomeProfile | None
    reads: int | None
    bases: int | None
    distinct_kmers: float
    recurring_kmers: float  # distinct, and read at least twice
    identity: float | None  # to the expected genome
    sources: Sequence[Leak] = ()


@dataclass(frozen=True)
class Judgement:
    qc: Literal["pass", "fail"]
    reason: str


def judge(sample: Measured, limits: Limits) -> Judgement:
    has_failed_job = "failed" in sample.verdict.findings
    if limits.negative_control and not has_failed_job:
        faults, account = list(_faults_of_blank(sample)), _account_of_blank(sample)
    else:
        faults = _why_unusable(sample.verdict) or list(_broken_limits(sample, limits))
        faults += _faults_of_assembly(sample.verdict)
        account = "" if faults else _say("passed", **_figures(sample), identity=sample.identity)
    sources = [_say("sources", sources=sample.sources)] if sample.sources else []
    return Judgement("fail" if faults else "pass", " ".join([*(faults or [account]), *sources]))


def depth_of(profile: GenomeProfile) -> float | None:
    """Return the base coverage of all haplotypes together, which is what people mean by 30x."""
    return profile.base_coverage and profile.base_coverage * (profile.ploidy or 1)


def contamination_of(profile: GenomeProfile) -> float | None:
    """Return the share of the reads from a second organism or strain, or None if it is unknown.

    A foreign share without a finding is that of the sample's own failed reads.
    """
    if profile.foreign_share is None and profile.minor_share is None:
        return None
    foreign = (profile.foreign_share or 0) * _has(profile, "other_organism")
    return round(foreign + (profile.minor_share or 0), 3)


def _why_unusable(verdict: Verdict) -> list[str]:
    causes = [each for each in verdict.doubts if each.code not in codes_in(["one_usable_genome"])]
    with_detail = ("files_differ",)
    return [
        " ".join(filter(None, [words.cause, words.detail * (each.code in with_detail), words.cure]))
        for each in causes[:2]
        for words in [each.words]
    ]


def _faults_of_assembly(verdict: Verdict) -> list[str]:
    faults = [each.words for each in verdict.shown if each.serious and each not in verdict.doubts]
    return [f"{words.cause} {words.cure}".strip() for words in faults[:1]]


def _broken_limits(sample: Measured, limits: Limits) -> Iterator[str]:
    if not (profile := sample.profile):
        return
    size, depth, share = profile.genome_size or 0, depth_of(profile), contamination_of(profile)
    if limits.expected_genome and (sample.identity or 0) < LEAST_IDENTITY:
        yield _say("other_genome", identity=sample.identity, name=Path(limits.expected_genome).name)
    if limits.expected_size:
        # A size that is in doubt fails only if all of its interval does.
        is_sure = SIZE not in profile.doubtful
        low, high = (
            (size, size) if is_sure else (profile.genome_size_low or 0, profile.genome_size_high or size)
        )
        if high < limits.expected_size[0] or low > limits.expected_size[1]:
            yield _say("other_size", size=size, expected=limits.expected_size)
    is_unmeasured = _has(profile, "other_organism") and profile.foreign_share is None
    if (1 if is_unmeasured else share or 0) > limits.max_contamination:
        yield _say(
            "contaminated",
            share=None if is_unmeasured else share,
            most=limits.max_contamination,
            is_strain=(profile.minor_share or 0) > (share or 0) / 2,
            ploidy=profile.ploidy,
        )
    if limits.min_coverage and depth and round(depth, 1) < limits.min_coverage:
        more = (limits.min_coverage / depth - 1) * (sample.bases or depth * size)
        yield _say("low_coverage", depth=depth, least=limits.min_coverage, more_bases=more)


def _faults_of_blank(sample: Measured) -> Iterator[str]:
    profile, size = sample.profile, (sample.profile and sample.profile.genome_size) or 0
    if profile and size > LARGEST_SPIKE_IN:
        yield _say("blank_with_genome", size=size, depth=depth_of(profile))
    elif profile:  # the errors of a deep spike-in are many k-mers, so only whole reads can tell
        foreign = (sample.bases or 0) * (profile.foreign_share or 0) * _has(profile, "other_organism")
        if foreign > MOST_IN_BLANK or (profile.foreign_length or 0) > MOST_RECURRING_IN_BLANK:
            yield _say("blank_with_reads", reads=None, bases=foreign)
    elif sample.distinct_kmers > MOST_IN_BLANK or sample.recurring_kmers > MOST_RECURRING_IN_BLANK:
        yield _say("blank_with_reads", reads=sample.reads, bases=sample.bases)


def _account_of_blank(sample: Measured) -> str:
    return _say("clean_blank", reads=sample.reads, size=sample.profile and sample.profile.genome_size)


def _figures(sample: Measured) -> dict[str, Any]:
    profile = sample.profile
    return {
        "size": profile and profile.genome_size,
        "depth": profile and depth_of(profile),
        "is_sure": sample.verdict.status == "ok",
    }


def _has(profile: GenomeProfile, code: str) -> bool:
    return any(finding.code == code for finding in profile.finding_details)


def _say(reason: str, **values: Any) -> str:
    return say(_REASONS[reason], **values)
