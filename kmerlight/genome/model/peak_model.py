"""Fits one hypothesis to a spectrum: sequencing errors, plus the peaks of a genome of one ploidy.

Up to eight parameters are nonlinear (see `Parameter`). Given those, the amount of each part is found by
non-negative least squares.
"""

import dataclasses
import enum
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from kmerlight.genome import thresholds
from kmerlight.genome.model.bins import BinnedSpectrum
from kmerlight.genome.model.haplotypes import locus_kmers, other_splits, rate_per_base
from kmerlight.genome.model.optimiser import descend
from kmerlight.genome.model.shapes import CONTINUUM_DECAYS, PeakShapes, poisson_terms
from kmerlight.genome.sequencing import Sequencing
from kmerlight.genome.spectrum.prepared import Floats


class Parameter(enum.IntEnum):
    LOG_COVERAGE = 0
    DUPLICATION = 1
    UNEVENNESS = 2
    IMBALANCE = 3  # between haplotypes; in a small haploid, the gradient of replication takes its place
    NEAR_LEAN = 4  # the share of the other loci that is read a little less than usual
    FAR_LEAN = 5  # the share of the loci that is read much less
    VARIED = 6  # the share of a further haplotype's k-mers that hold a variant
    LOG_RATIO = 7  # the depth of another organism's peak over the genome's, where that is fitted


OTHER_RATIOS = 0.08, 5.0  # a lower peak lies among the errors, and a higher one among plasmids


@dataclass(frozen=True, eq=False)
class PeakFit:
    """A `PeakModel` at one set of parameters, with the fitted amount of each part."""

    ploidy: int
    parameters: Floats  # indexed by Parameter
    sequencing: Sequencing
    residuals: Floats  # (bins + 1,): in standard deviations, and last the root of the parts' cost
    errors: Floats  # (bins,), distinct k-mers
    peak_kmers: Floats  # (peaks,), distinct k-mers in each row of PeakShapes.at
    peak_shapes: Floats  # (peaks, bins)
    loci: Floats  # (copies,), distinct k-mers of one haplotype by copy number
    repeat_cost: float  # the part of `cost` that repeats add
    unvaried: float  # the share of loci[0] where all haplotypes agree
    minor: Floats  # (bins,), the part of `errors` that is a second genome's own k-mers
    lost_depth: float  # the share of the mean depth that goes to those, or that a shallow stretch lacks
    other: Floats  # (bins,), the part of `minor` that is the spectrum's `other_peak`
    other_length: float  # its loci
    other_ratio: float  # its depth over the genome's

    @property
    def depth(self) -> float:
        """Where the homozygous peak stands: the k-mer coverage of all haplotypes at a well-read locus."""
        return self.ploidy * self.sequencing.coverage

    @property
    def mean_depth(self) -> float:
        """The mean k-mer coverage of all haplotypes, over all loci.

        A haploid has no sequence between one copy and two, so its k-mers just above the peak count as single
        loci that were read more deeply.
        """
        overread = self.continuum_kmers[0] if self.ploidy == 1 else 0.0
        share = float(overread / (overread + self.loci[0] + 1))
        usual = self.ploidy * self.sequencing.mean_coverage * (1 - self.lost_depth)
        return (1 - share) * usual + share * self.depth * (1 + 1 / float(CONTINUUM_DECAYS[0]))

    @functools.cached_property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def halfway_kmers(self) -> Floats:
        """The distinct k-mers at 1.5, 2.5, ... copies, with the shape (copies - 1,)."""
        return self.peak_kmers[self.ploidy * len(self.loci) : -len(CONTINUUM_DECAYS)]

    @property
    def continuum_kmers(self) -> Floats:
        """Distinct k-mers of diverged repeats, for each of CONTINUUM_DECAYS."""
        return self.peak_kmers[-len(CONTINUUM_DECAYS) :]

    @property
    def genomic(self) -> Floats:
        return np.maximum(self.peak_kmers @ self.peak_shapes, 0)

    def heterozygosity(self, k: int) -> float:
        """Return the variant sites per base, for each haplotype after the first."""
        return rate_per_base(1 - self.unvaried, k * (self.ploidy - 1)) if self.ploidy > 1 else 0.0


