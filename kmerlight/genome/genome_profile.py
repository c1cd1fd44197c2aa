"""The genome profile: the figures that are estimated from one histogram."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from kmerlight.findings.finding import Finding
from kmerlight.findings.verdict import Status, Verdict
from kmerlight.findings.version_0_1 import profile_from_v0_1
from kmerlight.json_files import restore


@dataclass(frozen=True)
class FittedCurves:
    """The fitted model at some multiplicities, in parts that add up to it."""

    multiplicities: list[int]
    parts: dict[str, list[float]]  # by label: "errors" first, then the genomic peaks from left to right


@dataclass(frozen=True)
class Element:
    """A little sequence in many copies, such as a plasmid or an organelle. The genome size counts it once."""

    length: int  # distinct k-mers
    copies: float  # for each copy of the genome


@dataclass(frozen=True, repr=False)
class GenomeProfile:
    """What one histogram says of the genome. What is unknown is None.

    `status`, `reason`, `warnings`, `findings`, `affects` and `doubtful` all follow from `finding_details`.
    """

    k: int
    status: Status
    reason: str  # plain sentences: what was seen, the rival hypothesis, what to do
    ploidy: int | None = None
    genome_size: int | None = None  # of one haplotype
    genome_size_low: int | None = None
    genome_size_high: int | None = None
    unique_length: int | None = None
    repeat_length: int | None = None
    heterozygosity: float | None = None  # variant sites per base, for each haplotype after the first
    variant_site_rate: float | None = None  # the share of sites where any haplotypes differ
    kmer_coverage: float | None = None  # of one haplotype
    base_coverage: float | None = None  # of one haplotype
    error_rate: float | None = None  # per base
    kmer_error_rate: float | None = None  # the share of the reads' k-mers that hold an error
    coverage_cutoff: int | None = None  # the lowest multiplicity to trust
    gaps_per_megabase: float | None = None  # places where coverage is expected to dip under the cut-off
    genomic_kmers: int | None = None  # distinct, of one haplotype
    genomic_kmers_se: float | None = None
    repeat_spectrum: dict[str, int] | None = None  # distinct genomic k-mers by copy number: "1", "2", ...
    warnings: list[str] = dataclasses.field(default_factory=list)
    curves: FittedCurves | None = None
    findings: list[str] = dataclasses.field(default_factory=list)  # the codes behind `reason` and `warnings`
    affects: dict[str, list[str]] = dataclasses.field(default_factory=dict)  # each finding's figures
    doubtful: list[str] = dataclasses.field(default_factory=list)  # the figures not to rely on
    elements: list[Element] = dataclasses.field(default_factory=list)
    # Only the reads tell the rest.
    gc_content: float | None = None
    unpaired_length: int | None = None  # bases that only one haplotype has, such as a male's X and Y
    genome_size_with_unpaired: int | None = None  # with all of those counted whole
    foreign_length: int | None = None  # bases of another organism, left out of the size
    technical_share: float | None = None  # of the reads' bases: adapters and poly-G tails
    finding_details: list[Finding] = dataclasses.field(default_factory=list)
    minor_share: float | None = None  # of the reads, where they hold a second strain or individual
    foreign_share: float | None = None  # of the bases: those in reads that are not the main genome's
    read_n50: int | None = None  # of long reads, to two digits

    def __repr__(self) -> str:
        shown = "genome_size", "ploidy", "heterozygosity", "findings"
        figures = ", ".join(f"{name}={getattr(self, name)}" for name in shown)
        return f"<GenomeProfile k={self.k}: {self.status}, {figures}>"

    def with_findings(self, findings: Sequence[Finding]) -> Self:
        """Return a copy with these findings added, and its status brought up to date."""
        return Verdict([*self.finding_details, *findings], self.reason).on(self)

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """Return the profile that `dataclasses.asdict`, or any release's JSON file, describes."""
        return restore(cls, profile_from_v0_1(fields))


def rounded(value: float) -> float:
    """Return the five significant digits that a profile keeps."""
    return float(f"{value:.5g}")
