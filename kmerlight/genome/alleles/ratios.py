"""The distribution of the second allele's count at sites of about one depth: observed, and expected."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln, gammaln

from kmerlight.genome.spectrum.prepared import Floats

Counts = NDArray[np.int64]

MOST_RATIO_DEPTH = 100  # deeper sites are thinned to this: real ratios are no sharper than that makes them


class Ratios:
    """Allele counts at some sites. Given a site's depth, they do not depend on how well its locus is read."""

    def __init__(
        self,
        depth: Counts,
        minor: Counts,
        centre: float,
        bin_of: Callable[[Counts, Counts], Counts],
        bins: int,
    ) -> None:
        """Prepare sites whose depths lie around `centre`, leaving out second alleles that were read once.

        `bin_of` gives a site's bin from the count of its second allele and its depth.
        """
        if centre > MOST_RATIO_DEPTH:
            kept = np.rint(depth * (MOST_RATIO_DEPTH / centre)).astype(np.int64)
            minor = np.random.default_rng(0).hypergeometric(minor, depth - minor, kept)
            depth, minor = kept, np.minimum(minor, kept - minor)
        self.depth, self.minor = depth, minor
        sites = np.bincount(depth)
        n, a = np.nonzero(np.tri(len(sites), dtype=bool) & (sites > 0)[:, None])
        counted = np.minimum(a, n - a) >= 2
        n, a = self._n, self._a = n[counted], a[counted]
        self._bin_of, self._bins, self._places = bin_of, bins, bin_of(np.minimum(a, n - a), n)
        self._ways = gammaln(n + 1) - gammaln(a + 1) - gammaln(n - a + 1) + np.log(sites[n] / len(depth))
        self.shape = functools.cache(self._shape)

    def observed(self, among: NDArray[np.bool_] | bool = True) -> Counts:
        """Return the number of sites in each bin."""
        counted = (self.minor >= 2) & among
        return np.bincount(self._bin_of(self.minor[counted], self.depth[counted]), minlength=self._bins)

    def _shape(self, mean: float, precision: float) -> Floats:
        """Return the chance of each bin, for a site whose second allele follows this beta-binomial."""
        alpha, beta = mean * precision, (1 - mean) * precision
        counts = np.arange(self._n.max(initial=0) + 1)  # a table of log-gamma is far quicker than betaln
        of_a, of_rest, of_n = (gammaln(counts + shift) for shift in (alpha, beta, precision))
        logs = of_a[self._a] + of_rest[self._n - self._a] - of_n[self._n] - betaln(alpha, beta)
        chances = np.exp(self._ways + logs)
        return np.bincount(self._places, chances, self._bins).astype(float)
