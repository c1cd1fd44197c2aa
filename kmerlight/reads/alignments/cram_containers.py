"""The outline of a CRAM file (CRAM specification, sections 6 to 9), for what htslib does not tell."""

from collections.abc import Iterator

from kmerlight.reads.faults import Fault
from kmerlight.reads.streams.files import Stream

_FILE_DEFINITION = 26
_MAX_HEADER = 1 << 16
_CHUNK = 256 << 10
_MANY_CONTIGS = 0xFFFFFFFE
_RAW_COMPRESSION_HEADER = b"\0\1"  # a block's method and content type
_END_MARK = int.from_bytes(b"EOF")


class Containers:
    """Passes a CRAM's bytes on unchanged, and notes what its containers' headers say."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._version = tuple(stream.peek(6)[4:])
        if self._version[0] not in (2, 3):
            raise Fault(f"CRAM version {self._version[0]} is not read. Convert it with `samtools view`")
        self.needs_reference: bool | None = None  # unknown before the first container of records
        self.unchecked = False  # whether a container needs a reference that htslib will not check
        self.truncated = False
        self.records = 0

    def chunks(self) -> Iterator[bytes]:
        yield self._stream.read(_FILE_DEFINITION)
        at_end = False
        while head := self._stream.peek(_MAX_HEADER):
            size, contig, start, records, first_block = self._read_header(head)
            if records:
                self.records += records
                self.needs_reference = _needs_reference(head, first_block)
                self.unchecked |= self.needs_reference and contig == _MANY_CONTIGS
            while size and (chunk := self._stream.read(min(size, _CHUNK))):
                size -= len(chunk)
                yield chunk
            at_end = not size and (self._version < (2, 1) or (contig >= 1 << 31 and start == _END_MARK))
        self.truncated = not at_end

    def _read_header(self, head: bytes) -> tuple[int, int, int, int, int]:
        """Return the container's size, contig, start on it, number of records, and first block's offset."""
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
            return end + 4, contig, start, records, position + 4  # with the header's checksum
        # In version 2, htslib may state less for the first container than its one block takes.
        first_block = position
        _, position = _number(head, position + 2)
        block_size, position = _number(head, position)
        return max(end, _number(head, position)[1] + block_size), contig, start, records, first_block


def _needs_reference(head: bytes, position: int) -> bool:
    """Return the RR flag of the header at `position`. It is off if the reference is embedded or unused."""
    if head[position : position + 2] != _RAW_COMPRESSION_HEADER:
        return True
    position += 2
    for _ in range(5):  # the block's id and two sizes, then its preservation map's size and entries
        entries, position = _number(head, position)
    for _ in range(min(entries, len(head))):
        key, position = head[position : position + 2], position + 2
        if key == b"RR":
            return head[position : position + 1] != b"\0"
        size, position = _number(head, position) if key == b"TD" else (5 if key == b"SM" else 1, position)
        position += size
    return True


def _number(data: bytes, position: int, longest: int = 5) -> tuple[int, int]:
    """Return an ITF-8 number, unsigned, and where it ends.

    Of LTF-8, up to 9 bytes long, only the end is right.
    """
    first = data[position] if position < len(data) else 0
    size = min(9 - (first ^ 0xFF).bit_length(), longest)
    value = int.from_bytes(data[position : position + size])
    if size == 5:
        return (value >> 4 & 0xFFFFFFF0) | (value & 0x0F), position + size
    return value & ((1 << 7 * size) - 1), position + size
