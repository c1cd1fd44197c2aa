"""The files of both samples, and what ties them to a histogram or a sketch. docs/formats.md has the layouts.

A folder may have been used before for another sample, so files name each other by the checksums of their
content. Those of version 0.1.0 name nothing, and are matched by their totals of reads and bases.
"""

import dataclasses
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from kmerlight.errors import KmerlightError, warn
from kmerlight.evidence.evidence import Evidence
from kmerlight.findings.finding import Finding
from kmerlight.histogram.histogram import Histogram
from kmerlight.json_files import restore
from kmerlight.library.kept_reads import KeptReads
from kmerlight.library.library_profile import LibraryCounts, LibraryProfile
from kmerlight.library.reads_file import encode_reads, load_reads
from kmerlight.outputs import Content
from kmerlight.sites.sites_file import (
    CHECKSUM_SIZE,
    CURE,
    load_sites,
    read_stored,
    refuse_newer,
)
from kmerlight.sketch.sketch_file import read_header

SITES_FILE, EXTRACT_FILE, LIBRARY_FILE = "sample.sites", "extract.sites", "library.json"
READS_FILE = "sample.reads"
LIBRARY_FORMAT = 1
# Earlier versions did not store these.
LATER_COUNTS = {"piled_reads": 0, "converted_reads": 0, "long_read_bases": {}}


class LibraryFile(NamedTuple):
    library: LibraryProfile
    findings: tuple[Finding, ...]
    sites: str | None  # checksums, which version 0.1.0 did not store
    sketches: list[str]
    reads: str | None  # the checksum of the kept reads, where there are any


def evidence_files(folder: Path, evidence: Evidence, sketches: Sequence[str] = ()) -> dict[Path, Content]:
    """Return the files of the evidence by path, for `write_files`.

    `sketches` must hold the checksums of the same pass's sketches by the time these files are written.
    """
    reads = encode_reads(evidence.reads or KeptReads())

    def library_file() -> Iterator[bytes]:
        fields = {
            "format": LIBRARY_FORMAT,
            **vars(evidence.library.counts),
            "findings": [dataclasses.asdict(finding) for finding in evidence.findings],
            "sites": evidence.checksum,
            "sketches": sorted({*sketches, *_sketches_tied_before(folder, evidence)}),
            "kept_reads": reads[-CHECKSUM_SIZE:].hex() if evidence.reads else None,
        }
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
        yield f"{{\n{lines}\n}}\n".encode()

    return {
        folder / SITES_FILE: evidence.sites_file,
        folder / READS_FILE: reads,
        folder / LIBRARY_FILE: library_file(),
    }


def load_evidence(folder: str | os.PathLike[str]) -> Evidence | None:
    """Return the evidence stored in the folder, without extracts, or None if a file of it is absent."""
    if not (stored := _library_in(Path(folder))):
        return None
    path = Path(folder, READS_FILE)
    reads = load_reads(path) if stored.reads and path.exists() else None
    if reads and _checksum(path) != stored.reads:  # another run left it
        reads = None
    return Evidence(load_sites(Path(folder, SITES_FILE)), stored.library, {}, stored.findings, reads)


def beside_histogram(histogram: Histogram) -> Evidence | None:
    """Return the evidence in the histogram's folder, if it comes from the same pass over the reads."""
    if not (histogram.source and histogram.settings.get("canonical")):
        return None
    path = Path(histogram.source)
    sites = _sites_with_totals(path.parent, histogram.reads, histogram.bases)
    return _load_if(bool(sites) and histogram.sites_checksum in (None, sites), path)


def beside_sketch(path: Path, name: str) -> Evidence | None:
    """Return the evidence of the sketch's own pass. That of one read file has its extract, under `name`."""
    evidence, extract = _load_if(bool(sites_of_sketch(path)), path), path.with_name(EXTRACT_FILE)
    if not (evidence and extract.exists()):
        return evidence
    own = load_sites(extract)  # an earlier run may have left it
    return dataclasses.replace(evidence, extracts={name: own}) if own.is_part_of(evidence.sites) else evidence


def sites_of_sketch(path: Path) -> str:
    """Return the checksum of the sites beside a sketch, or "" if they are not its own."""
    stored, totals = _library_in(path.parent), read_header(path).totals
    if not stored or (stored.sites and _checksum(path) not in stored.sketches):
        return ""
    return _sites_with_totals(path.parent, totals["reads"], totals["bases"])


def _sites_with_totals(folder: Path, reads: int | None, bases: int | None) -> str:
    stored = _library_in(folder)
    if not stored or (reads, bases) != (stored.library.reads, stored.library.bases):
        return ""
    sites = _checksum(folder / SITES_FILE)
    return sites if stored.sites in (None, sites) else ""


def _load_if(is_own: bool, counts: Path) -> Evidence | None:
    evidence = load_evidence(counts.parent)  # which names a damaged file
    if evidence and evidence.library.reads and not is_own:
        warn(
            f"{counts.with_name(SITES_FILE)} comes from other reads than {counts.name}, or from another pass "
            "over them, and was not used. Count the reads with --evidence to have both."
        )
    return evidence if is_own else None


def _checksum(path: Path) -> str:
    """Return the checksum that ends a sketch or a file of sites, without testing it."""
    with open(path, "rb") as file:
        file.seek(max(path.stat().st_size - CHECKSUM_SIZE, 0))
        return file.read().hex()


def _sketches_tied_before(folder: Path, evidence: Evidence) -> list[str]:
    """Return the checksums of the folder's sketches that already belong to these same sites."""
    try:
        stored = _library_in(folder)
    except KmerlightError:
        return []
    if not stored or _checksum(folder / SITES_FILE) != evidence.checksum:
        return []
    return stored.sketches if stored.sites else [_checksum(path) for path in folder.glob("*.sketch")]


def _library_in(folder: Path) -> LibraryFile | None:
    path = folder / LIBRARY_FILE
    if not (path.exists() and path.with_name(SITES_FILE).exists()):
        return None
    try:
        fields = LATER_COUNTS | json.loads(read_stored(path))
        refuse_newer(path, _count(fields["format"]), LIBRARY_FORMAT)
        counts: dict[str, Any] = {}
        for name, empty in vars(LibraryCounts()).items():
            if isinstance(empty, dict):
                counts[name] = {key: _count(value) for key, value in fields[name].items()}
            elif isinstance(empty, tuple):
                counts[name] = tuple(_count(value) for value, _ in zip(fields[name], empty, strict=True))
            else:
                counts[name] = _count(fields[name])
        if not all(length == str(int(length)) for length in counts["long_read_bases"]):
            raise ValueError(counts)
        findings = restore(tuple[Finding, ...], fields.get("findings", ()))
        if not all(finding.words.cause for finding in findings):
            raise ValueError(findings)
        sketches = list(map(str, fields.get("sketches", ())))
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise KmerlightError(f"{path}: not the profile of a library as Kmerlight stores it. {CURE}") from None
    library = LibraryProfile(LibraryCounts(**counts))
    return LibraryFile(library, findings, fields.get("sites"), sketches, fields.get("kept_reads"))


def _count(value: Any) -> int:
    if not isinstance(value, int) or not 0 <= value < 2**63:
        raise ValueError(value)
    return value
