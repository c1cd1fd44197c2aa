"""choice.json: all that the run's table and page need to know of one sample."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any, Self

from kmerlight.genome.results import GenomeProfile, Status
from kmerlight.kchoice.results import KChoice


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

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        return cls(**{field.name: fields[field.name] for field in dataclasses.fields(cls)})


@dataclass(frozen=True)
class SampleSummary:
    """A sample's choice of k, with what it was made from."""

    sample: str
    choice: KChoice
    curve: list[CurvePoint]
    reads: int | None = None
    bases: int | None = None
    assembly: AssemblySummary | None = None

    @property
    def warnings(self) -> list[str]:
        """Those of the fit that the genome's figures are quoted from, then those of the assembly."""
        return [warning for part in (self.choice.profile, self.assembly) if part for warning in part.warnings]

    @property
    def findings(self) -> list[str]:
        return [*self.choice.findings, *(self.assembly.findings if self.assembly else [])]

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
        choice = {
            field.name: fields[field.name] for field in dataclasses.fields(KChoice) if field.name in fields
        }
        if choice["profile"]:
            choice["profile"] = GenomeProfile.from_dict(choice["profile"])
        if choice["plateau"]:
            choice["plateau"] = tuple(choice["plateau"])
        return cls(
            sample=fields["sample"],
            choice=KChoice(**choice),
            curve=[CurvePoint(**point) for point in fields["curve"]],
            reads=fields["reads"],
            bases=fields["bases"],
            assembly=AssemblySummary.from_dict(fields["assembly"]) if fields.get("assembly") else None,
        )
