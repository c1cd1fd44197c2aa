"""Fast paths for FASTA and FASTQ in numpy. Each reads all the whole lines of a block, or declines it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kmerlight.reads.alphabet import CODE_ARRAY, REFUSED
from kmerlight.reads.batch import BREAK
from kmerlight.reads.parser import Bytes

Offsets = NDArray[np.intp]

_LF, _CR, _SPACE = b"\n\r "


def read_fastq(data: Bytes, start: int, size: int, codes: Bytes, spare: Bytes) -> tuple[int, int, int]:
    """Records of four lines."""
    declined = start, 0, 0
    text = data[start:size]
    starts, ends, gaps = _lines(text, spare)
    reads = len(ends) // 4
    if not reads:
        return declined
    stop = int(starts[4 * reads])
    gaps = gaps[gaps < stop]
    starts, ends = starts[: 4 * reads], ends[: 4 * reads]
    lengths = ends[1::4] - starts[1::4]
    if not (
        (text[starts[0::4]] == ord("@")).all()
        and (text[starts[2::4]] == ord("+")).all()
        and np.array_equal(lengths, ends[3::4] - starts[3::4])
        and not (np.searchsorted(ends, gaps) & 1).any()
        and not (text[gaps] == _CR).any()
    ):
        return declined
    # Each sequence is taken with the line end before it, which becomes its BREAK.
    letters = take_runs(text, starts[1::4] - 1, lengths + 1)
    letters[np.cumsum(lengths + 1) - lengths - 1] = ord("A")
    if not _encode(letters, codes, spare):
        return declined
    codes[np.cumsum(lengths + 1) - lengths - 1] = BREAK
    return start + stop, len(letters), reads


def read_fasta(data: Bytes, start: int, size: int, codes: Bytes, spare: Bytes) -> tuple[int, int, int]:
    """Lines of any length, and the start of one more unless it is a header."""
    declined = start, 0, 0
    text = data[start:size]
    starts, ends, gaps = _lines(text, spare)
    last = int(starts[-1])
    if last < len(text) and text[last] != ord(">") and not (gaps >= last).any():
        ends = np.append(ends, len(text))
    else:
        text, starts, gaps = text[:last], starts[:-1], gaps[gaps < last]
    if not len(text):
        return declined
    is_header = text[starts] == ord(">")
    if (text[gaps] == _CR).any() or not is_header[np.searchsorted(ends, gaps)].all():
        return declined
    # Of a header only the > is taken, and becomes the BREAK.
    lengths = np.where(is_header, 1, ends - starts)
    letters = take_runs(text, starts, lengths)
    breaks = (np.cumsum(lengths) - 1)[is_header]
    letters[breaks] = ord("A")
    if not _encode(letters, codes, spare):
        return declined
    codes[breaks] = BREAK
    return start + len(text), len(letters), len(breaks)


def take_runs(data: Bytes, starts: Offsets, lengths: Offsets) -> Bytes:
    """A new array of data[start : start + length] for each run. Runs are in order and do not overlap."""
    if (lengths == lengths[0]).all():
        return sliding_window_view(data, int(lengths[0]))[starts].ravel()
    edges = np.empty(2 * len(starts) + 1, np.intp)
    edges[0], edges[1::2], edges[2::2] = 0, starts, starts + lengths
    wanted = np.zeros(2 * len(starts), np.bool_)
    wanted[1::2] = True
    return data[: edges[-1]][np.repeat(wanted, np.diff(edges))]


def _lines(text: Bytes, spare: Bytes) -> tuple[Offsets, Offsets, Offsets]:
    """Where the n whole lines and the rest start (n + 1), where the lines end (n), and other bytes to 32."""
    low = np.flatnonzero(np.less_equal(text, _SPACE, out=spare[: len(text)].view(np.bool_)))
    found = text[low]
    is_end = found == _LF
    if not is_end.any():
        is_end = found == _CR
    ends = low[is_end]
    starts = np.concatenate(([0], ends + 1))
    if len(ends) == len(low):
        return starts, ends, low[:0]
    is_crlf = np.zeros_like(is_end)
    is_crlf[:-1] = (found[:-1] == _CR) & (found[1:] == _LF) & (np.diff(low) == 1)
    return starts, ends - np.roll(is_crlf, 1)[is_end], low[~(is_end | is_crlf)]


def _encode(letters: Bytes, codes: Bytes, spare: Bytes) -> bool:
    """Whether all the letters are allowed. Arithmetic on bytes is several times faster than a table."""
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
    looked_up = CODE_ARRAY.take(letters[other])
    codes[other] = looked_up
    return bool(looked_up.max() != REFUSED)
