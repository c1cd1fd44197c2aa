"""Made-up samples with known truth, and the seeded grid of them."""

import math
from dataclasses import dataclass, replace

import numpy as np

K = 21
READ_LENGTH = 150
SHORTEST_PLASMID = 1500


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
    k: int = K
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


def grid(seed: int, count: int, *, plain: bool = False) -> list[Sample]:
    """Every fifth sample is counted from simulated reads. A plain grid lacks real libraries' effects."""
    samples = []
    for index in range(count):
        draw = _Draws([seed, index])
        sample = _draw(draw, from_reads=index % 5 == 0)
        samples.append(sample if plain else _with_real_effects(sample, draw))
    return samples


def grid_of_reads(seed: int, count: int) -> list[Sample]:
    """Samples that are all made as reads, with what only reads can have."""
    samples = []
    for index in range(count):
        draw = _Draws([seed, index])
        sample = _with_real_effects(_draw(draw, from_reads=True), draw)
        sample = replace(
            sample,
            sampling_rate=1.0,
            gc_content=draw.random.uniform(0.33, 0.6),
            contaminant_gc=draw.random.uniform(0.3, 0.68),
            repeat_divergence=draw.sometimes(0.6, draw.between(0.005, 0.1)),
            indels=draw.sometimes(0.6, draw.random.uniform(0.05, 0.2)),
            clustering=draw.sometimes(0.6, draw.random.uniform(0.1, 0.8)),
            unpaired=draw.sometimes(0.15 * (sample.ploidy == 2), draw.random.uniform(0.05, 0.35)),
            adapters=draw.sometimes(0.12, draw.between(0.03, 0.5)),
            poly_g=draw.sometimes(0.08, draw.between(0.02, 0.3)),
        )
        samples.append(sample)
    return samples


class _Draws:
    def __init__(self, seed: list[int]) -> None:
        self.random = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def sometimes(self, chance: float, value: float) -> float:
        return value if self.random.random() < chance else 0.0


def _with_real_effects(sample: Sample, draw: _Draws) -> Sample:
    element_size = draw.sometimes(0.12, draw.between(0.008, 0.03))
    if element_size * sample.size < SHORTEST_PLASMID:
        element_size = 0.0
    return replace(
        sample,
        ploidy=8 if sample.ploidy == 6 and draw.random.random() < 0.4 else sample.ploidy,
        gc_bias=draw.sometimes(0.3, draw.between(0.05, 0.5)),
        error_spread=draw.sometimes(0.4, draw.random.uniform(1, 1.8)) or sample.error_spread,
        element_size=element_size,
        element_copies=element_size and max(draw.between(0.05, 0.5) / element_size, 8),
    )


def _draw(draw: _Draws, from_reads: bool) -> Sample:
    random, between, sometimes = draw.random, draw.between, draw.sometimes
    ploidy = int(random.choice([1, 1, 1, 2, 2, 2, 2, 3, 4, 4, 5, 6]))
    coverage = between(3, 80 if from_reads else 1000 if random.random() < 0.5 else 60)
    size = int(min(300_000, 12e6 / (ploidy * coverage))) if from_reads else 200_000
    heterozygosity = random.uniform(0, 0.05) if random.random() < 0.5 else between(0.0005, 0.02)
    contaminated = random.random() < 0.15
    return Sample(
        size=size,
        ploidy=ploidy,
        coverage=coverage,
        heterozygosity=sometimes(0.92 if ploidy > 1 else 0, heterozygosity),
        allopolyploid=ploidy in (4, 6) and random.random() < 0.4,
        repeats=sometimes(0.8, between(0.02, 0.6)),
        repeat_decay=random.uniform(1, 2.5),
        error_rate=between(0.001, 0.02),
        duplicates=sometimes(0.25, random.uniform(0.05, 0.4)),
        unevenness=sometimes(0.25, random.uniform(0.05, 0.35)),
        contaminant_size=contaminated * between(0.1, 1.5),
        contaminant_depth=contaminated * between(0.03, 5),
        sampling_rate=sometimes(0.5, between(0.3, 0.9) if from_reads else between(0.001, 0.3)) or 1.0,
        from_reads=from_reads,
        seed=int(random.integers(2**32)),
    )