class PeakModel:
    """The model of one ploidy, with a coverage near one guess."""

    def __init__(self, binned: BinnedSpectrum, ploidy: int, coverage: float, copies: int) -> None:
        self.binned, self.ploidy, self._copies = binned, ploidy, copies
        self.may_be_bacterium = ploidy == 1 and binned.instances / coverage < thresholds.LARGEST_PROKARYOTE
        # Past the last copy number lie repeats that the model leaves free.
        self._bins = max(int(np.searchsorted(binned.edges, (copies - 0.4) * ploidy * coverage + 2)) - 1, 1)
        self._edges = binned.edges[: self._bins + 1]
        # Shares of the depth that some loci lack: a second genome's haplotypes that differ, or lost reads.
        spectrum, self._other = binned.spectrum, binned.spectrum.other_peak
        self._taken = np.arange(1, ploidy + 1 if spectrum.minor_share else 0) / ploidy * spectrum.minor_share
        self._taken = np.arange(1, 19) / 20 if spectrum.thin_stretch else self._taken
        lowest = (self._other.ratio or OTHER_RATIOS[0]) * ploidy if self._other else 1
        least = min([1, lowest, *self._taken, *(1 - self._taken)])
        self._shapes = PeakShapes(self._edges, coverage, ploidy, copies, least)
        self._weights = 1 / binned.deviations[: self._bins]
        self._error_terms = binned.error_terms[:, : self._bins]
        self._bounds = (
            np.array([math.log(coverage / 1.5), 0, 0, 0, 0, 0, 0, math.log(OTHER_RATIOS[0])]),
            np.array(
                [
                    math.log(coverage * 1.5),
                    12,
                    0.6,
                    0.6,
                    1,
                    0.8,
                    0.99,
                    math.log(min(OTHER_RATIOS[1], copies - 0.8)),
                ]
            ),
        )

        # Parts by peaks. The parts: loci of each copy number, single-copy loci with fewer and more variants,
        # other splits, halfway peaks, and the continuum.
        splits, peaks = other_splits(ploidy), ploidy * copies
        between = copies - 1 + len(CONTINUUM_DECAYS)
        self._rates = thresholds.VARIANT_CLUSTERING if ploidy > 2 else ()
        self._splits = slice(copies + len(self._rates), copies + len(self._rates) + len(splits))
        self._layout = np.zeros((self._splits.stop + between, peaks + between))
        self._layout[self._splits, :ploidy] = splits
        self._layout[-between:, peaks:] = np.eye(between)
        part_costs = np.concatenate(
            [
                [0],
                thresholds.REPEAT_COST * np.arange(2, copies + 1),
                np.full(len(self._rates), thresholds.CLUSTERING_COST),
                np.full(len(splits), thresholds.OTHER_SPLIT_COST),
                thresholds.HALFWAY_PEAK_COST * (np.arange(1, copies) + 0.5),
                thresholds.CONTINUUM_COST * (1 + 1 / CONTINUUM_DECAYS),
            ]
        )
        free = np.zeros(len(self._taken) + bool(self._other and self._other.share is None) + 1)
        self._costs = np.concatenate(
            [part_costs * ploidy * coverage / binned.instances, free, binned.error_costs]
        )
        # One more row, (30 + cost / 60)^2, adds the parts' cost to chi^2 almost linearly.
        self._target = np.append(binned.observed[: self._bins] * self._weights, -30)
        self._design = np.column_stack([np.empty((len(self._costs), self._bins)), self._costs / 60])
        self._last: tuple[Sequencing, Floats, Floats] | None = None
        self._last_other: tuple[Sequencing, Floats] | None = None

    def solve(self, parameters: Floats) -> PeakFit:
        """Return the best amounts of all parts at these parameters, by non-negative least squares."""
        sequencing, copies = self._sequencing(parameters), self._copies
        varied = float(parameters[Parameter.VARIED])
        shapes, duplicated_errors = self._shapes_at(sequencing)
        layout = self._layout
        layout[:copies, : self.ploidy * copies] = locus_kmers(self.ploidy, copies, varied)
        local = [1 - (1 - varied) ** rate for rate in self._rates]
        for row, share in enumerate(local, copies):
            layout[row, : self.ploidy] = locus_kmers(self.ploidy, 1, share)[0]
        left, taken = self._split_peaks(sequencing)
        ratio, other_shape, known_length = self._other_peak(sequencing, parameters, shapes)
        fitted_other = other_shape[None][: bool(self._other) and known_length is None]
        parts = np.concatenate(
            [layout @ shapes, left + taken, fitted_other, duplicated_errors, self._error_terms]
        )
        target = self._target
        if known_length:
            target = target - np.append(known_length * other_shape * self._weights, 0)

        design = self._design
        np.multiply(parts, self._weights, out=design[:, :-1])
        scales = np.sqrt(np.einsum("ij,ij->i", design, design)) + 1e-30
        amounts = nnls((design / scales[:, None]).T, target, maxiter=50 * len(parts))[0]
        amounts /= scales
        residuals = target - amounts @ design
        shape_cost = (
            thresholds.NEAR_LEAN_COST * sequencing.near_lean
            + thresholds.FAR_LEAN_COST * sequencing.far_lean
            + thresholds.GRADIENT_COST * sequencing.gradient
        )
        residuals[-1] = math.sqrt(1 + amounts @ self._costs + shape_cost)

        genomic, mixed = len(layout), len(layout) + len(taken)
        peak_kmers, differing = amounts[:genomic] @ layout, amounts[genomic:mixed]
        if differing.any():  # what is left of those loci counts with the homozygous peak
            shapes, last = shapes.copy(), self.ploidy - 1
            shapes[last] = (peak_kmers[last] * shapes[last] + differing @ left) / (
                peak_kmers[last] + differing.sum()
            )
            peak_kmers[last] += differing.sum()
        other_length = float(amounts[mixed]) if len(fitted_other) else known_length or 0.0
        other, first_error = other_length * other_shape, mixed + len(fitted_other)
        loci = amounts[:copies].copy()
        clustered = amounts[copies : self._splits.start]
        private = loci[0] + clustered.sum()  # loci where each variant is one haplotype's own
        mean_varied = (loci[0] * varied + clustered @ local) / (private or 1)
        loci[0] = private + amounts[self._splits].sum() + differing.sum()
        unvaried = private * (1 - mean_varied) ** (self.ploidy - 1) + differing.sum()
        return PeakFit(
            ploidy=self.ploidy,
            parameters=parameters,
            sequencing=sequencing,
            residuals=residuals,
            errors=amounts[first_error:] @ parts[first_error:] + differing @ taken + other,
            peak_kmers=peak_kmers,
            peak_shapes=shapes,
            loci=loci,
            repeat_cost=float(amounts[:copies] @ self._costs[:copies]),
            unvaried=float(unvaried / loci[0]) if loci[0] else 1.0,
            minor=differing @ taken + other,
            lost_depth=float(differing @ self._taken / (loci[0] + 1)),
            other=other,
            other_length=other_length,
            other_ratio=ratio,
        )

    def improve(self, fit: PeakFit, steps: int, fixed: Sequence[Parameter] = ()) -> PeakFit:
        """Return the fit after at most `steps` steps of the optimiser, with the `fixed` parameters held."""
        unused = [Parameter.VARIED] * (self.ploidy == 1)
        unused += [Parameter.LOG_RATIO] * (not self._other or self._other.ratio is not None)
        free = [p for p in Parameter if p not in (*fixed, *unused)]
        return descend(self.solve, fit, free, self._bounds, steps)

    def _shapes_at(self, sequencing: Sequencing) -> tuple[Floats, Floats]:
        """Return the shapes of the peaks, and of the errors that duplicated reads share.

        The last are cached.
        """
        if self._last is None or self._last[0] != sequencing:
            if self._last is None or self._last[0].duplication != sequencing.duplication:
                duplicated_errors = poisson_terms(self._edges, np.array([sequencing.duplication + 1e-3]))
            else:
                duplicated_errors = self._last[2]
            self._last = sequencing, self._peak_shapes(sequencing), duplicated_errors
        return self._last[1:]

    def _peak_shapes(self, sequencing: Sequencing) -> Floats:
        """Return the shape of each peak. A second diploid individual splits the heterozygous one in two.

        With a share s of the reads, it lacks most of the main one's variants. Those are then read at
        (1 - s) / 2 of the depth, and their other alleles at (1 + s) / 2. The third of the variants that both
        have stay at a half.
        """
        shapes, share = self._shapes.at(sequencing), self.binned.spectrum.minor_share
        if self.ploidy != 2 or not share:
            return shapes
        alleles = [self._homozygous_peak(sequencing, (1 + sign * share) / 2) for sign in (-1, 1)]
        return np.vstack([np.mean([shapes[0], *alleles], axis=0), shapes[1:]])

    def _homozygous_peak(self, sequencing: Sequencing, share: float) -> Floats:
        """Return the shape that the homozygous peak would have at this share of its depth."""
        moved = dataclasses.replace(sequencing, coverage=share * sequencing.coverage)
        shape: Floats = self._shapes.at(moved)[self.ploidy - 1]
        return shape

    def _other_peak(
        self, sequencing: Sequencing, parameters: Floats, shapes: Floats
    ) -> tuple[float, Floats, float | None]:
        """Return the second peak's depth over the genome's, its shape, and its length if that is known."""
        if not (other := self._other):
            return 0.0, np.zeros(self._bins), None
        ratio = other.ratio or math.exp(parameters[Parameter.LOG_RATIO])
        if other.aneuploid:  # two of the three copies are of one haplotype
            varied = parameters[Parameter.VARIED]
            shape = np.array([varied, varied, 1 - varied]) @ shapes[:3]
        else:
            moved = dataclasses.replace(sequencing, coverage=ratio * sequencing.coverage)
            if self._last_other is None or self._last_other[0] != moved:
                self._last_other = moved, self._homozygous_peak(sequencing, ratio)
            shape = self._last_other[1]
        if other.share is None:
            return ratio, shape, None
        depth = ratio * self.ploidy * sequencing.mean_coverage
        return ratio, shape, float(other.share * self.binned.spectrum.past_the_errors / depth)

    def _split_peaks(self, sequencing: Sequencing) -> Floats:
        """Return the two peaks of a locus where a second genome differs, as (2, shares, bins).

        The first is the homozygous peak less that genome's reads, and the second is that genome's own k-mer.
        """
        peaks = [self._homozygous_peak(sequencing, share) for share in (*(1 - self._taken), *self._taken)]
        parted = np.reshape(peaks, (2, len(self._taken), self._bins))
        parted[1] *= not self.binned.spectrum.thin_stretch
        return parted

    def _sequencing(self, parameters: Floats) -> Sequencing:
        log_coverage, duplication, unevenness, third, near, far, *_ = parameters.tolist()
        imbalance, gradient = (0.0, third) if self.may_be_bacterium else (third, 0.0)
        coverage = math.exp(log_coverage)
        return Sequencing(coverage, duplication, unevenness, imbalance, near * (1 - far), far, gradient)
