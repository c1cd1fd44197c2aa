"""Which part of a histogram its linear plot shows: the peaks, fitted or not, rather than the errors."""

import math

import numpy as np

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.valley import valley_before_peak
from kmerlight.report.plots.binning import STEADY_SAMPLE, log_bars

VISIBLE_SHARE = 0.02  # of the tallest bar: what is lower does not widen the plot
SMALLEST_PEAK = 0.2  # of the k-mers read twice or more: less is a bump in the tail of repeats
NARROWEST = 10


def linear_window(histogram: Histogram, fit: GenomeProfile | None) -> tuple[int, int]:
    """Return the first multiplicity that sets the plot's height, and the last that it shows."""
    bars = log_bars(histogram)
    sampled = bars.heights * np.diff(bars.starts) * histogram.sampling_rate
    # Other counters pile all the higher multiplicities into their last bin.
    valley = valley_before_peak(histogram.multiplicities[:-1], histogram.counts[:-1], SMALLEST_PEAK)
    first = min(filter(None, [valley, _errors_end(fit)]), default=1)
    heights = bars.heights * (bars.starts[1:] > first)
    if np.any(heights * (sampled >= STEADY_SAMPLE)):
        heights = heights * (sampled >= STEADY_SAMPLE)
    last = 1.25 * bars.starts[1:][heights > VISIBLE_SHARE * heights.max()].max(initial=0)
    if fit and fit.kmer_coverage:
        last = max(last, fit.kmer_coverage * ((fit.ploidy or 1) + 1.5))
    return first, max(math.ceil(last), NARROWEST)


def _errors_end(fit: GenomeProfile | None) -> int | None:
    """Return the first multiplicity at which the fit has more genomic k-mers than errors."""
    if not fit or not fit.curves:
        return None
    errors, *peaks = np.array(list(fit.curves.parts.values()))
    genomic = np.flatnonzero(np.sum(peaks, axis=0) > errors)
    return fit.curves.multiplicities[genomic[0]] if genomic.size else None
