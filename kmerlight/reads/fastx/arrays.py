"""Fast paths for FASTA and FASTQ in numpy. Each reads all the whole lines of a block, or declines it."""

import numpy as np

from kmerlight.reads.parser import Bytes
from kmerlight.reads.runs import Offsets, encode_runs

_LF, _CR, _SPACE = b"\n\r "


def read_fastq(data: Bytes, start: int, size: int, codes: Bytes, spare: Bytes) -> tuple[int, int, int]:
    """Parse records of four lines."""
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
    # Each sequence is taken with the line end before it, which becomes its READ_START.
    count = encode_runs(text, starts[1::4] - 1, lengths + 1, slice(None), codes, spare)
    return declined if count is None else (start + stop, count, reads)


def read_fasta(data: Bytes, start: int, size: int, codes: Bytes, spare: Bytes) -> tuple[int, int, int]:
    """Parse lines of any length, and the start of one more unless it is a header."""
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
    # Of a header only the > is taken, and becomes the READ_START.
    count = encode_runs(text, starts, np.where(is_header, 1, ends - starts), is_header, codes, spare)
    return declined if count is None else (start + len(text), count, int(is_header.sum()))


def _lines(text: Bytes, spare: Bytes) -> tuple[Offsets, Offsets, Offsets]:
    """Return the offsets of the starts of lines, of their ends, and of other spaces and control bytes.

    There is one more start than ends, for the text after the last whole line.
    """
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
