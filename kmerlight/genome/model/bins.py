"""Groups a spectrum into the bins that are fitted, each with its standard deviation."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.model.shapes import geometric_terms, poisson_terms, power_law_terms
from kmerlight.genome.spectrum.prepared import Floats, Spectrum
from kmerlight.histogram.valley import bin_edges


@dataclass(frozen=True, eq=False)
class BinnedSpectrum:
    """A spectrum in bins, with their uncertainty and the error terms over them."""

    edges: Floats  # (bins + 1,)
    observed: Floats  # (bins,)
    deviations: Floats  # (bins,)
    peak: float  # the position of the main peak
    instances: float  # k-mer instances around and above the main peak: the scale for costs
    error_terms: Floats  # (terms, bins)
    error_costs: Floats  # (terms,), for each distinct k-mer
    spectrum: Spectrum

    @property
    def centres(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:] - 1) / 2


def bin_spectrum(
    spectrum: Spectrum, peak: float, fine_until: float, coarse_until: float = 0
) -> BinnedSpectrum:
    """Return narrow bins up to `fine_until`, and then one bin for each multiple of the main peak.

    A bin's variance is its counting noise, plus the square of a share of its count that no model gets right.
    """
    edges = bin_edges(spectrum.lowest, fine_until)
    coarse = np.rint((np.arange(1, coarse_until / peak) + 0.5) * peak)
    edges = np.concatenate([edges, coarse[coarse > edges[-1] + peak / 2]])
    if spectrum.cap:
        edges = edges[edges <= spectrum.cap]
    observed, widths = spectrum.summed(edges), np.diff(edges)
    centres = edges[:-1] + (widths - 1) / 2
    # Weights from a bin's own count would favour the bins that happened to come out low.
    density = observed / widths
    level = density.copy()
    level[2:-1] = (density[1:-2] + density[2:-1] + density[3:]) / 3
    level = np.where(observed > 200 * spectrum.noise, observed, level * widths)
    height = density[np.argmin(abs(centres - peak))]
    floor = thresholds.MODEL_FLOOR * height * np.minimum(widths, math.sqrt(peak))
    looseness = np.select(
        [centres < thresholds.NEAR_AXIS * peak, widths > peak / 2],
        [thresholds.LOOSENESS_NEAR_AXIS, thresholds.LOOSENESS_OF_REPEATS],
        1,
    )
    misfit = thresholds.MODEL_TOLERANCE * looseness * level
    variance = (level + spectrum.noise) * spectrum.noise + misfit**2 + floor**2
    instances = max(float((observed * centres)[centres > peak / 3].sum()), 1.0)
    terms, costs = _error_terms(edges, centres, peak)
    return BinnedSpectrum(
        edges,
        observed,
        np.sqrt(variance),
        peak,
        instances,
        terms,
        costs / instances,
        spectrum,
    )


def _error_terms(edges: Floats, centres: Floats, peak: float) -> tuple[Floats, Floats]:
    """Return the shapes that sequencing errors can take, as (terms, bins), and the penalty of each.

    They are Poisson terms for random errors, power laws for errors in repeats, and geometric terms for
    systematic errors.
    """
    deepest = math.sqrt(thresholds.MOST_ERRORS / 2 * peak)  # one wrong base, at the highest usable error rate
    # Steps between the roots of the means are finer than the terms' width, and few at any depth.
    random_means = np.append(1e-3, np.arange(0.25, deepest + 0.25, max(0.3, deepest / 15)) ** 2)
    tails = power_law_terms(edges, np.array(thresholds.ERROR_TAIL_EXPONENTS))
    under_peaks = centres * ((centres > peak / 4) & (centres < 2 * peak))
    slow_means = 0.1 * 2.0 ** np.arange(max(math.log2(2.5 * peak), 1))
    slowness = np.minimum(slow_means / (thresholds.NEAR_AXIS * peak), 1) ** 2
    terms = [poisson_terms(edges, random_means), tails, geometric_terms(edges, slow_means)]
    costs = [
        np.zeros(len(random_means)),
        thresholds.ERROR_TAIL_COST * tails @ under_peaks,
        thresholds.SLOW_ERROR_COST * (1 + slow_means) * slowness,
    ]
    return np.concatenate(terms), np.concatenate(costs)
