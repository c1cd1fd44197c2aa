"""Describes a sample's genome where the long-read model explains it best."""

import dataclasses

from kmerlight.evidence.foreign_reads import find_foreign_reads
from kmerlight.evidence.noisy_reads import PieceDepths
from kmerlight.evidence.read_depths import ReadDepths
from kmerlight.genome import thresholds
from kmerlight.genome.alleles.site_estimates import gc_of_genome
from kmerlight.genome.checks.long_reads import uneven_reads
from kmerlight.genome.contamination import low_depth_organism, low_depth_reads
from kmerlight.genome.estimates.long_reads import LongReadFit
from kmerlight.genome.gc_and_depth import read_cloud
from kmerlight.genome.sample_genome import SampleGenome, SiteEstimates
from kmerlight.sites.site_sample import SiteSample


def long_read_genome(fit: LongReadFit) -> SampleGenome:
    spectrum = fit.spectrum
    return SampleGenome(
        ploidy=fit.ploidy,
        coverage_per_instance=fit.depth / fit.ploidy / spectrum.past_the_errors,
        k=spectrum.k,
        read_length=spectrum.read_length,
        long_reads=True,
    )


def with_long_read_evidence(
    fit: LongReadFit, sites: SiteSample, reads: ReadDepths | None, ploidy_given: bool
) -> SampleGenome:
    """Return the genome with its GC content, and with the reads that are not its own."""
    spectrum, are_accurate = fit.spectrum, fit.error_rate < thresholds.MOST_ERRORS
    read_length = spectrum.read_length or 0
    pieces = (
        PieceDepths.of(reads, fit.depth, (spectrum.read_n50 or read_length) / fit.size) if reads else None
    )
    foreign = pieces.foreign(fit.depth) if pieces else None
    if reads and are_accurate:  # then even a read that matches nothing is more likely foreign than failed
        foreign = find_foreign_reads(reads, fit.depth)
    share, organism = None, None
    if foreign:
        share, organism = low_depth_organism(foreign, 0, fit.depth, fit.size, spectrum)
    shallow = low_depth_reads(foreign, sites, read_length) if foreign and organism else None
    return dataclasses.replace(
        long_read_genome(fit),
        alleles_agree=(are_accurate and fit.ploidy == 1) or None,
        sites=SiteEstimates(gc_of_genome(sites, fit.depth, fit.ploidy, fit.elements)),
        doubts=tuple(uneven_reads(fit, pieces, share if are_accurate else None, ploidy_given))
        if pieces
        else (),
        low_depth_reads=shallow and dataclasses.replace(shallow, peak=fit.ploidy),
        most_ends=pieces.most_ends if pieces else spectrum.most_ends,
        foreign_share=share,
        other_organism=organism,
        read_cloud=read_cloud(foreign.reads) if foreign and are_accurate else None,
    )
