"""A mixture of two strains or individuals, weighed against the pure sample that the peaks suggest."""

import dataclasses

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.alleles.second_genome import SecondGenome, second_genome
from kmerlight.genome.figures.analysis import Analysis, analyse
from kmerlight.genome.model.hypotheses import Judge
from kmerlight.sites.site_sample import SiteSample


def find_second_genome(sites: SiteSample, pure: Analysis, ploidy: int | None) -> SecondGenome | None:
    """None where the second alleles are errors, too few, or those of repeats."""
    if (ploidy or 1) > 2:
        return None
    fit, read_length = pure.fit, pure.spectrum.read_length or thresholds.USUAL_READ_LENGTH
    # Strains far apart share so little that the peak is the main one's alone, and their pairs lie above it.
    near = np.flatnonzero((sites.depths > fit.depth / 2) & (sites.depths < 2 * fit.depth))
    depths = sites.depths[near]
    paired = depths[sites.second_counts(near) >= np.maximum(3, depths / 10)]
    higher = float(np.median(paired)) if fit.ploidy == 1 and len(paired) else fit.depth
    apart = higher > thresholds.SIZE_TOLERANCE * fit.depth
    many = len(paired) > thresholds.FAR_STRAINS * len(near)
    for depth in [higher, fit.depth] if apart and many else [fit.depth]:
        second = second_genome(sites, fit, depth, 1 if apart else ploidy, read_length)
        # The diverged copies of a repeat lie above it too.
        if second and second.is_real and (not apart or second.over_repeats > thresholds.MIXED_GAIN):
            return second
    return None


def weigh_mixture(pure: Analysis, second: SecondGenome, judge: Judge | None, ploidy_given: bool) -> Analysis:
    """The spectrum as the mixture's, or as that of a ploidy which has its share."""
    spectrum, ploidy, plain = pure.spectrum, pure.fit.ploidy, thresholds.MOST_PLAIN_PLOIDY
    if second.gains[ploidy] < (thresholds.MIXED_GAIN if ploidy <= plain else -thresholds.MIXED_GAIN):
        return pure
    alike = [p for p in range(3, plain + 1) if second.looks_like(p)]
    if not ploidy_given and not second.beats(2):
        return pure
    if not ploidy_given and alike:
        other = analyse(spectrum, alike[0], judge=judge, technical=pure.technical) or pure
        # Where the alleles suit both ploidies, they give no cause to leave the size that the peaks prefer.
        resized = abs(np.log(other.size / pure.size)) > np.log(thresholds.SIZE_TOLERANCE)
        return pure if resized and not second.beats(ploidy) else other
    mixed = analyse(
        dataclasses.replace(spectrum, minor_share=second.share, thin_stretch=False),
        second.ploidy,
        coverage_hint=second.depth / second.ploidy,
        technical=pure.technical,
    )
    if mixed and second.depth > thresholds.SIZE_TOLERANCE * pure.fit.depth:  # then both have peaks to show
        return mixed if mixed.fit.cost < pure.fit.cost else pure
    if mixed and second.ploidy == 2 and second.beats(ploidy):
        return mixed
    # One ratio proves no high ploidy. Peaks that two genomes cannot give do.
    most_cost = thresholds.MOST_MIXED_MISFIT * max(pure.fit.cost, len(pure.fit.residuals))
    return mixed if mixed and mixed.fit.cost - 2 * max(second.gains[ploidy], 0) <= most_cost else pure
