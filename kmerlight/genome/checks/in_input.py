"""Findings about the reads and the histogram's file, which do not depend on the genome."""

from collections.abc import Iterator

from kmerlight.findings.catalogue import FIGURES
from kmerlight.findings.finding import Finding, found, serious_if
from kmerlight.genome import thresholds
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.spectrum.prepared import Spectrum
from kmerlight.library.library_profile import LibraryProfile


def why_no_peak(spectrum: Spectrum, reads: int | None) -> Finding:
    """Return the likeliest reason why this spectrum has no coverage peak."""
    # A few long records may be an assembly.
    are_few = spectrum.total_kmers < 1e6 and not (spectrum.has_long_reads and spectrum.total_kmers > 1e5)
    few = {"reads": reads} if are_few and reads else {}
    distinct, multiplicities = spectrum.counts.sum(), spectrum.multiplicities
    if spectrum.bucketed:
        return found("bucketed", "fatal", width=spectrum.step)
    if spectrum.cap and spectrum.pooled * spectrum.cap > 0.3 * spectrum.total_kmers:
        return found("capped", "fatal", FIGURES, cap=spectrum.cap, pooled=spectrum.pooled)
    if spectrum.counts[multiplicities > thresholds.MOST_COVERAGE].sum() > distinct / 2:
        return found("too_deep", "fatal", limit=thresholds.MOST_COVERAGE)
    if distinct < thresholds.FEWEST_KMERS:
        return found("too_few_kmers", "fatal", (), distinct=round(distinct), **few)
    if multiplicities[0] == 1 and spectrum.counts[0] > thresholds.MOST_SINGLETONS * distinct:
        return found("mostly_singletons", "fatal", (), share=spectrum.counts[0] / distinct, **few)
    return found("no_peak", "fatal", (), **few)


def counting_faults(spectrum: Spectrum) -> Iterator[Finding]:
    """Yield a finding if reads were given twice, or the two strands were counted apart."""
    if spectrum.step > 1 and not spectrum.bucketed:
        yield found("reads_repeated", "serious", times=spectrum.step)
    if not spectrum.canonical:
        yield found("strands_apart", "serious")


def library_findings(library: LibraryProfile | None, read_length: float | None) -> Iterator[Finding]:
    if library and library.cut_site:
        yield found("restriction_sites", "serious", motif=library.cut_site)
    if library and library.converted_share >= thresholds.MOST_UNEXPLAINED:
        yield found("converted_bases", "serious", share=library.converted_share)
    if library and library.adapter_bases >= thresholds.NOTABLE_TECHNICAL:
        yield found(
            "adapters", share=library.adapter_bases, kits=library.adapters, dimers=library.dimer_reads
        )
    if library and library.poly_g_bases >= thresholds.NOTABLE_TECHNICAL:
        yield found("poly_g", share=library.poly_g_bases)
    if read_length and read_length >= thresholds.LONG_READ_LENGTH:
        yield found("long_reads")


def file_findings(analysis: Analysis) -> Iterator[Finding]:
    """Yield a finding for each thing that the histogram's file lacks: its tail, start or total."""
    spectrum, (likely, most) = analysis.spectrum, analysis.hidden
    low_cap = spectrum.cap is not None and spectrum.cap <= thresholds.LEAST_CAP * analysis.binned.peak
    if low_cap or most > thresholds.LEAST_MARGIN * analysis.size:
        yield found(
            "capped",
            serious_if(low_cap or likely > thresholds.MOST_HIDDEN * analysis.size),
            cap=spectrum.cap,
            pooled=round(spectrum.pooled),
            size=analysis.size,
            hidden=None if low_cap else analysis.hidden,
        )
    if spectrum.lowest > 1 and not spectrum.total_is_exact:
        yield found("first_bin_missing", lowest=spectrum.lowest)
    if spectrum.sampling_unit > 2 and not spectrum.total_is_exact:
        yield found("total_unknown")
