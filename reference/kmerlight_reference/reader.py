"""A plain reader of FASTA, FASTQ, SAM, BAM and CRAM, one record at a time."""

import bz2
import contextlib
import gzip
import hashlib
import io
import itertools
import lzma
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from typing import Any

MAX_HEADER_LINE = 64 * 2**20
BLANKS = " \t\v\f"
NOT_A_NUCLEOTIDE = re.compile(r"[^ACGTUNRYSWKMBDHVX.\-*=]", re.IGNORECASE | re.ASCII)
COMPLEMENT = str.maketrans("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb")
REVERSE, SECONDARY, SUPPLEMENTARY = 0x10, 0x100, 0x800
MANY_CONTIGS = 2**32 - 2

Path = str | os.PathLike[str]


def read_sequences(path: Path, cram_reference: Path | None = None) -> Iterator[str]:
    """The letters of each read in a file, or in standard input for `-`. Bad input raises ValueError."""
    count = 0
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            for sequence in read_any(file, cram_reference):
                if letter := NOT_A_NUCLEOTIDE.search(sequence):
                    raise ValueError(f"{letter[0]!r} is no nucleotide: is this protein or colour space?")
                yield sequence
                count += 1
    except (ValueError, OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path}: at or after record {count + 1}: {error}") from None


def read_any(file: Any, cram_reference: Path | None) -> Iterator[str]:
    """Take off layers of compression until the content shows."""
    stored, content = Bytes(chunks_of(file)), None
    for _ in range(5):
        head = stored.head(2**17)
        is_bgzf = head.startswith(b"\x1f\x8b\x08\x04") and head[10:16] == b"\x06\x00BC\x02\x00"
        if head.startswith((b"CRAM\x02", b"CRAM\x03", b"BAM\x01")) or (is_bgzf and holds_bam(head)):
            on_disk = content is None and file.seekable() and file.name != 0
            return read_with_htslib(file.name if on_disk else stored, cram_reference)
        content = unpack(stored, head)
        if content is None:
            return read_text(stored)
        stored = Bytes(require_end_block(content, stored) if is_bgzf else content)
    raise ValueError("too many layers of compression")


# Text


def read_text(stored: "Bytes") -> Iterator[str]:
    # Latin-1 takes any byte, and Python ends a line at LF, CR or CRLF.
    text = io.TextIOWrapper(io.BufferedReader(stored), encoding="latin-1")
    lines: Iterator[str] = itertools.chain([text.readline().removeprefix("\xef\xbb\xbf")], text)
    lines = (line.rstrip("\n") for line in lines if line.strip(BLANKS + "\n"))
    first, second = next(lines, "").lstrip(BLANKS), next(lines, "")
    lines = itertools.chain(filter(None, [first, second]), lines)
    if first.startswith(">") or not first:
        return read_fasta(map(without_blanks, lines))
    if is_sam(first, second):
        return read_sam(lines)
    return read_fastq(map(without_blanks, lines))


def without_blanks(line: str) -> str:
    for blank in BLANKS:
        line = line.replace(blank, "")
    return line


def check_header(line: str) -> None:
    if len(line) > MAX_HEADER_LINE:
        raise ValueError("the header line is too long")


def read_fasta(lines: Iterator[str]) -> Iterator[str]:
    parts: list[str] | None = None
    for line in lines:
        if line.startswith(">"):
            if parts is not None:
                yield "".join(parts)
            check_header(line)
            parts = []
        elif parts is not None:
            parts.append(line)
    if parts is not None:
        yield "".join(parts)


def read_fastq(lines: Iterator[str]) -> Iterator[str]:
    def next_line() -> str:
        line = next(lines, None)
        if line is None:
            raise ValueError("the file ends inside the record")
        return line

    for header in lines:
        if not header.startswith("@"):
            raise ValueError("not the start of a FASTA, FASTQ or SAM record")
        check_header(header)
        parts = []
        while not (line := next_line()).startswith("+"):
            parts.append(line)
        check_header(line)
        sequence = "".join(parts)
        qualities = 0
        while qualities < len(sequence):  # a quality line may start with @ or +, so only its length ends it
            line = next_line()
            if min(line) < " ":
                raise ValueError("a control character in the quality")
            qualities += len(line)
        if qualities != len(sequence):
            raise ValueError("sequence and quality differ in length")
        yield sequence


