"""Where a k-mer goes: its level, its counter and its tag. Algorithm 1, lines 3 to 7."""

from collections.abc import Iterator

import mmh3

M = 64  # levels
WORD = 2**64
COMPLEMENT = {"A": "T", "C": "G", "G": "C", "T": "A"}
DIGITS = str.maketrans("ACGT", "0123")


def kmers(sequence: str, k: int, canonical: bool = True) -> Iterator[str]:
    """Every window of k letters that holds only A, C, G and T. Case is ignored, and U reads as T."""
    sequence = sequence.translate(str.maketrans("acgtuU", "ACGTTT"))
    for start in range(len(sequence) - k + 1):
        kmer = sequence[start : start + k]
        if set(kmer) <= COMPLEMENT.keys():
            yield min(kmer, reverse_complement(kmer)) if canonical else kmer


def reverse_complement(kmer: str) -> str:
    return "".join([COMPLEMENT[letter] for letter in reversed(kmer)])


def pack(kmer: str) -> bytes:
    """Each 32 letters as a number in base 4, stored in 8 bytes, the lowest byte first."""
    digits = kmer.translate(DIGITS)
    return b"".join(int(digits[i : i + 32], 4).to_bytes(8, "little") for i in range(0, len(kmer), 32))


class HashFunction:
    """The paper's h, for one instance. It comes in two stages: one for the level, one for the rest."""

    def __init__(self, seed: int, instance: int, canonical: bool) -> None:
        def draw(name: str) -> int:
            """A random 64-bit number, fixed by the seed, the instance and the name."""
            return mmh3.hash64(f"{seed}/{instance}/{name}", signed=False)[0]

        base = draw("base") // 8 * 8 + 5  # odd, so it has an inverse; 5 mod 8, so its powers repeat late
        forward = {letter: draw(letter) for letter in "ACGT"}
        if canonical:
            reverse = {letter: forward[COMPLEMENT[letter]] for letter in "ACGT"}
        else:
            reverse = {letter: draw(letter.lower()) for letter in "ACGT"}
        # What each letter adds to F and to R when it stands at position j.
        self.F_terms = [{x: forward[x] * pow(base, j, WORD) for x in "ACGT"} for j in range(255)]
        self.R_terms = [{x: reverse[x] * pow(base, -j, WORD) for x in "ACGT"} for j in range(255)]
        # MurmurHash3 is weak when its seed equals the key's length, so these are 2^31 or more.
        self.counter_seed = draw("counter") % 2**31 + 2**31
        self.level_seed = draw("level") % 2**31 + 2**31

    def kmer_level(self, kmer: str) -> int:
        """Line 4, from the fingerprint F * R, which is the same on both strands."""
        F = sum([self.F_terms[j][letter] for j, letter in enumerate(kmer)])
        R = sum([self.R_terms[j][letter] for j, letter in enumerate(kmer)])
        return level(F * R % WORD)

    def item_level(self, item: bytes) -> int:
        """Line 4, for any byte string."""
        return level(mmh3.hash64(item, self.level_seed, signed=False)[0])

    def counter_and_tag(self, key: bytes, r: int) -> tuple[int, int]:
        """Lines 6 and 7: the paper's c in 0..r-1 and j in 0..u-1, with u = 2^31."""
        h1, h2 = mmh3.hash64(key, self.counter_seed, signed=False)
        return (h1 // 2**28) * r // 2**36, h2 // 2**33


def level(z: int) -> int:
    """One more than the leading zeros of the 64-bit z: level w has the chance 2^-w."""
    return min(1 + 64 - z.bit_length(), M)
