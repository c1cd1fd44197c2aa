"""Finding and decoding the BAM records of a block, in numpy."""

import struct

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kmerlight.reads.alignments.sam_arrays import NOT_PRIMARY, REVERSE
from kmerlight.reads.alphabet import BAM_LETTERS, CODES
from kmerlight.reads.batch import BREAK
from kmerlight.reads.parser import Bytes
from kmerlight.reads.runs import take_runs

FIXED = struct.Struct("<I8xB3xHHI12x")
"""A record's fixed part: block_size, l_read_name, n_cigar_op, flag and l_seq."""

_FIXED = np.dtype(
    {
        "names": ["length", "name_size", "operations", "flag", "bases"],
        "formats": ["<u4", "u1", "<u2", "<u2", "<u4"],
        "offsets": [0, 12, 16, 18, 20],
        "itemsize": FIXED.size,
    }
)

_FORWARD = np.frombuffer(BAM_LETTERS.translate(CODES), np.uint8)
_COMPLEMENT = np.where(_FORWARD == BREAK, BREAK, 3 - _FORWARD).astype(np.uint8)
_HIGH, _LOW = np.divmod(np.arange(256), 16)
PAIRS = np.stack((_FORWARD[_HIGH], _FORWARD[_LOW]), axis=1).view(np.uint16).ravel()
"""The two codes of each packed byte, as they lie in memory."""
REVERSE_PAIRS = np.stack((_COMPLEMENT[_LOW], _COMPLEMENT[_HIGH]), axis=1).view(np.uint16).ravel()


def find_records(
    data: Bytes, start: int, size: int, offsets: NDArray[np.int32], wanted: int
) -> tuple[int, int, int]:
    """Put the offsets of up to `wanted` primary records in `offsets`, stopping at any not whole and sound.

    Returns where it stopped, how many records it passed, and how many of those are primary.
    """
    length_at, view, last = struct.Struct("<I").unpack_from, data.data, size - FIXED.size
    chain = []
    while start <= last:
        chain.append(start)
        start += (length_at(view, start)[0] or size) + 4
    starts = np.array(chain, np.intp)
    fixed, sequence_starts = _fixed_parts(data, starts)
    bases, ends = fixed["bases"].astype(np.intp), starts + fixed["length"] + 4
    sound = (fixed["name_size"] > 0) & (sequence_starts + (bases + 1) // 2 + bases <= ends) & (ends <= size)
    records = len(starts) if sound.all() else int(sound.argmin())
    primary = np.flatnonzero(fixed["flag"][:records] & NOT_PRIMARY == 0)[:wanted]
    if len(primary) == wanted:
        records = int(primary[-1]) + 1
    offsets[: len(primary)] = starts[primary]
    return chain[records] if records < len(chain) else start, records, len(primary)


def decode_records(data: Bytes, offsets: NDArray[np.int32], codes: Bytes) -> tuple[int, int]:
    """Write the records' codes, with BREAKs between them. Returns how many codes, and how many bases."""
    fixed, starts = _fixed_parts(data, offsets.astype(np.intp))
    bases = fixed["bases"].astype(np.intp)
    is_reverse = fixed["flag"] & REVERSE > 0
    count = 0
    for chosen, pairs, step in ((~is_reverse, PAIRS, 1), (is_reverse, REVERSE_PAIRS, -1)):
        if not chosen.any():
            continue
        # One byte more on the left of each sequence becomes two BREAKs. So does an odd sequence's padding.
        lengths = (bases[chosen] + 1) // 2 + 1
        packed = take_runs(data, starts[chosen] - 1, lengths)
        ends = np.cumsum(lengths)
        packed[ends - lengths] = 0xFF
        packed[(ends - 1)[bases[chosen] % 2 == 1]] |= 0x0F
        codes[count : count + 2] = BREAK
        count += 2
        pairs.take(packed[::step], out=codes[count : count + 2 * len(packed)].view(np.uint16), mode="wrap")
        count += 2 * len(packed)
    return count, int(bases.sum())


def _fixed_parts(data: Bytes, starts: NDArray[np.intp]) -> tuple[NDArray[np.void], NDArray[np.intp]]:
    """Each record's fixed part, and where its sequence starts."""
    fixed = sliding_window_view(data, FIXED.size)[starts].view(_FIXED).ravel()
    return fixed, starts + FIXED.size + fixed["name_size"] + 4 * fixed["operations"].astype(np.intp)
