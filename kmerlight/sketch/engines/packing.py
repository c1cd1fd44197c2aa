"""K-mers as the keys that are hashed: 32 letters to a word, two bits each, the first letter highest."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kmerlight.sketch.cells import Indices, Words

LETTERS = 32  # in a word
FIRST_HIGHEST = np.uint32(0x40100401)  # these gather four codes, a byte each, in the product's top byte
FIRST_LOWEST = np.uint32(0x01041040)


class PackedBases:
    """Some bases and then their reverse complement, in words. A k-mer is cut from neighbouring words."""

    def __init__(self, codes: NDArray[np.uint8], canonical: bool) -> None:
        self.canonical = canonical
        self.size = -(-len(codes) // LETTERS) * LETTERS
        letters = np.zeros(self.size, np.uint8)
        np.bitwise_and(codes, 3, out=letters[: len(codes)])
        quads = letters.view("<u4")
        forward = (quads * FIRST_HIGHEST >> 24).astype(np.uint8).view(">u8")
        reverse = ~(quads * FIRST_LOWEST >> 24).astype(np.uint8).view("<u8")[::-1]
        self.words = np.concatenate([forward, reverse, np.zeros(1, np.uint64)], dtype=np.uint64)

    def keys(self, starts: Indices, k: int) -> list[Words]:
        """Return the words of the k-mers at `starts`: of the strand that sorts first, where canonical."""
        if not self.canonical:
            return self._cut(starts, k)
        others = (2 * self.size - k) - starts
        (first,), (other_first,) = self._cut(starts, min(k, LETTERS)), self._cut(others, min(k, LETTERS))
        if k <= LETTERS:
            return [np.minimum(first, other_first, out=first)]
        flip = other_first < first
        if len(tied := (other_first == first).nonzero()[0]):
            mine, theirs = self._cut(starts[tied], k), self._cut(others[tied], k)
            for my_word, their_word in zip(
                mine[::-1], theirs[::-1], strict=True
            ):  # the first unequal decides
                flip[tied] = np.where(my_word == their_word, flip[tied], their_word < my_word)
        others -= starts
        others *= flip
        others += starts
        return [np.minimum(first, other_first, out=first), *self._cut(others, k - LETTERS, skip=1)]

    def _cut(self, starts: Indices, length: int, skip: int = 0) -> list[Words]:
        """Return `length` bases as packed words, beginning `skip` words after each start."""
        places, used = starts >> 5, (starts + starts).view(np.uint64)
        used &= 63
        spare = 64 - used
        words = [self.words[skip:].take(places, mode="clip")]
        for offset in range(0, length, LETTERS):
            following = self.words[skip + len(words) :].take(places, mode="clip")
            words[-1] <<= used
            if offset + LETTERS < length:
                words[-1] |= following >> spare
                words.append(following)
            else:
                following >>= spare
                words[-1] |= following
                if length % LETTERS:
                    words[-1] >>= -2 * length % 64
        return words


def pieces(
    codes: NDArray[np.uint8], overlap: int, size: int, k: int
) -> Iterator[tuple[NDArray[np.uint8], int]]:
    """Cut a batch into smaller ones, each with its own overlap."""
    for start in range(overlap, len(codes), size):
        repeated = min(start, k - 1)
        yield codes[start - repeated : start + size], repeated
