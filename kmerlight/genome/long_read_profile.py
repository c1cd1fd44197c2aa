"""Makes the genome profile from a fit of the long-read model."""

import numpy as np

from kmerlight.findings.catalogue import REASONS
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.phrases import say
from kmerlight.genome import thresholds
from kmerlight.genome.checks import caveats
from kmerlight.genome.checks.long_reads import spectrum_doubts
from kmerlight.genome.estimates.long_reads import LongReadFit
from kmerlight.genome.estimates.partition import REPORTED_COPIES
from kmerlight.genome.genome_profile import Element, FittedCurves, GenomeProfile, rounded
from kmerlight.genome.sample_genome import GenomeSummary, SampleGenome


def long_read_profile(
    fit: LongReadFit, genome: SampleGenome, findings: list[Finding], ploidy_given: bool
) -> GenomeProfile:
    size, k, coverage = fit.size, fit.spectrum.k, fit.base_coverage
    doubts = list(
        {each.code: each for each in (*spectrum_doubts(fit, ploidy_given), *genome.doubts)}.values()
    )
    further_copies = sum(each.instances / fit.depth - each.distinct for each in fit.elements)
    factor = 2 if doubts else 1
    has_no_variants = fit.ploidy == 1 and (ploidy_given or bool(genome.alleles_agree))
    by_copies, other = _kmers_by_copies(fit), genome.other_organism
    summary = GenomeSummary(fit.ploidy, size, None, 2 * by_copies[1] / size)
    # No alleles confirm a noisy diploid, and a bacterium at half the depth of another gives the same peaks.
    may_be_two = fit.ploidy > 1 and not ploidy_given and size < thresholds.LARGEST_PROKARYOTE
    rival = GenomeSummary(1, size * fit.unvaried, None, 0, beside_another=True) if may_be_two else None
    if rival:
        genomes = {"genome": vars(summary), "rival": vars(rival), "ploidy_given": False}
        findings = [*findings, found("ambiguous_size", "serious", (), **genomes)]
    profile = GenomeProfile(
        k=k,
        status="ok",
        reason=say(
            REASONS["long_read_genome"],
            genome=vars(summary),
            error_rate=fit.error_rate,
            has_no_variants=has_no_variants,
            ploidy_given=ploidy_given,
        ),
        ploidy=fit.ploidy,
        genome_size=round(size),
        genome_size_low=round(min(fit.low, size / factor, (rival or summary).size)),
        genome_size_high=round(max(fit.high + further_copies, size * factor)),
        unique_length=round(fit.loci),
        repeat_length=round(size) - round(fit.loci),
        heterozygosity=0.0 if has_no_variants else None,
        variant_site_rate=0.0 if has_no_variants else None,
        kmer_coverage=rounded(fit.depth / fit.ploidy),
        base_coverage=rounded(coverage / fit.ploidy),
        error_rate=rounded(fit.error_rate),
        kmer_error_rate=rounded(fit.kmer_error_rate),
        coverage_cutoff=int(fit.model.edges[np.argmax(fit.shape.single > fit.shape.errors)]),
        genomic_kmers=round(sum(by_copies)),
        genomic_kmers_se=rounded(sum(by_copies) * (1 - fit.low / size) / 2),
        repeat_spectrum={str(m): round(n) for m, n in enumerate(by_copies[:REPORTED_COPIES], 1)},
        curves=_curves(fit),
        elements=[Element(round(e.distinct), rounded(e.position / fit.depth)) for e in fit.elements],
        gc_content=rounded(genome.sites.gc_content) if genome.sites else None,
        unpaired_length=0 if genome.sites and has_no_variants else None,
        genome_size_with_unpaired=round(size) if genome.sites and has_no_variants else None,
        foreign_length=round(other.length or 0) if other else 0 if genome.sites else None,
        foreign_share=None if genome.foreign_share is None else round(genome.foreign_share, 4),
    )
    # Once the peak stands apart, what is left open is how the errors and the genome share its left flank.
    more_bases = fit.more_bases if fit.depth < thresholds.AMPLE_COVERAGE else None
    return profile.with_findings(
        [
            *findings,
            *doubts,
            *caveats.organism_caveats(genome, fit.ploidy, coverage),
            *caveats.element_caveats(fit.elements, fit.depth, size),
            *caveats.interval_caveats(size, fit.low, fit.high, "errors", more_bases),
        ]
    )


def _kmers_by_copies(fit: LongReadFit) -> list[float]:
    """Return a haplotype's distinct k-mers in one copy, in two, and so on. The last number has the rest."""
    spectrum, shares = fit.spectrum, np.r_[0, fit.shape.repeat_shares, 1]
    repeats = spectrum.counts * shares[np.searchsorted(fit.model.edges, spectrum.multiplicities, "right")]
    copies = np.clip(np.rint(spectrum.multiplicities / fit.depth), 2, REPORTED_COPIES + 1).astype(int)
    return [fit.loci, *np.bincount(copies, repeats, REPORTED_COPIES + 2)[2:].tolist()]


def _curves(fit: LongReadFit) -> FittedCurves:
    """Return the parts of the fit, to plot. Like the fit, they start at multiplicity 2."""
    shape, widths = fit.shape, np.diff(fit.model.edges)
    parts = {"errors": shape.errors, "single-copy": shape.single, "repeats": shape.repeats}
    return FittedCurves(
        [int(centre) for centre in fit.model.centres],
        {label: [float(f"{n:.4g}") for n in np.round(part / widths, 2)] for label, part in parts.items()},
    )
