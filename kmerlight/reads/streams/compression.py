"""Streams that undo gzip, BGZF, bzip2, xz, zstd and UTF-16, each known by its first bytes."""

import codecs
import io
import re
import struct
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from isal import igzip, igzip_lib, isal_zlib

from kmerlight.reads.faults import COPY_AGAIN, Fault, StreamFault
from kmerlight.reads.limits import MAX_LAYERS
from kmerlight.reads.streams.files import Fill, Stream
from kmerlight.text import marked_encoding

_CHUNK = 256 << 10
_IsalError: Any = isal_zlib.error
# The private class beneath `igzip.open`, which inflates straight into our buffer. The public ones copy.
_DirectReader: Any = getattr(isal_zlib, "_GzipReader", None)
_BGZF_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
_BGZF_HEADER_SIZE = 18
_BGZF_BLOCK = 1 << 16
"""The most a BGZF block holds, packed or unpacked (SAM specification, section 4.1)."""


def unwrap(stream: Stream) -> Stream:
    """Return the content of `stream`, beneath every layer of compression."""
    for _ in range(MAX_LAYERS + 1):
        layer = _layer(stream)
        if layer is None:
            return stream
        stream = layer
    raise Fault(f"it is compressed more than {MAX_LAYERS} times over. Decompress it first")


def _layer(stream: Stream) -> Stream | None:
    head = stream.peek(_BGZF_HEADER_SIZE)
    if _BGZF_HEADER.match(head):
        return BgzfStream(stream)
    if head.startswith(b"\x1f\x8b"):
        return _gzip_stream(stream)
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", head):
        import bz2

        return FramedStream(stream, "bzip2", bz2.BZ2Decompressor, OSError)
    if head.startswith(b"\xfd7zXZ\x00"):
        import lzma

        return FramedStream(stream, "xz", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError)
    if re.match(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", head):  # pzstd starts with a skippable frame
        return _zstd_stream(stream)
    if marked_encoding(head) == "utf-16":
        return Utf16Stream(stream)
    return None


def _gzip_stream(stream: Stream) -> Stream:
    if _DirectReader:
        return GzipStream(stream)
    return FramedStream(
        stream, "gzip", lambda: igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP), _IsalError
    )


def _zstd_stream(stream: Stream) -> Stream:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}  # as `zstd --long=31` needs
    return FramedStream(stream, "zstd", lambda: zstd.ZstdDecompressor(options=options), zstd.ZstdError)


class GzipStream(Stream):
    """Gzip of one member or many, inflated by ISA-L without the GIL."""

    def __init__(self, packed: Stream) -> None:
        super().__init__()
        self._reader = _DirectReader(packed, _CHUNK)
        self._truncated = False

    def _read(self, view: memoryview) -> int:
        if self._truncated:
            raise _cut_short("gzip")
        start = self._reader.tell()
        try:
            return self._reader.readinto(view)
        except EOFError:
            self._truncated = True
            return self._reader.tell() - start or self._read(view)
        except (OSError, _IsalError) as error:
            raise _corrupt("gzip", error) from None


class BgzfStream(Stream):
    """Gzip whose members state their sizes, so that workers can inflate them at the same time."""

    def __init__(self, packed: Stream) -> None:
        super().__init__()
        self._packed = packed
        self._rest: Stream | None = None  # from the first member that is not a whole BGZF block
        self._last_size = 0
        self._ratio = 0.25  # of packed to unpacked size, so that little more is read than one claim takes

    @property
    def lacks_end_block(self) -> bool:
        """Once it has been read: whether the empty block that marks a complete file is missing."""
        return self._rest is None and self._last_size > 0

    def _read(self, view: memoryview) -> int:
        while self._rest is None:
            block = memoryview(bytearray(_BGZF_BLOCK))
            fill = self._claim(block)
            if fill is None:
                return 0
            if size := fill():
                taken = min(size, len(view))
                view[:taken] = block[:taken]
                self.unread(bytes(block[taken:size]))
                return taken
        return self._rest.readinto(view)

    def _claim(self, view: memoryview) -> Fill | None:
        if self._rest is not None:
            return self._rest.claim(view)
        if len(view) < _BGZF_BLOCK:
            return super()._claim(view)
        packed = np.empty(int(len(view) * self._ratio) + _BGZF_BLOCK, np.uint8).data
        packed = packed[: self._packed.readinto(packed)]
        if not packed:
            return None
        end = size = 0
        while header := _BGZF_HEADER.match(packed, end):
            block_end = end + int.from_bytes(header[1], "little") + 1
            if not header.end() + 8 <= block_end <= len(packed):
                break
            (block_size,) = struct.unpack_from("<I", packed, block_end - 4)
            if size + block_size > len(view):
                break
            end, size, self._last_size = block_end, size + block_size, block_size
        self._packed.unread(bytes(packed[end:]))
        if not end:
            if packed[0] == 0:  # padding, as tapes and some downloads leave
                self._packed.read(len(packed) - len(bytes(packed).lstrip(b"\0")))
                return lambda: 0
            self._rest = _gzip_stream(self._packed)
            return self._rest.claim(view)
        self._ratio = min(end / max(size, 1), 1.0)
        return lambda: _inflate(packed[:end], view[:size])


class FramedStream(Stream):
    """bzip2, xz or zstd, in any number of frames.

    The standard library's file classes would not do: they stop silently at a damaged second frame.
    """

    def __init__(self, packed: Stream, name: str, start: Callable[[], Any], error: type[Exception]) -> None:
        super().__init__()
        self._packed = packed
        self._name = name
        self._start = start
        self._error = error
        self._frame = start()

    def _read(self, view: memoryview) -> int:
        data = b""
        while not data:
            packed = b""
            if self._frame.eof:
                packed = self._frame.unused_data
                while not (packed := packed.lstrip(b"\0")):
                    if not (packed := self._packed.read(_CHUNK)):
                        return 0
                self._frame = self._start()
            elif self._frame.needs_input and not (packed := self._packed.read(_CHUNK)):
                raise _cut_short(self._name)
            try:
                data = self._frame.decompress(packed, min(len(view), _CHUNK))
            except self._error as error:
                raise _corrupt(self._name, error) from None
        view[: len(data)] = data
        return len(data)


class Utf16Stream(Stream):
    """Text as Windows PowerShell saves it, turned into UTF-8."""

    def __init__(self, wide: Stream) -> None:
        super().__init__()
        self._wide = wide
        self._decoder = codecs.getincrementaldecoder("utf-16")("replace")
        self._text = b""

    def _read(self, view: memoryview) -> int:
        while not self._text:
            wide = self._wide.read(_CHUNK)
            self._text = self._decoder.decode(wide, final=not wide).encode()
            if not wide:
                break
        size = min(len(view), len(self._text))
        view[:size], self._text = self._text[:size], self._text[size:]
        return size


def _inflate(members: memoryview, view: memoryview) -> int:
    reader = _DirectReader(members, _CHUNK) if _DirectReader else igzip.open(io.BytesIO(members))
    try:
        size = reader.readinto(view)
        if size != len(view) or reader.read(1):  # reading on checks the last member's CRC
            raise EOFError("a block is not the size it states")
    except (EOFError, OSError, _IsalError) as error:
        raise _corrupt("gzip", error) from None
    return size


def _cut_short(name: str) -> StreamFault:
    return StreamFault(f"the {name} data is truncated. {COPY_AGAIN}")


def _corrupt(name: str, error: Exception) -> StreamFault:
    return StreamFault(f"the {name} data is corrupt ({error}). {COPY_AGAIN}")
