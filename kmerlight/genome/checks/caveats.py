"""Findings that limit a profile although one genome explains the peaks. Some are serious when large."""

from collections.abc import Iterator, Sequence

from kmerlight.findings.finding import Finding, found, serious_if
from kmerlight.genome import thresholds
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.estimates.interval import Cause
from kmerlight.genome.model.haplotypes import rate_per_base
from kmerlight.genome.sample_genome import GenomeSummary, Rival, SampleGenome
from kmerlight.genome.spectrum.elements import FarPeak
from kmerlight.genome.spectrum.prepared import Spectrum


def purity_caveats(analysis: Analysis, genome: SampleGenome, coverage: float | None) -> Iterator[Finding]:
    """Yield a finding for a second strain or organism, aneuploidy and GC bias.

    `coverage` is the base coverage of all haplotypes together.
    """
    if (share := genome.minor_share) and genome.unequal_haplotypes:
        yield found("unequal_haplotypes", share=share)
    elif share:
        ploidy, haplotypes = analysis.fit.ploidy, round(1 / share)
        alike = ploidy == 1 and haplotypes in (2, 3, 4, 5, 6, 8) and abs(share - 1 / haplotypes) < 0.015
        alike &= analysis.size > thresholds.LARGEST_PROKARYOTE
        yield found("mixed_sample", share=share, ploidy=ploidy, like_ploidy=haplotypes if alike else None)
    yield from organism_caveats(genome, analysis.fit.ploidy, coverage)
    if genome.other_peak and genome.other_peak.aneuploid:
        yield found("aneuploid", length=analysis.fit.other_length, size=analysis.size)
    if genome.gc_bias and genome.gc_bias.is_notable:
        yield found("gc_bias", **vars(genome.gc_bias))


def organism_caveats(genome: SampleGenome, ploidy: int, coverage: float | None) -> Iterator[Finding]:
    if other := genome.other_organism:
        yield found(
            "other_organism",
            serious_if(other.own_gc is not None and (other.ratio or 0) > 0.4 / ploidy),
            share=other.share,
            coverage=coverage * other.ratio if coverage and other.ratio else None,
            length=other.length,
            gc=other.gc,
            own_gc=genome.sites.gc_content if genome.sites else None,
        )


def element_caveats(elements: Sequence[FarPeak], depth: float, size: float) -> Iterator[Finding]:
    if elements:
        yield found(
            "high_copy_element",
            elements=[{"length": peak.distinct, "copies": peak.position / depth} for peak in elements],
            size_with_copies=size + sum(peak.instances / depth - peak.distinct for peak in elements),
        )


def depth_caveats(analysis: Analysis) -> Iterator[Finding]:
    """Yield a finding for each kind of sequence that is read more deeply than the genome."""
    fit, size = analysis.fit, analysis.size
    if analysis.stray:
        peak, length = analysis.stray
        weight = serious_if(length >= thresholds.WIDEST_INTERVAL * size)
        yield found(
            "higher_peak",
            weight,
            kmers=round(peak.distinct),
            position=peak.position,
            k=analysis.spectrum.k,
            length=length,
            size=size,
        )
    yield from element_caveats(analysis.elements, fit.mean_depth, size)
    if tail := analysis.deep_tail:
        counted = size >= thresholds.LARGEST_PROKARYOTE
        yield found("deep_tail", kmers=tail.distinct, length=analysis.length_of(tail), counted=counted)


def unpaired_caveats(spectrum: Spectrum, size: float, unpaired: float) -> Iterator[Finding]:
    if unpaired >= max(
        thresholds.NOTABLE_SHARE * size, thresholds.CHANCE_READS * (spectrum.read_length or 0)
    ):
        yield found("unpaired_sequence", length=unpaired)


def rival_caveats(genome: GenomeSummary, rivals: Sequence[Rival], ploidy_given: bool) -> Iterator[Finding]:
    """Yield a finding if another size or another ploidy would give the same peaks."""
    if rival := next((rival.genome for rival in rivals if not rival.same_size), None):
        yield found(
            "ambiguous_size", "serious", genome=vars(genome), rival=vars(rival), ploidy_given=ploidy_given
        )
    elif rival := next((r.genome for r in rivals if r.close and r.genome.ploidy != genome.ploidy), None):
        yield found("ploidy_uncertain", rival=vars(rival))


def lone_peak_caveats(analysis: Analysis) -> Iterator[Finding]:
    """Yield the findings of a genome that was inferred to be haploid from a single peak."""
    disguised = rate_per_base(sum(thresholds.LONE_PEAK_PRIOR[0]) / 2, analysis.spectrum.k)
    if analysis.fit.ploidy == 1 and disguised < thresholds.USUAL_HYBRID:
        yield found("hidden_diploid", heterozygosity=disguised)
    if analysis.fit.ploidy == 1 and analysis.size > thresholds.LARGEST_HAPLOID:
        yield found("haploid_or_inbred")


def lean_caveats(analysis: Analysis) -> Iterator[Finding]:
    """Yield a finding if a peak that leans to the left could hide more heterozygosity than was fitted."""
    fit, k = analysis.fit, analysis.spectrum.k
    if fit.ploidy == 1:
        return
    # A model without a lean gives the first peak about a quarter of the poorly read loci.
    most = rate_per_base(1 - fit.unvaried * (1 - fit.sequencing.far_lean / 4), k * (fit.ploidy - 1))
    if most > (1 + thresholds.NOTABLE_LEAN) * fit.heterozygosity(k):
        yield found("leaning_peak", heterozygosity=most)


def interval_caveats(
    size: float, low: float, high: float, cause: Cause, more_bases: float | None
) -> Iterator[Finding]:
    """Yield a finding if the size's interval is wide. `more_bases` is None if more reads would not help."""
    if max(size - low, high - size) > thresholds.WIDEST_INTERVAL * size:
        yield found(
            "wide_interval",
            "serious",
            low=low,
            high=high,
            overlaps_errors=cause == "errors",
            uneven=cause == "uneven depth",
            sketched=cause == "sketch",
            more_bases=more_bases,
        )
