"""The choice of k, as users get it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from kmerlight.findings.catalogue import BEST_K
from kmerlight.findings.finding import Finding
from kmerlight.findings.verdict import Status, Verdict
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.thresholds import WORTH_SEQUENCING


@dataclass(frozen=True)
class Forecast:
    """What more reads of the same library would give."""

    times: int  # as many reads
    best_k: int
    base_coverage: float | None  # of one haplotype
    gaps_per_megabase: float  # at that k
    contig_gain: float  # about how many times as long the contigs would be

    @property
    def helps(self) -> bool:
        return self.contig_gain >= WORTH_SEQUENCING


@dataclass(frozen=True)
class ExpectedBreaks:
    """How often contigs should break in a megabase, by cause. Each list has a value for each `k`."""

    k: list[int]
    repeats: list[float]
    coverage_gaps: list[float]  # with the errors that a low cut-off lets in
    heterozygosity: list[float]


@dataclass(frozen=True)
class KChoice:
    """The k to assemble with, and how far to trust it. A doubt of the genome's other figures is a warning."""

    status: Status
    reason: str  # plain sentences: why this k, or why none
    best_k: int | None = None
    plateau: tuple[int, int] | None = None  # the lowest and highest k that the curve cannot tell apart
    most_kmers_k: int | None = None  # the plain argmax of genomic k-mers
    profile: GenomeProfile | None = None  # the fit that the sample's genome figures are quoted from
    coverage_cutoff: int | None = None  # at best_k
    findings: list[str] = field(default_factory=list)  # the codes of the choice and of its profile
    warnings: list[str] = field(default_factory=list)
    finding_details: list[Finding] = field(default_factory=list)
    k_range: tuple[int, int] | None = None  # the lowest and highest k that should do about as well
    k_list: list[int] = field(default_factory=list)  # SPAdes's own, for reads of this length
    forecast: list[Forecast] = field(default_factory=list)
    better_k: int | None = None  # one that was not counted, where it should do clearly better than best_k
    expected_breaks: ExpectedBreaks | None = None
    keep_fraction: float | None = None  # of the reads, where there are far more than an assembler can use
    # For an assembler that is told to merge long runs of variants. None where the sample has no variants.
    merged_k: int | None = None
    merged_cutoff: int | None = None
    commands: dict[str, str] = field(default_factory=dict)  # a shell command for each assembler

    def judged_by(self, findings: Sequence[Finding]) -> Self:
        """Return a copy with these findings, and with the status and warnings that follow from them."""
        return Verdict(findings, self.reason, about=[BEST_K]).on(self)
