"""BAM, once inflated, in blocks (SAM specification, section 4.2). This parser needs numba.

Only finding where each record starts has to be done in the file's order. Decoding them does not.
"""

import struct
from collections.abc import Generator, Iterator

import numpy as np

from kmerlight.reads.alignments.bam_kernels import decode_records, find_records
from kmerlight.reads.alignments.sam import too_long
from kmerlight.reads.alignments.sam_arrays import NOT_PRIMARY
from kmerlight.reads.batch import Batch
from kmerlight.reads.faults import COPY_AGAIN, Fault
from kmerlight.reads.limits import MAX_ALIGNMENT_RECORD
from kmerlight.reads.parser import PADDING, InFileOrder, Parser, Workspace, cut_batches

MAGIC = b"BAM\x01"
FIXED = struct.Struct("<I8xB3xHHI12x")
"""A record's fixed part: block_size, l_read_name, n_cigar_op, flag and l_seq."""


class BamParser(Parser):
    def __init__(self, overlap: int, max_reads: int | None) -> None:
        super().__init__(overlap, max_reads)
        self._records = 0
        self._header: Generator[int, int] | None = _header_skips()
        self._to_skip = next(self._header)
        self._held = bytearray()  # the start of a record, or of a header field, that a block ended in

    @property
    def record(self) -> int:
        return self._records + 1

    def parse(self, space: Workspace, size: int, in_order: InFileOrder) -> Iterator[Batch]:
        block = space.block[:size]
        offsets = space.spare[: len(space.spare) // 4 * 4].view(np.int32)
        with in_order:
            start, straddler = self._complete_held(block, self._pass_header(block))
            head = b"" if straddler is None else _decode_one(straddler)
            position = self.advance(len(head[:1]), len(head))
            reads = count = 0
            if start < size and not self.done:
                wanted = int(min(self.max_reads - self.reads, size))
                stop, records, reads, count = find_records(space.data, start, size, offsets, wanted)
                self._records += records
                self.advance(reads, count)
                # What is left is an incomplete record, or a broken one that this refuses.
                self._complete_held(block, stop)

        if len(head) + count > space.block_size:
            yield from cut_batches(head, self.overlap, space.block_size, position)
            position, head = position + len(head), b""
        if head or reads:
            space.codes[: len(head)] = np.frombuffer(head, np.uint8)
            decode_records(space.data, offsets[:reads], space.codes[len(head) :])
            yield Batch(space.codes[: len(head) + count], reads + bool(head), 0, position)

    def finish(self) -> Iterator[Batch]:
        if self._header or self._held:
            raise Fault(
                f"the file is truncated inside {'its header' if self._header else 'it'}. {COPY_AGAIN}"
            )
        return iter(())

    def _pass_header(self, block: memoryview) -> int:
        """Return where in the block the header ends. None of it is kept."""
        position = 0
        while self._header and position < len(block):
            skipped = min(self._to_skip, len(block) - position)
            self._to_skip -= skipped
            position = self._hold(block, position + skipped, 4)
            if len(self._held) == 4:
                try:
                    self._to_skip = self._header.send(int.from_bytes(self._held, "little"))
                except StopIteration:
                    self._header = None
                self._held.clear()
        return position

    def _complete_held(self, block: memoryview, position: int) -> tuple[int, bytearray | None]:
        """Take one record's bytes. Return where they end, and the record if it is whole and counts."""
        if self._header or self.done:
            return len(block), None
        position = self._hold(block, position, FIXED.size)
        if len(self._held) < FIXED.size:
            return position, None
        length, name_size, operations, flag, bases = FIXED.unpack_from(self._held)
        if not name_size or length + 4 < FIXED.size + name_size + 4 * operations + (bases + 1) // 2 + bases:
            raise Fault(f"its fields do not fit its stated size: the BAM data is corrupt. {COPY_AGAIN}")
        if length > MAX_ALIGNMENT_RECORD:
            raise too_long()
        position = self._hold(block, position, length + 4)
        if len(self._held) < length + 4:
            return position, None
        record, self._held = self._held, bytearray()
        self._records += 1
        return position, None if flag & NOT_PRIMARY else record

    def _hold(self, block: memoryview, position: int, size: int) -> int:
        taken = block[position : position + max(size - len(self._held), 0)]
        self._held += taken
        return position + len(taken)


def _header_skips() -> Generator[int, int]:
    """Yields how many bytes lie before the header's next four-byte number, and is sent that number."""
    text_size = yield len(MAGIC)
    references = yield text_size
    for _ in range(references):
        name_size = yield 0
        if not name_size:
            raise Fault(f"a reference in the header has no name: the BAM data is corrupt. {COPY_AGAIN}")
        yield name_size


def _decode_one(record: bytearray) -> bytes:
    bases = FIXED.unpack_from(record)[-1]
    codes = np.empty(1 + bases + PADDING, np.uint8)
    decode_records(np.frombuffer(record, np.uint8), np.zeros(1, np.int32), codes)
    return codes[: 1 + bases].tobytes()
