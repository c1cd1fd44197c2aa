"""SAM text, with or without a header."""

from collections.abc import Iterator

from kmerlight.reads.alignments.sam_arrays import FLAG_DIGITS, NOT_PRIMARY, REVERSE, read_records
from kmerlight.reads.alphabet import START_BYTE, encode, reverse_complement
from kmerlight.reads.batch import Batch
from kmerlight.reads.faults import COPY_AGAIN, Fault
from kmerlight.reads.limits import MAX_ALIGNMENT_RECORD
from kmerlight.reads.parser import InFileOrder, Parser, Workspace, cut_batches


def too_long() -> Fault:
    return Fault(
        f"it is larger than the limit of {MAX_ALIGNMENT_RECORD >> 20} MiB. "
        "Unless the file is damaged, convert it with `samtools fasta`"
    )


class SamParser(Parser):
    def __init__(self, overlap: int, max_reads: int | None) -> None:
        super().__init__(overlap, max_reads)
        self._records = 0
        self._partial_line = bytearray()
        self._batch_size = 1

    @property
    def record(self) -> int:
        return self._records + 1

    def parse(self, space: Workspace, size: int, in_order: InFileOrder) -> Iterator[Batch]:
        block = space.block
        end = max(space.raw.rfind(b"\n", 0, size), space.raw.rfind(b"\r", 0, size)) + 1
        start = space.raw.find(b"\n", 0, end) + 1
        fast = read_records(space.data[start:end], space.codes, space.spare)
        with in_order:
            self._batch_size = space.block_size
            lines = bytes(block[: start if fast else end]).splitlines()
            if fast and self.reads + len(lines) + fast[2] >= self.max_reads:
                fast, lines = None, bytes(block[:end]).splitlines()
            if lines:
                lines[0] = b"".join((self._partial_line, lines[0]))
                self._partial_line.clear()
            batches = self._read(lines)
            count, records, reads = fast or (0, 0, 0)
            self._records += records
            position = self.advance(reads, count)
            self._partial_line += block[end:size]
            if len(self._partial_line) > MAX_ALIGNMENT_RECORD and not self.done:
                raise too_long()
        yield from batches
        if reads:
            yield Batch(space.codes[:count], reads, 0, position)

    def finish(self) -> Iterator[Batch]:
        return self._read([bytes(self._partial_line)])

    def _read(self, lines: list[bytes]) -> Iterator[Batch]:
        sequences = [b""]
        for line in lines:
            if self.reads + len(sequences) > self.max_reads:
                break
            if line.startswith(b"@") or not line.strip():
                continue
            fields = line.split(b"\t", 11)
            if len(fields) < 11:
                raise Fault(f"it has {len(fields)} of SAM's 11 tab-separated fields. {COPY_AGAIN}")
            flag, letters, quality = fields[1], fields[9], fields[10].rstrip()
            if not (flag.isdigit() and len(flag) <= FLAG_DIGITS):
                raise Fault(f"its FLAG is not a 16-bit number. {COPY_AGAIN}")
            codes = b"" if letters == b"*" else encode(letters)
            if len(quality) != len(codes) and quality != b"*":
                raise Fault(f"its quality is not the same length as its {len(codes):,} bases. {COPY_AGAIN}")
            self._records += 1
            if not int(flag) & NOT_PRIMARY:
                sequences.append(reverse_complement(codes) if int(flag) & REVERSE else codes)
        joined = START_BYTE.join(sequences)
        return cut_batches(
            joined, self.overlap, self._batch_size, self.advance(len(sequences) - 1, len(joined))
        )
