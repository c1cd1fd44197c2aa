"""The bases of the sites at each depth. GC content and the use of short words tell genomes apart."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.evidence.read_depths import Integers
from kmerlight.genome import thresholds
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.spectrum.prepared import Floats
from kmerlight.histogram.valley import find_valley
from kmerlight.sites.hashing import FLANK_BASES
from kmerlight.sites.site_sample import SiteSample

WORD_STARTS = [*range(7), *range(10, 17)]  # of the words of four bases that do not span a site's middle
WORD_FREEDOM = 72  # what is left to vary of the 256 words, given those of three bases and both strands
MOST_SITES = 100_000  # leave far less noise than there is between chromosomes


@dataclass(frozen=True, eq=False)
class Composition:
    words: Floats  # (4, 4, 4, 4): the share of each word of four bases, over both strands
    independent: float  # as many unrelated words as would give the same noise
    length: float  # bases
    impurity: float = 0.0  # the sites that were set aside as the genome's, over its own

    @property
    def gc(self) -> float:
        return float(self.words[1:3].sum())

    def beyond(self, known: "Composition", share: float) -> "Composition":
        """Return the composition of this share of the sites, if the rest are like `known`."""
        share = min(max(share, 0.2), 1)
        words = np.maximum(known.words + (self.words - known.words) / share, 1e-6)
        return Composition(words, self.independent * share**2, self.length * share, 1 / share - 1)

    def distance(self, genome: "Composition", slack: float = 0, long_words: bool = True) -> float:
        """Return how far it differs from the genome, where 1 is more than stretches of one genome do.

        That is the largest of three differences: in GC content, in the odds ratios of neighbouring bases
        (the signature of Karlin and Burge 1995), and in those of words of four bases given their parts.
        """
        variance = 1 / (self.independent + 1) + 1 / (genome.independent + 1)
        noise, (variant_gc, variant_signature) = math.sqrt(variance), thresholds.VARIANT_COMPOSITION
        gc_bar = thresholds.FOREIGN_GC + noise + slack + variant_gc * self.impurity
        bar = thresholds.FOREIGN_SIGNATURE + 4 * noise + slack + variant_signature * self.impurity
        # The mean difference, and not the root of the mean square, so that no one motif decides.
        words = (abs(self._word_odds() - genome._word_odds()) * (self.words + genome.words) / 2).sum()
        beyond_noise = math.sqrt(max(words**2 * math.pi / 2 - WORD_FREEDOM * variance, 0))
        return max(
            abs(self.gc - genome.gc) / gc_bar,
            float(abs(self._pair_odds() - genome._pair_odds()).mean()) / bar,
            long_words * beyond_noise / (2 / 3 * (thresholds.FOREIGN_SIGNATURE + WORD_FREEDOM**0.5 * noise)),
        )

    def _pair_odds(self) -> Floats:
        pairs = self.words.sum(axis=(2, 3))
        return pairs / np.maximum(np.outer(pairs.sum(axis=1), pairs.sum(axis=0)), 1e-4)

    def _word_odds(self) -> Floats:
        """Return each word's share over what a Markov chain of order two would give it."""
        first, last, middle = (self.words.sum(axis=axes, keepdims=True) for axes in (3, 0, (0, 3)))
        return self.words * middle / (first * last)


class WordsByDepth:
    """The words of the sites in each bin of a spectrum."""

    def __init__(self, sites: SiteSample, edges: Floats, among: Integers | None) -> None:
        """Count the words of the sites whose indices are in `among`, or of all sites if it is None."""
        depth, bins = np.maximum.reduce(list(sites.counts.T)), len(edges) - 1
        chosen = np.flatnonzero((depth > 1) & (depth < edges[-1]))
        usable = len(chosen) + 1
        chosen = chosen if among is None else chosen[np.isin(chosen, among, kind="table")]
        stride = len(chosen) // MOST_SITES + 1
        flanks = sites.flanks[chosen[::stride]].view(np.int64)
        rows = 256 * (np.searchsorted(edges, depth[chosen[::stride]], "right") - 1)
        cells = np.concatenate([rows + (flanks >> 2 * start & 255) for start in WORD_STARTS])
        self._counts = np.bincount(cells, minlength=256 * bins).reshape(bins, 256)
        self._share = sites.share / stride * (len(chosen) + 1) / usable

    def parted(self, one: Floats, other: Floats, whole: Floats) -> tuple[Composition, Composition]:
        """Return the compositions of two peaks that may overlap, from their k-mers in each bin."""
        own, rest = self.of(one / whole), self.of(other / whole)
        # The other peak's share of the sites that were taken for each.
        mixed_in, purity = (float(part / whole @ other / (part.sum() + 1e-9)) for part in (one, other))
        rest = rest.beyond(own, (purity - mixed_in) / (1 - mixed_in))
        return own.beyond(rest, 1 - mixed_in), rest

    def of(self, weights: Floats) -> Composition:
        """Return the composition of a part of the spectrum. `weights` are its share of each bin."""
        counts = (weights @ self._counts[: len(weights)]).reshape(4, 4, 4, 4)
        counts = counts + counts[::-1, ::-1, ::-1, ::-1].T + 1e-3  # the other strand
        words = counts.sum() / 2
        overlap = 1 + len(WORD_STARTS) * self._share  # neighbouring sites share their bases
        return Composition(counts / counts.sum(), words / overlap, words / len(WORD_STARTS) / self._share)


def has_shallow_stretch(sites: SiteSample, analysis: Analysis) -> bool:
    """Return whether a short stretch of extreme GC content lies left of a haploid's peak, as after PCR."""
    fit, spectrum = analysis.fit, analysis.spectrum
    valley = max(find_valley(spectrum.multiplicities, spectrum.counts, spectrum.lowest), 0.05 * fit.depth)
    depth = np.maximum.reduce(list(sites.counts.T))
    under = fit.depth - 3 * math.sqrt(fit.depth)
    shallow, rest = (depth >= valley) & (depth < under), depth >= under
    length = np.count_nonzero(shallow) / sites.share
    if (
        fit.ploidy > 1
        or not thresholds.MOST_UNEXPLAINED * analysis.size / 2 < length < thresholds.LONGEST_SHALLOW_STRETCH
    ):
        return False
    shallow_gc, own_gc = (sites.gc[each].mean() / FLANK_BASES for each in (shallow, rest))
    return bool(abs(shallow_gc - 0.5) > max(abs(own_gc - 0.5) + thresholds.FOREIGN_GC, thresholds.EXTREME_GC))
