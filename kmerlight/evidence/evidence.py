"""The evidence: what the reads show beyond their histograms, through sampled sites and sampled reads."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from kmerlight.findings.finding import Finding
from kmerlight.library.kept_reads import KeptReads
from kmerlight.library.library_profile import LibraryProfile
from kmerlight.sites.site_sample import SiteSample, extract_capacity
from kmerlight.sites.sites_file import CHECKSUM_SIZE, encode_sites


@dataclass(frozen=True)
class Evidence:
    """The samples of sites and of reads of some read files."""

    sites: SiteSample
    library: LibraryProfile
    extracts: dict[str, SiteSample] = field(default_factory=dict)  # a few of the sites of each file, by name
    findings: tuple[Finding, ...] = ()  # from holding the files against each other
    reads: KeptReads | None = None  # which versions before 0.3.0 did not keep

    @functools.cached_property
    def sites_file(self) -> bytes:
        return encode_sites(self.sites)

    @property
    def checksum(self) -> str:
        """The one that ends the file of sites, by which other files name them."""
        return self.sites_file[-CHECKSUM_SIZE:].hex()


# What the workflow publishes for sketches that were kept from before there was any.
NO_EVIDENCE = Evidence(SiteSample(np.empty(0, np.uint64)), LibraryProfile())


def merge_evidence(parts: Iterable[Evidence]) -> Evidence:
    """Return the evidence of all the parts' files, just as one pass over them would give it."""
    rest = iter(parts)
    merged = next(rest)
    for part in rest:
        extracts = merged.extracts | part.extracts
        capacity = extract_capacity(len(extracts))
        merged = Evidence(
            merged.sites.merge(part.sites),
            merged.library.merge(part.library),
            {name: extract.thinned(capacity) for name, extract in extracts.items()},
            merged.findings + part.findings,
            KeptReads.merged([merged.reads, part.reads]) if merged.reads and part.reads else None,
        )
    return merged
