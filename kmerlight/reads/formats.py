"""Telling a file's format from its first bytes."""

import codecs
import contextlib
import os
import re
import threading
from enum import Enum

from kmerlight.reads.faults import Fault
from kmerlight.reads.streams.compression import unwrap
from kmerlight.reads.streams.files import Stream, open_stream

HEAD_SIZE = 1 << 16
SKETCH_MAGIC = b"\x89KMERLIGHT\r\n\x1a\n"

_SAM_HEADER = re.compile(
    rb"@(?:(?:HD|SQ|RG|PG)\t[A-Za-z]\w:|CO\t)[^\r\n]*+\s*+(?:\Z|@|[^\r\n\t]*+\t\d)"  # then no FASTQ sequence
)
_SAM_RECORD = re.compile(rb"[^\r\n\t]++\t\d++\t[^\r\n\t]++\t\d++\t\d++\t")
_GFA_START = re.compile(
    rb"(?:#[^\r\n]*+[\r\n]++)*+"
    rb"(?:H\t\w\w:\w:|H[\r\n]|S\t\S++\t(?:\d++\t)?[A-Za-z*]"  # a header, or a segment
    rb"|[LCJ]\t\S++\t[+-]\t\S++\t[+-]\t|[PEGO]\t\S++\t\S*[+-]\s|W\t\S++\t\d++\t(?:\S++\t){3}[<>])"  # links
)
_ILLUMINA_HEADER = re.compile(rb"@[\w-]++:\d++:[\w-]++(?::\d++){4}(?::[A-Z+]++)? \d:[YN]:\d++:")

_NOT_READS = (
    (re.escape(SKETCH_MAGIC), "it is a Kmerlight sketch, not reads. Give it to `histogram` or `merge`"),
    (
        rb"(?:#.*\n|F[01]\t\d+\r?\n)*\d+[ \t,]\d+\r?\n\d+[ \t,]\d",
        "it is a k-mer histogram, not reads. Give the read files that it was counted from, or give the "
        "histogram to `profile`",
    ),
    (
        rb"(?i)<(!doctype|html|head|body|\?xml|error)",
        "it is an HTML or XML page, not reads. Download it again",
    ),
)
_READS_IN_ANOTHER_FORM = (
    (rb"version https://git-lfs", "it is a Git LFS pointer, not reads. Run `git lfs pull`"),
    (
        rb"PK\x03\x04|7z\xbc\xaf|Rar!|(?s:.{257})ustar",
        "it is an archive. Unpack it and give the files inside",
    ),
    (rb"NCBI\.sra", "it is an SRA archive. Convert it with `fasterq-dump`"),
    (rb"\x89HDF|\x8bPOD", "it holds raw signal (FAST5 or POD5). Give base-called reads"),
    (rb"(?s:#.*\n)?>.*\n[ACGT][0-3.]", "it is in colour space (SOLiD). Give reads in base space"),
)


class Format(Enum):
    FASTA = "FASTA"
    FASTQ = "FASTQ"
    SAM = "SAM"
    BAM = "BAM"
    CRAM = "CRAM"
    GFA = "GFA"


def detect_format(stream: Stream) -> Format:
    """Return the format of decompressed bytes.

    Text is left at its first record. An empty stream passes as FASTA.
    """
    head = stream.peek(HEAD_SIZE)
    if head.startswith(b"BAM\x01"):
        return Format.BAM
    if re.match(rb"CRAM[\x01-\x04]", head):
        return Format.CRAM
    if head.startswith(codecs.BOM_UTF8):
        stream.read(len(codecs.BOM_UTF8))
    while (head := stream.peek(HEAD_SIZE))[:1].isspace():
        stream.read(len(head) - len(head.lstrip()))
    if not head or head.startswith(b">"):
        return Format.FASTA
    if head.startswith(b"@"):
        return Format.SAM if _SAM_HEADER.match(head) else Format.FASTQ
    if _SAM_RECORD.match(head):
        return Format.SAM
    if _GFA_START.match(head):
        return Format.GFA
    stream.check()
    for pattern, reason in (*_NOT_READS, *_READS_IN_ANOTHER_FORM):
        if re.match(pattern, head):
            raise Fault(reason)
    start = ascii(head.splitlines()[0][:40].decode("latin-1"))
    raise Fault(
        f"it starts with {start}, which is not FASTQ, FASTA, SAM, BAM or CRAM. Check that it holds reads"
    )


def format_of(path: str) -> Format | None:
    """Return a regular file's format, or None for a pipe and for a file that reading will refuse."""
    with contextlib.ExitStack() as cleanup, contextlib.suppress(Fault):
        if os.path.isfile(path):
            return detect_format(unwrap(open_stream(path, lambda _: None, threading.Event(), cleanup)))
    return None


def may_hold_reads(path: str | os.PathLike[str]) -> bool:
    """Return whether a regular file may hold reads. Any compressed one may, since we write none."""
    head = None
    with contextlib.ExitStack() as cleanup, contextlib.suppress(Fault):
        stream = open_stream(os.fspath(path), lambda _: None, threading.Event(), cleanup)
        if unwrap(stream) is not stream:
            return True
        head = stream.peek(HEAD_SIZE)
        return bool(head.strip() and detect_format(stream))
    return head is None or any(re.match(pattern, head) for pattern, _ in _READS_IN_ANOTHER_FORM)


def is_from_illumina_converter(stream: Stream) -> bool:
    """Return whether a FASTQ stream's first read is named as bcl2fastq names them."""
    return bool(_ILLUMINA_HEADER.match(stream.peek(256)))
