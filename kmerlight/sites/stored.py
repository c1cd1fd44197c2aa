"""The files of both samples. docs/formats.md gives the layouts; a released format must open for ever."""

import hashlib
import json
import os
import struct
from pathlib import Path
from typing import Any

import numpy as np

from kmerlight.errors import KmerlightError
from kmerlight.sites.hashing import COUNT_BITS, MAX_COUNT, RANK_BITS
from kmerlight.sites.library import LibraryCounts, LibraryProfile
from kmerlight.sites.sample import CAPACITY, SiteSample, extract_capacity
from kmerlight.sites.sampler import Evidence, merge_evidence

__all__ = ["evidence_files", "has_extract", "load_evidence", "load_extract", "load_sites", "merge_evidence"]

SITES_FILE, EXTRACT_FILE, LIBRARY_FILE = "sample.sites", "extract.sites", "library.json"
MAGIC = b"\x89KMERSITES\r\n\x1a\n"
SITES_FORMAT = LIBRARY_FORMAT = 1
PREAMBLE = struct.Struct(f"<{len(MAGIC)}sHII")  # the magic, the format, the level, the number of alleles
CHECKSUM_SIZE = hashlib.sha256().digest_size
LARGEST_FILE = PREAMBLE.size + 8 * CAPACITY + CHECKSUM_SIZE
CURE = "Copy it again, or delete it and run on the reads again."


def evidence_files(folder: Path, evidence: Evidence, extract: bool = False) -> dict[Path, bytes]:
    """For `write_files`. With `extract`, the evidence is that of one read file."""
    library = {"format": LIBRARY_FORMAT, **vars(evidence.library.counts)}
    lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in library.items())
    files = {
        folder / SITES_FILE: encode_sites(evidence.sites),
        folder / LIBRARY_FILE: f"{{\n{lines}\n}}\n".encode(),
    }
    if extract:
        (own,) = evidence.extracts
        files[folder / EXTRACT_FILE] = encode_sites(own)
    return files


def load_evidence(folder: str | os.PathLike[str]) -> Evidence | None:
    """What `evidence_files` stored in the folder, or None if either sample is absent."""
    sites, library, extract = (Path(folder, name) for name in (SITES_FILE, LIBRARY_FILE, EXTRACT_FILE))
    if not (sites.exists() and library.exists()):
        return None
    return Evidence(
        load_sites(sites), load_library(library), (load_sites(extract),) if extract.exists() else ()
    )


def has_extract(folder: str | os.PathLike[str]) -> bool:
    return Path(folder, EXTRACT_FILE).exists()


def load_extract(folder: str | os.PathLike[str], files: int) -> tuple[SiteSample, LibraryProfile]:
    """The small part of a file's evidence, as a sample of so many files keeps it."""
    extract = load_sites(Path(folder, EXTRACT_FILE)).thinned(extract_capacity(files))
    return extract, load_library(Path(folder, LIBRARY_FILE))


def encode_sites(sample: SiteSample) -> bytes:
    entries = sample.entries().astype("<u8", copy=False)
    content = PREAMBLE.pack(MAGIC, SITES_FORMAT, sample.level, len(entries)) + entries.data
    return content + hashlib.sha256(content).digest()


def load_sites(path: str | os.PathLike[str]) -> SiteSample:
    data = memoryview(_read(path))

    def corrupt(damage: str) -> KmerlightError:
        return KmerlightError(f"{path}: the sample of sites is corrupt: {damage}. {CURE}")

    if data[: len(MAGIC)] != MAGIC or len(data) < PREAMBLE.size:
        raise corrupt("it does not start as one does")
    _, version, level, alleles = PREAMBLE.unpack_from(data)
    _refuse_newer(path, version, SITES_FORMAT)
    if len(data) != (size := PREAMBLE.size + 8 * alleles + CHECKSUM_SIZE):
        raise corrupt(f"it has {len(data)} bytes, not {size}")
    if hashlib.sha256(data[:-CHECKSUM_SIZE]).digest() != data[-CHECKSUM_SIZE:]:
        raise corrupt("its checksum does not match")
    entries = np.frombuffer(data, "<u8", alleles, PREAMBLE.size).astype(np.uint64, copy=False)
    rising = (entries[1:] >> COUNT_BITS > entries[:-1] >> COUNT_BITS).all()
    if not (version and level <= RANK_BITS and rising and (entries & MAX_COUNT).all()):
        raise corrupt("it holds impossible counts")
    return SiteSample.from_entries(entries, level)


def load_library(path: str | os.PathLike[str]) -> LibraryProfile:
    try:
        fields = json.loads(_read(path))
        _refuse_newer(path, _count(fields["format"]), LIBRARY_FORMAT)
        counts: dict[str, Any] = {}
        for name, empty in vars(LibraryCounts()).items():
            if isinstance(empty, dict):
                counts[name] = {key: _count(value) for key, value in fields[name].items()}
            elif isinstance(empty, tuple):
                counts[name] = tuple(_count(value) for value, _ in zip(fields[name], empty, strict=True))
            else:
                counts[name] = _count(fields[name])
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise KmerlightError(f"{path}: not the profile of a library as Kmerlight stores it. {CURE}") from None
    return LibraryProfile(LibraryCounts(**counts))


def _count(value: Any) -> int:
    if not isinstance(value, int) or not 0 <= value < 2**63:
        raise ValueError(value)
    return value


def _read(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise KmerlightError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error


def _refuse_newer(path: str | os.PathLike[str], version: int, known: int) -> None:
    if version > known:
        raise KmerlightError(
            f"{path}: it has format {version}, newer than the format {known} that this Kmerlight reads "
            "(or it is corrupt). Upgrade Kmerlight."
        )
