"""Stored samples of sites and of reads, and whether they come from the same reads as what lies beside them.

A folder may have been used before for another sample, so the exact totals of reads and bases must agree.
"""

from collections.abc import Sequence
from pathlib import Path

from kmerlight.errors import warn
from kmerlight.histogram.histogram import Histogram
from kmerlight.sites.sampler import Evidence, merge_evidence
from kmerlight.sites.stored import LIBRARY_FILE, SITES_FILE, load_evidence, load_library
from kmerlight.sketch.sketch_file import read_header


def beside_histogram(histogram: Histogram) -> Evidence | None:
    """Only our own histograms of canonical k-mers can be matched with theirs."""
    if not (histogram.source and histogram.settings.get("canonical")):
        return None
    path = Path(histogram.source)
    return load_evidence(path.parent) if _belongs(path, histogram.reads, histogram.bases) else None


def beside_sketches(paths: Sequence[str]) -> Evidence | None:
    """That of all these sketches of one k together, if each has its own."""
    for path in paths:
        totals = read_header(path).totals
        if not _belongs(Path(path), totals["reads"], totals["bases"]):
            return None
    return merge_evidence(evidence for path in paths if (evidence := load_evidence(Path(path).parent)))


def _belongs(path: Path, reads: int | None, bases: int | None) -> bool:
    if not all(path.with_name(name).exists() for name in (SITES_FILE, LIBRARY_FILE)):
        return False
    library = load_library(path.with_name(LIBRARY_FILE))
    if (library.reads, library.bases) != (reads, bases):
        warn(f"{path.with_name(SITES_FILE)} comes from other reads than {path.name}, and was not used.")
        return False
    return True
