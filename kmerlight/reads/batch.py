"""The form in which bases reach the sketch."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

# No k-mer spans any of these codes. They share BREAK's bit, which no base has.
BREAK = 4  # a letter other than A, C, G, T and U
READ_START = 5  # stands before each read
AS_REFERENCE = 6  # SAM's `=`, a base that only the alignment's reference could tell


@dataclass(frozen=True)
class Batch:
    """A stretch of one file's reads, in their order, with A, C, G, T as 0, 1, 2, 3.

    A read too long for one batch goes on in the next, which starts by repeating `overlap` codes. K-mers that
    lie wholly inside those were counted with the earlier batch. The new codes of a file's batches, put in the
    order of `position`, depend on its reads alone.
    """

    codes: NDArray[np.uint8]  # (n,), contiguous and writable
    reads: int  # that start among the new codes
    overlap: int = 0
    position: int = 0  # how many codes of the file come before the new ones
    file: int = 0  # its index among the inputs

    @property
    def bases(self) -> int:
        """Letters of sequence, N included, the overlap left out."""
        return len(self.codes) - self.overlap - self.reads


class Consumer(Protocol):
    """Something that a pass feeds, beside the sketches. Any thread may call it, and several at once."""

    @property
    def overlap(self) -> int:
        """How many codes it needs repeated where a read goes on in the next batch. It may get more."""

    def add(self, batch: Batch) -> None:
        """Take each batch once, in no set order, and keep no reference to its codes."""

    def finish_file(self, file: int) -> None:
        """Called after that file's last `add` has returned."""
