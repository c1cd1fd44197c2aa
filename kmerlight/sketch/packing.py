"""K-mers as the keys that are hashed: 32 letters to a word, two bits each, the first letter highest."""

import numpy as np
from numpy.typing import NDArray

from kmerlight.sketch.cells import Indices, Words

LETTERS = 32  # in a word


class PackedBases:
    """The word that starts at each position of some bases, and then of their reverse complement."""

    def __init__(self, codes: NDArray[np.uint8], canonical: bool) -> None:
        self.canonical = canonical
        self.size = len(codes)
        strands = [codes, codes[::-1] ^ np.uint8(3)] if canonical else [codes]
        letters = np.concatenate([*strands, np.zeros(2 * LETTERS, np.uint8)])
        letters &= 3
        pairs = letters[:-1] * np.uint8(4) + letters[1:]
        quads = pairs[:-2] * np.uint8(16) + pairs[2:]
        # Row s holds the bases from position s on, four to a byte: any word is 8 bytes of one row.
        self.row = len(quads) // 4
        rows = np.ascontiguousarray(quads[: 4 * self.row].reshape(-1, 4).T)
        self.words = np.ndarray((rows.size - 7,), ">u8", rows, strides=(1,))

    def keys(self, starts: Indices, k: int) -> list[Words]:
        """The words of the k-mers at `starts`: of the strand that sorts first, where canonical."""
        offsets = range(0, k, LETTERS)
        places = self._places(starts)
        first = self._word(places, 0, k)
        if self.canonical:
            others = self._places(2 * self.size - k - starts)
            other_first = self._word(others, 0, k)
            if k > LETTERS:
                flip = other_first < first
                tied = np.flatnonzero(other_first == first)
                for offset in offsets[1:] if len(tied) else ():
                    mine, theirs = self._word(places[tied], offset, k), self._word(others[tied], offset, k)
                    flip[tied] = theirs < mine
                    tied = tied[theirs == mine]
                places += (others - places) * flip
            np.minimum(first, other_first, out=first)
        return [first, *(self._word(places, offset, k) for offset in offsets[1:])]

    def _places(self, starts: Indices) -> Indices:
        return (starts & 3) * self.row + (starts >> 2)

    def _word(self, places: Indices, offset: int, k: int) -> Words:
        word = self.words[offset // 4 :][places].astype(np.uint64)
        if k - offset < LETTERS:
            word >>= 2 * (LETTERS - k + offset)
        return word
