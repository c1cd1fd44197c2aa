"""Histograms of made-up samples, by two routes. Neither draws from the distributions that the fit assumes.

Depth is log-normal where the fit has a gamma; duplicates are geometric or in pairs, and may share their
errors; variants cluster; repeats run to hundreds of copies; and GC bias divides depth by a square.
"""

import numpy as np
from numpy.typing import NDArray

from benchmarks.simulation.reads import READ_LENGTH, Codes, Simulator
from benchmarks.simulation.samples import Sample, copy_numbers, locus_depths, lognormal, simulate_reads
from kmerlight.histogram.histogram import Histogram

Integers = NDArray[np.int64]


def simulate(sample: Sample) -> tuple[Histogram, float]:
    """A sample's histogram, and the true size of one haplotype."""
    simulator = Simulator(sample.seed)
    random, rate = simulator.rng, sample.sampling_rate
    if sample.from_reads:
        reads, size = simulate_reads(sample, simulator, one_strand=True)
        exact = exact_spectrum(reads, sample.k)
        sampled, total = random.binomial(exact, rate), int(exact @ np.arange(len(exact)))
    else:
        # The loci drawn stand for those that a sketch would sample from a genome 1 / rate times as long.
        sampled = _spectrum_by_locus(sample, random)
        total, size = (
            int(sampled @ np.arange(len(sampled)) / rate),
            sample.size * (1 + sample.element_size) / rate,
        )
    return as_histogram(sampled, sample.k, rate, total), size


def peak(kmers: int, depth: float, spread: float = 0.0) -> Integers:
    """So many k-mers read about so often. `spread` is the standard deviation of log depth."""
    random = np.random.default_rng(0)
    return np.bincount(random.poisson(depth * random.lognormal(0, spread, kmers)))


def added(*spectra: Integers) -> Integers:
    return np.sum([np.pad(each, (0, max(map(len, spectra)) - len(each))) for each in spectra], axis=0)


def as_histogram(sampled: Integers, k: int, rate: float = 1.0, total: int | None = None) -> Histogram:
    """From the sampled k-mers at each multiplicity, starting at 0."""
    multiplicities = np.flatnonzero(sampled[1:]) + 1
    counts = sampled[multiplicities] / rate
    errors = np.sqrt(counts * (1 / rate - 1))
    return Histogram(
        k, multiplicities, counts, errors, float(counts.sum()), total_kmers=total, sampling_rate=rate
    )


def exact_spectrum(reads: Codes, k: int) -> Integers:
    """The exact number of distinct k-mers at each multiplicity. All reads are of one strand."""
    windows = reads.shape[1] - k + 1
    keys = np.zeros((len(reads), windows), np.uint64)
    for start in range(0, len(reads), 500):
        block = keys[start : start + 500]
        for offset in range(k):
            block *= np.uint64(0x9E3779B97F4A7C15)
            block += reads[start : start + 500, offset : offset + windows]
    return np.bincount(np.unique_counts(keys).counts)


def _spectrum_by_locus(sample: Sample, random: np.random.Generator) -> Integers:
    """Draws each k-mer's count without making reads, which reaches deep coverage quickly."""
    families = copy_numbers(sample, 300, sample.size // 2, random)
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
    depths = np.tile(coverage * locus_depths(sample, sample.size, random), sample.ploidy)
    means = np.bincount(np.concatenate(kmers), depths).astype(float)
    foreign = np.full(
        int(sample.contaminant_size * sample.size), sample.contaminant_depth * sample.ploidy * coverage
    )
    element = np.full(
        int(sample.element_size * sample.size), sample.element_copies * sample.ploidy * coverage
    )
    means = np.concatenate([means[means > 0], foreign, element])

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
    neighbours = random.poisson(
        chosen * one_error / (3 * k) * lognormal(sample.error_spread, len(chosen), random)
    )
    errors = random.poisson(np.bincount(neighbours) * (3 * k * len(means) / len(chosen)))
    # Few draws reach the tail, and each stands for many k-mers: spread them over the bins around.
    tail = np.flatnonzero((errors > 0) & (errors < 30 * 3 * k * len(means) / len(chosen)))
    tail = tail[tail > 8]
    spread = np.rint(tail.repeat(errors[tail]) * lognormal(0.15, errors[tail].sum(), random)).astype(int)
    errors[tail] = 0
    return added(spectrum, errors, np.bincount(spread))
