"""Compiled fast paths for FASTA and FASTQ. Each stops before the first thing it is unsure of.

The bytes after a block are line feeds, which end every search.
"""

from kmerlight.jit import inline, kernel
from kmerlight.reads.alphabet import CODE_ARRAY, REFUSED
from kmerlight.reads.batch import READ_START
from kmerlight.reads.parser import Bytes
from kmerlight.reads.simd import WIDTH, before_blank_or_control, before_line_end, encode_common

_LF, _CR, _TAB, _SPACE, _AT, _PLUS, _GREATER = b"\n\r\t @+>"


@inline
def _line_end(data: Bytes, position: int) -> int:
    while True:
        run = before_line_end(data, position)
        if run < WIDTH:
            return position + run
        position += WIDTH


@inline
def _quality_end(data: Bytes, position: int) -> int:
    while True:
        run = before_blank_or_control(data, position)
        if run < WIDTH:
            return position + run
        position += WIDTH


@inline
def _next_line(data: Bytes, position: int, size: int) -> int:
    """Return the position after the white space at `position`, or -1 unless a line ends in it."""
    if position < size and data[position] == _LF and data[position + 1] > _SPACE:
        return position + 1
    ended = False
    while position < size:
        byte = data[position]
        if byte == _LF or byte == _CR:  # noqa: SIM109
            ended = True
        elif byte != _SPACE and byte != _TAB:
            break
        position += 1
    return position if ended else -1


@inline
def _encode_letters(data: Bytes, position: int, codes: Bytes, count: int) -> int:
    """Write the codes of the letters from `position` on at codes[count], and return how many there are."""
    length = 0
    while True:
        run = encode_common(data, position + length, codes, count + length)
        if run == WIDTH:
            length += WIDTH
            continue
        length += run
        code = CODE_ARRAY[data[position + length]]
        if code == REFUSED:
            return length
        codes[count + length] = code
        length += 1


@kernel
def read_fastq(data: Bytes, start: int, size: int, codes: Bytes, spare: Bytes) -> tuple[int, int, int]:
    """Parse whole records, wrapped or not."""
    count = reads = 0
    while start < size and data[start] == _AT:
        codes[count] = READ_START
        position = _next_line(data, _line_end(data, start), size)
        bases = 0
        while 0 <= position < size and data[position] != _PLUS:
            length = _encode_letters(data, position, codes, count + 1 + bases)
            bases += length
            position = _next_line(data, position + length, size)
        if not 0 <= position < size:
            break
        position = _next_line(
            data, position + 1 if data[position + 1] == _LF else _line_end(data, position), size
        )
        qualities = 0
        while 0 <= position < size and qualities < bases:
            end = _quality_end(data, position)
            qualities += end - position
            position = _next_line(data, end, size)
        if position < 0 or qualities != bases:
            break
        start = position
        count += 1 + bases
        reads += 1
    return start, count, reads


@kernel
def read_fasta(data: Bytes, start: int, size: int, codes: Bytes, spare: Bytes) -> tuple[int, int, int]:
    """Parse whole header lines, and sequence up to any letter."""
    count = reads = 0
    while start < size:
        if data[start] == _GREATER:
            position = _next_line(data, _line_end(data, start), size)
            if position < 0:
                break
            codes[count] = READ_START
            count += 1
            reads += 1
        else:
            length = _encode_letters(data, start, codes, count)
            count += length
            start += length
            position = _next_line(data, start, size)
            if position < 0:
                break
        start = position
    return start, count, reads
