"""Made-up samples with known truth, and the seeded grid of them."""

import math
from dataclasses import dataclass

import numpy as np

K = 21
READ_LENGTH = 150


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

    @property
    def clean(self) -> bool:
        """Nothing is wrong with the library. Errors, repeats and a sketch's noise are ordinary."""
        return not (self.duplicates or self.unevenness or self.contaminant_size)

    @property
    def contaminant_in_disguise(self) -> bool:
        """It has no peak of its own, so the histogram is that of a larger or more heterozygous genome: it
        lies within two standard deviations of the homozygous peak, or within a tenth of half or twice its
        depth."""
        depth = (
            self.ploidy * self.coverage * (1 - (self.k - 1) / READ_LENGTH) * (1 - self.error_rate) ** self.k
        )
        spread = math.sqrt((1 + self.duplicates) / (1 - self.duplicates) / depth + self.unevenness**2)
        ratio = self.contaminant_depth
        return bool(ratio) and (
            abs(ratio - 1) < 2 * spread or abs(ratio - 0.5) < 0.05 or abs(ratio - 2) < 0.2
        )


def grid(seed: int, count: int) -> list[Sample]:
    """Every fifth sample is counted from simulated reads."""
    return [_draw(np.random.default_rng([seed, index]), from_reads=index % 5 == 0) for index in range(count)]


def _draw(random: np.random.Generator, from_reads: bool) -> Sample:
    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    def sometimes(chance: float, value: float) -> float:
        return value if random.random() < chance else 0.0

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
