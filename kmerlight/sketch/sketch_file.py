"""The sketch file. docs/formats.md gives the layout; a released format must open for ever."""

import contextlib
import hashlib
import json
import os
import stat
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from kmerlight.errors import KmerlightError
from kmerlight.sketch.cells import Indices, Words
from kmerlight.sketch.settings import MAX_K, Settings, whole_number
from kmerlight.sketch.state import TOTALS, State, new_states
from kmerlight.sketch.table import LEVELS, Level, capacity

MAGIC = b"\x89KMERLIGHT\r\n\x1a\n"
FORMAT_VERSION = 2  # 2 differs from 1 only in storing most counts in a byte
LARGE = 255  # that byte, for a count that follows in full
PREAMBLE = struct.Struct("<II")  # format version, header length
MAX_HEADER = 1 << 20
# So many levels are stored as bitmaps, even when empty, so a file is never tiny beside the memory it needs.
BITMAP_LEVELS = 8
CHECKSUM_SIZE = hashlib.sha256().digest_size


@dataclass(frozen=True)
class Header:
    k: int | None
    settings: Settings
    totals: dict[str, int]
    occupied: list[list[int]]  # by instance: the occupied counters of each live level, up to the last
    compact: bool


@dataclass(frozen=True)
class StoredSketch:
    header: Header
    levels: list[list[Level]]  # by instance: every live level, from the lowest up

    def add_to(self, state: State) -> None:
        """Merge it into a state of the same k and settings."""
        for table, levels in zip(state.tables, self.levels, strict=True):
            table.merge(levels[0].number, levels)
        for name, total in self.header.totals.items():
            setattr(state, name, getattr(state, name) + total)


def encode(state: State, compact: bool = False) -> Iterator[bytes]:
    """Yield the file's bytes, in pieces. Every release opens it, unless it is `compact`."""
    checksum = hashlib.sha256()
    for piece in _pieces(state, compact):
        checksum.update(piece)
        yield piece
    yield checksum.digest()


def is_sketch_file(path: str | os.PathLike[str]) -> bool:
    """Return whether this is a regular file that starts as a sketch does. A pipe is left unread."""
    with contextlib.suppress(OSError):
        if stat.S_ISREG(os.stat(path).st_mode):
            with open(path, "rb") as file:
                return file.read(len(MAGIC)) == MAGIC
    return False


def read_header(path: str | os.PathLike[str]) -> Header:
    """Return the header alone. The checksum is not tested."""
    with _opened(path) as file:
        return _read_header(file)


def load(path: str | os.PathLike[str]) -> State:
    """Return the stored sketch. Nothing is allocated for it until the whole file has passed its checksum."""
    stored = read(path)
    (state,) = new_states({stored.header.k: stored.header.settings})
    stored.add_to(state)
    return state


def read(path: str | os.PathLike[str]) -> StoredSketch:
    """Return the file's content, checked. It is read once, and so may be a pipe."""
    with _opened(path) as file:
        header = _read_header(file)
        r = header.settings.counters
        stored = [
            [
                (file.read(_index_size(r, n, count)), _read_cells(file, count, header.compact))
                for n, count in enumerate(row)
            ]
            for row in header.occupied
        ]
        file.finish()
        levels = [
            [
                _decode_level(LEVELS + 1 - len(row) + n, n < BITMAP_LEVELS, *parts, r)
                for n, parts in enumerate(row)
            ]
            for row in stored
        ]
        return StoredSketch(header, levels)


def _pieces(state: State, compact: bool) -> Iterator[bytes]:
    header = {
        "k": state.k,
        **vars(state.settings),
        **{name: getattr(state, name) for name in TOTALS},
        "occupied": [table.occupancy()[table.floor :].tolist() for table in state.tables],
    }
    text = json.dumps(header, separators=(",", ":")).encode()
    yield MAGIC + PREAMBLE.pack(2 if compact else 1, len(text)) + text
    for table in state.tables:
        for n, level in enumerate(table.levels()):
            if n < BITMAP_LEVELS:
                bitmap = np.zeros(table.r, np.bool_)
                bitmap[level.counters] = True
                yield np.packbits(bitmap, bitorder="little").tobytes()
            else:
                yield level.counters.astype("<u4").tobytes()
            yield _compacted(level.cells) if compact else level.cells.astype("<u8", copy=False).tobytes()


def _compacted(cells: Words) -> bytes:
    counts, tags = cells.astype("<u8", copy=False).view("<u4").reshape(-1, 2).T
    return b"".join(
        part.tobytes() for part in (tags, np.minimum(counts, LARGE).astype("u1"), counts[counts >= LARGE])
    )


