"""The choice among the profiles at several k."""

from dataclasses import dataclass, field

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
