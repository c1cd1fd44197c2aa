"""Compiled: finding and decoding the BAM records of a block."""

import numpy as np
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel
from kmerlight.reads.alignments.sam_arrays import NOT_PRIMARY, REVERSE
from kmerlight.reads.alphabet import BAM_LETTERS, CODES
from kmerlight.reads.batch import BREAK, READ_START
from kmerlight.reads.parser import Bytes
from kmerlight.reads.simd import store_pair

_NAME_SIZE, _OPERATIONS, _FLAG, _BASES, _FIXED_SIZE = 12, 16, 18, 20, 36  # offsets in a record

_FORWARD = np.frombuffer(BAM_LETTERS.translate(CODES), np.uint8)
_COMPLEMENT = np.where(_FORWARD < BREAK, _FORWARD ^ 3, _FORWARD)
_HIGH, _LOW = np.divmod(np.arange(256), 16)
# The two codes of each packed byte, as they lie in memory.
_PAIRS = np.stack((_FORWARD[_HIGH], _FORWARD[_LOW]), axis=1).view(np.uint16).ravel()
_REVERSE_PAIRS = np.stack((_COMPLEMENT[_LOW], _COMPLEMENT[_HIGH]), axis=1).view(np.uint16).ravel()


@inline
def _uint16(data: Bytes, at: int) -> int:
    return np.int64(data[np.uint64(at)]) | np.int64(data[np.uint64(at + 1)]) << 8  # type: ignore[return-value]


@inline
def _uint32(data: Bytes, at: int) -> int:
    return _uint16(data, at) | _uint16(data, at + 2) << 16


@inline
def _sequence_start(data: Bytes, record: int) -> int:
    return record + _FIXED_SIZE + data[record + _NAME_SIZE] + 4 * _uint16(data, record + _OPERATIONS)


@kernel
def find_records(
    data: Bytes, start: int, size: int, offsets: NDArray[np.int32], wanted: int
) -> tuple[int, int, int, int]:
    """Put the offsets of up to `wanted` primary records in `offsets`, stopping at any not whole and sound.

    Returns where it stopped, how many records it passed, how many of those are primary, and their codes.
    """
    records = reads = count = 0
    while start + _FIXED_SIZE <= size and reads < wanted:
        end = start + 4 + _uint32(data, start)
        bases = _uint32(data, start + _BASES)
        quality_end = _sequence_start(data, start) + (bases + 1) // 2 + bases
        if not (data[start + _NAME_SIZE] and quality_end <= end <= size):
            break
        if not _uint16(data, start + _FLAG) & NOT_PRIMARY:
            offsets[reads] = start
            reads += 1
            count += 1 + bases
        records += 1
        start = end
    return start, records, reads, count


@kernel
def decode_records(data: Bytes, offsets: NDArray[np.int32], codes: Bytes) -> None:
    """Decode the records' sequences. An odd one's padding falls on a READ_START, which is written later."""
    count = 0
    for number in range(len(offsets)):
        record = np.int64(offsets[number])
        start, bases = _sequence_start(data, record), _uint32(data, record + _BASES)
        length = (bases + 1) // 2
        if _uint16(data, record + _FLAG) & REVERSE:
            for index in range(length):
                store_pair(
                    codes, count + bases - 1 - 2 * index, _REVERSE_PAIRS[data[np.uint64(start + index)]]
                )
        else:
            for index in range(length):
                store_pair(codes, count + 1 + 2 * index, _PAIRS[data[np.uint64(start + index)]])
        codes[count] = READ_START
        count += 1 + bases
