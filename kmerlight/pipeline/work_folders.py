"""The folders that the workflow's jobs hand to each other, with a checksum for each file.

Snakemake makes such a folder again only when the whole of it is gone, so that is what every error asks for.
"""

import hashlib
import json
import shlex
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from kmerlight.errors import KmerlightError
from kmerlight.outputs import Content, write_files

RECORD_FILE = "record.json"
SECOND_PASS_FILE = "second_pass.json"
SUMS_FILE = "SHA256SUMS"
_PIECE = 1 << 20


def with_record(folder: Path, files: Mapping[Path, Content], facts: Mapping[str, Any]) -> dict[Path, Content]:
    """Return the files for `write_files`, and last a record of the facts and of every file's checksum."""
    checksums: dict[str, int] = {}

    def summed(path: Path, content: Content) -> Iterator[bytes]:
        content = content.encode(errors="replace") if isinstance(content, str) else content
        checksums[path.name] = 0
        for piece in [content] if isinstance(content, bytes) else content:
            checksums[path.name] = zlib.crc32(piece, checksums[path.name])
            yield piece

    def record() -> Iterator[bytes]:
        plain = json.loads(json.dumps(facts, default=lambda number: number.item()))
        yield json.dumps(plain | {"checksums": checksums | {RECORD_FILE: _checksum_of(plain)}}).encode()

    return {**{path: summed(path, each) for path, each in files.items()}, folder / RECORD_FILE: record()}


def with_sums(folder: Path, files: Mapping[Path, Content]) -> dict[Path, Content]:
    """Return the files and a list for `sha256sum -c`, with which a shell can check the text files."""
    lines = (
        f"{hashlib.sha256(text.encode(errors='replace')).hexdigest()}  {path.name}\n"
        for path, text in files.items()
        if isinstance(text, str)
    )
    return {**files, folder / SUMS_FILE: "".join(lines)}


def checked_record(folder: Path, names: Iterable[str] | None = None) -> dict[str, Any]:
    """Return the folder's facts, once the named files, or else all, are seen to be as they were written.

    The folders of versions 0.1.0 and 0.2.0 have no checksums, and pass unchecked.
    """
    path = folder / RECORD_FILE
    try:
        facts = json.loads(path.read_bytes())
        checksums = dict(facts.pop("checksums", {}))
    except FileNotFoundError:
        if _has_lost_its_record(folder):
            raise damaged(path) from None
        return {}
    except (OSError, ValueError, TypeError, AttributeError):
        raise damaged(path) from None
    if checksums and checksums.pop(RECORD_FILE, None) != _checksum_of(facts):
        raise damaged(path)
    for name in checksums if names is None or not checksums else names:
        if _file_checksum(folder / name) != checksums.get(name, -1):
            raise damaged(folder / name)
    return dict(facts)


def publish(folder: Path, copies: Sequence[Path]) -> None:
    """Copy the folder's files of these names to these paths, if none is damaged."""
    checked_record(folder, [path.name for path in copies])
    write_files({path: (folder / path.name).read_bytes() for path in copies})


def damaged(path: Path) -> KmerlightError:
    """Return the error for a file in a work folder."""
    return KmerlightError(
        f"{path}: this file is damaged or missing. Delete its whole folder, with "
        f"`rm -r {shlex.quote(str(path.parent))}`, and run the workflow again."
    )


def _has_lost_its_record(folder: Path) -> bool:
    """Return whether the folder must once have had a record: it has extracts, which came with records."""
    return (folder / "extract1.sites").exists() and (folder / "library.json").exists()


def _checksum_of(facts: Mapping[str, Any]) -> int:
    return zlib.crc32(json.dumps(facts).encode())


def _file_checksum(path: Path) -> int | None:
    checksum = 0
    try:
        with open(path, "rb") as file:
            while piece := file.read(_PIECE):
                checksum = zlib.crc32(piece, checksum)
    except OSError:
        return None
    return checksum
