"""What comparisons give. Shares run from 0 to 1, and are None where depth is too low to tell."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]


@dataclass(frozen=True)
class Likeness:
    """Two samples, a and b. Each `_se` is a standard error."""

    a: str
    b: str
    a_in_b: float | None  # the share of a's trusted k-mers that b holds, corrected for b's depth
    a_in_b_se: float | None
    b_in_a: float | None
    b_in_a_se: float | None
    identity: float | None  # of the sequence, as the larger share implies
    identity_se: float | None


@dataclass(frozen=True)
class ComparedSample:
    name: str
    trusted_count: int  # a k-mer that it holds this often is taken for real
    is_assembly: bool


@dataclass(frozen=True)
class Comparison:
    """Every pair of some samples."""

    k: int
    samples: tuple[ComparedSample, ...]
    pairs: tuple[Likeness, ...]
    warnings: tuple[str, ...] = ()
    # Of two samples only: [i, j] is how many distinct k-mers the first holds i times and the second j times.
    joint_spectrum: Floats | None = field(default=None, compare=False, repr=False)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(sample.name for sample in self.samples)

    @property
    def identities(self) -> Floats:
        """(samples, samples), with NaN for None."""
        matrix = np.eye(len(self.samples))
        rows, columns = np.triu_indices(len(self.samples), 1)
        matrix[rows, columns] = matrix[columns, rows] = np.array(
            [pair.identity for pair in self.pairs], float
        )
        return matrix

    def as_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return _without(self, "joint_spectrum")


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

    def as_dict(self, spectrum: bool = False) -> dict[str, Any]:
        """The command's JSON. With `spectrum`, all that `from_dict` needs to draw the page again."""
        fields = _without(self, "copy_spectrum")
        return fields | {"copy_spectrum": self.copy_spectrum.round().tolist()} if spectrum else fields

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "AssemblyGrade":
        restored: dict[str, Any] = {
            "findings": tuple(fields["findings"]),
            "warnings": tuple(fields["warnings"]),
            "haplotypes": tuple(HaplotypeGrade(**each) for each in fields["haplotypes"]),
            "copy_spectrum": np.array(fields["copy_spectrum"], float),
        }
        return cls(**fields | restored)


@dataclass(frozen=True)
class OddFile:
    """A file that does not belong with the others of its sample."""

    name: str
    differs_from: str  # one of those others
    identity: float | None  # to that one; None where they share too little to say
    sample: str | None = None  # in a run: its own,
    fits: str | None = None  # and the one that it fits better

    @property
    def message(self) -> str:
        if self.identity is None:
            cause = "they share few k-mers, as different species do"
        else:
            # A position counts only if the 20 bases around it agree, which misses clustered differences.
            cause = f"they differ at {max(1 - self.identity, 1e-4):.2%} of positions or more"
        better = f" It fits the sample {self.fits} better." if self.fits else ""
        return (
            f"{self.name} and {self.differs_from} do not come from the same individual: {cause}.{better} "
            "Check which files belong to this sample, and run again with only those."
        )


@dataclass(frozen=True)
class RunComparison:
    """The samples of a run against each other."""

    names: tuple[str, ...]
    identities: Floats = field(compare=False)  # (samples, samples), with NaN where depth is too low to tell
    same_individual: tuple[tuple[str, ...], ...] = ()  # groups of samples; clones and twins count as one
    odd_files: tuple[OddFile, ...] = ()


def _without(result: Any, name: str) -> dict[str, Any]:
    fields = dataclasses.asdict(result)
    del fields[name]
    return {key: list(value) if isinstance(value, tuple) else value for key, value in fields.items()}
