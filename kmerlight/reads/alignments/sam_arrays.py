"""A fast path for SAM in numpy."""

import numpy as np

from kmerlight.reads.batch import BREAK
from kmerlight.reads.parser import Bytes
from kmerlight.reads.runs import Offsets, encode_runs, take_runs

REVERSE = 0x10
NOT_PRIMARY = 0x100 | 0x800
"""The flags of secondary and supplementary records, which repeat a read."""

FLAG_DIGITS = 5
_TAB, _LF, _CR, _SPACE, _STAR = b"\t\n\r *"


def read_records(text: Bytes, codes: Bytes, spare: Bytes) -> tuple[int, int, int] | None:
    """Decode whole, sound lines. Return the number of codes written, of records, and of reads among them."""
    marks = np.flatnonzero(np.less_equal(text, _CR, out=spare[: len(text)].view(np.bool_)))
    is_end = text[marks] == _LF
    if not is_end.any() or not is_end[-1] or not (is_end | (text[marks] == _TAB)).all():
        return None
    last_marks = np.flatnonzero(is_end)
    first_marks = np.concatenate(([0], last_marks[:-1] + 1))
    line_starts = np.concatenate(([0], marks[last_marks[:-1]] + 1))
    if (last_marks - first_marks < 10).any() or (text[line_starts] == ord("@")).any():
        return None
    # Field n, from 0, ends at the line's mark n.
    flags = _numbers(text, marks[first_marks] + 1, marks[first_marks + 1])
    before, between, after = (marks[first_marks + field] for field in (8, 9, 10))
    lengths = np.where((between - before == 2) & (text[between - 1] == _STAR), 0, between - before - 1)
    no_quality = (after - between == 2) & (text[after - 1] == _STAR)
    if (
        flags is None
        or not (no_quality | (after - between - 1 == lengths)).all()
        or (text[after - 1] == _SPACE).any()
    ):
        return None

    # Each sequence is taken with the tab before it, which becomes its READ_START.
    primary = flags & NOT_PRIMARY == 0
    for chosen in (~primary, primary):  # records that do not count are checked, then written over
        size: int | None = 0
        if chosen.any():
            size = encode_runs(text, before[chosen], lengths[chosen] + 1, slice(None), codes, spare)
        if size is None:
            return None
    lengths, reverse = lengths[primary], flags[primary] & REVERSE > 0
    if reverse.any():
        _reverse_complement(codes, np.cumsum(lengths + 1)[reverse], lengths[reverse])
    return size or 0, len(flags), len(lengths)


def _reverse_complement(codes: Bytes, stops: Offsets, lengths: Offsets) -> None:
    """Turn each of these reads around, in place."""
    letters = take_runs(codes, stops - lengths, lengths)
    letters ^= (letters < BREAK) * np.uint8(3)
    firsts = np.cumsum(lengths) - lengths
    codes[np.repeat(stops - 1 + firsts, lengths) - np.arange(len(letters))] = letters


def _numbers(text: Bytes, starts: Offsets, ends: Offsets) -> Offsets | None:
    lengths = ends - starts
    if lengths.min() < 1 or lengths.max() > FLAG_DIGITS:
        return None
    values = np.zeros_like(lengths)
    for place in range(lengths.max()):
        digits = np.where(place < lengths, text[ends - 1 - place] - np.uint8(ord("0")), 0).astype(np.intp)
        if digits.max() > 9:
            return None
        values += digits * 10**place
    return values
