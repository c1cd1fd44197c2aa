"""The letters a sequence may hold, and their codes."""

import numpy as np

from kmerlight.reads.batch import AS_REFERENCE, BREAK, READ_START
from kmerlight.reads.faults import Fault

REFUSED = 255
"""The code of a byte that no nucleotide sequence holds."""

_OWN_CODES = {"A": 0, "C": 1, "G": 2, "T": 3, "U": 3, "=": AS_REFERENCE}
_BREAKS = "NRYSWKMBDHVX.-*"  # IUPAC's ambiguity codes, then masks, gaps and pads


def _code(byte: int) -> int:
    letter = bytes([byte]).upper().decode("latin-1")
    return _OWN_CODES.get(letter, BREAK if letter in _BREAKS else REFUSED)


CODES = bytes(map(_code, range(256)))
"""A table for `bytes.translate`."""

CODE_ARRAY = np.frombuffer(CODES, np.uint8)
START_BYTE = bytes([READ_START])

BAM_LETTERS = b"=ACMGRSVTWYHKDBN"
"""What BAM's four-bit codes stand for (SAM specification, section 4.2.3)."""

_COMPLEMENTS = bytes.maketrans(bytes([0, 1, 2, 3]), bytes([3, 2, 1, 0]))


def encode(letters: bytes) -> bytes:
    """Return the codes of a sequence, which must be one of nucleotides."""
    codes = letters.translate(CODES)
    if REFUSED in codes:
        raise Fault(_explain(letters[codes.index(REFUSED)]))
    return codes


def reverse_complement(codes: bytes) -> bytes:
    return codes.translate(_COMPLEMENTS)[::-1]


def _explain(byte: int) -> str:
    letter = bytes([byte])
    found = f"the sequence holds {chr(byte)!r}" if 32 < byte < 127 else f"the sequence holds byte {byte:#04x}"
    if letter.isalpha():
        return f"{found}, which is no nucleotide. Is this protein? Give DNA or RNA"
    if letter.isdigit():
        return f"{found}, which is no nucleotide. Is this colour space (SOLiD)? Give reads in base space"
    if letter in b">@":
        return f"{found}. A line or a line end is missing, or FASTA and FASTQ were joined. Repair the file"
    return f"{found}, which is no nucleotide. The file is damaged: copy or make it again"
