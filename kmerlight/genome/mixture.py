"""The fit of one hypothesis of a spectrum: errors, and the peaks of a genome of one ploidy.

Five parameters are nonlinear (see `Parameter`). Given those, the amount of each part is found by
non-negative least squares.
"""

import enum
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from kmerlight.genome.haplotypes import locus_kmers, other_splits, rate_per_base
from kmerlight.genome.peaks import SHOULDER_DEPTH, PeakShapes, Sequencing, geometric_terms, poisson_terms
from kmerlight.genome.spectrum import Floats, Spectrum, bin_edges

MODEL_TOLERANCE = 0.02  # no model of real reads is better than this share of a bin
VARIANT_CLUSTERING = 0.3, 2.0  # local rates of variants, over the usual one
# What a part costs, in units of chi^2, if it holds all of the genome's k-mer instances.
SLOW_ERROR_COST = 150.0
HALFWAY_PEAK_COST = 100.0
OTHER_SPLIT_COST = 25.0
CLUSTERING_COST = 5.0
SHOULDER_COST = 60.0
REPEAT_COST = 10.0  # where variants and repeats would fill the same peaks, variants go first


class Parameter(enum.IntEnum):
    LOG_COVERAGE = 0
    DUPLICATION = 1
    UNEVENNESS = 2
    IMBALANCE = 3
    VARIED = 4  # the share of a further haplotype's k-mers that hold a variant


@dataclass(frozen=True, eq=False)
class BinnedSpectrum:
    """The bins that a fit sees, with their uncertainty and the error terms over them."""

    edges: Floats  # (bins + 1,)
    observed: Floats  # (bins,)
    deviations: Floats  # (bins,)
    peak: float  # the position of the main peak
    instances: float  # k-mer instances around and above the main peak: the scale for costs
    error_terms: Floats  # (terms, bins)
    error_costs: Floats  # (terms,), for each distinct k-mer

    @property
    def centres(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:] - 1) / 2


@dataclass(frozen=True, eq=False)
class MixtureFit:
    """A fitted mixture."""

    ploidy: int
    parameters: Floats  # indexed by Parameter
    residuals: Floats  # (bins + 1,): in standard deviations, and last the root of the parts' cost
    errors: Floats  # (bins,), distinct k-mers
    peak_kmers: Floats  # (peaks,), distinct k-mers in each row of PeakShapes.at
    peak_shapes: Floats  # (peaks, bins)
    loci: Floats  # (copies,), distinct k-mers of one haplotype by copy number
    shoulder_loci: float  # those of loci[0] that are read poorly
    repeat_cost: float  # the part of `cost` that REPEAT_COST adds
    unvaried: float  # the share of loci[0] where all haplotypes agree

    @property
    def sequencing(self) -> Sequencing:
        return _sequencing(self.parameters)

    @property
    def depth(self) -> float:
        """The k-mer coverage of all haplotypes together."""
        return self.ploidy * self.sequencing.coverage

    @functools.cached_property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def halfway_kmers(self) -> Floats:
        """Shape (copies - 1,): distinct k-mers at 1.5, 2.5, ... copies."""
        return self.peak_kmers[self.ploidy * len(self.loci) + 1 :]

    @property
    def genomic(self) -> Floats:
        return np.maximum(self.peak_kmers @ self.peak_shapes, 0)

    def heterozygosity(self, k: int) -> float:
        """Variant sites per base, for each haplotype after the first.

        Nothing says whether the shoulder's k-mers are poorly read or hold variants. They are shared between
        the peaks on its two sides, as a model without a shoulder (GenomeScope's) shares them.
        """
        return self._variant_rate(self.unvaried - (1 - SHOULDER_DEPTH) * self.shoulder_loci / self.loci[0], k)

    def least_heterozygosity(self, k: int) -> float:
        """The same, if the shoulder holds no variants."""
        return self._variant_rate(self.unvaried, k)

    def _variant_rate(self, unvaried: float, k: int) -> float:
        return rate_per_base(1 - unvaried, k * (self.ploidy - 1)) if self.ploidy > 1 else 0.0


