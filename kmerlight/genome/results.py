"""What is read from one histogram."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Literal, Self

Status = Literal["ok", "unreliable", "no_fit"]


@dataclass(frozen=True)
class FittedCurves:
    """The fitted model at some multiplicities, in parts that add up to it."""

    multiplicities: list[int]
    parts: dict[str, list[float]]  # by label: "errors" first, then the genomic peaks from left to right


@dataclass(frozen=True)
class GenomeProfile:
    """What one histogram says of the genome. What is unknown is None."""

    k: int
    status: Status
    reason: str  # plain sentences: what was seen, the rival reading, what to do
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

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        curves = fields.get("curves")
        return cls(**{**fields, "curves": FittedCurves(**curves) if curves else None})
