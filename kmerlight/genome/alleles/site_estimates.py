"""What the sites measure once the peaks are known: variants, unpaired sequence and GC content."""

import dataclasses
from collections.abc import Sequence

from kmerlight.genome import thresholds
from kmerlight.genome.alleles.pairs import VariantCount, with_linked_variants
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.model.peak_model import PeakFit
from kmerlight.genome.sample_genome import SiteEstimates
from kmerlight.genome.spectrum.elements import FarPeak
from kmerlight.sites.hashing import FLANK_BASES
from kmerlight.sites.site_sample import SiteSample


def estimate_from_sites(
    sites: SiteSample, analysis: Analysis, count: VariantCount | None, gc: float | None
) -> SiteEstimates:
    """Return GC content, heterozygosity and unpaired sequence as the sites measure them.

    `gc` is given where the main genome's peak had to be separated from another organism's.
    """
    gc = gc or gc_of_genome(sites, analysis.fit.depth, analysis.fit.ploidy, analysis.elements)
    if not count:
        return SiteEstimates(gc, unpaired_share=0.0 if analysis.fit.ploidy == 1 else None)
    missed, fit = _with_low_coverage_loci(analysis.fit, count.shallow_loci)
    return SiteEstimates(gc, *with_linked_variants(count, fit), missed)


def _with_low_coverage_loci(fit: PeakFit, share: float) -> tuple[float, PeakFit]:
    """Correct for low-coverage homozygous loci that the fit counted as heterozygous.

    Two such loci look like the two alleles of one. Return the share of loci that was missed, and the
    corrected fit.
    """
    missed = min(fit.unvaried * share / (1 - share) / 2, 1 - fit.unvaried)
    unvaried = (fit.unvaried + 2 * missed) / (1 + missed)
    return missed, dataclasses.replace(fit, unvaried=unvaried, loci=fit.loci * (1 + missed))


def gc_of_genome(sites: SiteSample, peak: float, ploidy: int, elements: Sequence[FarPeak]) -> float:
    """Return the genome's GC content. Repeats count by their copies, but plasmids and adapters do not."""
    depth = sites.depths
    most = min([thresholds.LEAST_ADAPTER_COPIES * peak, *(each.position / 2 for each in elements)])
    weights = depth * ((depth > max(peak / ploidy / 3, 1)) & (depth < most))
    return float(weights @ sites.gc.astype(float) / max(weights.sum(), 1) / FLANK_BASES)
