"""choice.json: all that the run's table and page need to know of one sample."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any, Self

from kmerlight.genome.results import GenomeProfile, KChoice, Status

AUDIT_FAILED = "The audit failed: the engine and the reference counted differently, so trust no figure here."


@dataclass(frozen=True)
class CurvePoint:
    """One k on the curve of genomic k-mers against k."""

    k: int
    status: Status
    genomic_kmers: int | None


@dataclass(frozen=True)
class SampleSummary:
    """A sample's choice of k, with what it was made from."""

    sample: str
    choice: KChoice
    curve: list[CurvePoint]
    reads: int | None = None
    bases: int | None = None
    audit_passed: bool | None = None  # None where no audit was run

    @property
    def status(self) -> Status:
        """`ok` only if every figure of the sample is to be trusted."""
        return "unreliable" if self.choice.status == "ok" and self.doubts else self.choice.status

    @property
    def doubts(self) -> list[str]:
        """Why the sample's figures are not to be trusted, if they are not."""
        choice, profile = self.choice, self.choice.profile
        doubts = [AUDIT_FAILED] if self.audit_passed is False else []
        if choice.status != "ok":
            doubts.append(choice.reason)
        if profile and profile.status != "ok" and not any(profile.reason in doubt for doubt in doubts):
            doubts.append(f"At k = {profile.k}: {profile.reason}")
        return doubts

    @property
    def reason(self) -> str:
        """The doubts, or else why this k was chosen."""
        return " ".join(" ".join(self.doubts or [self.choice.reason]).split())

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
        choice = {field.name: fields[field.name] for field in dataclasses.fields(KChoice)}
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
            audit_passed=fields["audit_passed"],
        )
