"""The share of the reads that is foreign, from the reads' own depths and from a second peak."""

import dataclasses

import numpy as np

from kmerlight.evidence.foreign_reads import DEPTH_CLASSES, ForeignReads, solid_depth
from kmerlight.evidence.noisy_reads import POOR_READS
from kmerlight.genome import thresholds
from kmerlight.genome.explanations import Explanation, plasmid_prior
from kmerlight.genome.model.priors import interpolate
from kmerlight.genome.sample_genome import LowDepthReads, OtherOrganism
from kmerlight.genome.spectrum.prepared import Spectrum
from kmerlight.sites.site_sample import SiteSample


def stands_out(foreign: ForeignReads) -> bool:
    """Return whether there are more foreign reads than a pure sample has. Failed reads do not recur."""
    least = interpolate(thresholds.LEAST_FOREIGN_SHARE, foreign.depth)
    return foreign.share > max(least, 3 * foreign.standard_error)


def low_depth_reads(foreign: ForeignReads, sites: SiteSample, read_length: float) -> LowDepthReads:
    """Return what is needed to take these foreign reads out of a spectrum of any k."""
    error_rate, is_notable = None, stands_out(foreign)
    # The errors of long reads are mostly indels, which the sites do not show.
    if is_notable and read_length < thresholds.LONG_READ_LENGTH:
        near = np.flatnonzero((sites.depths > 0.6 * foreign.peak) & (sites.depths < 1.5 * foreign.peak))
        depths = sites.depths[near]
        wrong = depths - sites.counts[near].max(axis=1)
        plain = wrong <= np.maximum(2, depths / 10)
        error_rate = float(wrong[plain].sum() / (depths[plain].sum() + 1))
    repeats = foreign.shares_by_depth().round(3).tolist() if is_notable and foreign.depth < 1 else []
    return LowDepthReads(foreign.share, foreign.peak, error_rate, repeats)


def without_low_depth_reads(spectrum: Spectrum, foreign: LowDepthReads, scale: float = 1) -> Spectrum:
    """Take a host's repeats out of the spectrum, and note how many of its rare k-mers are foreign.

    `scale` is the spectrum's coverage over that of the sites.
    """
    classes = np.searchsorted(DEPTH_CLASSES * foreign.peak * scale, spectrum.multiplicities, "right")
    removed = spectrum.counts * np.append(0, foreign.repeats or 0 * DEPTH_CLASSES)[classes]
    instances = min(float(removed @ spectrum.multiplicities), foreign.share * spectrum.total_kmers)
    return dataclasses.replace(
        spectrum,
        counts=spectrum.counts - removed,
        total_kmers=spectrum.total_kmers - instances,
        foreign_among_errors=foreign.share * spectrum.total_kmers - instances,
        own_error_rate=foreign.error_rate,
    )


def account_for_reads(
    best: Explanation, foreign: ForeignReads | None
) -> tuple[float | None, OtherOrganism | None]:
    """Return the foreign share of the reads, or None if it is unknown, and any organism to report."""
    analysis, fit = best.analysis, best.analysis.fit
    own_gc, gc = best.gc or (None, None)
    if best.kind == "organism in the peak":
        return None, OtherOrganism(None, 1.0, None, gc, own_gc)
    # The tails of the fitted peaks reach under the line too.
    centres = analysis.binned.centres[: len(fit.errors)]
    modelled = (fit.genomic + fit.other) * centres
    tails = modelled[centres < solid_depth(foreign.peak)].sum() / modelled.sum() if foreign else 0
    if best.kind == "second organism":
        shallow = max(foreign.share - tails, 0) if foreign else 0
        share = shallow + (1 - shallow) * analysis.other_share
        return share, OtherOrganism(share, fit.other_ratio, fit.other_length, gc, own_gc)
    return (
        low_depth_organism(foreign, tails, fit.mean_depth, analysis.size, analysis.spectrum)
        if foreign
        else (None, None)
    )


def low_depth_organism(
    foreign: ForeignReads, tails: float, depth: float, size: float, spectrum: Spectrum
) -> tuple[float | None, OtherOrganism | None]:
    """Return the share of the reads far under the genome's `depth`, and any organism that they show.

    `tails` is the share of the genome's own reads that lies that low, and is taken off.
    """
    share = max(foreign.share - tails, 0)
    if foreign.standard_error > max(min(thresholds.LEAST_FOREIGN_SHARE[1]), share / 5):
        return None, None
    ratio = foreign.depth / depth
    length = share / max(1 - share, 1e-3) * size / max(ratio, 1e-3)
    failed = POOR_READS * (spectrum.has_long_reads and foreign.depth < 2)
    if not stands_out(dataclasses.replace(foreign, share=share - failed)) or plasmid_prior(
        length, size, spectrum
    ):
        return share, None
    recurs = foreign.depth >= 1
    return share, OtherOrganism(
        share, ratio if recurs else None, length if recurs else None, foreign.gc, None
    )
