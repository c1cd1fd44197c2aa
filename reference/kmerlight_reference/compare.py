"""Comparing sketches: a sample of their union, and the shares and grades that any set of counts gives.

The formulas take a table of counts, a row for each k-mer. It may be a sample, or be exact.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from kmerlight_reference.hashing import kmers
from kmerlight_reference.sketch import EMPTY, Sketch

Rows = Sequence[tuple[int, ...]]


def sampled_counts(sketches: Sequence[Sketch]) -> Rows:
    """For the k-mer with the highest tag at each counter, its count in each sketch.

    A sketch with a lower tag there does not hold it, for it would have displaced that tag.
    """
    floor = max(min(instance.T) for sketch in sketches for instance in sketch.instances)
    rows = []
    for instances in zip(*(sketch.instances for sketch in sketches), strict=True):
        for w in range(floor, max(instances[0].T) + 1):
            for c in sorted({c for instance in instances for c in instance.T[w]}):
                counters = [instance.T[w].get(c, EMPTY) for instance in instances]
                highest = max(counter.p for counter in counters)
                rows.append(tuple(counter.v if counter.p == highest else 0 for counter in counters))
    return rows


def exact_counts(samples: Sequence[Iterable[str]], k: int) -> Rows:
    """For every k-mer, its count in each sample."""
    tallies = [Counter(kmer for sequence in sample for kmer in kmers(sequence, k)) for sample in samples]
    return [tuple(tally[kmer] for tally in tallies) for kmer in sorted(set().union(*tallies))]


def held_share(rows: Rows, trusted: int, held: int = 1) -> float:
    """Of the first sample's k-mers from the count `trusted` on, the share that the second has `held` times.

    Where the second is an assembly, this is its completeness.
    """
    theirs = [second for first, second in rows if first >= trusted]
    return sum(count >= held for count in theirs) / len(theirs)


def corrected_share(rows: Rows, trusted: int, held: int) -> float:
    """The same, with those that the second sample's genome holds and its reads missed.

    The lowest counts follow a Poisson distribution, in which (m + 1) f[m + 1] / f[m] is the depth.
    """
    theirs = [second for first, second in rows if first >= trusted]
    seen, f = sorted(count for count in theirs if count >= held), Counter(theirs)
    low = range(held, max(seen[math.ceil(0.02 * len(seen)) - 1], held + 1) + 1)
    depth = sum((m + 1) * f[m + 1] for m in low) / sum(f[m] for m in low)
    poisson = [depth**m / math.factorial(m) for m in range(low.stop)]
    missed = sum(f[m] for m in low) * sum(poisson[:held]) / sum(poisson[held:])
    return min((len(seen) + missed) / len(theirs), 1)


def identity(share: float, k: int) -> float:
    """A k-mer is shared only if all its k bases are."""
    return share ** (1 / k)


def qv(rows: Rows, k: int, assembly_kmers: int, weight: float = 1) -> float:
    """Merqury's, from rows of (reads, assembly) that each stand for `weight` k-mers."""
    wrong = weight * sum(copies for in_reads, copies in rows if in_reads == 0)
    return -10 * math.log10(1 - identity(1 - wrong / assembly_kmers, k))


def false_duplication(rows: Rows, trusted: int, depth: float) -> float:
    """Of the assembly's k-mers that the reads show to be single, the share that it holds more than once."""
    single = [copies for in_reads, copies in rows if copies and trusted <= in_reads < 1.5 * depth]
    return sum(copies > 1 for copies in single) / len(single)
