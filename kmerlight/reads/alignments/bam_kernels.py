"""Compiled twins of the functions in `bam_arrays`."""

import numpy as np
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel
from kmerlight.reads.alignments.bam_arrays import FIXED, PAIRS, REVERSE_PAIRS
from kmerlight.reads.alignments.sam_arrays import NOT_PRIMARY, REVERSE
from kmerlight.reads.batch import BREAK
from kmerlight.reads.parser import Bytes

_FIXED_SIZE = FIXED.size
_NAME_SIZE, _OPERATIONS, _FLAG, _BASES = 12, 16, 18, 20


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
) -> tuple[int, int, int]:
    records = reads = 0
    while start + _FIXED_SIZE <= size and reads < wanted:
        end = start + 4 + _uint32(data, start)
        bases = _uint32(data, start + _BASES)
        quality_end = _sequence_start(data, start) + (bases + 1) // 2 + bases
        if not (data[start + _NAME_SIZE] and quality_end <= end <= size):
            break
        if not _uint16(data, start + _FLAG) & NOT_PRIMARY:
            offsets[reads] = start
            reads += 1
        records += 1
        start = end
    return start, records, reads


@kernel
def decode_records(data: Bytes, offsets: NDArray[np.int32], codes: Bytes) -> tuple[int, int]:
    pairs = codes[: len(codes) // 2 * 2].view(np.uint16)
    count = total = 0  # `count` is in pairs of codes
    for offset in offsets:
        record = np.int64(offset)
        start, bases = _sequence_start(data, record), _uint32(data, record + _BASES)
        length = (bases + 1) // 2
        pairs[count] = PAIRS[0xFF]
        count += 1
        if _uint16(data, record + _FLAG) & REVERSE:
            for index in range(length):
                pairs[np.uint64(count + index)] = REVERSE_PAIRS[data[np.uint64(start + length - 1 - index)]]
            padding = 2 * count
        else:
            for index in range(length):
                pairs[np.uint64(count + index)] = PAIRS[data[np.uint64(start + index)]]
            padding = 2 * count + bases
        if bases % 2:
            codes[padding] = BREAK
        count += length
        total += bases
    return 2 * count, total
