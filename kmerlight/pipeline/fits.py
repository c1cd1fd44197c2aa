"""Histograms to their genome profiles: the sample's ploidy once, then each k in a process of its own."""

import functools
from collections.abc import Sequence

from kmerlight.genome.evidence import SampleEvidence, weigh_evidence
from kmerlight.genome.profile import profile_genome
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.writing import as_written
from kmerlight.kchoice.choice import distance_from_21
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.results import FittedHistogram
from kmerlight.pipeline.settings import RunSettings
from kmerlight.sites.sampler import Evidence


def weigh_sample(
    histograms: Sequence[Histogram], evidence: Evidence | None, ploidy: int | None
) -> SampleEvidence:
    """From the samples of sites and of reads, or without them from the histogram nearest k = 21."""
    if evidence:
        return weigh_evidence(None, sites=evidence.sites, library=evidence.library, ploidy=ploidy)
    nearest = min(histograms, key=lambda histogram: distance_from_21(histogram.k or 0))
    return weigh_evidence(as_written(nearest), ploidy=ploidy)


def fit_histograms(
    histograms: Sequence[Histogram], settings: RunSettings, weighed: SampleEvidence | None = None
) -> list[FittedHistogram]:
    """Fit each histogram as its files hold it, so that `kmerlight profile` gives the same figures."""
    weighed = weighed or weigh_sample(histograms, None, settings.ploidy)
    written = [as_written(histogram) for histogram in histograms]
    fit = functools.partial(profile_genome, ploidy=settings.ploidy, evidence=weighed)
    return list(map(FittedHistogram, written, map_in_processes(fit, written, settings.threads)))
