"""A histogram with its genome profile: the unit of work of `choose-k` and of the workflow alike."""

import dataclasses
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from kmerlight.cli.passes import warn_of_empty
from kmerlight.genome.profile import profile_genome
from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.writing import as_written, histogram_files
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.stored import merge_files


@dataclass(frozen=True)
class Fit:
    histogram: Histogram
    profile: GenomeProfile

    def files(self, folder: Path) -> dict[Path, str]:
        profile = json.dumps(dataclasses.asdict(self.profile)) + "\n"
        return histogram_files(self.histogram, folder) | {folder / f"k{self.profile.k}.profile.json": profile}


def fit_histogram(histogram: Histogram, ploidy: int | None) -> Fit:
    """Fit the histogram as its files hold it, so that `kmerlight profile` gives the same figures."""
    histogram = as_written(histogram)
    return Fit(histogram, profile_genome(histogram, ploidy=ploidy))


def fit_sketches(paths: Sequence[str], estimator: str, ploidy: int | None) -> Fit:
    histogram = estimate(merge_files(paths), estimator)
    warn_of_empty([histogram])
    return fit_histogram(histogram, ploidy)
