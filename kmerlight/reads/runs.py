"""Gathering and encoding many runs of a block's bytes at once, in numpy."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kmerlight.reads.alphabet import CODES, REFUSED
from kmerlight.reads.batch import READ_START
from kmerlight.reads.parser import Bytes

Offsets = NDArray[np.intp]


def take_runs(data: Bytes, starts: Offsets, lengths: Offsets) -> Bytes:
    """Return a new array of data[start : start + length] for each run.

    Runs are in order and do not overlap.
    """
    if (lengths == lengths[0]).all():
        return sliding_window_view(data, int(lengths[0]))[starts].ravel()
    edges = np.empty(2 * len(starts) + 1, np.intp)
    edges[0], edges[1::2], edges[2::2] = 0, starts, starts + lengths
    wanted = np.zeros(2 * len(starts), np.bool_)
    wanted[1::2] = True
    return data[: edges[-1]][np.repeat(wanted, np.diff(edges))]


def encode_runs(
    data: Bytes,
    starts: Offsets,
    lengths: Offsets,
    opens_record: NDArray[np.bool_] | slice,
    codes: Bytes,
    spare: Bytes,
) -> int | None:
    """Write the runs' codes, and return how many; or None if a letter is refused.

    The first byte of each run that `opens_record` selects becomes READ_START, whatever it is.
    """
    letters = take_runs(data, starts, lengths)
    marks = (np.cumsum(lengths) - lengths)[opens_record]
    letters[marks] = ord("A")
    if not _encode(letters, codes, spare):
        return None
    codes[marks] = READ_START
    return len(letters)


def _encode(letters: Bytes, codes: Bytes, spare: Bytes) -> bool:
    """Return whether all the letters are allowed.

    Arithmetic on bytes is several times faster than a table.
    """
    codes, spare = codes[: len(letters)], spare[: len(letters)]
    upper, flags = codes, spare.view(np.bool_)
    np.bitwise_and(letters, 0xDF, out=upper)
    other = upper != ord("A")
    for base in b"CGT":
        other &= np.not_equal(upper, base, out=flags)
    # Bits 1 and 2 of A, C, G and T are 00, 01, 11 and 10: a Gray code.
    np.right_shift(letters, 1, out=codes)
    codes ^= np.right_shift(letters, 2, out=spare)
    codes &= 3
    if not other.any():
        return True
    looked_up = letters[other].tobytes().translate(CODES)
    codes[other] = np.frombuffer(looked_up, np.uint8)
    return REFUSED not in looked_up
