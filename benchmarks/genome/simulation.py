"""Histograms of made-up samples, by two routes. Neither draws from the distributions that the fit assumes.

Depth is log-normal where the fit has a gamma; duplicates are geometric or in pairs, and may share their
errors; variants cluster; and repeats run to hundreds of copies.
"""

import numpy as np
from numpy.typing import NDArray

from benchmarks.genome.samples import READ_LENGTH, Sample
from kmerlight.histogram.histogram import Histogram

Integers = NDArray[np.int64]
Bases = NDArray[np.uint8]


def simulate(sample: Sample) -> tuple[Histogram, float]:
    """A sample's histogram, and the true size of one haplotype."""
    random = np.random.default_rng(sample.seed)
    rate = sample.sampling_rate
    if sample.from_reads:
        exact = count_kmers(simulate_reads(sample, random), sample.k)
        sampled, total, size = (
            random.binomial(exact, rate),
            int(exact @ np.arange(len(exact))),
            float(sample.size),
        )
    else:
        # The loci drawn stand for those that a sketch would sample from a genome 1 / rate times as long.
        sampled = _spectrum_by_locus(sample, random)
        total, size = int(sampled @ np.arange(len(sampled)) / rate), sample.size / rate
    return as_histogram(sampled, sample.k, rate, total), size


def as_histogram(sampled: Integers, k: int, rate: float = 1.0, total: int | None = None) -> Histogram:
    """From the sampled k-mers at each multiplicity, starting at 0."""
    multiplicities = np.flatnonzero(sampled[1:]) + 1
    counts = sampled[multiplicities] / rate
    errors = np.sqrt(counts * (1 / rate - 1))
    return Histogram(
        k, multiplicities, counts, errors, float(counts.sum()), total_kmers=total, sampling_rate=rate
    )


