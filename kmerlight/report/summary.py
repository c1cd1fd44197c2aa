"""choice.json: all that the run's table and page need to know of one sample."""

import dataclasses
import functools
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from kmerlight.findings.finding import Finding, found
from kmerlight.findings.verdict import Status, Verdict
from kmerlight.findings.version_0_1 import choice_from_v0_1
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.json_files import restore
from kmerlight.kchoice.k_choice import KChoice
from kmerlight.kchoice.rule import distance_from_21
from kmerlight.qc.judgement import Judgement, Leak, Measured, judge
from kmerlight.qc.limits import Limits

if TYPE_CHECKING:
    from kmerlight.compare.grade import Grade
    from kmerlight.histogram.histogram import Histogram

OUTLINE_STEP = 1.12


@dataclass(frozen=True)
class CurvePoint:
    """One k on the curve of genomic k-mers against k."""

    k: int
    status: Status
    genomic_kmers: int | None


@dataclass(frozen=True)
class AssemblySummary:
    """The figures of an `Grade` that the run's table quotes."""

    qv: float
    qv_low: float
    qv_high: float | None
    qv_is_lower_bound: bool
    completeness: float
    false_duplication: float
    warnings: list[str]
    findings: list[str]
    finding_details: list[Finding] = dataclasses.field(default_factory=list)
    qv_adjusted: float | None = None
    completeness_adjusted: float | None = None


@dataclass(frozen=True)
class SpectrumOutline:
    """The histogram nearest k = 21, in a few bins that are even on a log axis."""

    multiplicities: list[float]
    shares: list[float]  # of the reads' k-mers, for a bin whose ends are in the ratio OUTLINE_STEP
    distinct_kmers: int
    recurring_kmers: int

    @classmethod
    def of(cls, histogram: "Histogram") -> Self:
        import numpy as np

        places, counts = histogram.multiplicities, histogram.counts
        instances = counts * places
        if not instances.any():
            return cls([], [], 0, 0)
        last = places[np.searchsorted(np.cumsum(instances), 0.97 * instances.sum())]
        edges = np.unique(np.ceil(OUTLINE_STEP ** np.arange(math.log(3 * last, OUTLINE_STEP)))) - 0.5
        shares = np.histogram(places, edges, weights=instances)[0] / instances.sum()
        shares *= math.log(OUTLINE_STEP) / np.diff(np.log(edges))
        middles = (edges[:-1] + edges[1:]) / 2
        return cls(
            middles.tolist(), shares.round(4).tolist(), round(counts.sum()), round(counts[places > 1].sum())
        )


@dataclass(frozen=True)
class SheetRow:
    """What the sample sheet says of a sample, for the run's tables."""

    files: list[dict[str, str]] = dataclasses.field(default_factory=list)  # in the sheet's columns
    columns: dict[str, str] = dataclasses.field(default_factory=dict)  # the lab's own


@dataclass(frozen=True)
class SampleSummary:
    """A sample's choice of k, with what it was made from."""

    sample: str
    choice: KChoice
    curve: list[CurvePoint]
    reads: int | None = None
    bases: int | None = None
    assembly: AssemblySummary | None = None
    limits: Limits = dataclasses.field(default_factory=Limits)
    expected_identity: float | None = None  # to the expected genome
    spectrum: SpectrumOutline | None = None
    # Only the whole run knows the rest, so choice.json does not have it.
    row: SheetRow = dataclasses.field(default_factory=SheetRow)
    sources: list[Leak] = dataclasses.field(default_factory=list)

    @classmethod
    def of(
        cls,
        name: str,
        histograms: Sequence["Histogram"],
        profiles: Sequence[GenomeProfile],
        choice: KChoice,
        grade: "Grade | None",
        limits: Limits,
        expected_identity: float | None,
    ) -> Self:
        return cls(
            sample=name,
            choice=choice,
            curve=[CurvePoint(profile.k, profile.status, profile.genomic_kmers) for profile in profiles],
            reads=histograms[0].reads,
            bases=histograms[0].bases,
            assembly=restore(AssemblySummary, grade.as_dict()) if grade else None,
            limits=limits,
            expected_identity=expected_identity,
            spectrum=SpectrumOutline.of(min(histograms, key=lambda each: distance_from_21(each.k or 0))),
        )

    @functools.cached_property
    def judgement(self) -> Judgement:
        kmers = (self.spectrum.distinct_kmers, self.spectrum.recurring_kmers) if self.spectrum else (0, 0)
        profile, identity = self.choice.profile, self.expected_identity
        measured = Measured(self.verdict, profile, self.reads, self.bases, *kmers, identity, self.sources)
        return judge(measured, self.limits)

    @functools.cached_property
    def verdict(self) -> Verdict:
        """On the k and the genome's figures together. What the assembly's grade found are warnings."""
        of_grade = self.assembly.finding_details if self.assembly else []
        return Verdict([*self.choice.finding_details, *of_grade], self.choice.reason)

    @property
    def failed(self) -> bool:
        """Whether a job failed, so that the sample has no results and no page."""
        return "failed" in self.choice.findings

    def knowing(self, finding: Finding) -> Self:
        """Return a copy in which this finding replaces the sample's own finding of the same code."""
        others = [each for each in self.choice.finding_details if each.code != finding.code]
        return dataclasses.replace(self, choice=self.choice.judged_by([finding, *others]))

    def to_json(self) -> str:
        """Return one flat object: the sample's name, the fields of its choice, then the rest."""
        fields = dataclasses.asdict(self)
        choice = fields.pop("choice")
        del fields["row"], fields["sources"]
        qc = {"qc": self.judgement.qc, "qc_reason": self.judgement.reason}
        if choice["profile"]:
            choice["profile"]["curves"] = None  # bulky, and kept with each k's own profile
        return json.dumps({"sample": self.sample, **qc, **choice, **fields}, indent=2) + "\n"

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """Return the summary that a parsed choice.json of any release describes."""
        if "errors" in fields:  # of a sample that the workflow could not finish
            failure = found("failed", "fatal", errors=fields["errors"])
            return cls(fields["sample"], KChoice("no_fit", "").judged_by([failure]), [])
        fields = choice_from_v0_1(fields)
        return restore(cls, fields | {"choice": fields})
