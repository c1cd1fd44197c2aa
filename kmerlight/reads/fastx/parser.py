"""FASTA and FASTQ in blocks that workers parse at the same time.

A worker guesses where in its block a record (in FASTA, a line) starts, and runs a fast path from there for
as long as the text is plain. Then, in order, it gives the line parser the bytes before the guess. If that
leaves the line parser where the guess supposed, the fast path's codes stand, and the line parser takes up
again where the fast path stopped. If not, the line parser reads the whole block.
"""

from collections.abc import Callable, Iterator

import numpy as np

from kmerlight.reads.alphabet import START_BYTE
from kmerlight.reads.batch import Batch
from kmerlight.reads.fastx.lines import Line, LineParser
from kmerlight.reads.parser import PADDING, Bytes, InFileOrder, Parser, Workspace

FastPath = Callable[[Bytes, int, int, Bytes, Bytes], tuple[int, int, int]]
"""(data, start, size, codes, spare) -> (where it stopped, codes written, records begun)."""


class FastxParser(Parser):
    def __init__(self, fastq: bool, overlap: int, max_reads: int | None, compiled: bool) -> None:
        super().__init__(overlap, max_reads)
        self._lines = LineParser(fastq, self.max_reads)
        self._fast_path = _fast_path(fastq, compiled)
        self._carried = b""  # the last codes of the record that the last block ended in

    @property
    def done(self) -> bool:
        return self._lines.done

    @property
    def record(self) -> int:
        return self._lines.reads + self._lines.between_records

    def parse(self, space: Workspace, size: int, in_order: InFileOrder) -> Iterator[Batch]:
        lines, block = self._lines, space.block
        start = _guess_record(space.raw, size) if lines.fastq else _guess_line(space.raw, size)
        # No text gives more codes than it has bytes, so those before the guess will fit in front.
        middle = self.overlap + start
        space.data[size : size + PADDING] = ord("\n")
        stop, count, reads = self._fast_path(space.data, start, size, space.codes[middle:], space.spare)

        with in_order:
            if lines.done:
                return
            head = lines.feed(bytes(block[:start]))
            if stop > start and self._confirms(block[start], reads):
                self._skip(reads, block[stop - 1])
            else:
                stop, count = start, 0
            tail = lines.feed(bytes(block[stop:size]))
            repeated = len(self._carried)
            first, last = middle - len(head) - repeated, middle + count + len(tail)
            space.codes[first:middle] = np.frombuffer(self._carried + head, np.uint8)
            space.codes[middle + count : last] = np.frombuffer(tail, np.uint8)
            ending = space.codes[max(first, last - self.overlap) : last].tobytes()
            self._carried = ending[max(ending.rfind(START_BYTE), 0) :]
            reads, new = lines.reads - self.reads, last - first - repeated
            position = self.advance(reads, new)

        if new:
            yield Batch(space.codes[first:last], reads, repeated, position)

    def finish(self) -> Iterator[Batch]:
        self._lines.finish()
        return iter(())

    def _confirms(self, first_byte: int, reads: int) -> bool:
        lines = self._lines
        if lines.done or lines.reads + reads >= lines.max_reads:
            return False
        if lines.fastq:
            return lines.between_records
        if first_byte == ord(">"):
            return lines.line is None
        return lines.expected is Line.SEQUENCE and lines.line is not Line.HEADER

    def _skip(self, reads: int, last_byte: int) -> None:
        """Move the line parser past what the fast path read. In FASTA that may end inside a line."""
        lines = self._lines
        lines.reads += reads
        if not lines.fastq:
            lines.expected = Line.SEQUENCE
            lines.line = Line.SEQUENCE if last_byte > ord(" ") else None


def _fast_path(fastq: bool, compiled: bool) -> FastPath:
    if compiled:
        from kmerlight.reads.fastx import kernels as fastx_kernels

        return fastx_kernels.read_fastq if fastq else fastx_kernels.read_fasta
    from kmerlight.reads.fastx import arrays as fastx_arrays

    return fastx_arrays.read_fastq if fastq else fastx_arrays.read_fasta


def _guess_line(raw: bytearray, size: int) -> int:
    """Return the position after the first line end, or the start of a block that has none."""
    return raw.find(b"\n", 0, size) + 1 or raw.find(b"\r", 0, size) + 1


def _guess_record(raw: bytearray, size: int) -> int:
    """Return the offset of the first line that looks like the header of a FASTQ record.

    It starts with @ and the next line does not, which rules out a quality line that starts with @.
    """
    after_first = _guess_line(raw, size)
    if not after_first:
        return size
    line_end = raw[after_first - 1 : after_first]
    start = raw.find(line_end + b"@", after_first - 1, size) + 1
    if not start:
        return size
    following = raw.find(line_end, start, size) + 1
    return following if following and raw.startswith(b"@", following, size) else start
