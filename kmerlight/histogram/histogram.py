"""The abundance histogram."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """How many distinct k-mers occur once, twice, and so on. Empty bins are left out."""

    k: int | None  # None for a stream of byte strings, or a file that does not say
    multiplicities: NDArray[np.int64]  # (bins,), rising
    counts: NDArray[np.float64]  # (bins,), the paper's f_i
    standard_errors: NDArray[np.float64]  # (bins,), the sketch's noise; zero for exact counts
    distinct_kmers: float  # the paper's F0
    distinct_kmers_se: float = 0.0
    total_kmers: int | None = None  # the paper's N, exact; None where only the bins are known
    sampling_rate: float = 1.0  # the chance that a distinct k-mer shows in its bin
    reads: int | None = None
    bases: int | None = None
    settings: dict[str, int | str | bool] = field(default_factory=dict)  # how it was sketched
    last_row: int | None = None  # the highest multiplicity that another counter's file lists, empty or not
    last_row_pools: bool = False  # the file says that this row holds all higher multiplicities too
    source: Path | None = None  # the file it was read from
    # Of the sample of sites that was taken with it: "" if none was, and None where its file does not say.
    sites_checksum: str | None = None

    def __getitem__(self, multiplicity: int) -> float:
        """Return the number of distinct k-mers that occur `multiplicity` times."""
        return float(self.counts[self.multiplicities == multiplicity].sum())

    __iter__ = None  # every multiplicity has an answer, so iterating by index would never end

    def __repr__(self) -> str:
        return (
            f"<Histogram k={self.k}: {self.distinct_kmers:,.0f} distinct k-mers in {len(self.counts):,} bins>"
        )

    @property
    def read_length(self) -> float | None:
        """The mean length of the reads, where it is known."""
        return self.bases / self.reads if self.reads and self.bases else None
