"""The priors of a fit: how unusual its genome would be, as -2 log of a probability."""

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.model.peak_model import Parameter, PeakFit
from kmerlight.genome.spectrum.prepared import Spectrum
from kmerlight.genome.thresholds import Curve


def interpolate(curve: Curve, x: float) -> float:
    """Return the curve's value at x: linear between its points, and level beyond them."""
    return float(np.interp(x, *curve))


def two_copy_share(fit: PeakFit) -> float:
    """Return the share of the length that is in two copies, or in three if that is more.

    It is a share of that length plus the single-copy length.
    """
    repeated = max(2 * fit.loci[1], 3 * fit.loci[2])
    return float(repeated / (fit.loci[0] + repeated + 1))


def repeat_prior(spectrum: Spectrum, fit: PeakFit) -> float:
    """Return the prior against much sequence in two copies, and against repeat peaks that grow."""
    edges = fit.depth * np.array([0.3, 1.4, 2.4, 3.4, 4.4, 5.4])
    is_organism = spectrum.other_peak and not spectrum.other_peak.aneuploid
    if is_organism and fit.other_ratio * fit.other_length > _main_length(fit):
        return 2 * thresholds.IMPLAUSIBLE  # the main genome is the one with most of the reads
    if fit.other_ratio > 1 and fit.other_length:  # what swells is another organism
        return interpolate(thresholds.TWO_COPY_PRIOR, two_copy_share(fit))
    lengths = spectrum.summed(edges, 1)
    swelling = np.maximum(lengths[2:] - 0.75 * lengths[1:-1], 0).sum() / (lengths.sum() + 1)
    return interpolate(thresholds.TWO_COPY_PRIOR, two_copy_share(fit)) + interpolate(
        thresholds.SWELLING_PRIOR, swelling
    )


def _main_length(fit: PeakFit) -> float:
    repeats = fit.halfway_kmers.sum() + fit.continuum_kmers.sum()
    return float(fit.loci @ np.arange(1, len(fit.loci) + 1) + repeats)


def variant_prior(spectrum: Spectrum, fit: PeakFit, ploidy_given: bool) -> float:
    """Return the prior against too many variants or too few. Sampled sites, which count them, replace it."""
    if fit.ploidy == 1:
        return 0.0
    heterozygosity, varied = fit.heterozygosity(spectrum.k), 1 - fit.unvaried
    size = spectrum.total_kmers / fit.depth
    inbred = interpolate(thresholds.INBRED_PRIOR, varied)
    if ploidy_given:
        return interpolate(thresholds.VARIANT_PRIOR, heterozygosity) + inbred
    curve = thresholds.DIPLOID_VARIANT_PRIOR if fit.ploidy == 2 else thresholds.VARIANT_PRIOR
    small = interpolate(thresholds.SMALL_DIPLOID_PRIOR, varied) * (size < thresholds.LARGEST_PROKARYOTE)
    lone = interpolate(thresholds.LONE_PEAK_PRIOR, fit.parameters[Parameter.VARIED])
    return interpolate(curve, heterozygosity) + inbred + small + lone


def ploidy_prior(spectrum: Spectrum, fit: PeakFit) -> float:
    """Return the prior of the fit's ploidy.

    A ploidy over 2 must show its first peak, which is the sharpest. Another organism could give that peak
    too, so the upper peaks that no lower ploidy has must also be filled.
    """
    ploidy = fit.ploidy
    if ploidy <= 2:
        return thresholds.PLOIDY_PRIOR[ploidy]
    upper = np.arange(2, ploidy)
    shares = fit.peak_kmers[upper - 1] / (fit.loci[0] + 1)
    support = min(shares[upper % step > 0].sum() for step in range(2, ploidy + 1) if ploidy % step == 0)
    prominence, noise = spectrum.prominence(fit.sequencing.coverage, fit.sequencing.width)
    unseen = interpolate(thresholds.UNSEEN_PEAK_PRIOR, prominence - noise)
    prior = (
        thresholds.PLOIDY_PRIOR[ploidy] + unseen + interpolate(thresholds.UNSUPPORTED_PLOIDY_PRIOR, support)
    )
    prior += interpolate(thresholds.FAINT_LAST_PEAK_PRIOR, fit.unvaried)
    two_subgenomes = ploidy == 4 and fit.peak_kmers[1] > fit.peak_kmers[3]
    return min(prior, thresholds.ALLOTETRAPLOID_PRIOR) if two_subgenomes else prior
