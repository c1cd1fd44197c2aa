"""Histograms to their genome profiles, each k in a process of its own."""

import functools
from collections.abc import Sequence

from kmerlight.genome.profile import profile_genome
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.writing import as_written
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.results import FittedHistogram
from kmerlight.pipeline.settings import RunSettings


def fit_histograms(histograms: Sequence[Histogram], settings: RunSettings) -> list[FittedHistogram]:
    """Fit each histogram as its files hold it, so that `kmerlight profile` gives the same figures."""
    written = [as_written(histogram) for histogram in histograms]
    fit = functools.partial(profile_genome, ploidy=settings.ploidy)
    return list(map(FittedHistogram, written, map_in_processes(fit, written, settings.threads)))
