"""Compiled: bases, two bits each, so that any 32 in a row on either strand are one word.

numba wraps a negative index around, at a cost, unless the index is unsigned: hence the kernels' many `u64`.
"""

import numpy as np
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel
from kmerlight.sketch.engines.compiled.intrinsics import load_word, swap_bytes
from kmerlight.sketch.engines.compiled.vectors import PACK, pack_codes

Bytes = NDArray[np.uint8]


@kernel
def pack(codes: Bytes, first: int, size: int, packed: Bytes, breaks: NDArray[np.uint32]) -> None:
    """Pack `codes` as the bases from `first` on, of `size` in all. The reverse complement follows those.

    `breaks` gets a bit for each code that is no base. All three numbers of codes are multiples of PACK.
    """
    for start in range(0, len(codes), PACK):
        base = first + start
        breaks[np.uint64(base) // np.uint64(PACK)] = pack_codes(
            codes, start, packed, base >> 2, (2 * size - PACK - base) >> 2
        )


@inline
def leading_bases(packed: Bytes, base: int) -> int:
    """Return a word whose top 58 bits are the 29 bases from `base` on."""
    return swap_bytes(load_word(packed, base >> 2)) << np.uint64(2 * base & 6)
