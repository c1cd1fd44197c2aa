"""The choice among the profiles at several k."""

from dataclasses import dataclass, field, replace
from typing import Self

from kmerlight.genome.findings import BEST_K, Finding
from kmerlight.genome.results import GenomeProfile, Status


@dataclass(frozen=True)
class KChoice:
    """The k to assemble with, and how far to trust it."""

    status: Status
    reason: str  # plain sentences: why this k, or why none
    best_k: int | None = None
    plateau: tuple[int, int] | None = None  # the lowest and highest k that the curve cannot tell apart
    most_kmers_k: int | None = None  # the plain argmax of genomic k-mers, KmerGenie's pick
    profile: GenomeProfile | None = None  # the fit that the sample's genome figures are quoted from
    coverage_cutoff: int | None = None  # at best_k
    findings: list[str] = field(default_factory=list)  # the codes of the choice and of its profile

    def with_finding(self, finding: Finding) -> Self:
        """A copy that reports this too, as does its profile."""
        noted = replace(
            self,
            findings=list(dict.fromkeys([*self.findings, finding.code])),
            profile=self.profile and self.profile.with_finding(finding),
        )
        if not (finding.serious and BEST_K in finding.affects):
            return noted
        status = "unreliable" if self.status == "ok" else self.status
        return replace(noted, status=status, reason=f"{finding.message} {self.reason}")
