"""A made-up sample by its traits, and its reads."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.simulation.reads import (
    NEXTERA,
    READ_LENGTH,
    TRUSEQ,
    Codes,
    Floats,
    G,
    Places,
    Simulator,
    around,
    both_strands,
    places_of,
    with_tails,
)

WINDOW = 500  # bases that share a depth, and a rate of variants


@dataclass(frozen=True)
class Sample:
    """A genome and its library. The defaults are a clean haploid."""

    size: int = 200_000  # of one haplotype
    ploidy: int = 1
    coverage: float = 30  # bases for each haplotype, duplicates included
    heterozygosity: float = 0.0  # substitutions in each further haplotype
    allopolyploid: bool = False  # half of the haplotypes descend from the second, not from the first
    repeats: float = 0.0  # the share of the genome's length
    repeat_decay: float = 2.0  # the length in m copies falls as m to this power
    error_rate: float = 0.003
    duplicates: float = 0.0  # the share of reads that repeat an earlier fragment
    unevenness: float = 0.0  # the standard deviation of log depth
    contaminant_size: float = 0.0  # over the genome's
    contaminant_depth: float = 0.0  # over that of all haplotypes together
    sampling_rate: float = 1.0
    k: int = 21
    from_reads: bool = False
    seed: int = 0
    gc_bias: float = 0.0  # how much less the loci of extreme composition are read: 0.5 halves one in six
    error_spread: float = 0.5  # the standard deviation of log error rate; more makes errors trail far right
    element_size: float = 0.0  # of a plasmid or organelle, over the genome's
    element_copies: float = 0.0
    # Only reads carry the rest.
    gc_content: float = 0.5
    contaminant_gc: float = 0.5
    repeat_divergence: float = 0.0  # of each copy from its family's ancestor
    indels: float = 0.0  # the share of variants
    clustering: float = 0.0  # the squared coefficient of variation of the local rate of variants
    unpaired: float = 0.0  # the share of the first haplotype that the second lacks, as with one X
    adapters: float = 0.0  # the share of reads that run into one
    poly_g: float = 0.0  # the share of reads that go dark
    prone_sites: float = 0.0  # the share of places that are misread as one certain base
    prone_rate: float = 0.0  # how often, on average; each place has its own rate
    motif_errors: float = 0.0  # how often GGT is read as GGG

    @property
    def clean(self) -> bool:
        """Nothing is wrong with the library. Errors, repeats and a sketch's noise are ordinary."""
        faults = self.duplicates, self.unevenness, self.contaminant_size, self.gc_bias, self.element_size
        return not any([*faults, self.unpaired, self.adapters, self.poly_g])

    @property
    def contaminant_is_twin(self) -> bool:
        """It has the genome's own depth and GC content, so that nothing in the reads tells it apart."""
        own_depth = self.contaminant_size > 0 and abs(self.contaminant_depth - 1) < 2 * self._spread
        return own_depth and abs(self.contaminant_gc - self.gc_content) < 0.06

    @property
    def _spread(self) -> float:
        """The homozygous peak's standard deviation, over its depth."""
        depth = (
            self.ploidy * self.coverage * (1 - (self.k - 1) / READ_LENGTH) * (1 - self.error_rate) ** self.k
        )
        return math.sqrt((1 + self.duplicates) / (1 - self.duplicates) / depth + self.unevenness**2)

    @property
    def contaminant_in_disguise(self) -> bool:
        """It has no peak of its own, so the histogram is that of a larger or more heterozygous genome: it
        lies within two standard deviations of the homozygous peak, or within a tenth of half or twice its
        depth."""
        ratio = self.contaminant_depth
        return bool(ratio) and (
            abs(ratio - 1) < 2 * self._spread or abs(ratio - 0.5) < 0.05 or abs(ratio - 2) < 0.2
        )


