"""The bases of the sites in each peak. GC content and the use of neighbouring bases tell genomes apart."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.figures.analysis import Analysis
from kmerlight.genome.spectrum.prepared import Floats
from kmerlight.histogram.valley import find_valley
from kmerlight.sites.site_sample import SiteSample

FLANK_BASES = 20
STEPS = [step for step in range(FLANK_BASES - 1) if step != FLANK_BASES // 2 - 1]  # but over the middle
MOST_SITES = 200_000  # leave far less noise than there is between chromosomes


@dataclass(frozen=True, eq=False)
class Composition:
    pairs: Floats  # (4, 4): the share of each pair of neighbouring bases, over both strands
    independent: float  # as many unrelated pairs as would give the same noise
    length: float  # bases
    variant_share: float = 0.0  # of the sites that were set aside as the genome's variants, over its own

    @property
    def gc(self) -> float:
        return float(self.pairs[1:3].sum())

    @property
    def signature(self) -> Floats:
        """Each pair's share over what chance would give: the genomic signature of Karlin and Burge (1995)."""
        return self.pairs / np.maximum(np.outer(self.pairs.sum(axis=1), self.pairs.sum(axis=0)), 1e-4)

    def beyond(self, known: "Composition", share: float) -> "Composition":
        """That of this share of the sites, if the rest are like `known`."""
        share = min(max(share, 0.2), 1)
        pairs = known.pairs + (self.pairs - known.pairs) / share
        return Composition(pairs, self.independent * share**2, self.length * share, 1 / share - 1)

    def is_foreign_to(
        self, genome: "Composition", least_gc: float = thresholds.FOREIGN_GC, regional: bool = False
    ) -> bool:
        """With `regional`, it could be a stretch of the genome, and short ones differ the most."""
        # That of a share. A signature's is about four times as much.
        noise = math.sqrt(1 / (self.independent + 1) + 1 / (genome.independent + 1))
        noise += regional * thresholds.REGIONAL_GC / math.sqrt(min(self.length, genome.length) + 1)
        unlike = float(abs(self.signature - genome.signature).mean())
        gc_slack, slack = (bias * self.variant_share for bias in thresholds.VARIANT_COMPOSITION)
        return (
            abs(self.gc - genome.gc) > least_gc + noise + gc_slack
            or unlike > thresholds.FOREIGN_SIGNATURE + 4 * noise + slack
        )


def has_thin_stretch(sites: SiteSample, analysis: Analysis) -> bool:
    """Whether a little sequence of extreme GC content lies under a haploid's peak, as PCR leaves it."""
    fit, spectrum = analysis.fit, analysis.spectrum
    valley = max(find_valley(spectrum.multiplicities, spectrum.counts, spectrum.lowest), 0.05 * fit.depth)
    depth = np.maximum.reduce(list(sites.counts.T))
    under = fit.depth - 3 * math.sqrt(fit.depth)
    thin, rest = (depth >= valley) & (depth < under), depth >= under
    length = np.count_nonzero(thin) / sites.share
    if (
        fit.ploidy > 1
        or not thresholds.NOTABLE_PEAK * analysis.size / 2 < length < thresholds.LONGEST_THIN_STRETCH
    ):
        return False
    thin_gc, own_gc = (sites.gc[each].mean() / FLANK_BASES for each in (thin, rest))
    return bool(abs(thin_gc - 0.5) > max(abs(own_gc - 0.5) + thresholds.FOREIGN_GC, thresholds.EXTREME_GC))


def composition_by_peak(sites: SiteSample, analysis: Analysis) -> list[Composition]:
    """For each of the fit's peaks up to two copies, and then for the lowest and the highest third of the
    homozygous one. A site is weighted by its chance of being there."""
    fit = analysis.fit
    bins, wanted = len(fit.errors), slice(2 * fit.ploidy)
    depth = np.maximum.reduce(list(sites.counts.T))
    chosen = np.flatnonzero((depth > 1) & (depth < analysis.binned.edges[bins]))
    stride = len(chosen) // MOST_SITES + 1
    chosen = chosen[::stride]
    flanks, place = sites.flanks[chosen], np.searchsorted(analysis.binned.edges, depth[chosen], "right") - 1
    codes = (16 * place + (flanks >> np.uint64(2 * step) & np.uint64(15)).astype(int) for step in STEPS)
    by_bin = np.sum([np.bincount(each, minlength=16 * bins) for each in codes], axis=0).reshape(bins, 16)
    shapes = (fit.peak_kmers[wanted, None] + 1) * np.maximum(fit.peak_shapes[wanted], 0)
    own = shapes[fit.ploidy - 1]
    below = (np.cumsum(own) - own / 2) / own.sum()
    shapes = np.vstack([shapes, own * (below < 1 / 3), own * (below > 2 / 3)])
    counts = (shapes / (fit.errors + fit.genomic + 1) @ by_bin).reshape(-1, 4, 4)
    counts += counts[:, ::-1, ::-1].transpose(0, 2, 1) + 1e-9  # the other strand
    overlap = 1 + FLANK_BASES * sites.share / stride  # neighbouring sites share their bases
    per_base = 2 * len(STEPS) * sites.share / stride
    return [
        Composition(each / each.sum(), each.sum() / 2 / overlap, each.sum() / per_base) for each in counts
    ]