def bin_spectrum(
    spectrum: Spectrum, peak: float, fine_until: float, coarse_until: float = 0
) -> BinnedSpectrum:
    """Narrow bins, and then one bin for each multiple of the main peak."""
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
    floor = 0.002 * height * np.minimum(widths, math.sqrt(peak))
    tolerance = MODEL_TOLERANCE * np.select([centres < 0.05 * peak, widths > peak / 2], [8, 2], 1)
    variance = (level + spectrum.noise) * spectrum.noise + (tolerance * level) ** 2 + floor**2
    instances = max(float((observed * centres)[centres > peak / 3].sum()), 1.0)

    # Random errors recur at most at 1.5% of the depth. Systematic ones trail off towards the first peak.
    random_means = np.concatenate([[1e-3], np.arange(0.25, math.sqrt(0.015 * peak) + 0.25, _step(peak)) ** 2])
    slow_means = 0.1 * 2.0 ** np.arange(max(math.log2(2.5 * peak), 1))
    slow_costs = (
        (1 + slow_means) * np.minimum(slow_means / (0.05 * peak), 1) ** 2 * SLOW_ERROR_COST / instances
    )
    return BinnedSpectrum(
        edges=edges,
        observed=observed,
        deviations=np.sqrt(variance),
        peak=peak,
        instances=instances,
        error_terms=np.concatenate([poisson_terms(edges, random_means), geometric_terms(edges, slow_means)]),
        error_costs=np.concatenate([np.zeros(len(random_means)), slow_costs]),
    )


