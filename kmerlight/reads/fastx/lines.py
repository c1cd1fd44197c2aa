"""The grammar of FASTA and FASTQ: a line at a time, from pieces cut anywhere.

This parser defines what is accepted and words every refusal. The fast paths only save it work.
"""

import io
from enum import Enum, auto

import numpy as np

from kmerlight.reads.alphabet import START_BYTE, encode
from kmerlight.reads.faults import COPY_AGAIN, Fault
from kmerlight.reads.limits import MAX_HEADER_LINE

BLANKS = b" ", b"\t", b"\v", b"\f"
"""Ignored wherever they stand, as are empty lines. So CRLF needs no care: it is CR and an empty line."""

_NOT_CONTROL = bytes(range(33, 256))


class Line(Enum):
    HEADER = auto()
    SEQUENCE = auto()
    SEPARATOR = auto()  # FASTQ's + line
    QUALITY = auto()


class LineParser:
    """Codes from text, with READ_START before each record. No line is kept, so lines may be any length."""

    def __init__(self, fastq: bool, max_reads: float) -> None:
        self.fastq = fastq
        self.max_reads = max_reads
        self.reads = 0  # headers seen
        self.done = max_reads == 0
        self.line: Line | None = None  # None between lines
        self.expected = Line.HEADER
        self._header_size = 0
        self._bases = 0
        self._qualities = 0

    @property
    def between_records(self) -> bool:
        return self.line is None and self.expected is Line.HEADER

    def feed(self, text: bytes) -> bytes:
        codes: list[bytes] = []
        # All of these search with memchr, which keeps a long read's share of the serial work small.
        text = text.replace(b"\r", b"\n")
        for blank in BLANKS:
            text = text.replace(blank, b"")
        for line in io.BytesIO(text):
            if piece := line.removesuffix(b"\n"):
                if self.line is None and not self.done:
                    self._start_line(piece[:1], codes)
                if self.done:
                    break
                self._extend_line(piece, codes)
            if self.line is not None and len(piece) < len(line):
                self._end_line()
        return b"".join(codes)

    def finish(self) -> None:
        self._end_line()
        if self.fastq and not self.between_records:
            part = "its + line" if self.expected is Line.SEQUENCE else "the end of its quality"
            raise Fault(f"the file ends before {part}: it is truncated, or the record is short. {COPY_AGAIN}")

    def _start_line(self, mark: bytes, codes: list[bytes]) -> None:
        self._header_size = 0
        if self.expected is Line.HEADER or (mark == b">" and not self.fastq):
            if self.reads >= self.max_reads:
                self.done = True
                return
            self.reads += 1
            self._bases = self._qualities = 0
            self.line = Line.HEADER
            if mark != (b"@" if self.fastq else b">"):
                raise Fault(
                    "it does not start with @. A line is missing or spare here, "
                    f"or the quality before it is not as long as its sequence. {COPY_AGAIN}"
                )
            codes.append(START_BYTE)
        elif self.fastq and self.expected is Line.SEQUENCE and mark == b"+":
            self.line = Line.SEPARATOR
        else:
            self.line = self.expected

    def _extend_line(self, piece: bytes, codes: list[bytes]) -> None:
        if self.line is Line.SEQUENCE:
            codes.append(encode(piece))
            self._bases += len(piece)
        elif self.line is Line.QUALITY:
            if _has_control(piece[: self._bases - self._qualities]):
                raise Fault(f"its quality holds a control character. {COPY_AGAIN}")
            self._qualities += len(piece)
            if self._qualities > self._bases:
                raise Fault(f"its quality is not the same length as its {self._bases:,} bases. {COPY_AGAIN}")
        else:
            self._header_size += len(piece)
            if self._header_size > MAX_HEADER_LINE:
                raise Fault(
                    f"its header line is longer than the limit of {MAX_HEADER_LINE >> 20} MiB. "
                    "Shorten it, or restore the file's line ends"
                )

    def _end_line(self) -> None:
        if self.line is Line.HEADER:
            self.expected = Line.SEQUENCE
        elif self.line is Line.SEPARATOR or self.line is Line.QUALITY:
            complete = self._qualities == self._bases
            self.expected = Line.HEADER if complete else Line.QUALITY
            self.done = complete and self.reads >= self.max_reads
        self.line = None


def _has_control(text: bytes) -> bool:
    if len(text) < 4096:
        return bool(text.translate(None, _NOT_CONTROL))
    return bool(np.frombuffer(text, np.uint8).min() < _NOT_CONTROL[0])
