"""What the parsers of all formats have in common."""

from collections.abc import Iterator
from contextlib import AbstractContextManager

import numpy as np
from numpy.typing import NDArray

from kmerlight.reads.batch import READ_START, Batch

Bytes = NDArray[np.uint8]
InFileOrder = AbstractContextManager[None]
"""A critical section that a file's blocks enter one at a time, in their order."""

PADDING = 64
"""Spare bytes after a block and its codes, for vector loads and stores that run past the end."""


class Workspace:
    """One worker's buffers. They are used again for each block, so that no page is faulted twice."""

    def __init__(self, block_size: int, overlap: int) -> None:
        # Once glibc has freed one large array it keeps freed memory, which halves the numpy paths' time.
        np.empty(8 * block_size, np.uint8)
        self.block_size = block_size
        self.raw = bytearray(block_size + PADDING)
        self.data: Bytes = np.frombuffer(self.raw, np.uint8)
        self.codes: Bytes = np.empty(overlap + block_size + PADDING, np.uint8)
        self.spare: Bytes = np.empty(block_size + PADDING, np.uint8)

    @property
    def block(self) -> memoryview:
        return memoryview(self.raw)[: self.block_size]


class Parser:
    """Turns one file's blocks into batches. Many workers use it at once, each with its own block."""

    def __init__(self, overlap: int, max_reads: int | None) -> None:
        self.overlap = overlap
        self.max_reads = float("inf") if max_reads is None else max_reads
        self.reads = 0
        self.position = 0  # the codes so far

    @property
    def done(self) -> bool:
        """Whether all the reads that were asked for have been parsed."""
        return self.reads >= self.max_reads

    @property
    def record(self) -> int:
        """The number of the record being parsed, from 1."""
        raise NotImplementedError

    def parse(self, space: Workspace, size: int, in_order: InFileOrder) -> Iterator[Batch]:
        """Yield the batches of the block in `space`. The parser's state is touched only inside `in_order`."""
        raise NotImplementedError

    def finish(self) -> Iterator[Batch]:
        """Whatever the end of the file completes."""
        raise NotImplementedError

    def advance(self, reads: int, codes: int) -> int:
        """Count a stretch of the file, and return its position."""
        self.reads += reads
        self.position += codes
        return self.position - codes


def cut_batches(codes: bytes, overlap: int, size: int, position: int) -> Iterator[Batch]:
    """Whole reads, however long, as batches of at most `size` new codes."""
    array = np.frombuffer(codes, np.uint8)
    for start in range(0, len(array), size):
        repeated, reads = min(start, overlap), codes.count(READ_START, start, start + size)
        yield Batch(array[start - repeated : start + size].copy(), reads, repeated, position + start)
