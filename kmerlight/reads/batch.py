"""The form in which bases reach the sketch."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

BREAK = 4
"""The code that no k-mer spans: a record's end, or a letter other than A, C, G, T and U."""


@dataclass(frozen=True)
class Batch:
    """A stretch of the input, with A, C, G, T as 0, 1, 2, 3.

    A BREAK stands before each record. A record too long for one batch goes on in the next, which starts by
    repeating `overlap` codes. K-mers that lie wholly inside those were counted with the earlier batch.
    """

    codes: NDArray[np.uint8]  # (n,), contiguous and writable
    reads: int  # records that start here
    bases: int  # letters of sequence, N included, the overlap left out
    overlap: int = 0
