"""What the sites measure once the peaks are known: variants, unpaired sequence, other organisms."""

import dataclasses

from kmerlight.genome import thresholds
from kmerlight.genome.alleles.composition import Composition, composition_by_peak
from kmerlight.genome.alleles.pairs import SITE_K, VariantCount, unpaired_share, with_linked_variants
from kmerlight.genome.figures.analysis import Analysis
from kmerlight.genome.model.mixture import MixtureFit
from kmerlight.genome.sample_genome import SiteEstimates
from kmerlight.sites.site_sample import SiteSample


def estimate_from_sites(sites: SiteSample, analysis: Analysis, count: VariantCount | None) -> SiteEstimates:
    fit = analysis.fit
    ploidy, (*peaks, shallow, deep) = fit.ploidy, composition_by_peak(sites, analysis)
    own = peaks[ploidy - 1]
    heterozygosity, unpaired, foreign, stranger = None, 0.0 if ploidy == 1 else None, 0.0, None
    missed = 0.0
    if count:
        missed, fit = _with_thin_loci(fit, count.thinly_read)
        heterozygosity, unpaired = with_linked_variants(count, fit)
        # Only the unpaired part of the first peak can differ from the genome, if anything does.
        lone = unpaired_share(fit, count.rate * (1 + thresholds.USUAL_LINKED_EXCESS))
        suspect = peaks[0].beyond(own, share=lone * fit.loci[0] / (fit.peak_kmers[0] + 1))
        if lone > thresholds.NOTABLE_UNPAIRED and suspect.is_foreign_to(own):
            heterozygosity = count.rate * (1 + thresholds.USUAL_LINKED_EXCESS)
            foreign, unpaired, stranger = lone / ploidy, 0.0, suspect
    doubled = 2 * fit.loci[1] / analysis.size > thresholds.LEAST_FOREIGN_COPY
    undiverged = count is None or count.doubled_rate < thresholds.MOST_FOREIGN_PAIRS
    twice: Composition = peaks[2 * ploidy - 1]
    if not stranger and doubled and undiverged and twice.is_foreign_to(own, regional=True):
        stranger = twice
    # Variants are the genome's own, so the first peak shows what the last should be like.
    if (
        not stranger
        and count
        and count.confirms
        and own.beyond(peaks[0], thresholds.LIKELY_FOREIGN_SHARE).is_foreign_to(peaks[0])
    ):
        own, stranger = peaks[0], own
    if (
        not stranger
        and shallow.length > thresholds.LONGEST_THIN_STRETCH
        and shallow.is_foreign_to(deep, thresholds.FOREIGN_FLANK_GC)
    ):
        own, stranger = deep, shallow  # two genomes of nearly the same depth
    gc = own.gc if stranger else _gc_of_genome(sites, analysis)
    return SiteEstimates(gc, heterozygosity, unpaired, foreign, stranger.gc if stranger else None, missed)


def _with_thin_loci(fit: MixtureFit, share: float) -> tuple[float, MixtureFit]:
    """Two such loci had passed for the two alleles of one. The share of loci that was missed, and the fit."""
    missed = min(fit.unvaried * share / (1 - share) / 2, 1 - fit.unvaried)
    unvaried = (fit.unvaried + 2 * missed) / (1 + missed)
    return missed, dataclasses.replace(fit, unvaried=unvaried, loci=fit.loci * (1 + missed))


def _gc_of_genome(sites: SiteSample, analysis: Analysis) -> float:
    """Repeats count by their copies, up to where plasmids, organelles and adapters begin."""
    fit, depth = analysis.fit, sites.depths
    most = min([thresholds.LEAST_ADAPTER_COPIES * fit.depth, *(e.position / 2 for e in analysis.elements)])
    weights = depth * ((depth > max(fit.sequencing.coverage / 3, 1)) & (depth < most))
    return float(weights @ sites.gc.astype(float) / max(weights.sum(), 1) / (SITE_K - 1))
