"""Compression, BAM and CRAM, which libraries decode. Nothing here bears on the counting."""

import bz2
import contextlib
import functools
import io
import lzma
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

Path = str | os.PathLike[str]

DECOMPRESSORS: dict[bytes, Callable[[], Any]] = {
    rb"\x1f\x8b": functools.partial(zlib.decompressobj, wbits=31),
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.BZ2Decompressor,
    rb"\xfd7zXZ": lzma.LZMADecompressor,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": functools.partial(
        zstd.ZstdDecompressor, options={zstd.DecompressionParameter.window_log_max: 31}
    ),
}


def decompressed(file: io.BufferedReader) -> io.BufferedReader:
    """The file with every layer of compression taken off."""
    for magic, new_decompressor in DECOMPRESSORS.items():
        if re.match(magic, file.peek()):
            return decompressed(io.BufferedReader(Frames(file, new_decompressor)))
    return file


class Frames(io.RawIOBase):
    """The content of one compressed frame after another. Zeros may lie between them."""

    def __init__(self, file: io.BufferedReader, new_decompressor: Callable[[], Any]) -> None:
        self.file, self.new_decompressor = file, new_decompressor
        self.frame, self.content = new_decompressor(), bytearray()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while len(self.content) < len(buffer) and (data := self.file.read(4096)):
            while data := data.lstrip(b"\0") if self.frame.eof else data:
                if self.frame.eof:
                    self.frame = self.new_decompressor()
                self.content += self.frame.decompress(data)
                data = self.frame.unused_data
        size = min(len(buffer), len(self.content))
        buffer[:size] = self.content[:size]
        del self.content[:size]
        return size


def alignments(path: str, content: io.BufferedReader, reference: Path | None) -> Iterator[tuple[int, str]]:
    """The flag and stored sequence of each record of a BAM or CRAM."""
    import pysam

    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.callback(pysam.set_verbosity, pysam.set_verbosity(0))
        stack.enter_context(mock.patch.dict(os.environ, offline_environment(), clear=True))
        try:
            file = pysam.AlignmentFile(os.path.abspath(path), check_sq=False)
        except (ValueError, OSError, NotImplementedError):  # compressed in a way that htslib does not know
            with open(path := os.path.join(folder, "reads"), "wb") as copy:
                shutil.copyfileobj(content, copy)
            file = pysam.AlignmentFile(path, check_sq=False)
        stack.enter_context(file)
        if file.is_cram and (reference := reference or named_reference(file.header)):
            link = os.path.join(folder, "reference")  # so that its index is written here, not beside it
            os.symlink(os.path.abspath(reference), link)
            file = stack.enter_context(pysam.AlignmentFile(file.filename, reference_filename=link))
        for record in file.fetch(until_eof=True):
            yield record.flag, record.query_sequence or ""


def named_reference(header: Any) -> str | None:
    """The local file that a CRAM's header names, unless htslib has folders to search before it."""
    if os.environ["REF_PATH"] == os.devnull and "REF_CACHE" not in os.environ:
        with contextlib.suppress(UnicodeDecodeError):
            return next(filter(os.path.isfile, re.findall(r"\tUR:(?:file:)?([^\t\n]+)", str(header))), None)
    return None


def offline_environment() -> dict[str, str]:
    """One in which htslib asks no server for a reference: libcurl refuses a proxy of unknown kind."""
    kept = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    return kept | {"REF_PATH": kept.get("REF_PATH") or os.devnull, "ALL_PROXY": "offline://offline"}
