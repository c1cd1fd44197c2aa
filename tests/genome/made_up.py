"""Small samples and spectra for the tests of the genome model."""

import functools

import numpy as np
import pytest

from benchmarks.simulation.counting import count_kmers, sample_reads
from benchmarks.simulation.reads import Simulator
from benchmarks.simulation.samples import Sample, simulate_reads
from benchmarks.simulation.spectra import as_histogram, simulate
from kmerlight import profile_genome
from kmerlight.pipeline.one_histogram import profile_histogram


def sample(**traits):
    return Sample(**{"size": 60_000, **traits})


def of_real_genomes(make, *arguments):
    try:
        return make(*arguments)
    except (FileNotFoundError, SystemExit):
        pytest.skip("needs Debian's ragout-examples and smalt-examples")


def profile(made_up, **options):
    return profile_genome(simulate(made_up)[0], **options)


def spectrum(**traits):
    """Distinct k-mers at each multiplicity from 0."""
    histogram = simulate(sample(**traits))[0]
    return np.bincount(histogram.multiplicities, histogram.counts).astype(int)


def profile_counts(counts, **options):
    return profile_genome(as_histogram(np.array(counts), 21), **options)


def pooled_at(counts, cap):
    return np.append(counts[:cap], counts[cap:].sum())


def reads_of(genome=None, **traits):
    made_up = sample(**traits)
    return simulate_reads(made_up, Simulator(made_up.seed), genome=genome)[0]


def profile_reads(*parts, ploidy=None):
    """From the exact 21-mer histogram, with the evidence of the reads."""
    reads = np.random.default_rng(0).permutation(np.concatenate(parts))
    counts = count_kmers(reads)[1]
    histogram = as_histogram(np.bincount(counts), 21, total=int(counts.sum()))
    return profile_histogram(histogram, ploidy, read_length=reads.shape[1], evidence=sample_reads(reads))


@functools.cache
def profile_with_reads(**traits):
    return profile_reads(reads_of(**traits))