def simulate_reads(
    sample: Sample, simulator: Simulator, *, genome: Codes | None = None, one_strand: bool = False
) -> tuple[Codes, float]:
    """Shape (reads, READ_LENGTH), and the true size: the mean of the haplotypes, with an element once.

    A given `genome` has the sample's size, and takes the place of a made-up one.
    """
    random = simulator.rng

    def fragments(circle: Codes, depth: Floats) -> Codes:
        starts = np.arange(len(circle)).repeat(random.poisson(depth * (1 - sample.duplicates) / READ_LENGTH))
        rows = around(circle, READ_LENGTH)[starts]
        if sample.prone_sites or sample.motif_errors:
            wrong, rates = _systematic_errors(circle, sample)
            misread = random.random(rows.shape, np.float32) < around(rates, READ_LENGTH)[starts]
            rows = np.where(misread, around(wrong, READ_LENGTH)[starts], rows)
        return rows

    haplotypes = _haplotypes(_genome(sample, simulator) if genome is None else genome, sample, simulator)
    depth = locus_depths(sample, sample.size // WINDOW + 1, random).repeat(WINDOW)[: sample.size]
    parts = [fragments(bases, depth[places] * sample.coverage) for bases, places in haplotypes]
    others = (
        (sample.contaminant_size, sample.contaminant_depth, sample.contaminant_gc),
        (sample.element_size, sample.element_copies, sample.gc_content),
    )
    for share, copies, gc in others:
        if length := int(share * sample.size):
            parts.append(
                fragments(
                    simulator.genome(length, gc), np.full(length, copies * sample.ploidy * sample.coverage)
                )
            )
    reads = np.concatenate(parts) if one_strand else both_strands(np.concatenate(parts))
    for share, adapter in (sample.adapters, (TRUSEQ, NEXTERA)[sample.seed // 2 % 2]), (sample.poly_g, ""):
        if share:
            rows = np.flatnonzero(random.random(len(reads)) < share)
            reads[rows] = with_tails(reads[rows], random.integers(READ_LENGTH, size=len(rows)), adapter)
    times_read = random.geometric(1 - sample.duplicates, len(reads))
    error_rates = sample.error_rate * np.linspace(0.4, 1.6, READ_LENGTH)
    if sample.seed % 2:
        reads = simulator.mutate(reads, error_rates).repeat(times_read, axis=0)
    else:
        reads = simulator.mutate(reads.repeat(times_read, axis=0), error_rates)
    return reads, float(np.mean([len(bases) for bases, _ in haplotypes])) + sample.element_size * sample.size


def _systematic_errors(circle: Codes, sample: Sample) -> tuple[Codes, Any]:
    """The base that each place is misread as, and how often. Both follow from its word, on any haplotype."""
    random, words = np.random.default_rng(sample.seed), around(circle, 9) @ 4 ** np.arange(9)
    rates = (random.random(4**9) < sample.prone_sites) * random.exponential(sample.prone_rate, 4**9)
    wrong, rates = circle ^ random.integers(1, 4, 4**9, np.uint8)[words], rates[words].astype(np.float32)
    at = places_of("GGT", circle) + 2
    wrong[at], rates[at] = G, sample.motif_errors
    return wrong, rates


def locus_depths(sample: Sample, count: int, random: np.random.Generator) -> Floats:
    """Relative depths with a mean of 1."""
    depths = lognormal(sample.unevenness, count, random)
    if sample.gc_bias:
        read = 1 / (1 + sample.gc_bias * random.normal(size=count) ** 2)
        depths *= read / read.mean()
    return depths


def lognormal(spread: float, count: int, random: np.random.Generator) -> Floats:
    return random.lognormal(-(spread**2) / 2, spread, count)


def copy_numbers(sample: Sample, most: int, count: int, random: np.random.Generator) -> Places:
    copies = np.arange(2, most + 1)
    families = copies ** -(sample.repeat_decay + 1)
    return random.choice(copies, count, p=families / families.sum())


def _haplotypes(first: Codes, sample: Sample, simulator: Simulator) -> list[tuple[Codes, Places]]:
    """Each one's bases, and where they lie in the first."""
    haplotypes = [(first, np.arange(sample.size))]
    local = np.ones(sample.size)
    if sample.clustering:
        local = simulator.rng.gamma(1 / sample.clustering, 1, sample.size // 100 + 1).repeat(100)
        local /= local.mean()
    for index in range(1, sample.ploidy):
        bases, places = haplotypes[1 if sample.allopolyploid and index > sample.ploidy // 2 else 0]
        rates = local[places] * sample.heterozygosity / (4 if sample.allopolyploid and index > 1 else 1)
        bases = simulator.mutate(bases, rates * (1 - sample.indels))
        if sample.indels:
            bases, before = simulator.with_indels(bases, rates * sample.indels)
            places = places[before]
        paired = places >= sample.unpaired * sample.size
        haplotypes.append((bases[paired], places[paired]))
    return haplotypes


def _genome(sample: Sample, simulator: Simulator) -> Codes:
    pieces, length, random = [], 0, simulator.rng
    while length < sample.repeats * sample.size:
        copies = int(copy_numbers(sample, 30, 1, random)[0])
        unit = simulator.genome(int(random.integers(200, 600)), sample.gc_content)
        pieces += [
            simulator.mutate(unit, np.full(len(unit), sample.repeat_divergence)) for _ in range(copies)
        ]
        length += copies * len(unit)
    unique = simulator.genome(max(sample.size - length, 0), sample.gc_content)
    pieces += np.array_split(unique, len(pieces) + 1)
    return np.concatenate([pieces[index] for index in random.permutation(len(pieces))])[: sample.size]
