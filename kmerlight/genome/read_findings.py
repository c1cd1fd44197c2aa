"""Findings that only the reads give: technical sequence, cut sites, unpaired sequence, other organisms."""

from collections.abc import Iterator

from kmerlight.genome import thresholds
from kmerlight.genome.findings import LONG_READS, Finding
from kmerlight.genome.phrases import bases
from kmerlight.genome.site_estimates import SiteEstimates
from kmerlight.sites.library import LibraryProfile


def library_findings(library: LibraryProfile | None, read_length: float | None) -> Iterator[Finding]:
    if library and library.cut_site:
        yield Finding(
            "restriction_sites",
            f"Most reads start with {library.cut_site}, the cut site of a restriction enzyme. This is a RAD, "
            "GBS or amplicon library, which reads only a small part of the genome, so any size is that "
            "part's. Use a whole-genome library.",
            serious=True,
        )
    if library and library.adapter_bases >= thresholds.NOTABLE_TECHNICAL:
        dimers = f" and {library.dimer_reads:.1%} of the reads have no insert" if library.dimer_reads else ""
        yield Finding(
            "adapters",
            f"{library.adapter_bases:.1%} of the bases are adapter ({', '.join(library.adapters)}){dimers}. "
            "The figures leave that out. Trim the reads before you assemble them.",
        )
    if library and library.poly_g_bases >= thresholds.NOTABLE_TECHNICAL:
        yield Finding(
            "poly_g",
            f"{library.poly_g_bases:.1%} of the bases are poly-G tails, which two-colour sequencers write "
            "when a read goes dark. The figures leave them out. Trim the reads before you assemble them.",
        )
    if read_length and read_length >= thresholds.LONG_READ_LENGTH:
        yield LONG_READS


def site_findings(sites: SiteEstimates, size: float, unpaired: float, foreign: float) -> Iterator[Finding]:
    if sites.foreign_gc is not None:
        seen = f"is unlike the genome in its bases ({sites.foreign_gc:.0%} GC against {sites.gc_content:.0%})"
        message = (
            f"About {bases(foreign)} without a partner {seen}. That is most likely another organism, and "
            "was left out of the size."
            if foreign
            else f"Some sequence near the genome's depth or twice that {seen}. That is most likely another "
            "organism. It could not be told from the genome, and is in the size."
        )
        cure = "Screen the reads for other organisms and run again."
        yield Finding("other_organism", f"{message} {cure}", serious=True)
    if unpaired >= thresholds.NOTABLE_UNPAIRED * size:
        yield Finding(
            "unpaired_sequence",
            f"About {bases(unpaired)} is in one haplotype only, as the X and Y of a male are, or the Z and W "
            "of a female bird, or large insertions. It does not count as heterozygosity. The size is the "
            "mean of the haplotypes. A close relative at the same depth would look alike.",
        )
