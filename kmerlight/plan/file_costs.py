"""What a read file costs to read, from its first bytes. Planning may use only the standard library."""

import contextlib
import os
import re
import zlib
from typing import NamedTuple

_UNMADE_FILE_MB = 200
_HEADER_BYTES = 64 << 20  # a million contigs
_HELD_WHEN_SORTED = 2  # contigs: the one in hand, and the next


class Packing(NamedTuple):
    """One way to store reads. The rates are ample for a slow core, and for each megabyte of the file."""

    start: bytes  # a pattern
    ending: str
    seconds: float  # to unpack and parse
    megabases: float
    ks_per_thread: int | None = None  # where one thread unpacks, it feeds one more for every so many k


_PACKINGS = (
    Packing(rb"\x1f\x8b.{10}BC", ".bam", 0.05, 3),  # gzip in blocks, which all threads inflate
    Packing(rb"\x1f\x8b", ".gz", 0.05, 3, 3),
    Packing(rb"\x28\xb5\x2f\xfd", ".zst", 0.05, 3, 3),
    Packing(rb"\xfd7zXZ", ".xz", 0.4, 4, 32),
    Packing(rb"BZh", ".bz2", 1.0, 4, 32),
    Packing(rb"CRAM", ".cram", 0.5, 8),
)
_PLAIN = Packing(b"", "", 0.02, 1)


def file_mb(path: str) -> float:
    """Return the file's size, or a guess while it is in storage or has yet to be made."""
    return os.path.getsize(path) / 1e6 if os.path.isfile(path) else _UNMADE_FILE_MB


def packing_of(path: str) -> Packing:
    """Return how the file is compressed, going by its name if it is not here."""
    head = _head(path, 14)
    found = (each for each in _PACKINGS if re.match(each.start, head, re.DOTALL))
    named = (each for each in _PACKINGS if path.lower().endswith(each.ending))
    return next(found if head else named, _PLAIN)


def reference_mb(path: str, reference: str | None) -> float:
    """Return how much of a CRAM's reference htslib holds, at a byte a base.

    Unless the reads are sorted, all.
    """
    if packing_of(path).ending != ".cram":
        return 0
    if (header := _cram_header(path)) is None:
        return file_mb(reference) * packing_of(reference).megabases if reference else 0
    lengths = sorted(map(int, re.findall(rb"(?m)^@SQ\b.*\tLN:(\d+)", header)), reverse=True)
    is_sorted = re.search(rb"(?m)^@HD\b.*\tSO:coordinate", header)
    return sum(lengths[:_HELD_WHEN_SORTED] if is_sorted else lengths) / 1e6


def _cram_header(path: str) -> bytes | None:
    """Return a CRAM's SAM header, from its first container (CRAM specification, section 8)."""
    head = _head(path, 256)
    if not (start := re.search(rb"\x1f\x8b\x08|@(?:HD|SQ|RG|PG|CO)\t", head[30:])):
        return None
    size = min(int.from_bytes(head[26:30], "little"), _HEADER_BYTES)
    block = _head(path, len(head) + size)[30 + start.start() :]
    if block.startswith(b"@"):
        return block
    with contextlib.suppress(zlib.error):
        return zlib.decompressobj(wbits=31).decompress(block, _HEADER_BYTES)[4:]  # after its length
    return None


def _head(path: str, size: int) -> bytes:
    if os.path.isfile(path):
        with contextlib.suppress(OSError), open(path, "rb") as file:
            return file.read(size)
    return b""
