"""The sample of sites: the count of each middle base of a 21-mer, for a fair share of its 20 flanking bases.

It is not in the paper. It keeps a position's alleles together, which a sample of k-mers cannot.
"""

from collections import Counter

from kmerlight_reference.hashing import DIGITS, kmers, reverse_complement

MAX_COUNT = 2**22 - 1
MIXER = 0x9E3779B97F4A7C15


def allele(kmer: str) -> tuple[str, str]:
    """A 21-mer's flanks and middle base, on the strand where they sort first."""
    return min((strand[:10] + strand[11:], strand[10]) for strand in (kmer, reverse_complement(kmer)))


def number(bases: str) -> int:
    return int(bases.translate(DIGITS), 4)


def rank(flanks: str) -> int:
    """A hash of 40 bits: 8 that are cheap for the engines and the same on both strands, then 32 more."""
    other = reverse_complement(flanks)
    outer, inner = number(flanks[:5]) + number(other[:5]), number(flanks[5:10]) + number(other[5:10])
    quick = (outer * 0x9E37 + inner * 0x6A0B + 0xB504) % 2**16 // 2**8
    mixed = number(flanks) * MIXER % 2**64
    return quick * 2**32 + (mixed ^ mixed // 2**32) * MIXER % 2**64 // 2**32


class Sites:
    """Keeps one site in 2^level, and halves that share whenever it holds more alleles than its capacity."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.level = 0
        self.counts: Counter[tuple[str, str]] = Counter()

    def keeps(self, flanks: str) -> bool:
        return rank(flanks) < 2 ** (40 - self.level)

    def add_read(self, sequence: str) -> None:
        for flanks, middle in map(allele, kmers(sequence, 21, canonical=False)):
            if self.keeps(flanks):
                self.counts[flanks, middle] = min(self.counts[flanks, middle] + 1, MAX_COUNT)
            while len(self.counts) > self.capacity:
                self.level += 1
                self.counts = Counter({key: n for key, n in self.counts.items() if self.keeps(key[0])})
