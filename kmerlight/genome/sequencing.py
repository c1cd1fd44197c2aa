"""The distribution of a k-mer's count in the reads, and the gaps in coverage that follow from it."""

import math
from dataclasses import dataclass, replace

from kmerlight.genome import thresholds

# A poorly read locus has a relative depth d under 1, with a density that goes as d * exp(steepness * d).
NEAR_STEEPNESS, FAR_STEEPNESS = 8.0, 2.0
RELATIVE_DEPTHS = [(step + 0.5) / 16 for step in range(16)]


@dataclass(frozen=True)
class Sequencing:
    """How often a k-mer is read.

    A locus draws its depth from an inverse Gaussian, each haplotype there a factor from a gamma, its
    fragments from a Poisson, and each fragment is read a Poisson number of times. Imbalance alone gives
    GenomeScope's negative binomial; duplication alone, a compound Poisson (Neyman's type A); none, the
    paper's Poisson. Some loci, those of extreme GC above all, are read less: that makes every peak lean left.
    """

    coverage: float  # the mean multiplicity of a well-read k-mer that one haplotype holds once
    duplication: float  # the mean number of further reads of a read's fragment
    unevenness: float  # the squared coefficient of variation of depth along the genome
    imbalance: float  # the same, for each haplotype of a locus on its own
    near_lean: float = 0.0  # the share of loci that are read a little less than the rest
    far_lean: float = 0.0  # and of those that are read much less
    gradient: float = 0.0  # the variance of log depth from a dividing bacterium's origin to its terminus

    @property
    def width(self) -> float:
        """The standard deviation of the first peak, without its lean."""
        spread = self.duplication + self.coverage * (self.unevenness + self.imbalance + self.gradient)
        return math.sqrt(self.coverage * (1 + spread))

    @property
    def mean_coverage(self) -> float:
        """The mean coverage over all loci, poorly read or not: the paper's lambda'."""
        near, far = (1 - _mean_depth(steepness) for steepness in (NEAR_STEEPNESS, FAR_STEEPNESS))
        return self.coverage * (1 - self.near_lean * near - self.far_lean * far)

    def depth_variation(self, ploidy: int) -> float:
        """Return the coefficient of variation of a locus's depth, without the poorly read loci."""
        return math.sqrt(self.unevenness + self.imbalance / ploidy + self.gradient)

    def with_mean(self, coverage: float) -> "Sequencing":
        return replace(self, coverage=self.coverage * coverage / self.mean_coverage)


def shortest_k(kmers: float) -> int:
    """Return the shortest odd k at which so many k-mers of noisy reads seldom coincide by chance."""
    return math.ceil(math.log(2 * max(kmers, 1) / thresholds.CHANCE_KMERS, 4)) | 1


def gaps_per_megabase(
    sequencing: Sequencing, ploidy: int, varied: float, cutoff: float, run_ends: float
) -> float:
    """Return how often coverage dips under the cut-off and breaks a contig (after Lander and Waterman).

    `varied` is the share of k-mers that hold a variant. `run_ends` is the chance that a read which holds one
    k-mer lacks the next, since it ends or meets an error. A gap opens where a k-mer has exactly `cutoff`
    reads and one of them ends, so the rate per base is P(count = cutoff) * cutoff * run_ends.
    """
    whole = _chance_of(cutoff, sequencing, ploidy)
    # Where one haplotype dips, the other carries on, and what is left of the first is mostly trimmed off.
    alone = ploidy * varied * _chance_of(cutoff, sequencing, 1) if ploidy > 1 else 0.0
    return 1e6 * cutoff * run_ends * (whole + thresholds.LONE_DIP_WEIGHT * alone)


def error_breaks_per_megabase(errors_kept: float, variants: float) -> float:
    """Return how often the errors above the cut-off break a contig.

    `errors_kept` is their number for each genomic k-mer, and `variants` the variant sites per base. An
    assembler removes nearly every error that stands alone, but fails more often on one beside a variant.
    """
    return errors_kept * (thresholds.ERROR_BREAKS + thresholds.ERROR_BREAKS_AT_VARIANTS * variants)


def _chance_of(count: float, sequencing: Sequencing, haplotypes: int) -> float:
    """Return the chance that a k-mer of so many haplotypes is read `count` times (negative binomial)."""
    reads = 1 + sequencing.duplication
    fragments, mean = count / reads, haplotypes * sequencing.coverage / reads
    shape = 1 / max(sequencing.unevenness + sequencing.gradient + sequencing.imbalance / haplotypes, 1e-6)
    ways = math.lgamma(fragments + shape) - math.lgamma(shape) - math.lgamma(fragments + 1)

    def at(depth: float) -> float:
        depth = max(depth, fragments)  # any lower, and it is all one gap
        return math.exp(
            ways + fragments * math.log(depth / shape) - (fragments + shape) * math.log1p(depth / shape)
        )

    chance = (1 - sequencing.near_lean - sequencing.far_lean) * at(mean)
    for share, steepness in (sequencing.near_lean, NEAR_STEEPNESS), (sequencing.far_lean, FAR_STEEPNESS):
        if share:
            weights = [d * math.exp(steepness * d) for d in RELATIVE_DEPTHS]
            shallow = sum(weight * at(d * mean) for d, weight in zip(RELATIVE_DEPTHS, weights, strict=True))
            chance += share * shallow / sum(weights)
    return chance / reads


def _mean_depth(steepness: float) -> float:
    """Return the mean of a relative depth d in (0, 1) whose density goes as d * exp(steepness * d)."""
    growth = math.exp(steepness)
    return (growth * (steepness**2 - 2 * steepness + 2) - 2) / (steepness * (growth * (steepness - 1) + 1))
