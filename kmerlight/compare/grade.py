"""An assembly's grade. Shares run from 0 to 1."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kmerlight.compare.comparison import Floats, fields_without
from kmerlight.findings.finding import Finding
from kmerlight.json_files import restore


@dataclass(frozen=True)
class HaplotypeGrade:
    name: str
    qv: float
    qv_is_lower_bound: bool
    completeness: float
    false_duplication: float


@dataclass(frozen=True)
class MissingKmers:
    """The trusted k-mers that an assembly lacks, by cause. The shares add up to 1 - completeness."""

    really_missing: float = 0.0  # with those that the assembly's wrong bases spoil
    other_haplotype: float = 0.0
    read_errors: float = 0.0  # of very deep sequence, such as a plasmid
    other_depth: float = 0.0  # as of a symbiont, or of the nucleus beside an organelle's assembly


@dataclass(frozen=True)
class Grade:
    """The figures of an assembly's grade. With two haplotypes, they are those of both together."""

    k: int
    qv: float  # Phred consensus quality, as Merqury defines it
    qv_low: float  # the 95% interval, of the sketch's sampling
    qv_high: float | None  # None where `qv` is only a lower bound
    qv_is_lower_bound: bool
    completeness: float  # the share of the reads' trusted k-mers that the assembly holds
    completeness_se: float
    false_duplication: float  # the share of the genome's single-copy k-mers that it holds more than once
    trusted_count: int
    sampled_wrong_kmers: int  # how many wrong k-mers `qv` rests on
    counters_needed: int | None  # to measure a `qv` that is a lower bound; None if no more would help
    haplotypes: tuple[HaplotypeGrade, ...]  # each assembly file alone
    findings: tuple[str, ...] = ()  # a stable code for each warning
    warnings: tuple[str, ...] = ()
    # [c, m]: distinct k-mers with c copies in the assembly (0 to 4, then more) and m in the reads.
    copy_spectrum: Floats = field(default_factory=lambda: np.zeros((6, 1)), compare=False, repr=False)
    finding_details: tuple[Finding, ...] = ()
    qv_adjusted: float | None = None  # allowing for the reads' own errors, and for what they missed
    qv_adjusted_low: float | None = None
    qv_adjusted_high: float | None = None  # None where `qv_adjusted` is only a lower bound
    completeness_adjusted: float | None = None  # of as many haplotypes as there are assembly files
    missing: MissingKmers = MissingKmers()
    collapsed_length: int | None = None  # bases of repeats that the reads hold in more copies

    def as_dict(self, spectrum: bool = False) -> dict[str, Any]:
        """Return the JSON that `kmerlight assess` prints. With `spectrum`, add the data of its plot."""
        fields = fields_without(self, "copy_spectrum")
        return fields | {"copy_spectrum": self.copy_spectrum.round().tolist()} if spectrum else fields

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Grade":
        return restore(cls, fields | {"copy_spectrum": np.array(fields["copy_spectrum"], float)})
