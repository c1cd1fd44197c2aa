"""Simulated sequences as files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.simulation.reads import Codes, letters

Sequences = Codes | Sequence[Codes]  # rows of one length, or a list of any lengths


def as_text(rows: Codes, fastq: bool = False) -> bytes:
    """FASTA or FASTQ records of one length."""
    rows = np.atleast_2d(rows)
    length = rows.shape[1]
    record = b"@r\n%s\n+\n%s\n" % (b"N" * length, b"I" * length) if fastq else b">r\n%s\n" % (b"N" * length)
    text = np.tile(np.frombuffer(record, np.uint8), (len(rows), 1))
    text[:, 3 : 3 + length] = np.frombuffer(b"ACGT", np.uint8)[rows]
    return text.tobytes()


def write_sequences(path: Path, sequences: Sequences) -> Path:
    """As FASTQ for .fq, as hifiasm's graph for .gfa, and else as FASTA."""
    parts = [sequences] if isinstance(sequences, np.ndarray) else sequences
    if path.suffix == ".gfa":
        path.write_text("".join(f"S\tptg{number}\t{letters(part)}\n" for number, part in enumerate(parts, 1)))
    else:
        path.write_bytes(b"".join(as_text(part, path.suffix == ".fq") for part in parts))
    return path
