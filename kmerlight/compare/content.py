"""What an assembly lacks, holds twice, or has collapsed. Counts are of the sampled k-mers."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from kmerlight.compare import thresholds
from kmerlight.compare.assembly_depth import AssemblyDepth
from kmerlight.compare.comparison import Floats
from kmerlight.compare.depth import Counts, spectrum_of
from kmerlight.compare.grade import MissingKmers
from kmerlight.genome.thresholds import USUAL_READ_LENGTH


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
        """Return how many k-mers with a count from `low` to `high` are held, and how many are missing."""
        window = slice(math.ceil(min(low, len(self.held) - 1)), math.ceil(high))
        return int(self.held[window].sum()), int(self.missing[window].sum())


def missing_kmers(
    spectra: Spectra, depths: AssemblyDepth, k: int, haplotypes: int, in_elements: float
) -> tuple[float, MissingKmers]:
    """Return the adjusted completeness, and the missing k-mers by cause.

    Sequence that is really missing is read as deeply as the sequence that is held, so it is the same share of
    every part of the homozygous peak. Other causes add to only some parts. So the part that lacks least gives
    the share that is really missing. `in_elements` are the sampled k-mers of lost plasmids, which are really
    missing too.
    """
    held, missing = spectra.between(0, len(spectra.held))
    parts = [
        spectra.between(low * depths.depth, high * depths.depth)
        for low, high in itertools.pairwise(thresholds.PEAK_PARTS)
    ]
    enough = thresholds.LEAST_PART * sum(have for have, _ in parts)
    # Missing k-mers for each one that is held.
    lacked = min((lack / have for have, lack in parts if have > enough), default=math.inf)
    really = min(max(lacked * held, in_elements), missing) if held else missing

    # Each heterozygous k-mer that is held has a partner, which belongs in a haplotype of its own.
    have, lack = spectra.between(0, (1 - 0.5 / depths.ploidy) * depths.depth) if depths.ploidy > 1 else (0, 0)
    partners = min(
        max(lack - really * have / max(held, 1), 0), (depths.ploidy - 1) * have * (1 + really / max(held, 1))
    )
    partners = min(thresholds.TAIL_OF_PEAK * partners, missing - really)
    if haplotypes >= depths.ploidy:
        really, partners = really + partners, 0

    counts = np.arange(len(spectra.held))
    recurring = 3 * k * float(spectra.held @ gammainc(spectra.trusted, counts * depths.error_rate / 3))
    errors = min(thresholds.TAIL_MARGIN * recurring, missing - really - partners)
    shares = [
        each / (held + missing) for each in (really, partners, errors, missing - really - partners - errors)
    ]
    return held / max(held + really, 1), MissingKmers(*(max(float(share), 0.0) for share in shares))


def duplicated(in_reads: Counts, copies: Counts, trusted: int, depths: AssemblyDepth) -> tuple[int, int]:
    """Return how many single-copy k-mers of the genome a haplotype holds more than once, and at all."""
    single = copies[(in_reads >= trusted) & (in_reads < thresholds.SINGLE_COPY_DEPTH * depths.depth)]
    return int(np.count_nonzero(single > 1)), int(np.count_nonzero(single))


def collapsed(in_reads: Counts, copies: Counts, depths: AssemblyDepth, haplotypes: int, rate: float) -> float:
    """Return how many more copies of its k-mers the reads show than the assembly holds.

    A k-mer counts if it is read at least half a genome's depth more often than its copies call for. What
    chance alone would add is taken off, and a sum within the noise of that is 0. Plasmids and organelles are
    left out. `rate` is the share of all k-mers that was sampled.
    """
    counted = (copies > 0) & (in_reads > 0)
    for depth in depths.elements:
        counted &= (in_reads < depth / 2) | (in_reads > 2 * depth)
    one_copy = depths.depth / min(haplotypes, depths.ploidy)
    observed, expected = in_reads[counted], one_copy * copies[counted]

    def surplus(counts: Floats | Counts) -> float:
        return float((counts - expected)[counts > expected + depths.depth / 2].sum())

    if haplotypes >= depths.ploidy:
        # The root of a count is about symmetric, so the k-mers that are read too seldom mirror those that
        # chance and uneven depth read too often. One that is hardly read at all cancels only its own copies.
        mirrored = (2 * np.sqrt(expected) - np.sqrt(observed)).clip(0) ** 2
        chance = surplus(np.minimum(mirrored, 2 * expected))
    else:
        # One haplotype's heterozygous k-mers would pass for those, so take a Poisson tail instead:
        # the sum of (x - m) P(x) from x = n on is m P(n - 1).
        first = np.floor(expected + depths.depth / 2) + 1
        chance = float(expected @ (gammainc(first - 1, expected) - gammainc(first, expected)))
    excess = (surplus(observed) - chance) / one_copy
    # Neighbouring k-mers share their reads, so they stray together.
    noise = math.sqrt(2 * chance / one_copy * (1 + rate * USUAL_READ_LENGTH))
    return excess if excess > 3 * noise else 0.0
