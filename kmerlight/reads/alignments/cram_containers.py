"""The outline of a CRAM file (CRAM specification, sections 6, 7 and 9), for what htslib does not tell."""

from collections.abc import Iterator

from kmerlight.reads.faults import Fault
from kmerlight.reads.streams.files import Stream

_FILE_DEFINITION = 26
_MAX_HEADER = 1 << 16
_CHUNK = 256 << 10
_MANY_CONTIGS = 0xFFFFFFFE
_END_MARK = int.from_bytes(b"EOF")


class Containers:
    """Passes a CRAM's bytes on unchanged, and notes what its containers' headers say."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._version = tuple(stream.peek(6)[4:])
        if self._version[0] not in (2, 3):
            raise Fault(f"CRAM version {self._version[0]} is not read. Convert it with `samtools view`")
        self.any_spans_contigs = False
        self.truncated = False
        self.records = 0

    def chunks(self) -> Iterator[bytes]:
        yield self._stream.read(_FILE_DEFINITION)
        at_end = False
        while head := self._stream.peek(_MAX_HEADER):
            size, contig, start, records = self._read_header(head)
            self.records += records
            self.any_spans_contigs |= contig == _MANY_CONTIGS
            while size and (chunk := self._stream.read(min(size, _CHUNK))):
                size -= len(chunk)
                yield chunk
            at_end = not size and (self._version < (2, 1) or (contig >= 1 << 31 and start == _END_MARK))
        self.truncated = not at_end

    def _read_header(self, head: bytes) -> tuple[int, int, int, int]:
        """The whole container's size, its contig, its start there, and its number of records."""
        contig, position = _number(head, 4)
        start, position = _number(head, position)
        _, position = _number(head, position)  # the span
        records, position = _number(head, position)
        # Then the records before it, its bases and its blocks.
        for longest in (9 if self._version >= (3,) else 5, 9, 5):
            _, position = _number(head, position, longest)
        landmarks, position = _number(head, position)
        for _ in range(min(landmarks, len(head))):
            _, position = _number(head, position)
        end = position + int.from_bytes(head[:4], "little")
        if self._version >= (3,):
            return end + 4, contig, start, records  # with the header's checksum
        # In version 2, htslib may state less for the first container than its one block takes.
        _, position = _number(head, position + 2)
        block_size, position = _number(head, position)
        return max(end, _number(head, position)[1] + block_size), contig, start, records


def _number(data: bytes, position: int, longest: int = 5) -> tuple[int, int]:
    """An ITF-8 number, unsigned, and where it ends. Of LTF-8, up to 9 bytes long, only the end is right."""
    first = data[position] if position < len(data) else 0
    size = min(9 - (first ^ 0xFF).bit_length(), longest)
    value = int.from_bytes(data[position : position + size])
    if size == 5:
        return (value >> 4 & 0xFFFFFFF0) | (value & 0x0F), position + size
    return value & ((1 << 7 * size) - 1), position + size
