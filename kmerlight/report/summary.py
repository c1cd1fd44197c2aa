"""choice.json: all that the run's table and page need to know of one sample."""

import dataclasses
import functools
import json
from dataclasses import dataclass
from typing import Any, Self

from kmerlight.findings.finding import Finding, found
from kmerlight.findings.verdict import Status, Verdict, recalled
from kmerlight.json_files import restore
from kmerlight.kchoice.k_choice import KChoice


@dataclass(frozen=True)
class CurvePoint:
    """One k on the curve of genomic k-mers against k."""

    k: int
    status: Status
    genomic_kmers: int | None


@dataclass(frozen=True)
class AssemblySummary:
    """The figures of an `AssemblyGrade` that the run's table quotes."""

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

    @property
    def is_poor(self) -> bool:
        return any(finding.serious for finding in self.finding_details)


@dataclass(frozen=True)
class SampleSummary:
    """A sample's choice of k, with what it was made from."""

    sample: str
    choice: KChoice
    curve: list[CurvePoint]
    reads: int | None = None
    bases: int | None = None
    assembly: AssemblySummary | None = None

    @functools.cached_property
    def verdict(self) -> Verdict:
        """On the k and the genome's figures together. What the assembly's grade found are warnings."""
        grade = self.assembly
        of_grade = (grade.finding_details or recalled(grade.findings, grade.warnings)) if grade else []
        return Verdict([*self.choice.finding_details, *of_grade], self.choice.reason)

    @property
    def failed(self) -> bool:
        """Whether a job failed, so that the sample has no results and no page."""
        return "failed" in self.choice.findings

    def knowing(self, finding: Finding) -> Self:
        """A copy that has this in the place of what the sample alone found of its kind."""
        others = [each for each in self.choice.finding_details if each.code != finding.code]
        return dataclasses.replace(self, choice=self.choice.judged_by([finding, *others]))

    def to_json(self) -> str:
        """One flat object: the sample's name, the fields of its choice, then the rest."""
        fields = dataclasses.asdict(self)
        choice = fields.pop("choice")
        if choice["profile"]:
            choice["profile"]["curves"] = None  # bulky, and kept with each k's own profile
        return json.dumps({"sample": self.sample, **choice, **fields}, indent=2) + "\n"

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """The inverse of `to_json`, once parsed."""
        if "errors" in fields:  # of a sample that the workflow could not finish
            failure = found("failed", "fatal", errors=fields["errors"])
            return cls(fields["sample"], KChoice("no_fit", "").judged_by([failure]), [])
        return restore(cls, fields | {"choice": fields})
