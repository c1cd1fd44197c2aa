"""Where a k-mer goes: its level, its counter and its tag. Algorithm 1, lines 3 to 7."""

from collections.abc import Iterator
from operator import getitem

import mmh3

M = 48  # levels
COMPLEMENT = {"A": "T", "C": "G", "G": "C", "T": "A"}
OTHER_STRAND = str.maketrans(COMPLEMENT)
DIGITS = str.maketrans("ACGT", "0123")


def kmers(sequence: str, k: int, canonical: bool = True) -> Iterator[str]:
    """Every window of k letters that holds only A, C, G and T. Case is ignored, and U reads as T."""
    sequence = sequence.translate(str.maketrans("acgtuU", "ACGTTT"))
    for start in range(len(sequence) - k + 1):
        kmer = sequence[start : start + k]
        if set(kmer) <= COMPLEMENT.keys():
            yield min(kmer, reverse_complement(kmer)) if canonical else kmer


def reverse_complement(kmer: str) -> str:
    return kmer.translate(OTHER_STRAND)[::-1]


def pack(kmer: str) -> bytes:
    """Each 32 letters as a number in base 4, stored in 8 bytes, the lowest byte first."""
    digits = kmer.translate(DIGITS)
    return b"".join(int(digits[i : i + 32], 4).to_bytes(8, "little") for i in range(0, len(kmer), 32))


def terms(values: dict[str, int], base: int) -> list[dict[str, int]]:
    """What each letter adds to a polynomial hash when it stands at position j: its value times base^j."""
    powers = [pow(base, j, 2**32) for j in range(255)]
    return [{letter: value * power for letter, value in values.items()} for power in powers]


class HashFunction:
    """The paper's h, for one instance. It comes in two stages: a fingerprint, then MurmurHash3."""

    def __init__(self, seed: int, instance: int, canonical: bool) -> None:
        def draw(name: str) -> int:
            """A random 32-bit number, fixed by the seed, the instance and the name."""
            return mmh3.hash64(f"{seed}/{instance}/{name}", signed=False)[0] % 2**32

        base = draw("base") // 8 * 8 + 5  # odd, so it has an inverse; 5 mod 8, so its powers repeat late
        # The four letters' values differ in their lowest two bits, so that a difference is never very even.
        forward = {letter: draw(letter) // 4 * 4 + n for n, letter in enumerate("ACGT")}
        if canonical:
            reverse = {letter: forward[COMPLEMENT[letter]] for letter in "ACGT"}
        else:
            reverse = {letter: draw(letter.lower()) // 4 * 4 + n for n, letter in enumerate("ACGT")}
        self.F_terms = terms(forward, base)
        self.R_terms = terms(reverse, pow(base, -1, 2**32))
        # MurmurHash3 is weak when its seed equals the key's length, so these are 2^31 or more.
        self.counter_seed = draw("counter") % 2**31 + 2**31
        self.level_seed = draw("level") % 2**31 + 2**31

    def kmer_fingerprint(self, kmer: str) -> int:
        """The first stage: F * R, which is the same on both strands, and cheap for the engines."""
        F = sum(map(getitem, self.F_terms, kmer))  # the sum over j of F_terms[j][kmer[j]]
        R = sum(map(getitem, self.R_terms, kmer))
        return F * R % 2**32

    def item_fingerprint(self, item: bytes) -> int:
        """The first stage, for any byte string."""
        return mmh3.hash64(item, self.level_seed, signed=False)[0] % 2**32

    def place(self, fingerprint: int, key: bytes, r: int) -> tuple[int, int, int]:
        """The paper's level w, counter c in 0..r-1, and tag j in 0..u-1, with u = 2^31."""
        h1, h2 = mmh3.hash64(key, self.counter_seed, signed=False)
        z = fingerprint // 2**16 * 2**32 + h2 % 2**32  # line 3: 16 bits of the first stage, 32 of the second
        w = min(1 + M - z.bit_length(), M)  # line 4, with leading zeros: level w has the chance 2^-w
        c = h1 // 2**28 * r // 2**36  # line 6
        j = h2 // 2**33  # line 7
        return w, c, j
