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
class AssemblyGrade:
    """An assembly against its reads. With two haplotypes, the figures are those of both together."""

    k: int
    qv: float  # Phred consensus quality, as Merqury defines it
    qv_low: float  # the 95% interval, of the sketch's sampling
    qv_high: float | None  # None where `qv` is only a lower bound
    qv_is_lower_bound: bool
    completeness: float  # the share of the reads' trusted k-mers that the assembly holds
    completeness_se: float
    false_duplication: float  # the share of the genome's single-copy k-mers that it holds more than once
    trusted_count: int
    sampled_wrong_kmers: int  # that `qv` rests on
    counters_needed: int | None  # to measure a `qv` that is a lower bound; None if no more would help
    haplotypes: tuple[HaplotypeGrade, ...]  # each assembly file alone
    findings: tuple[str, ...] = ()  # a stable code for each warning
    warnings: tuple[str, ...] = ()
    # [c, m]: distinct k-mers with c copies in the assembly (0 to 4, then more) and m in the reads.
    copy_spectrum: Floats = field(default_factory=lambda: np.zeros((6, 1)), compare=False, repr=False)
    finding_details: tuple[Finding, ...] = ()

    def as_dict(self, spectrum: bool = False) -> dict[str, Any]:
        """The command's JSON. With `spectrum`, all that `from_dict` needs to draw the page again."""
        fields = fields_without(self, "copy_spectrum")
        return fields | {"copy_spectrum": self.copy_spectrum.round().tolist()} if spectrum else fields

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "AssemblyGrade":
        return restore(cls, fields | {"copy_spectrum": np.array(fields["copy_spectrum"], float)})
