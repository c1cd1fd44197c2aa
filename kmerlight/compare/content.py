"""What an assembly lacks, holds twice, or has collapsed. Counts are of the sampled k-mers."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from kmerlight.compare import thresholds
from kmerlight.compare.depth import Counts, spectrum_of
from kmerlight.compare.grade import MissingKmers
from kmerlight.compare.own_depth import OwnDepth


@dataclass(frozen=True)
class Spectra:
    """The reads' spectra of the trusted k-mers that an assembly holds, and of those that it lacks."""

    held: Counts
    missing: Counts
    trusted: int

    @classmethod
    def of(cls, in_reads: Counts, copies: Counts, trusted: int) -> "Spectra":
        held, missing = (
            spectrum_of(in_reads[(in_reads >= trusted) & each]) for each in (copies > 0, copies == 0)
        )
        size = max(len(held), len(missing))
        return cls(np.pad(held, (0, size - len(held))), np.pad(missing, (0, size - len(missing))), trusted)

    def between(self, low: float, high: float) -> tuple[int, int]:
        """The held and the missing."""
        window = slice(math.ceil(min(low, len(self.held) - 1)), math.ceil(high))
        return int(self.held[window].sum()), int(self.missing[window].sum())


def missing_kmers(spectra: Spectra, own: OwnDepth, k: int, haplotypes: int) -> tuple[float, MissingKmers]:
    """The adjusted completeness, and what the missing k-mers are, as shares of all trusted ones.

    Sequence that is really missing is read like the sequence that is held. So it is the same share of every
    part of the homozygous peak, and the part that lacks least has nothing else in it.
    """
    held, missing = spectra.between(0, len(spectra.held))
    parts = [
        spectra.between(low * own.depth, high * own.depth)
        for low, high in itertools.pairwise(thresholds.PEAK_PARTS)
    ]
    enough = thresholds.LEAST_PART * sum(have for have, _ in parts)
    lacked = min(
        (lack / have for have, lack in parts if have > enough), default=math.inf
    )  # for each one held
    really = min(lacked * held, missing) if held else missing

    # Each heterozygous k-mer that is held has a partner, which belongs in a haplotype of its own.
    have, lack = spectra.between(0, (1 - 0.5 / own.ploidy) * own.depth) if own.ploidy > 1 else (0, 0)
    partners = min(
        max(lack - really * have / max(held, 1), 0), (own.ploidy - 1) * have * (1 + really / max(held, 1))
    )
    partners = min(thresholds.TAIL_OF_PEAK * partners, missing - really)
    if haplotypes >= own.ploidy:
        really, partners = really + partners, 0

    counts = np.arange(len(spectra.held))
    recurring = 3 * k * float(spectra.held @ gammainc(spectra.trusted, counts * own.error_rate / 3))
    errors = min(thresholds.TAIL_MARGIN * recurring, missing - really - partners)
    shares = [
        each / (held + missing) for each in (really, partners, errors, missing - really - partners - errors)
    ]
    return held / max(held + really, 1), MissingKmers(*(max(float(share), 0.0) for share in shares))


def duplicated(in_reads: Counts, copies: Counts, trusted: int, own: OwnDepth) -> tuple[int, int]:
    """How many of the genome's single-copy k-mers a haplotype holds more than once, and how many at all."""
    single = copies[(in_reads >= trusted) & (in_reads < thresholds.SINGLE_COPY_DEPTH * own.depth)]
    return int(np.count_nonzero(single > 1)), int(np.count_nonzero(single))


def collapsed(in_reads: Counts, copies: Counts, own: OwnDepth, haplotypes: int) -> float:
    """The copies that the reads show beyond the assembly's, but for those of plasmids and organelles."""
    counted = copies > 0
    for depth in own.elements:
        counted &= (in_reads < depth / 2) | (in_reads > 2 * depth)
    excess = in_reads[counted] / (own.depth / min(haplotypes, own.ploidy)) - copies[counted]
    # Chance reads as many k-mers too often as too seldom, but heterozygous ones would pass for the latter.
    seldom = excess[excess < -0.5].sum() if own.ploidy == 1 else 0.0
    return max(float(excess[excess > 0.5].sum() + seldom), 0.0)