def _read_cells(file: "_CheckedFile", count: int, compact: bool) -> Words:
    if not compact:
        return np.frombuffer(file.read(8 * count), "<u8").astype(np.uint64, copy=False)
    tags, counts = np.frombuffer(file.read(4 * count), "<u4"), np.frombuffer(file.read(count), "u1")
    halves, large = np.column_stack([counts, tags]).astype("<u4", copy=False), np.flatnonzero(counts == LARGE)
    halves[large, 0] = np.frombuffer(file.read(4 * len(large)), "<u4")
    return halves.view("<u8").reshape(-1).astype(np.uint64, copy=False)


def _index_size(r: int, n: int, count: int) -> int:
    return (r + 7) // 8 if n < BITMAP_LEVELS else 4 * count


def _decode_level(number: int, bitmap: bool, index: bytearray, cells: Words, r: int) -> Level:
    if bitmap:
        counters = np.flatnonzero(
            np.unpackbits(np.frombuffer(index, np.uint8), bitorder="little").view(np.bool_)
        )
    else:
        counters = np.frombuffer(index, "<u4").astype(np.int64)
    if len(counters) != len(cells) or not _rise_below(counters, r) or not cells.astype(np.uint32).all():
        raise _Damage(f"level {number} holds impossible counters")
    return Level(number, counters, cells)


def _rise_below(counters: Indices, r: int) -> bool:
    return bool((counters[1:] > counters[:-1]).all() and (counters[-1:] < r).all())


class _Damage(Exception):
    """What is wrong with a sketch file."""


class _CheckedFile:
    """Reads exact lengths, trusts none of them, and keeps the checksum of what it has read."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self.name = name
        self._file = file
        self._checksum = hashlib.sha256()
        self._offset = 0

    def read(self, size: int, may_be_short: bool = False) -> bytearray:
        data = bytearray()
        while len(data) < size and (piece := self._file.read(min(size - len(data), 1 << 20))):
            data += piece
        self._offset += len(data)
        if len(data) < size and not may_be_short:
            raise _Damage(f"it ends early, at byte {self._offset}")
        self._checksum.update(data)
        return data

    def finish(self) -> None:
        if self._checksum.digest() != self.read(CHECKSUM_SIZE):
            raise _Damage("its checksum does not match")
        if self._file.read(1):
            raise _Damage(f"it goes on past its end, at byte {self._offset}")


@contextlib.contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[_CheckedFile]:
    try:
        with open(path, "rb") as file:
            yield _CheckedFile(file, os.fspath(path))
    except OSError as error:
        raise KmerlightError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    except _Damage as damage:
        raise KmerlightError(
            f"{path}: the sketch is corrupt: {damage}. Copy it again, or sketch the reads again."
        ) from None


def _read_header(file: _CheckedFile) -> Header:
    if file.read(len(MAGIC), may_be_short=True) != MAGIC:
        raise KmerlightError(f"{file.name}: not a Kmerlight sketch. Make one with `kmerlight sketch`.")
    version, length = PREAMBLE.unpack(file.read(PREAMBLE.size))
    if version > FORMAT_VERSION:
        raise KmerlightError(
            f"{file.name}: the sketch has format {version}, newer than the format {FORMAT_VERSION} that this "
            "Kmerlight reads (or it is corrupt). Upgrade Kmerlight."
        )
    if version < 1 or length > MAX_HEADER:
        raise _Damage("its first bytes are impossible")
    try:
        return _parse_header(json.loads(file.read(length)), version)
    except (ValueError, TypeError, KeyError, RecursionError):
        raise _Damage("its header cannot be read") from None


def _parse_header(fields: Any, version: int) -> Header:
    settings = Settings(*(fields[name] for name in ("counters", "instances", "seed", "canonical")))
    most = capacity(settings.counters)
    occupied = [[whole_number("occupied", count, 0, most) for count in row] for row in fields["occupied"]]
    if len(occupied) != settings.instances or not all(
        BITMAP_LEVELS <= len(row) <= LEVELS for row in occupied
    ):
        raise ValueError("levels")
    return Header(
        k=None if fields["k"] is None else whole_number("k", fields["k"], 1, MAX_K),
        settings=settings,
        totals={name: whole_number(name, fields[name], 0, 2**63 - 1) for name in TOTALS},
        occupied=occupied,
        compact=version == 2,
    )
