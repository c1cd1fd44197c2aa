"""Which of the kept reads are foreign. Errors spoil some of a read's sites, but a foreign read has hardly any
at the genome's depth.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from kmerlight.evidence.read_depths import Integers, ReadDepths
from kmerlight.sites.hashing import FLANKS_SHIFT, MIXER, SITE_LENGTH
from kmerlight.sites.site_sample import SiteSample

Floats = NDArray[np.float64]

SOLID_DEPTH = 0.25  # of the main peak's. Few of the genome's own reads lie lower, even under GC bias
LEAST_SOLID_DEPTH = 3  # errors occur once or twice at any depth
TELLING_HITS, FEWEST_TELLING_READS = 3, 100  # one or two spoilt sites say little of a read
MOST_FOREIGN_SOLID = 0.12  # of the genome's share of solid sites: a mammal's repeats reach about that
FOREIGN_PRECISION = 1.0  # so most foreign reads have no solid site, and a few have many
# Foreign hits that are taken as seen, none of them solid. Without them, a foreign class with few hits can
# claim repeats that it has not got, and so take in the genome's worst reads.
PRIOR_HITS = 200
STEPS = 100  # of expectation and maximisation
DEPTH_CLASSES = SOLID_DEPTH * 2 ** (np.arange(24) / 2)  # over the main peak's: where each class starts


@dataclass(frozen=True, eq=False)
class ForeignReads:
    """The reads that lie far under the main peak."""

    reads: ReadDepths
    peak: float
    chances: Floats  # (reads,): that each is foreign
    share: float  # of the reads' k-mers
    standard_error: float
    depth: float  # of their own k-mers; under 1, those hardly recur
    gc: float

    def shares_by_depth(self) -> Floats:
        """Return the foreign share of the k-mers in each of DEPTH_CLASSES. They are a host's repeats."""
        return self._shares(np.searchsorted(DEPTH_CLASSES * self.peak, self.reads.depth, "right"))[1:25]

    def purified(self, sites: SiteSample) -> SiteSample:
        """Return the sites less the foreign share of them, at each depth and with one allele or two."""
        classes = np.searchsorted(DEPTH_CLASSES * self.peak, sites.depths, "right")
        solid = np.flatnonzero(classes)
        classes[solid] += 25 * (sites.second_counts(solid) >= np.maximum(3, sites.depths[solid] / 10))
        shares = self._shares(classes[self.reads.site])
        shares[0] = 0
        dropped = sites.flanks[sites.flanks * MIXER / 2.0**64 < shares[classes]]
        return SiteSample(sites.entries[~np.isin(sites.entries >> FLANKS_SHIFT, dropped)], sites.level)

    def _shares(self, classes: Integers) -> Floats:
        foreign = np.bincount(classes, self.chances[self.reads.read], minlength=50)
        return foreign / (np.bincount(classes, minlength=50) + 1)


def solid_depth(peak: float) -> float:
    return max(SOLID_DEPTH * peak, LEAST_SOLID_DEPTH)


def find_foreign_reads(reads: ReadDepths, peak: float) -> ForeignReads | None:
    """Return None where the reads hold too few sampled sites, or the peak lies too near the errors.

    So too where one error could spoil a whole read, or where noisy reads do not recur: they may have failed.
    """
    is_solid = reads.depth >= solid_depth(peak)
    hits, solid = reads.count(), reads.count(is_solid)
    telling = np.count_nonzero((hits >= TELLING_HITS) & (reads.lengths > 2 * SITE_LENGTH))
    if telling < FEWEST_TELLING_READS or peak < 2.5 * LEAST_SOLID_DEPTH or not solid.any():
        return None
    off_peak = reads.count(is_solid & ((reads.depth < peak / 2) | (reads.depth > 2 * peak))) > 0
    kinds, kind, counts = np.unique(hits << 32 | solid << 1 | off_peak, False, True, True)
    chances = _foreign_chances(kinds >> 32, kinds >> 1 & 2**31 - 1, kinds & 1, counts)[kind]
    foreign = chances @ hits + 1e-9
    share = foreign / hits.sum()
    # A k-mer that is picked through a read occurs in that one, and in a Poisson number of others.
    weights = chances[reads.read]
    by_depth = np.bincount(reads.depth.clip(max=int(peak)), weights)
    median = np.searchsorted(np.cumsum(by_depth), by_depth.sum() / 2)
    others = by_depth @ np.minimum(np.arange(len(by_depth)), 2 * median + 2) / foreign - 1
    intact = (1 - chances) @ solid / ((1 - chances) @ hits)
    if intact < 1 / 2 and others < 1:
        return None
    return ForeignReads(
        reads=reads,
        peak=peak,
        chances=chances,
        share=float(share),
        # Where reads have few hits, a hundredth of the genome's own have none that is solid.
        standard_error=math.sqrt((share + 0.01 * (1 - telling / len(hits))) / telling),
        depth=float(max(others, 0) / intact),
        gc=float((chances * hits) @ reads.gc / foreign),
    )


def _foreign_chances(hits: Integers, solid: Integers, off_peak: Integers, counts: Integers) -> Floats:
    """Fit a mixture of two beta-binomials to each kind of read's solid hits, by EM. Return the posteriors.

    Each class also has a chance that a read has a solid hit off the peak. The genome's read has that chance
    once, by lying in a repeat. A foreign read has it anew with every solid hit, since those lie at the
    peak's depth only by accident. Parameters are set by moments.
    """
    chances = np.where(solid == 0, 0.5, 0.0)
    for _ in range(STEPS):
        own, foreign = counts * (1 - chances), counts * chances + 1e-9
        mean = min((own @ solid + 1e-3) / (own @ hits + 1e-3), 0.999)
        both_solid = own @ (solid * (solid - 1)) / (own @ (hits * (hits - 1)) + 1e-9)
        correlation = np.clip((both_solid - mean**2) / (mean * (1 - mean)), 0.01, 0.99)
        # A density that rose again towards no solid sites would take the foreign reads for the genome's.
        precision = max(1 / correlation - 1, 2 / mean)
        foreign_mean = np.clip(
            foreign @ solid / (foreign @ hits + PRIOR_HITS), 1e-4, MOST_FOREIGN_SOLID * mean
        )
        tries = np.maximum(solid, 1) * (foreign @ (solid > 0) + 1) / (foreign @ solid + 1)
        logs = []
        for weights, m, p, n in (own, mean, precision, 1), (foreign, foreign_mean, FOREIGN_PRECISION, tries):
            on_peak = n * math.log1p(-(weights @ off_peak + 0.5) / (weights @ (solid > 0) + 1))
            logs.append(
                math.log(weights.sum() + 1e-9)
                + betaln(solid + m * p, hits - solid + (1 - m) * p)
                - betaln(m * p, (1 - m) * p)
                + (solid > 0) * np.where(off_peak, np.log(-np.expm1(on_peak)), on_peak)
            )
        chances, before = np.exp(logs[1] - np.logaddexp(*logs)), chances
        if counts @ abs(chances - before) < 0.01:
            break
    return chances