def simulate_reads(sample: Sample, random: np.random.Generator) -> Bases:
    """Shape (reads, READ_LENGTH), bases as 0 to 3."""
    first = _genome(sample, random)
    haplotypes = [first]
    for index in range(1, sample.ploidy):
        parent = haplotypes[1] if sample.allopolyploid and index > sample.ploidy // 2 else first
        rate = sample.heterozygosity / (4 if sample.allopolyploid and index > 1 else 1)
        haplotypes.append(_substitute(parent, rate, random))
    depth = _lognormal(sample.unevenness, sample.size // 500 + 1, random).repeat(500)[: sample.size]
    fragments = [_fragments(haplotype, depth * sample.coverage, sample, random) for haplotype in haplotypes]
    if length := int(sample.contaminant_size * sample.size):
        depth = np.full(length, sample.contaminant_depth * sample.ploidy * sample.coverage)
        fragments.append(_fragments(random.integers(0, 4, length, np.uint8), depth, sample, random))
    reads = np.concatenate(fragments)
    copies = random.geometric(1 - sample.duplicates, len(reads))
    error_rates = sample.error_rate * np.linspace(0.4, 1.6, READ_LENGTH)
    if sample.seed % 2:
        return _substitute(reads, error_rates, random).repeat(copies, axis=0)
    return _substitute(reads.repeat(copies, axis=0), error_rates, random)


def count_kmers(reads: Bases, k: int) -> Integers:
    """The exact number of distinct k-mers at each multiplicity. All reads are of one strand."""
    windows = reads.shape[1] - k + 1
    keys = np.zeros((len(reads), windows), np.uint64)
    for start in range(0, len(reads), 500):
        block = keys[start : start + 500]
        for offset in range(k):
            block *= np.uint64(0x9E3779B97F4A7C15)
            block += reads[start : start + 500, offset : offset + windows]
    return np.bincount(np.unique_counts(keys).counts)


def _genome(sample: Sample, random: np.random.Generator) -> Bases:
    pieces, length = [], 0
    while length < sample.repeats * sample.size:
        copies = int(_copy_numbers(sample, 30, 1, random)[0])
        unit = random.integers(0, 4, random.integers(200, 600), np.uint8)
        pieces += [unit] * copies
        length += copies * len(unit)
    pieces += np.array_split(random.integers(0, 4, max(sample.size - length, 0), np.uint8), len(pieces) + 1)
    return np.concatenate([pieces[index] for index in random.permutation(len(pieces))])[: sample.size]


def _copy_numbers(sample: Sample, most: int, count: int, random: np.random.Generator) -> Integers:
    copies = np.arange(2, most + 1)
    families = copies ** -(sample.repeat_decay + 1)
    return random.choice(copies, count, p=families / families.sum())


def _substitute(bases: Bases, rate: float | NDArray[np.float64], random: np.random.Generator) -> Bases:
    changed, hit = bases.copy(), random.random(bases.shape, np.float32) < rate
    changed[hit] = (changed[hit] + random.integers(1, 4, hit.sum(), np.uint8)) % 4
    return changed


def _lognormal(spread: float, count: int, random: np.random.Generator) -> NDArray[np.float64]:
    return random.lognormal(-(spread**2) / 2, spread, count)


def _fragments(
    circle: Bases, depth: NDArray[np.float64], sample: Sample, random: np.random.Generator
) -> Bases:
    starts = np.arange(len(circle)).repeat(random.poisson(depth * (1 - sample.duplicates) / READ_LENGTH))
    return np.lib.stride_tricks.sliding_window_view(np.append(circle, circle[:READ_LENGTH]), READ_LENGTH)[
        starts
    ]


def _spectrum_by_locus(sample: Sample, random: np.random.Generator) -> Integers:
    """Draws each k-mer's count without making reads, which reaches deep coverage quickly."""
    families = _copy_numbers(sample, 300, sample.size // 2, random)
    families = families[np.cumsum(families) <= sample.repeats * sample.size]
    copies = np.append(families, np.ones(sample.size - families.sum(), int))
    family = np.arange(len(copies)).repeat(copies)  # of each position

    # Variants cluster: each position has its own rate. A variant's k-mer is shared only by descent.
    local_rate = sample.heterozygosity * random.gamma(8, 1 / 8, sample.size)
    kmers = [family]
    for index in range(1, sample.ploidy):
        parent = kmers[1] if sample.allopolyploid and index > sample.ploidy // 2 else family
        rate = local_rate / (4 if sample.allopolyploid and index > 1 else 1)
        varied = random.random(sample.size) > (1 - rate) ** sample.k
        kmers.append(np.where(varied, index * sample.size + np.arange(sample.size), parent))
    coverage = sample.coverage * (READ_LENGTH - sample.k + 1) / READ_LENGTH
    depths = np.tile(coverage * _lognormal(sample.unevenness, sample.size, random), sample.ploidy)
    means = np.bincount(np.concatenate(kmers), depths).astype(float)
    foreign = np.full(
        int(sample.contaminant_size * sample.size), sample.contaminant_depth * sample.ploidy * coverage
    )
    means = np.append(means[means > 0], foreign)

    fragments = random.poisson(means * (1 - sample.error_rate) ** sample.k * (1 - sample.duplicates))
    if sample.seed % 2 and sample.duplicates:
        counts = fragments + random.binomial(fragments, sample.duplicates / (1 - sample.duplicates))
    else:
        counts = fragments + random.poisson(
            random.gamma(fragments, sample.duplicates / (1 - sample.duplicates))
        )
    return _add_errors(np.bincount(counts, minlength=3), means, sample, random)


def _add_errors(
    spectrum: Integers, means: NDArray[np.float64], sample: Sample, random: np.random.Generator
) -> Integers:
    """A k-mer has 3k neighbours one error away, some far likelier than others. Two errors never recur."""
    k, rate = sample.k, sample.error_rate
    one_error = k * rate * (1 - rate) ** (k - 1)
    spectrum[1] += int(means.sum() * (1 - one_error - (1 - rate) ** k))
    chosen = means[random.integers(len(means), size=400_000)]
    neighbours = random.poisson(chosen * one_error / (3 * k) * _lognormal(0.5, len(chosen), random))
    errors = random.poisson(np.bincount(neighbours) * (3 * k * len(means) / len(chosen)))
    # Few draws reach the tail, and each stands for many k-mers: spread them over the bins around.
    tail = np.flatnonzero((errors > 0) & (errors < 30 * 3 * k * len(means) / len(chosen)))
    tail = tail[tail > 8]
    spread = np.rint(tail.repeat(errors[tail]) * _lognormal(0.15, errors[tail].sum(), random)).astype(int)
    errors[tail] = 0
    parts = [spectrum, errors, np.bincount(spread)]
    longest = max(len(part) for part in parts)
    return np.sum([np.pad(part, (0, longest - len(part))) for part in parts], axis=0)