def is_sam(first: str, second: str) -> bool:
    if not first.startswith("@"):
        return bool(re.match(r"[^\t]+\t\d+\t[^\t]+\t\d+\t\d+\t", first, re.ASCII))
    starts_header = re.match(r"@((HD|SQ|RG|PG)\t[A-Za-z]\w:|CO\t)", first, re.ASCII)
    return bool(starts_header and re.match(r"$|@|[^\t]*\t\d", second.lstrip(BLANKS), re.ASCII))


def read_sam(lines: Iterator[str]) -> Iterator[str]:
    for line in lines:
        if line.startswith("@"):
            continue
        fields = line.split("\t")
        if len(fields) < 11 or not re.fullmatch("[0-9]{1,5}", fields[1]):
            raise ValueError("not a SAM record")
        sequence = "" if fields[9] == "*" else fields[9]
        quality = fields[10].rstrip(BLANKS)
        if NOT_A_NUCLEOTIDE.search(sequence) or (quality != "*" and len(quality) != len(sequence)):
            raise ValueError("the sequence is not one of nucleotides, as long as its quality")
        yield from as_sequenced(int(fields[1]), sequence)


def as_sequenced(flag: int, sequence: str) -> Iterator[str]:
    """An alignment's read in its own orientation, or nothing if another record holds that read."""
    if not flag & (SECONDARY | SUPPLEMENTARY):
        yield sequence.translate(COMPLEMENT)[::-1] if flag & REVERSE else sequence


# BAM and CRAM


def holds_bam(head: bytes) -> bool:
    return gzip.GzipFile(fileobj=io.BytesIO(head)).read(4) == b"BAM\x01"


def read_with_htslib(source: "str | Bytes", cram_reference: Path | None) -> Iterator[str]:
    import pysam

    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        if isinstance(source, Bytes):  # htslib looks for the end-of-file block only where it can seek
            with open(os.path.join(folder, "reads"), "wb") as copy:
                shutil.copyfileobj(source, copy)
            source = copy.name
        stack.callback(pysam.set_verbosity, pysam.set_verbosity(0))
        stack.enter_context(offline())
        file = pysam.AlignmentFile(os.path.abspath(source), check_sq=False)
        stack.callback(close_quietly, file)
        if file.is_cram:
            stack.enter_context(blaming_the_reference())
        contigs = file.header.to_dict().get("SQ", []) if file.is_cram else []
        named = (contig.get("UR", "").removeprefix("file:") for contig in contigs)
        reference = cram_reference or next(filter(os.path.isfile, named), None)
        spans_contigs = file.is_cram and MANY_CONTIGS in container_contigs(source)
        checksums = {}
        if file.is_cram and reference:
            link = os.path.join(folder, "reference")  # so that its index is written here
            os.symlink(os.path.abspath(reference), link)
            fasta = stack.enter_context(pysam.FastaFile(link))
            file.add_hts_options([f"reference={link}"])
            if spans_contigs:  # htslib checks the reference of every other slice
                checksums = {c["SN"]: c["M5"].lower() for c in contigs if "M5" in c and c["SN"] in fasta}
        for record in file.fetch(until_eof=True):
            if checksums and (expected := checksums.pop(record.reference_name, None)):
                bases = fasta.fetch(record.reference_name).upper().encode()
                if hashlib.md5(bases, usedforsecurity=False).hexdigest() != expected:
                    raise ValueError("the wrong reference: set --cram-reference")
            yield from as_sequenced(record.flag, record.query_sequence or "")


def container_contigs(path: str) -> list[int]:
    """The contig of each container of a CRAM that is complete (CRAM specification, sections 7 and 9)."""

    def number(longest: int = 5) -> int:
        """ITF-8, and the length of LTF-8: as many bytes follow the first as it has leading ones."""
        first = cram.read(1)
        if not first:
            raise ValueError("the CRAM is truncated")
        data = first + cram.read(min(f"{first[0]:08b}0".index("0"), longest - 1))
        if len(data) == 5:
            return int.from_bytes(data[:4]) % 2**28 * 16 + data[4] % 16
        return int.from_bytes(data) % 128 ** len(data)

    contigs, start = [], 0
    with open(path, "rb") as cram:
        version = tuple(cram.read(26)[4:6])
        while length := cram.read(4):
            contig, start, *_ = [number(n) for n in (5, 5, 5, 5, 9 if version >= (3,) else 5, 9, 5)]
            for _ in range(number()):
                number()
            end = cram.tell() + int.from_bytes(length, "little") + 4 * (version >= (3,))
            if version < (3,):  # htslib may state less than the container's first block takes
                cram.read(2)
                _, block_size, _ = number(), number(), number()
                end = max(end, cram.tell() + block_size)
            cram.seek(end)
            contigs.append(contig)
        if cram.tell() != os.path.getsize(path) or (version >= (2, 1) and start != int.from_bytes(b"EOF")):
            raise ValueError("the CRAM is truncated")
    return contigs


