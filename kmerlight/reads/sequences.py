"""Reads that are already in memory."""

from collections.abc import Iterable, Iterator

from kmerlight.errors import UsageError
from kmerlight.reads.alphabet import CODES, REFUSED, START_BYTE
from kmerlight.reads.batch import BREAK, Batch
from kmerlight.reads.parser import cut_batches

_ANY_OTHER_BREAKS = CODES.replace(bytes([REFUSED]), bytes([BREAK]))


def batch_sequences(
    sequences: Iterable[str | bytes], *, overlap: int, batch_size: int = 1 << 20
) -> Iterator[Batch]:
    """Yield batches of at most `batch_size` new codes. No character is refused."""
    if isinstance(sequences, str | bytes):
        raise UsageError("expected many reads, not one string: put it in a list")
    held = [b""]
    size = position = 0
    for sequence in sequences:
        letters = sequence.encode("ascii", "replace") if isinstance(sequence, str) else memoryview(sequence)
        held.append(bytes(letters).translate(_ANY_OTHER_BREAKS))
        size += len(held[-1]) + 1
        if size >= batch_size:
            yield from cut_batches(START_BYTE.join(held), overlap, batch_size, position)
            position += size
            held, size = [b""], 0
    yield from cut_batches(START_BYTE.join(held), overlap, batch_size, position)
