"""Reads that are already in memory."""

from collections.abc import Iterable, Iterator

from kmerlight.errors import UsageError
from kmerlight.reads.alphabet import BREAK_BYTE, CODES, REFUSED
from kmerlight.reads.batch import Batch
from kmerlight.reads.parser import cut_batches

_ANY_OTHER_BREAKS = CODES.replace(bytes([REFUSED]), BREAK_BYTE)


def batch_sequences(
    sequences: Iterable[str | bytes], *, overlap: int, batch_size: int = 1 << 20
) -> Iterator[Batch]:
    """Batches of at most `batch_size` new codes. Every character but A, C, G, T and U is a BREAK."""
    if isinstance(sequences, str | bytes):
        raise UsageError("expected many reads, not one string: put it in a list")
    held: list[bytes] = []
    size = 0
    for sequence in sequences:
        held.append(sequence.encode("ascii", "replace") if isinstance(sequence, str) else sequence)
        size += len(sequence) + 1
        if size >= batch_size:
            yield from _batches(held, overlap, batch_size)
            held, size = [], 0
    yield from _batches(held, overlap, batch_size)


def _batches(sequences: list[bytes], overlap: int, batch_size: int) -> Iterator[Batch]:
    codes = b"N".join([b"", *sequences]).translate(_ANY_OTHER_BREAKS)
    return cut_batches(codes, len(sequences), len(codes) - len(sequences), overlap, batch_size)
