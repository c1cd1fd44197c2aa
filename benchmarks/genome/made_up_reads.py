"""The reads of a made-up sample. Bases are the codes 0 to 3."""

from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from benchmarks.genome.samples import READ_LENGTH, Sample

Bases = NDArray[np.uint8]
Floats = NDArray[np.float64]

WINDOW = 500  # bases that share a depth, and a rate of variants
ADAPTERS = (  # what follows the insert in TruSeq and in Nextera libraries
    "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACGGCTACATCTCGTATGCCGTCTTCTGCTTGAAAAAAA",
    "CTGTCTCTTATACACATCTCCGAGCCCACGAGACTAAGGCGAATCTCGTATGCCGTCTTCTGCTTGAAAAAAA",
)


def simulate_reads(
    sample: Sample, random: np.random.Generator, *, genome: Bases | None = None, one_strand: bool = False
) -> tuple[Bases, float]:
    """Shape (reads, READ_LENGTH), and the true size: the mean of the haplotypes, with an element once.

    A given `genome` has the sample's size, and takes the place of a made-up one.
    """
    haplotypes = _haplotypes(_genome(sample, random) if genome is None else genome, sample, random)
    depth = locus_depths(sample, sample.size // WINDOW + 1, random).repeat(WINDOW)[: sample.size]
    fragments = [
        _fragments(bases, depth[places] * sample.coverage, sample, random) for bases, places in haplotypes
    ]
    others = (
        (sample.contaminant_size, sample.contaminant_depth, sample.contaminant_gc),
        (sample.element_size, sample.element_copies, sample.gc_content),
    )
    for share, copies, gc in others:
        if length := int(share * sample.size):
            depth = np.full(length, copies * sample.ploidy * sample.coverage)
            fragments.append(_fragments(_random_bases(length, gc, random), depth, sample, random))
    reads = np.concatenate(fragments)
    if not one_strand:
        reads[::2] = 3 - reads[::2, ::-1]
    _add_tails(reads, sample.adapters, ADAPTERS[sample.seed // 2 % 2], random)
    _add_tails(reads, sample.poly_g, "", random)
    times_read = random.geometric(1 - sample.duplicates, len(reads))
    error_rates = sample.error_rate * np.linspace(0.4, 1.6, READ_LENGTH)
    if sample.seed % 2:
        reads = _substitute(reads, error_rates, random).repeat(times_read, axis=0)
    else:
        reads = _substitute(reads.repeat(times_read, axis=0), error_rates, random)
    return reads, float(np.mean([len(bases) for bases, _ in haplotypes])) + sample.element_size * sample.size


def locus_depths(sample: Sample, count: int, random: np.random.Generator) -> Floats:
    """Relative depths with a mean of 1."""
    depths = lognormal(sample.unevenness, count, random)
    if sample.gc_bias:
        read = 1 / (1 + sample.gc_bias * random.normal(size=count) ** 2)
        depths *= read / read.mean()
    return depths


def lognormal(spread: float, count: int, random: np.random.Generator) -> Floats:
    return random.lognormal(-(spread**2) / 2, spread, count)


def copy_numbers(sample: Sample, most: int, count: int, random: np.random.Generator) -> NDArray[np.int64]:
    copies = np.arange(2, most + 1)
    families = copies ** -(sample.repeat_decay + 1)
    return random.choice(copies, count, p=families / families.sum())


def _haplotypes(
    first: Bases, sample: Sample, random: np.random.Generator
) -> list[tuple[Bases, NDArray[np.int64]]]:
    """Each one's bases, and where they lie in the first."""
    haplotypes = [(first, np.arange(sample.size))]
    local = np.ones(sample.size)
    if sample.clustering:
        local = random.gamma(1 / sample.clustering, 1, sample.size // 100 + 1).repeat(100)
        local /= local.mean()
    for index in range(1, sample.ploidy):
        bases, places = haplotypes[1 if sample.allopolyploid and index > sample.ploidy // 2 else 0]
        rates = local[places] * sample.heterozygosity / (4 if sample.allopolyploid and index > 1 else 1)
        bases = _substitute(bases, rates * (1 - sample.indels), random)
        if sample.indels:
            bases, places = _with_indels(bases, places, rates * sample.indels, random)
        paired = places >= sample.unpaired * sample.size
        haplotypes.append((bases[paired], places[paired]))
    return haplotypes


def _with_indels(
    bases: Bases, places: NDArray[np.int64], rates: Floats, random: np.random.Generator
) -> tuple[Bases, NDArray[np.int64]]:
    times = np.ones(len(bases), int)
    for at in np.flatnonzero(random.random(len(bases)) < rates):
        length = random.geometric(0.4)
        if random.random() < 0.5:
            times[at] += length
        else:
            times[at : at + length] = 0
    bases, places = bases.repeat(times), places.repeat(times)
    inserted = np.append(False, np.diff(places) == 0)
    bases[inserted] = random.integers(0, 4, inserted.sum())
    return bases, places


def _genome(sample: Sample, random: np.random.Generator) -> Bases:
    pieces, length = [], 0
    while length < sample.repeats * sample.size:
        copies = int(copy_numbers(sample, 30, 1, random)[0])
        unit = _random_bases(int(random.integers(200, 600)), sample.gc_content, random)
        pieces += [_substitute(unit, sample.repeat_divergence, random) for _ in range(copies)]
        length += copies * len(unit)
    unique = _random_bases(max(sample.size - length, 0), sample.gc_content, random)
    pieces += np.array_split(unique, len(pieces) + 1)
    return np.concatenate([pieces[index] for index in random.permutation(len(pieces))])[: sample.size]


def _random_bases(length: int, gc: float, random: np.random.Generator) -> Bases:
    return random.choice(np.arange(4, dtype=np.uint8), length, p=np.array([1 - gc, gc, gc, 1 - gc]) / 2)


def _substitute(bases: Bases, rate: float | Floats, random: np.random.Generator) -> Bases:
    changed, hit = bases.copy(), random.random(bases.shape, np.float32) < rate
    changed[hit] = (changed[hit] + random.integers(1, 4, hit.sum(), np.uint8)) % 4
    return changed


def _fragments(circle: Bases, depth: Floats, sample: Sample, random: np.random.Generator) -> Bases:
    starts = np.arange(len(circle)).repeat(random.poisson(depth * (1 - sample.duplicates) / READ_LENGTH))
    return sliding_window_view(np.append(circle, circle[:READ_LENGTH]), READ_LENGTH)[starts]


def _add_tails(reads: Bases, share: float, adapter: str, random: np.random.Generator) -> None:
    """That share of the reads leave their insert early, run through the adapter, and then read G."""
    tail = np.array(["ACGT".index(base) for base in adapter + "G" * READ_LENGTH], np.uint8)
    for row in np.flatnonzero(random.random(len(reads)) < share) if share else ():
        insert = random.integers(READ_LENGTH)
        reads[row, insert:] = tail[: READ_LENGTH - insert]


def write_fasta(reads: Bases, path: Path) -> Path:
    lines = np.full((len(reads), reads.shape[1] + 4), ord("\n"), np.uint8)
    lines[:, :2] = list(b">r")
    lines[:, 3:-1] = np.frombuffer(b"ACGT", np.uint8)[reads]
    lines.tofile(path)
    return path
