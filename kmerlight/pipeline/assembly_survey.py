"""A first look at an assembly's files, before they are sketched."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kmerlight.reads.batch import BREAK, Batch
from kmerlight.reads.files import scan_files
from kmerlight.text import PathLike

# In a genome, about a quarter of the bases repeat the one before.
MOST_REPEATED_IF_COMPRESSED = 0.01


@dataclass(frozen=True)
class AssemblySurvey:
    bases: int
    is_compressed: bool  # each homopolymer has been cut to one base, as in Verkko's graphs


def survey_assembly(paths: Sequence[str], cram_reference: PathLike | None) -> AssemblySurvey:
    """Count the bases of these regular files, and how many of them repeat the base before."""
    counts: list[tuple[int, int]] = []

    def count(batch: Batch) -> None:
        later, earlier = batch.codes[1:], batch.codes[:-1]
        counts.append((batch.bases, int(np.count_nonzero((later == earlier) & (later < BREAK)))))

    with warnings.catch_warnings(action="ignore"):  # the pass that sketches them gives the same ones
        scan_files(paths, count, overlap=0, cram_reference=cram_reference)
    bases, repeated = (sum(each[column] for each in counts) for column in (0, 1))
    return AssemblySurvey(bases, repeated < MOST_REPEATED_IF_COMPRESSED * bases)