class Mixture:
    """The model of one ploidy, with a coverage near one guess."""

    def __init__(self, binned: BinnedSpectrum, ploidy: int, coverage: float, copies: int) -> None:
        self.binned, self.ploidy, self._copies = binned, ploidy, copies
        # Past the last copy number lie repeats that the model leaves free.
        self._bins = max(int(np.searchsorted(binned.edges, (copies - 0.4) * ploidy * coverage + 2)) - 1, 1)
        self._edges = binned.edges[: self._bins + 1]
        self._shapes = PeakShapes(self._edges, coverage, ploidy, copies)
        self._weights = 1 / binned.deviations[: self._bins]
        self._error_terms = binned.error_terms[:, : self._bins]
        self._lower = np.array([math.log(coverage / 1.5), 0, 0, 0, 0])
        self._upper = np.array([math.log(coverage * 1.5), 12, 0.6, 0.6, 0.99])

        # Parts by peaks. The parts: loci of each copy number, single-copy loci with fewer and more variants,
        # other splits, the shoulder, and halfway peaks.
        splits, peaks = other_splits(ploidy), ploidy * copies
        self._rates = VARIANT_CLUSTERING if ploidy > 2 else ()
        self._splits = slice(copies + len(self._rates), copies + len(self._rates) + len(splits))
        self._layout = np.zeros((self._splits.stop + copies, peaks + copies))
        self._layout[self._splits, :ploidy] = splits
        self._layout[-copies:, peaks:] = np.eye(copies)
        part_costs = np.concatenate(
            [
                [0],
                REPEAT_COST * np.arange(2, copies + 1),
                np.full(len(self._rates), CLUSTERING_COST),
                np.full(len(splits), OTHER_SPLIT_COST),
                [SHOULDER_COST],
                HALFWAY_PEAK_COST * (np.arange(1, copies) + 0.5),
            ]
        )
        self._costs = np.concatenate(
            [part_costs * ploidy * coverage / binned.instances, [0], binned.error_costs]
        )
        # One more row, (30 + cost / 60)^2, adds the parts' cost to chi^2 almost linearly.
        self._target = np.append(binned.observed[: self._bins] * self._weights, -30)
        self._design = np.column_stack([np.empty((len(self._costs), self._bins)), self._costs / 60])
        self._last: tuple[Sequencing, Floats, Floats] | None = None

    def solve(self, parameters: Floats) -> MixtureFit:
        """The best amounts of the parts, at these parameters."""
        sequencing, varied, copies = (
            _sequencing(parameters),
            float(parameters[Parameter.VARIED]),
            self._copies,
        )
        if self._last is None or self._last[0] != sequencing:
            if self._last is None or self._last[0].duplication != sequencing.duplication:
                duplicated_errors = poisson_terms(self._edges, np.array([sequencing.duplication + 1e-3]))
            else:
                duplicated_errors = self._last[2]
            self._last = sequencing, self._shapes.at(sequencing), duplicated_errors
        _, shapes, duplicated_errors = self._last
        layout = self._layout
        layout[:copies, : self.ploidy * copies] = locus_kmers(self.ploidy, copies, varied)
        local = [1 - (1 - varied) ** rate for rate in self._rates]
        for row, share in enumerate(local, copies):
            layout[row, : self.ploidy] = locus_kmers(self.ploidy, 1, share)[0]
        parts = np.concatenate([layout @ shapes, duplicated_errors, self._error_terms])

        design = self._design
        np.multiply(parts, self._weights, out=design[:, :-1])
        scales = np.sqrt(np.einsum("ij,ij->i", design, design)) + 1e-30
        amounts = nnls((design / scales[:, None]).T, self._target, maxiter=50 * len(parts))[0]
        amounts /= scales
        residuals = self._target - amounts @ design
        residuals[-1] = math.sqrt(1 + amounts @ self._costs)

        genomic = len(layout)
        loci = amounts[:copies].copy()
        clustered = amounts[copies : self._splits.start]
        private = loci[0] + clustered.sum()  # loci where each variant is one haplotype's own
        mean_varied = (loci[0] * varied + clustered @ local) / (private or 1)
        shoulder = float(amounts[self._splits.stop])
        unvaried = private * (1 - mean_varied) ** (self.ploidy - 1) + shoulder
        loci[0] = private + amounts[self._splits].sum() + shoulder
        return MixtureFit(
            ploidy=self.ploidy,
            parameters=parameters,
            residuals=residuals,
            errors=amounts[genomic:] @ parts[genomic:],
            peak_kmers=amounts[:genomic] @ layout,
            peak_shapes=shapes,
            loci=loci,
            shoulder_loci=shoulder,
            repeat_cost=float(amounts[:copies] @ self._costs[:copies]),
            unvaried=float(unvaried / loci[0]) if loci[0] else 1.0,
        )

    def improve(self, fit: MixtureFit, steps: int, fixed: Sequence[Parameter] = ()) -> MixtureFit:
        """Levenberg-Marquardt steps within the bounds. Most hypotheses are dropped after two of them, where
        the set-up of a general solver would cost more than the steps."""
        free = [p for p in Parameter if p not in fixed and (self.ploidy > 1 or p != Parameter.VARIED)]
        damping = 1e-3
        for _ in range(steps):
            jacobian = np.zeros((len(Parameter), len(fit.residuals)))
            for p in reversed(free):
                nudge = 1e-5 * np.eye(len(Parameter))[p]
                jacobian[p] = (self.solve(fit.parameters + nudge).residuals - fit.residuals) / 1e-5
            gradient = jacobian @ fit.residuals
            blocked = np.where(gradient > 0, fit.parameters <= self._lower, fit.parameters >= self._upper)
            jacobian[blocked], gradient[blocked] = 0, 0
            curvature = jacobian @ jacobian.T
            for _ in range(6):
                step = self._bounded_step(fit.parameters, curvature, gradient, damping)
                trial = self.solve(np.clip(fit.parameters + step, self._lower, self._upper))
                if trial.cost < fit.cost:
                    break
                damping = max(10 * damping, 0.01)
            else:
                break
            gain, fit, damping = fit.cost - trial.cost, trial, damping / 10
            if gain < 0.01 + 1e-3 * fit.cost:
                break
        return fit

    def _bounded_step(
        self, parameters: Floats, curvature: Floats, gradient: Floats, damping: float
    ) -> Floats:
        """Duplication and unevenness trade off, so when one meets a bound the other must be solved again."""
        damped = curvature + np.diag(damping * np.diag(curvature) + 1e-6)
        step = np.linalg.solve(damped, -gradient)
        allowed = np.clip(parameters + step, self._lower, self._upper) - parameters
        inside = abs(allowed - step) < 1e-9
        if inside.any() and not inside.all():
            pull = gradient[inside] + damped[np.ix_(inside, ~inside)] @ allowed[~inside]
            allowed[inside] = np.linalg.solve(damped[np.ix_(inside, inside)], -pull)
        return allowed


def _sequencing(parameters: Floats) -> Sequencing:
    log_coverage, duplication, unevenness, imbalance, _ = parameters.tolist()
    return Sequencing(math.exp(log_coverage), duplication, unevenness, imbalance)


def _step(peak: float) -> float:
    """Between the square roots of the error terms' means: finer than their width, and few at any depth."""
    return max(0.3, math.sqrt(0.015 * peak) / 15)
