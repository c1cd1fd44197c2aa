"""Comparing sketches: a sample of their union, and the shares and grades that any set of counts gives.

The formulas take a table of counts, a row for each k-mer. It may be a sample, or be exact.
"""

import itertools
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

    `held` is the second sample's valley, or 2 for a genome that lies wholly under that.
    """
    theirs = [second for first, second in rows if first >= trusted]
    return min((sum(count >= held for count in theirs) + _poisson_tail(theirs, held, held)) / len(theirs), 1)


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


def adjusted_qv(rows: Rows, k: int, assembly_kmers: int, error_depth: float, weight: float = 1) -> float:
    """Where the reads hold each wrong k-mer `error_depth` times on average, and leave right ones unread.

    The assembly's k-mers are wrong under the count that errors of twice that depth reach 15% of the time.
    Those that are well clear of it give the Poisson tail of the right ones, which is taken off.
    """

    def under(count: int, mean: float) -> float:
        return sum(math.exp(m * math.log(mean) - mean - math.lgamma(m + 1)) for m in range(count))

    least, clear = (
        next(n for n in itertools.count(1) if 1 - under(n, 2 * error_depth) <= chance)
        for chance in (0.15, 0.003)
    )
    held = [in_reads for in_reads, copies in rows if copies]
    wrong = [copies for in_reads, copies in rows if copies and in_reads < least]
    right = _poisson_tail(held, max(clear, 2), least)
    estimate = weight * sum(wrong) * (1 - right / len(wrong)) / under(least, error_depth)
    return -10 * math.log10(1 - identity(1 - estimate / assembly_kmers, k))


def adjusted_completeness(rows: Rows, trusted: int, depth: float, in_elements: float = 0) -> float:
    """Return the share of a haplotype that is held, in the fullest part of the homozygous peak at `depth`.

    It is at most what is left without the `in_elements` rows of any lost plasmids.
    """
    parts = [
        [copies > 0 for in_reads, copies in rows if max(low * depth, trusted) <= in_reads < high * depth]
        for low, high in itertools.pairwise((0.75, 0.92, 1.08, 1.35))
    ]
    held = sum(1 for in_reads, copies in rows if copies and in_reads >= trusted)
    return min(max(sum(part) / len(part) for part in parts), held / (held + in_elements))


def collapsed_length(rows: Rows, depth: float, weight: float = 1) -> float:
    """Return the copies that a haploid's reads show beyond the assembly's, where that is over a half.

    Chance reads as many k-mers too seldom as too often, on the scale of a count's root. So each k-mer that
    was read too seldom cancels its mirror image, up to its own copies.
    """
    seen = [(in_reads / depth, copies) for in_reads, copies in rows if copies and in_reads]
    mirrored = [
        (min(max(2 * copies**0.5 - shown**0.5, 0) ** 2, 2 * copies), copies) for shown, copies in seen
    ]
    surplus, chance = (sum(a - b for a, b in each if a > b + 0.5) for each in (seen, mirrored))
    return weight * max(surplus - chance, 0)


def _poisson_tail(counts: Sequence[int], first: int, under: int) -> float:
    """How many k-mers lie `under` a count, by the lowest counts from `first` on.

    Those follow a Poisson distribution, in which (m + 1) f[m + 1] / f[m] is the depth.
    """
    seen, f = sorted(count for count in counts if count >= first), Counter(counts)
    low = range(first, max(seen[math.ceil(0.02 * len(seen)) - 1], first + 1) + 1)
    depth = sum((m + 1) * f[m + 1] for m in low) / sum(f[m] for m in low)
    poisson = [math.exp(m * math.log(depth) - depth - math.lgamma(m + 1)) for m in range(low.stop)]
    return sum(f[m] for m in low) * sum(poisson[:under]) / sum(poisson[first:])
