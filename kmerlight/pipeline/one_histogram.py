"""Fits the genome profile of one histogram, in memory or in a file."""

import dataclasses
import math
import os

from kmerlight.errors import UsageError
from kmerlight.evidence.evidence import Evidence
from kmerlight.evidence.evidence_files import beside_histogram
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.inference import infer_genome
from kmerlight.genome.profiling import fit_profile
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.reading import read_histogram
from kmerlight.pipeline.settings import checked_ploidy
from kmerlight.sketch.settings import MAX_K
from kmerlight.text import PathLike


def profile_genome(
    histogram: Histogram | PathLike,
    *,
    k: int | None = None,
    ploidy: int | str | None = None,
    read_length: float | None = None,
    evidence: bool = True,
) -> GenomeProfile:
    """Read genome size, ploidy, heterozygosity and coverage from a histogram, as `kmerlight profile` does.

    `histogram` may be the path of one. `k` is needed where the histogram does not state it. Without `ploidy`
    it is inferred. `read_length` gives the base coverage, and our own histograms know theirs. Unless
    `evidence` is False, the sampled sites and reads that lie beside the histogram's file are used too.
    Odd data get the status `unreliable` or `no_fit`, never an exception.
    """
    histogram = histogram_with_k(histogram, k)
    beside = beside_histogram(histogram) if evidence else None
    return profile_histogram(histogram, checked_ploidy(ploidy), read_length=read_length, evidence=beside)


def profile_histogram(
    histogram: Histogram,
    ploidy: int | None,
    *,
    read_length: float | None = None,
    evidence: Evidence | None = None,
    coverage_hint: float | None = None,
    genome: SampleGenome | None = None,
) -> GenomeProfile:
    """Return the histogram's profile. `genome` may be given if it was inferred from the evidence already."""
    if read_length is not None and not (histogram.k or 0) <= read_length < math.inf:
        raise UsageError(f"the read length must be at least k ({histogram.k}), not {read_length:g}.")
    return fit_profile(
        histogram,
        ploidy=ploidy,
        read_length=read_length,
        genome=genome or (infer_genome(evidence, ploidy) if evidence else None),
        findings=evidence.findings if evidence else (),
        coverage_hint=coverage_hint,
    )


def histogram_with_k(source: Histogram | PathLike, k: int | None) -> Histogram:
    """Return the histogram, once its k is known and agrees with the one given."""
    if k is not None and not 1 <= k <= MAX_K:
        raise UsageError(f"k must be 1 to {MAX_K}, not {k}.")
    if isinstance(source, Histogram):
        name, histogram = "the histogram", source
    else:
        name, histogram = os.fspath(source), read_histogram(source, k)
    if histogram.k is None and k is None:
        raise UsageError(f"{name} does not state its k-mer length: give it with -k, or in Python as k=.")
    if k is not None and histogram.k not in (None, k):
        raise UsageError(f"{name} is of {histogram.k}-mers, not {k}-mers. Give k = {histogram.k}.")
    return histogram if histogram.k else dataclasses.replace(histogram, k=k)
