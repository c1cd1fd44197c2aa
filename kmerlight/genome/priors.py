"""How unusual a genome a fit implies: -2 log of a prior probability, and so on the scale of chi^2."""

import numpy as np

from kmerlight.genome.mixture import MixtureFit, Parameter
from kmerlight.genome.spectrum import Spectrum

PLOIDY_PRIOR = {1: 0.0, 2: 1.0, 3: 5.0, 4: 4.0, 5: 8.0, 6: 7.0}
# Piecewise linear. Haploids with a quarter to a half of their length in two copies look just like diploids
# of 3 to 6% heterozygosity, so with the ploidy unknown the two are about as surprising.
DIPLOID_VARIANT_PRIOR = (0, 0.015, 0.027, 0.06, 0.1, 0.3), (0, 0, 8, 9, 25, 60)
VARIANT_PRIOR = (0, 0.015, 0.027, 0.055, 0.09, 0.3), (0, 0, 4, 5, 25, 60)
TWO_COPY_PRIOR = (0, 0.08, 0.3, 0.6, 0.7, 1), (0, 0, 11, 12, 17, 32)
INBRED_PRIOR = (0.003, 0.015), (7, 0)  # by the share of k-mers that vary
SWELLING_PRIOR = (0.01, 0.04, 0.15, 1), (0, 5, 12, 30)
SHOULDER_PRIOR = (0.12, 0.5), (0, 15)
LONE_PEAK_PRIOR = (
    (0.75, 0.92),
    (0, 8),
)  # at a long k, a lone peak is far more often a haploid than a hybrid


def prior_penalty(spectrum: Spectrum, fit: MixtureFit, ploidy_given: bool) -> float:
    single = fit.loci[0] + 1
    # Repeats thin out with copy number, where the further peaks of a polyploid need not.
    lengths = spectrum.summed(fit.depth * np.array([0.3, 1.4, 2.4, 3.4, 4.4, 5.4]), 1)
    swelling = np.maximum(lengths[2:] - 0.75 * lengths[1:-1], 0).sum() / (lengths.sum() + 1)
    traits: list[tuple[float, tuple[tuple[float, ...], tuple[float, ...]]]] = [
        (2 * fit.loci[1] / (single + 2 * fit.loci[1]), TWO_COPY_PRIOR),
        (swelling, SWELLING_PRIOR),
        (fit.shoulder_loci / single, SHOULDER_PRIOR),
    ]
    if fit.ploidy > 1:
        table = DIPLOID_VARIANT_PRIOR if fit.ploidy == 2 and not ploidy_given else VARIANT_PRIOR
        traits += [(fit.least_heterozygosity(spectrum.k), table), (1 - fit.unvaried, INBRED_PRIOR)]
    if fit.ploidy > 1 and not ploidy_given:
        traits.append((fit.parameters[Parameter.VARIED], LONE_PEAK_PRIOR))
    if fit.ploidy > 2 and not ploidy_given:  # without variants of one haplotype alone, AABB is just AB
        traits.append((fit.peak_kmers[0] / single, INBRED_PRIOR))
    score = sum(float(np.interp(value, *table)) for value, table in traits)
    return score if ploidy_given else score + PLOIDY_PRIOR[fit.ploidy]
