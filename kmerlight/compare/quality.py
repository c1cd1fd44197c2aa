"""The assembly QV: as Merqury defines it, and adjusted for the reads' own errors and gaps."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc, gammaincinv

from kmerlight.compare import thresholds
from kmerlight.compare.assembly_depth import AssemblyDepth
from kmerlight.compare.depth import Counts, LowTail, spectrum_of
from kmerlight.compare.union import UnionSample


@dataclass(frozen=True)
class ConsensusQuality:
    qv: float
    low: float
    high: float | None  # None where `qv` is only a lower bound
    sampled: int  # distinct k-mers in the sample that look wrong


@dataclass(frozen=True)
class AdjustedQuality:
    quality: ConsensusQuality
    unread: float  # the share of the k-mers that look wrong which are right, and were missed by chance
    in_doubt: bool  # many more are read too seldom to be right, and too often to be wrong


def merqury_quality(union: UnionSample, copies: Counts, total_kmers: int, k: int) -> ConsensusQuality:
    """Return Merqury's QV, which counts a k-mer of the assembly as wrong if no read holds it.

    With w wrong k-mers among n, QV = -10 log10(1 - (1 - w / n)^(1 / k)).
    """
    return _quality(copies[(union.counts[0] == 0) & (copies > 0)], union, total_kmers, k)


def adjusted_quality(
    union: UnionSample, copies: Counts, total_kmers: int, k: int, depths: AssemblyDepth, long_reads: bool
) -> AdjustedQuality:
    """Return the QV with the reads' own errors and gaps allowed for.

    A k-mer counts as wrong if sequencing errors could explain its count. The right k-mers that chance left so
    seldom read are estimated from a Poisson tail, and taken off.
    """
    in_reads, copies = union.counts[0][copies > 0], copies[copies > 0]
    held = spectrum_of(in_reads)
    least, clear = (_beyond_errors(depths.error_depth, missed) for missed in thresholds.VOUCHED_SHARES)
    tail = LowTail.fit(held, max(clear, 2))

    # Between the errors and the peak, a library's gaps leave right k-mers, and a platform's slips wrong ones.
    far = max(math.ceil(thresholds.DOUBTFUL_DEPTH * depths.depth / depths.ploidy), clear + 1)
    chance = _poisson_tail(in_reads, depths, far) if tail else 0.0
    between = held[clear:far].sum() - thresholds.TAIL_MARGIN * chance
    in_doubt = between > max(
        thresholds.DOUBTFUL_SHARE * held[:least].sum(), thresholds.LEAST_DOUBTFUL * union.rate, 10
    )

    if in_doubt and long_reads:
        wrong, unread = copies[in_reads < far], chance
    else:
        wrong, unread = copies[in_reads < least], tail.kmers_under(least) if tail else 0.0
    share = min(unread / max(len(wrong), 1), 1)
    caught = 1.0 if in_doubt and long_reads else float(gammaincc(least, depths.error_depth))
    return AdjustedQuality(_quality(wrong, union, total_kmers, k, share, caught), share, bool(in_doubt))


def _beyond_errors(error_depth: float, missed: float) -> int:
    """Return the count that a wrong k-mer reaches with a chance of at most `missed`.

    The error rate is doubled for this, since real errors are not spread evenly.
    """
    count = 1
    while 1 - gammaincc(count, 2 * error_depth) > missed:
        count += 1 + count // 20
    return count


def _poisson_tail(in_reads: Counts, depths: AssemblyDepth, under: int) -> float:
    """Return how many right k-mers even coverage would leave with a count below `under`."""
    coverage = depths.depth / depths.ploidy
    single = np.count_nonzero(in_reads < 1.5 * coverage) if depths.ploidy > 1 else len(in_reads)
    return single * float(gammaincc(under, coverage))


def _quality(
    wrong: Counts, union: UnionSample, total_kmers: int, k: int, unread: float = 0, caught: float = 1
) -> ConsensusQuality:
    """Return the QV and its 95% interval.

    `wrong` has the assembly's copies of each sampled k-mer that looks wrong. A share `unread` of those is in
    fact right, and the rest are a share `caught` of all wrong k-mers.
    """
    # The interval of a Poisson count, in units of the typical weight (Fay and Feuer 1997), narrowed by the
    # share of the k-mers that were seen.
    weights = wrong.astype(float)
    seen = float(weights.sum())
    unit = float(weights @ weights) / seen if seen else 1.0
    fewest = unit * gammaincinv(seen / unit, 0.025) if seen else 0.0
    most = unit * gammaincinv(seen / unit + 1, 0.975)
    fewest, most = (seen + (edge - seen) * math.sqrt(1 - union.rate) for edge in (fewest, most))
    # Unread k-mers come in runs, and their number rests on the shape of a tail.
    right = unread * seen
    doubt = math.hypot(thresholds.UNREAD_ERROR * right, 2 * math.sqrt(right * k * union.rate))
    fewest, seen, most = ((each - right) / caught for each in (fewest - doubt, seen, most + doubt))

    def qv(sampled: float) -> float:
        # At least one k-mer counts as wrong, so that a flawless assembly has a finite QV.
        share = max(sampled * union.weight, 1) / total_kmers
        return -10 * math.log10(-math.expm1(math.log1p(-share) / k)) if share < 1 else 0.0

    if fewest <= 0 or len(wrong) < max(thresholds.LEAST_WRONG_KMERS * (1 - union.rate), 1):
        return ConsensusQuality(qv(most), qv(most), None, len(wrong))
    return ConsensusQuality(qv(seen), qv(most), qv(fewest), len(wrong))
