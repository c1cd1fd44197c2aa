"""Seeded grids of hard made-up samples."""

import math
from dataclasses import replace

import numpy as np

from benchmarks.simulation.samples import Sample

SHORTEST_PLASMID = 1500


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
