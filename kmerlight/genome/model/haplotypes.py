"""How the k-mers of a locus are shared out among peaks by the variants between its haplotypes."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from kmerlight.genome.spectrum.prepared import Floats


@functools.lru_cache(maxsize=256)
def locus_kmers(ploidy: int, copies: int, varied: float) -> Floats:
    """Return the distinct k-mers that a locus puts in each peak, as (copies, ploidy * copies).

    In every haplotype but the first, each copy's k-mer holds a variant of its own with the chance `varied`.
    For example, a single-copy locus of a diploid puts 2 * varied k-mers in the first peak and 1 - varied in
    the second.
    """
    ways, variants, unchanged, singles = _binomial_terms(ploidy, copies)
    # Repeats with every further copy varied would pass for single-copy loci of another heterozygosity.
    share = np.array([varied] + [min(varied, 0.65)] * (copies - 1))[:, None]
    kmers = ways * share**variants * (1 - share) ** unchanged
    kmers[:, 0] += singles * share[:, 0]
    return kmers


@functools.cache
def other_splits(ploidy: int) -> Floats:
    """Return the k-mers in each peak where haplotypes share variants, as in AABB: shape (splits, ploidy)."""
    splits = [split for split in _partitions(ploidy, ploidy - 1) if split[0] > 1]
    return np.array([np.bincount(split, minlength=ploidy + 1)[1:] for split in splits], float).reshape(
        -1, ploidy
    )


def rate_per_base(share_of_kmers: float, k: int) -> float:
    """Return the rate of scattered changes at which this share of k-mers holds one: 1 - (1 - share)^(1/k)."""
    return 1 - max(1 - share_of_kmers, 0.0) ** (1 / k)


@functools.cache
def _binomial_terms(ploidy: int, copies: int) -> tuple[Floats, Floats, Floats, Floats]:
    ways, variants, unchanged = np.zeros((3, copies, ploidy * copies))
    others = np.arange(1, copies + 1) * (ploidy - 1)
    for row, n in enumerate(others.tolist()):
        for changed in range(n + 1):
            cell = row, (row + 1) * ploidy - changed - 1
            ways[cell], variants[cell], unchanged[cell] = math.comb(n, changed), changed, n - changed
    return ways, variants, unchanged, others.astype(float)


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        for rest in _partitions(total - first, first):
            yield (first, *rest)
