"""The results of comparing samples.

Shares run from 0 to 1, and are None where coverage is too low to tell.
"""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmerlight.findings.finding import Finding
from kmerlight.qc.judgement import Leak

Floats = NDArray[np.floating]


@dataclass(frozen=True)
class Likeness:
    """How alike the samples a and b are. Each `_se` is a standard error."""

    a: str
    b: str
    a_in_b: float | None  # the share of a's trusted k-mers that b holds, corrected for b's depth
    a_in_b_se: float | None
    b_in_a: float | None
    b_in_a_se: float | None
    identity: float | None  # of the sequence, as the larger share implies
    identity_se: float | None
    a_depth_in_b: float | None = None  # how deeply b's reads hold what they share of a, in error-free bases
    b_depth_in_a: float | None = None


@dataclass(frozen=True)
class ComparedSample:
    name: str
    trusted_count: int  # a k-mer that it holds this often is taken for real
    is_assembly: bool


@dataclass(frozen=True)
class PairwiseLikeness:
    """How alike each pair of some samples is."""

    k: int
    samples: tuple[ComparedSample, ...]
    pairs: tuple[Likeness, ...]
    warnings: tuple[str, ...] = ()
    # Of two samples only: [i, j] is how many distinct k-mers the first holds i times and the second j times.
    joint_spectrum: Floats | None = field(default=None, compare=False, repr=False)
    findings: tuple[str, ...] = ()  # a stable code for each warning
    finding_details: tuple[Finding, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(sample.name for sample in self.samples)

    @property
    def identities(self) -> Floats:
        """The identity of every pair, as a matrix (samples, samples), with NaN where it is unknown."""
        matrix = np.eye(len(self.samples))
        rows, columns = np.triu_indices(len(self.samples), 1)
        matrix[rows, columns] = matrix[columns, rows] = np.array(
            [pair.identity for pair in self.pairs], float
        )
        return matrix

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON that `kmerlight compare` prints."""
        return fields_without(self, "joint_spectrum")


@dataclass(frozen=True)
class RunComparison:
    """What comparing all the samples of a run has found."""

    names: tuple[str, ...]
    identities: Floats = field(compare=False)  # (samples, samples), with NaN where depth is too low to tell
    same_individual: tuple[tuple[str, ...], ...] = ()  # groups of samples; clones and twins count as one
    stray_files: dict[str, Finding] = field(default_factory=dict)  # by sample: its `files_differ`
    sources: dict[str, list[Leak]] = field(default_factory=dict)  # by sample: whose reads it holds


def fields_without(result: Any, name: str) -> dict[str, Any]:
    fields = dataclasses.asdict(result)
    del fields[name]
    return {key: list(value) if isinstance(value, tuple) else value for key, value in fields.items()}
