"""What is read from one histogram."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Literal, Self

from kmerlight.genome.findings import Finding

Status = Literal["ok", "unreliable", "no_fit"]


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


@dataclass(frozen=True)
class GenomeProfile:
    """What one histogram says of the genome. What is unknown is None."""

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

    def with_finding(self, finding: Finding) -> Self:
        """A copy that reports this too. A serious finding leads the reason; any other is a warning."""
        noted = dataclasses.replace(
            self,
            findings=list(dict.fromkeys([*self.findings, finding.code])),
            affects=self.affects | {finding.code: list(finding.affects)},
        )
        if not finding.serious:
            return dataclasses.replace(noted, warnings=[*self.warnings, finding.message])
        return dataclasses.replace(
            noted,
            status="unreliable" if self.status == "ok" else self.status,
            reason=f"{finding.message} {self.reason}",
            doubtful=list(dict.fromkeys([*self.doubtful, *finding.affects])),
        )

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        curves = fields.get("curves")
        elements = [Element(**element) for element in fields.get("elements", [])]
        return cls(**{**fields, "curves": FittedCurves(**curves) if curves else None, "elements": elements})
