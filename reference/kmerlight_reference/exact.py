"""The exact histogram that the sketch estimates. Its memory grows with the input."""

from collections import Counter
from collections.abc import Iterable

from kmerlight_reference.hashing import kmers


def exact_histogram(sequences: Iterable[str], k: int, canonical: bool = True) -> dict[int, int]:
    """f_i for every i that occurs."""
    multiplicity = Counter(kmer for sequence in sequences for kmer in kmers(sequence, k, canonical))
    return dict(sorted(Counter(multiplicity.values()).items()))
