"""The genome that the model of long reads finds in a spectrum: its size, its depth and the reads' errors."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.estimates import paper
from kmerlight.genome.estimates.analysis import Analysis
from kmerlight.genome.model.hypotheses import student_t_score
from kmerlight.genome.model.long_reads import COPIES, LongReadModel, LongReadShape, Unknown
from kmerlight.genome.model.priors import interpolate
from kmerlight.genome.sequencing import shortest_k
from kmerlight.genome.spectrum.elements import FarPeak
from kmerlight.genome.spectrum.peaks import find_peaks, main_peak
from kmerlight.genome.spectrum.prepared import Floats, Spectrum

READ_SHAPE = 4  # of the gamma distribution of a read's error rate, whose coefficient of variation is a half


@dataclass(frozen=True, eq=False)
class LongReadFit:
    model: LongReadModel
    shape: LongReadShape
    size: float  # with each of the `elements` once
    low: float
    high: float
    loci: float  # the number of single-copy loci
    depth: float  # their mean k-mer coverage, of all haplotypes
    kmer_error_rate: float
    unvaried: float  # the share of the loci whose k-mer all haplotypes hold
    unevenness: float  # the coefficient of variation of depth along the genome
    elements: list[FarPeak]
    cost: float  # chi^2 with the priors, to compare with another fit of this model
    misfit: float  # by how much the chi^2 of the peak and the repeats exceeds that of chance

    @property
    def spectrum(self) -> Spectrum:
        return self.model.spectrum

    @property
    def ploidy(self) -> int:
        return self.model.ploidy

    @property
    def error_rate(self) -> float:
        """The errors per base.

        Reads differ in accuracy, and most correct k-mers come from the better ones. With a gamma distribution
        of shape s, the correct share is (1 + k * rate / s)^-s, which is solved for the rate.
        """
        return READ_SHAPE * ((1 - self.kmer_error_rate) ** (-1 / READ_SHAPE) - 1) / self.spectrum.k

    @property
    def base_coverage(self) -> float:
        """The base coverage of all haplotypes together."""
        spectrum = self.spectrum
        return paper.base_coverage(
            self.depth / (1 - self.kmer_error_rate), spectrum.read_length or 0, spectrum.k
        )

    @property
    def more_bases(self) -> float:
        """How many more bases would give ample k-mer coverage, and at least as many as there are."""
        return self.spectrum.total_kmers * max(thresholds.AMPLE_COVERAGE / self.depth - 1, 1)

    @property
    def score(self) -> float:
        """The score to compare with other explanations. A diploid pays extra, since no alleles confirm it."""
        unmeasured = thresholds.CONFIRMED_BONUS * (self.ploidy > 1)
        return (
            student_t_score(self.misfit)
            + unmeasured
            + interpolate(thresholds.LONG_READ_PRIOR, self.error_rate)
        )

    def beats(self, other: Analysis | None) -> bool:
        """Return whether it explains a histogram better than the usual peaks do, where no sites can help."""
        return other is None or self.score < other.hypothesis.score


def fit_long_reads(spectrum: Spectrum, ploidy: int | None) -> LongReadFit | None:
    """Return the best fit of the long-read model, or None for short reads and where no genome is found.

    Without `ploidy`, a haploid and a diploid are fitted, and the interval holds both if both are possible.
    """
    is_whole = spectrum.lowest == spectrum.step == 1 and not spectrum.cap  # other counters may drop bins
    if not (spectrum.has_long_reads and is_whole and spectrum.k >= shortest_k(spectrum.total_kmers / 4)):
        return None
    fits = [
        fit
        for peak in _likely_peaks(spectrum)
        for each in ([ploidy] if ploidy else [1, 2])
        if (fit := _fit(LongReadModel(spectrum, peak, each)))
    ]
    if not fits:
        return None

    def cost(fit: LongReadFit) -> float:
        """Return chi^2, plus a penalty for a ploidy that is unusual at this size."""
        is_unusual = (fit.ploidy > 1) != (fit.size > thresholds.LARGEST_HAPLOID)
        return fit.cost + is_unusual * thresholds.IMPLAUSIBLE

    best = min(fits, key=cost)
    sizes = [fit.size for fit in fits if fit.cost <= best.cost]
    return replace(best, low=min(best.low, *sizes), high=max(best.high, *sizes))


def _likely_peaks(spectrum: Spectrum) -> list[float]:
    """Return the median multiplicity of the k-mers past the errors, and the main peak if that is another."""
    multiplicities, instances = spectrum.multiplicities, spectrum.counts * spectrum.multiplicities
    if spectrum.counts[multiplicities > 1].sum() < thresholds.FEWEST_PEAK_KMERS * spectrum.sampling_unit:
        return []
    median = 0.0
    for _ in range(6):  # deep reads have errors that recur often, so the weights follow the median upwards
        weights = np.cumsum(instances * np.minimum(multiplicities - 1, max(median / 2, 10)) ** 2)
        median = float(multiplicities[np.searchsorted(weights, weights[-1] / 2)])
    peaks = find_peaks(spectrum)
    main = main_peak(peaks, spectrum.k).position if peaks else median
    likely = [median, main][: 1 + (abs(math.log(main / median, thresholds.HINT_TOLERANCE)) > 1)]
    return [peak for peak in likely if 2 <= peak < thresholds.MOST_COVERAGE]


def _fit(model: LongReadModel) -> LongReadFit | None:
    """Fit one model and return its estimates, or None if the result is no plausible genome."""
    spectrum, (parameters, covariance) = model.spectrum, model.fit()
    loci, single, repeats = _partition(model, parameters)
    depth, whole = single / loci, loci * (1 + repeats / single)
    shape = model.shape(parameters)
    far_kmers, far_lengths = _far_repeats(model, shape, depth)
    elements = _elements(far_kmers, far_lengths, loci, depth)
    size = max(whole - sum(each.instances / depth - each.distinct for each in elements), loci)
    right = (single + repeats) / (spectrum.total_kmers - spectrum.foreign_among_errors)

    # The delta method carries the parameters' covariance over to the log of the size.
    nudged = np.array([_partition(model, parameters + step) for step in 1e-4 * np.eye(len(parameters))]).T
    gradient = np.log(nudged[0] * (1 + nudged[2] / nudged[1]) / whole) / 1e-4
    deep = spectrum.multiplicities > depth / 2
    sampling = (spectrum.sampling_unit - 1) * (spectrum.counts * spectrum.multiplicities**2)[deep].sum()
    variance = gradient @ covariance @ gradient + sampling / (single + repeats) ** 2
    # The model's own error grows with the k-mers that it must tell from the genome's: the reads' errors,
    # another organism's k-mers, and the errors of a plasmid, which are as deep as the genome.
    foreign, further_copies = spectrum.foreign_among_errors / spectrum.total_kmers, whole / size - 1
    of_model = thresholds.LEAST_MARGIN, 0.025 * math.log(right), foreign / 2, further_copies / 5
    below = min(math.hypot(2 * math.sqrt(variance), *of_model), 2)
    # Real errors come in bursts, so in very noisy reads some k-mers are never read right, and are missed.
    above = math.hypot(below, 0.02 * math.log(right) ** 3)
    # In a bacterium, sequence in very many copies is more often a plasmid than the chromosome's.
    far_copies = max(far_lengths.sum() - far_kmers.sum() - (whole - size), 0)
    doubtful = far_copies * (size < thresholds.LARGEST_PROKARYOTE)

    residuals = model.residuals(parameters)
    in_peak = residuals[: len(model.centres)][model.in_peak]
    fit = LongReadFit(
        model=model,
        shape=shape,
        size=size,
        low=min(size / math.exp(below), max(size - doubtful, loci) / (1 + thresholds.LEAST_MARGIN)),
        high=size * math.exp(above),
        loci=loci,
        depth=depth,
        kmer_error_rate=float(np.clip(1 - right, 0, 0.999)),
        unvaried=_unvaried(model, parameters),
        unevenness=math.exp(parameters[Unknown.UNEVENNESS]),
        elements=elements,
        cost=float(residuals @ residuals),
        misfit=max(float(in_peak @ in_peak) - len(in_peak), 0),
    )
    is_genome = loci >= thresholds.SHORTEST_ELEMENT and fit.error_rate < thresholds.MOST_LONG_READ_ERRORS
    return fit if is_genome else None


def _partition(model: LongReadModel, parameters: Floats) -> tuple[float, float, float]:
    """Return the single-copy loci, their k-mer instances, and the instances of repeats.

    Each bin's observed k-mers are shared out as the model shares them. So where the peak stands clear of the
    errors, the size does not depend on how well its shape was fitted.
    """
    shape, spectrum = model.shape(parameters), model.spectrum
    instances = spectrum.summed(np.append(model.edges, math.inf), 1)
    # A variant gives its locus a further k-mer.
    surplus = shape.single @ (model.observed / shape.total - 1) * _unvaried(model, parameters)
    return (
        max(math.exp(parameters[Unknown.LOCI]) + float(surplus), 1.0),
        max(shape.instances + shape.single @ (instances[:-1] / shape.total - model.centres), 1.0),
        float(shape.repeat_shares @ instances[:-1] + instances[-1]),
    )


def _unvaried(model: LongReadModel, parameters: Floats) -> float:
    return math.exp(-model.spectrum.k * (model.ploidy - 1) * math.exp(parameters[Unknown.VARIANTS]))


def _far_repeats(model: LongReadModel, shape: LongReadShape, depth: float) -> tuple[Floats, Floats]:
    """Return the distinct k-mers of the repeats in each far bin and beyond, and their whole length."""
    edges = np.append(model.edges, math.inf)
    is_far = edges[:-1] >= COPIES[-1] * (model.peak + 1)
    shares = np.append(shape.repeat_shares, 1)
    kmers, instances = ((shares * model.spectrum.summed(edges, power))[is_far] for power in (0, 1))
    return kmers, instances / depth


def _elements(kmers: Floats, lengths: Floats, loci: float, depth: float) -> list[FarPeak]:
    """Return the plasmids and the like: runs of far bins that hold much more than the usual one."""
    least = thresholds.LEAST_ELEMENT_SHARE * loci
    stands_out = lengths > max(least / 2, 3 * np.median(lengths) if len(lengths) else 0)
    runs = stands_out * np.cumsum(np.diff(stands_out, prepend=False))  # each has a number, and the rest 0
    wholes, distinct = (np.bincount(runs, each)[1:].tolist() for each in (lengths, kmers))
    return [
        FarPeak(depth * whole / once, once, depth * whole)
        for whole, once in zip(wholes, distinct, strict=True)
        if thresholds.SHORTEST_ELEMENT <= once <= thresholds.LONGEST_ELEMENT * loci and whole >= least
    ]
