"""Our fit, restated in the terms of GenomeScope's model (Ranallo-Benavidez, Jaron and Schatz 2020)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar, nnls
from scipy.special import gammaln

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.histogram.histogram import Histogram

Floats = NDArray[np.float64]

REACH = 2.5  # times the depth of all haplotypes: where GenomeScope's peaks, and its lookup table, end
BIAS_RANGE = 1e-3, 1e3
MOST_POINTS = 1000  # enough to find the peaks' width at any depth


@dataclass(frozen=True)
class GenomeScopeTerms:
    duplicated: float  # its d: the share of `length` that has two copies in a haplotype
    length: int  # distinct k-mers of one haplotype, with one or two copies
    bias: float  # a peak's variance is (1 + bias) times its mean
    fit_of_all: float  # the share of the trusted k-mers that the model accounts for
    fit_of_peaks: float  # the same, up to REACH
    # (multiplicities from 1 up to REACH, 2 * ploidy + 1): the chance of each number of copies; 0 is an error
    copy_chances: Floats


def translate(histogram: Histogram, profile: GenomeProfile) -> GenomeScopeTerms | None:
    """Return the fit in GenomeScope's parameters, or None if there is no fit."""
    curves, coverage, ploidy = profile.curves, profile.kmer_coverage, profile.ploidy
    if not (curves and coverage and ploidy):
        return None
    x = np.arange(1, max(int(REACH * ploidy * coverage), 2), dtype=np.float64)
    errors = np.interp(x, curves.multiplicities, curves.parts["errors"], right=0)
    model = np.interp(x, curves.multiplicities, np.sum(list(curves.parts.values()), axis=0), right=0)
    means = np.arange(1, 2 * ploidy + 2, dtype=float) * coverage
    bias, shapes, kmers = _negative_binomials(x, model - errors, means)
    single = kmers[:ploidy]
    parts = (
        np.column_stack([errors, shapes[:, :-1] * np.r_[single, _duplicates(single, kmers[ploidy:].sum())]])
        + 1e-300
    )
    once, twice = ((profile.repeat_spectrum or {}).get(copies, 0) for copies in "12")

    observed = np.zeros(len(x))
    near = histogram.multiplicities <= len(x)
    observed[histogram.multiplicities[near] - 1] = histogram.counts[near]
    trusted = x >= (profile.coverage_cutoff or 1)
    inside, missed = (x * observed)[trusted].sum(), (x * abs(observed - model))[trusted].sum()
    beyond = histogram.multiplicities[~near] @ histogram.counts[~near]
    return GenomeScopeTerms(
        duplicated=twice / max(once + twice, 1),
        length=once + twice,
        bias=bias,
        fit_of_all=max(inside - missed, 0) / max(inside + beyond, 1),
        fit_of_peaks=max(inside - missed, 0) / max(inside, 1),
        copy_chances=parts / parts.sum(axis=1, keepdims=True),
    )


def _duplicates(single: Floats, kmers: float) -> Floats:
    """Spread these k-mers over the peaks above the homozygous one, as two copies of the genome.

    Those peaks overlap so far that a free fit leaves some of them empty.
    """
    held = single * np.arange(1, len(single) + 1) + 1e-300
    shares = np.convolve(held / held.sum(), held / held.sum())[len(single) - 1 :] + 1e-300
    return kmers * shares / shares.sum()


def _negative_binomials(x: Floats, genomic: Floats, means: Floats) -> tuple[float, Floats, Floats]:
    """Fit negative binomials to the genomic curve, and return their bias, shapes and sizes.

    The shapes have a row for each x and a column for each mean.
    """
    some = slice(None, None, math.ceil(len(x) / MOST_POINTS))

    def shapes(at: Floats, log_bias: float) -> Floats:
        bias, i = math.exp(log_bias), at[:, None]
        size = means / bias
        ways = gammaln(i + size) - gammaln(size) - gammaln(i + 1)
        return np.exp(ways + i * log_bias - (i + size) * math.log1p(bias))

    def solve(log_bias: float) -> tuple[Floats, float]:
        return nnls(shapes(x[some], log_bias), genomic[some])

    best = minimize_scalar(lambda log_bias: solve(log_bias)[1], bounds=np.log(BIAS_RANGE), method="bounded").x
    return math.exp(best), shapes(x, best), solve(best)[0]