@contextlib.contextmanager
def blaming_the_reference() -> Iterator[None]:
    try:
        yield
    except OSError:  # pysam does not say which it is
        raise ValueError(
            "its reference is absent or wrong (set --cram-reference), or it is corrupt"
        ) from None


def close_quietly(file: Any) -> None:
    with contextlib.suppress(OSError):  # after a failed read, closing fails too
        file.close()


@contextlib.contextmanager
def offline() -> Iterator[None]:
    """An environment in which htslib looks for references in local folders only."""
    before = dict(os.environ)
    for name in before:
        if name.lower().endswith("_proxy"):
            del os.environ[name]
    folders = re.sub(r"(URL=|\|)*\w+:+//[^:/]*(:+\d+)?[^:]*", "", before.get("REF_PATH", ""))
    os.environ["REF_PATH"] = folders.strip(":") or os.devnull
    os.environ["ALL_PROXY"] = "offline://offline"  # libcurl refuses every URL rather than use this
    try:
        yield
    finally:
        os.environ.pop("REF_PATH", None)
        os.environ.pop("ALL_PROXY", None)
        os.environ.update(before)


# Compression


class Bytes(io.RawIOBase):
    """Chunks of bytes as a file that can be looked into before it is read."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks = chunks
        self.waiting = bytearray()
        self.last = b""

    def readable(self) -> bool:
        return True

    def head(self, size: int) -> bytes:
        while len(self.waiting) < size and (chunk := next(self.chunks, None)) is not None:
            self.waiting += chunk
            self.last = self.last[-(2**17) :] + chunk
        return bytes(self.waiting[:size])

    def readinto(self, buffer: Any) -> int:
        data = self.head(len(buffer))
        buffer[: len(data)] = data
        del self.waiting[: len(data)]
        return len(data)


def chunks_of(file: Any) -> Iterator[bytes]:
    while chunk := file.read(2**16):
        yield chunk


def unpack(stored: Bytes, head: bytes) -> Iterator[bytes] | None:
    if head.startswith(b"\x1f\x8b"):
        return chunks_of(gzip.GzipFile(fileobj=stored))
    if head.startswith(b"BZh") and head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return frames(stored, bz2.BZ2Decompressor)
    if head.startswith(b"\xfd7zXZ\x00"):
        return frames(stored, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))
    if re.match(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", head):
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd

        return frames(
            stored, lambda: zstd.ZstdDecompressor(options={zstd.DecompressionParameter.window_log_max: 31})
        )
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = io.TextIOWrapper(io.BufferedReader(stored), "utf-16", errors="replace", newline="")
        return (line.encode() for line in text)
    return None


def frames(stored: Bytes, new_decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """Every frame's content. `bz2.open` and `lzma.open` would stop silently at a damaged second frame."""
    frame = new_decompressor()
    for data in chunks_of(stored):
        while data:
            if frame.eof:
                if not (data := data.lstrip(b"\0")):
                    break
                frame = new_decompressor()
            try:
                yield frame.decompress(data, 2**20)
                while not (frame.eof or frame.needs_input):
                    yield frame.decompress(b"", 2**20)
            except Exception as error:  # each library has its own kind
                raise ValueError(f"corrupt compressed data: {error}") from None
            data = frame.unused_data if frame.eof else b""
    if not frame.eof:
        raise ValueError("the compressed data is truncated")


def require_end_block(content: Iterator[bytes], stored: Bytes) -> Iterator[bytes]:
    """BGZF ends with an empty block, except in the FASTQ that Illumina's bcl2fastq writes."""
    first = next(content, b"")
    yield first
    yield from content
    if re.match(rb"@[\w-]+:\d+:[\w-]+(:\d+){4}(:[A-Z+]+)? \d:[YN]:\d+:", first):
        return
    for block in re.finditer(rb"(?s)\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", stored.last):
        end = block.start() + int.from_bytes(block[1], "little") + 1
        if not stored.last[end:].strip(b"\0") and any(stored.last[end - 4 : end]):
            raise ValueError("the end-of-file block is missing")
