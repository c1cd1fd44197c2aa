"""Small samples and spectra for the tests of the genome model."""

import functools

import numpy as np

from benchmarks.genome.made_up_reads import simulate_reads
from benchmarks.genome.samples import Sample
from benchmarks.genome.simulation import as_histogram, simulate
from kmerlight.genome.evidence import weigh_evidence
from kmerlight.genome.profile import profile_genome
from kmerlight.sites.sampler import sample_reads


def sample(**traits):
    return Sample(**{"size": 60_000, **traits})


def profile(made_up, **options):
    return profile_genome(simulate(made_up)[0], **options)


def spectrum(**traits):
    """Distinct k-mers at each multiplicity from 0."""
    histogram = simulate(sample(**traits))[0]
    return np.bincount(histogram.multiplicities, histogram.counts).astype(int)


def profile_counts(counts, **options):
    return profile_genome(as_histogram(np.array(counts), 21), **options)


def added(*spectra):
    return sum(np.pad(each, (0, max(map(len, spectra)) - len(each))) for each in spectra)


def peak(kmers, depth, spread=0.0):
    """So many k-mers read about so often. `spread` is the standard deviation of log depth."""
    random = np.random.default_rng(0)
    return np.bincount(random.poisson(depth * random.lognormal(0, spread, kmers)))


def pooled_at(counts, cap):
    return np.append(counts[:cap], counts[cap:].sum())


def reads_of(genome=None, **traits):
    made_up = sample(**traits)
    return simulate_reads(made_up, np.random.default_rng(made_up.seed), genome=genome)[0]


def profile_reads(*parts, **options):
    """From the exact 21-mer histogram, with the evidence of the reads."""
    reads = np.random.default_rng(0).permutation(np.concatenate(parts))
    taken = sample_reads(reads)
    evidence = weigh_evidence(None, sites=taken.sites, library=taken.library, **options)
    return profile_genome(_counted(reads), evidence=evidence, read_length=reads.shape[1], **options)


@functools.cache
def profile_with_reads(**traits):
    return profile_reads(reads_of(**traits))


def _counted(reads):
    windows = reads.shape[1] - 20
    forward, reverse = np.zeros((2, len(reads), windows), np.int64)
    for offset in range(21):
        bases = reads[:, offset : offset + windows].astype(np.int64)
        forward |= bases << 2 * (20 - offset)
        reverse |= 3 - bases << 2 * offset
    counts = np.unique_counts(np.minimum(forward, reverse)).counts
    return as_histogram(np.bincount(counts), 21, total=int(counts.sum()))
