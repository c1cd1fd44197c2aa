"""Partitions the reads' k-mers into errors and genome, to give the size, error rate and repeats."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome.estimates import paper
from kmerlight.genome.estimates.technical import TechnicalKmers
from kmerlight.genome.genome_profile import FittedCurves
from kmerlight.genome.model.bins import BinnedSpectrum, bin_spectrum
from kmerlight.genome.model.peak_model import PeakFit, PeakModel
from kmerlight.genome.model.shapes import PeakShapes
from kmerlight.genome.spectrum.prepared import Floats, Spectrum

REPORTED_COPIES = 10


@dataclass(frozen=True)
class KmerPartition:
    """The estimates that follow from partitioning the reads' k-mer instances by one fit."""

    genome_size: float  # with every copy of everything that is neither an error nor technical
    kmer_error_rate: float  # the paper's N_e / N, as trimmed reads would give it
    overlap: float  # the share of the genome's instances that lie under the errors
    noise: float  # the standard error of the size that sampling the bins adds, as a share of it


@dataclass(frozen=True, eq=False)
class DetailedFit:
    """The chosen fit again, over narrow bins and out to high copy numbers."""

    binned: BinnedSpectrum
    fit: PeakFit

    @property
    def centres(self) -> Floats:
        return self.binned.centres[: len(self.fit.errors)]

    @property
    def observed(self) -> Floats:
        return self.binned.observed[: len(self.fit.errors)]

    @property
    def loci(self) -> Floats:
        """The distinct k-mers at each copy number. Those between two copy numbers are split among them."""
        fit = self.fit
        loci = fit.loci + (np.append(fit.halfway_kmers, 0) + np.append(0, fit.halfway_kmers)) / 2
        continuum = fit.continuum_kmers @ fit.peak_shapes[-len(fit.continuum_kmers) :]
        copies = np.clip(np.rint(self.centres / fit.depth).astype(int), 1, len(loci))
        loci[0] += _tripled_length(self.binned.spectrum, fit)
        return loci + np.bincount(copies - 1, np.maximum(continuum, 0), len(loci))


def partition_kmers(
    spectrum: Spectrum, binned: BinnedSpectrum, fit: PeakFit, technical: TechnicalKmers | None
) -> KmerPartition:
    """Return the genome size and the error rate of a fit.

    The size is (all k-mer instances - errors - adapters) / mean depth. So repeats of any copy number count
    without being fitted.
    """
    bins = len(fit.errors)
    instances, centres = spectrum.summed(binned.edges, 1)[:bins], binned.centres[:bins]
    share = error_shares(fit, binned.observed[:bins], centres)
    erroneous, total, uncounted = float(share @ instances), spectrum.total_kmers, 0.0
    if spectrum.lowest > 1:
        edges = np.arange(1.0, min(spectrum.lowest, 1000) + 1)
        uncounted = float(single_copy_kmers(fit, edges) @ edges[:-1])
        if spectrum.total_is_exact:  # it holds the k-mers under the first bin, nearly all of them errors
            erroneous += max(_unlisted(spectrum) - uncounted, 0)
        else:
            total += uncounted
    if technical:
        trimmed = technical.within + technical.across
        misread_share = max(erroneous - technical.across, 0) / total
        abundant = technical.abundant(fit.sequencing.coverage / 2, misread_share)
        erroneous = max(erroneous - trimmed + abundant, 0)
        total = max(total - trimmed, 1e-3 * total)
    erroneous = min(erroneous, 0.9999 * total)
    size = paper.genome_size(total, fit.mean_depth + paper.error_coverage(fit.mean_depth, erroneous, total))

    size += _tripled_length(spectrum, fit)

    if spectrum.total_is_exact:
        variance = float((share * instances) @ centres)
    else:
        variance = float(spectrum.counts @ spectrum.multiplicities**2 - (share * instances) @ centres)
    genomic = total - erroneous
    overlap = float(np.minimum(share, 1 - share) @ instances) + uncounted
    noise = math.sqrt(abs(variance) * (spectrum.sampling_unit - 1))
    misread = max(erroneous - float(fit.minor @ centres), 0)
    foreign = min(spectrum.foreign_among_errors, misread)
    error_rate = (misread - foreign) / (total - foreign)
    if spectrum.own_error_rate is not None:  # which is surer than a difference of two shares
        error_rate = 1 - (1 - spectrum.own_error_rate) ** spectrum.k
    return KmerPartition(size, error_rate, overlap / genomic, noise / genomic)


def _tripled_length(spectrum: Spectrum, fit: PeakFit) -> float:
    """Return the length of an aneuploid's chromosomes in three copies, which the fit holds apart."""
    return fit.other_length if spectrum.other_peak and spectrum.other_peak.aneuploid else 0.0


def error_shares(fit: PeakFit, observed: Floats, centres: Floats) -> Floats:
    """Return the share of each bin's k-mers that is not the genome's."""
    modelled = fit.errors / (fit.errors + fit.genomic + 1e-9)
    # Far left of the first peak, all that the genome does not account for is foreign, fitted or not.
    unaccounted = 1 - 2 * fit.genomic / (observed + 1e-9)
    shares = np.where(centres < fit.sequencing.coverage, np.maximum(modelled, unaccounted), modelled)
    return np.where(centres < fit.depth, shares, np.maximum(fit.other, 0) / (fit.errors + fit.genomic + 1e-9))


def refit_in_detail(spectrum: Spectrum, peak: float, fit: PeakFit) -> DetailedFit:
    copies = REPORTED_COPIES + 2
    binned = bin_spectrum(spectrum, peak, fine_until=max(copies * fit.depth, spectrum.lowest + 2))
    model = PeakModel(binned, fit.ploidy, fit.sequencing.coverage, copies)
    return DetailedFit(binned, model.solve(fit.parameters))


def copy_numbers(spectrum: Spectrum, detail: DetailedFit) -> dict[str, int]:
    """Return the distinct k-mers at each copy number (the paper's |G_m|), as far as the histogram reaches."""
    reach = max(int(spectrum.cap / detail.fit.depth - 0.5), 1) if spectrum.cap else REPORTED_COPIES
    return {str(m + 1): round(n) for m, n in enumerate(detail.loci[: min(reach, REPORTED_COPIES)].tolist())}


def haplotype_kmers(spectrum: Spectrum, binned: BinnedSpectrum, fit: PeakFit) -> tuple[float, float]:
    """Return the distinct k-mers of one haplotype, and their sampling variance.

    They are the paper's F0' = F0 - F0e, with the variants of a k-mer in other haplotypes counted once.

    A sketch that happened to sample too many k-mers also holds more instances than the exact total. So the
    total serves as a control variate: with n_i k-mers of multiplicity i, of which g_i are genomic, each
    missing instance adds sum(g_i * i) / sum(n_i * i^2) genomic k-mers.
    """
    bins = len(fit.errors)
    observed, centres = binned.observed[:bins], binned.centres[:bins]
    errors = error_shares(fit, observed, centres) * observed
    genomic, instances = spectrum.counts.sum() - errors.sum(), spectrum.counts @ spectrum.multiplicities
    variance = genomic * (spectrum.sampling_unit - 1)
    squares, missing = spectrum.counts @ spectrum.multiplicities**2, spectrum.total_kmers - instances
    # Beyond four standard errors, it is a very abundant k-mer that the sketch did not sample.
    if spectrum.total_is_exact and missing**2 < 16 * squares * (spectrum.sampling_unit - 1):
        covariance = instances - errors @ centres
        genomic += missing * covariance / squares
        variance -= covariance**2 / squares * (spectrum.sampling_unit - 1)
    loci = fit.loci.sum() + fit.halfway_kmers.sum() + fit.continuum_kmers.sum()
    share = loci / max(fit.peak_kmers.sum(), 1)
    return float(genomic * share + _tripled_length(spectrum, fit)), float(max(variance, 0) * share)


def fitted_curves(detail: DetailedFit) -> FittedCurves:
    fit = detail.fit
    widths = np.diff(detail.binned.edges)[: len(fit.errors)]
    peaks = np.maximum(fit.peak_kmers[:, None] * fit.peak_shapes, 0)
    name = "second genome"
    if other := detail.binned.spectrum.other_peak:
        name = "in three copies" if other.aneuploid else "other organism"
    parts = {"errors": fit.errors - fit.minor} | ({name: np.maximum(fit.minor, 0)} if fit.minor.any() else {})
    for haplotypes in range(1, fit.ploidy):
        label = "heterozygous" if fit.ploidy == 2 else f"in {haplotypes} of {fit.ploidy} haplotypes"
        parts[label] = peaks[haplotypes - 1]
    parts["single-copy" if fit.ploidy == 1 else "homozygous"] = peaks[fit.ploidy - 1]
    parts["repeats"] = peaks[fit.ploidy :].sum(axis=0)
    return FittedCurves(
        [int(centre) for centre in detail.centres],
        {label: [float(f"{n:.4g}") for n in np.round(part / widths, 2)] for label, part in parts.items()},
    )


def single_copy_kmers(fit: PeakFit, edges: Floats) -> Floats:
    """Return the fitted k-mers of single-copy loci in each bin between these `edges`."""
    shapes = PeakShapes(edges, fit.sequencing.coverage, fit.ploidy, 1).at(fit.sequencing)
    return fit.peak_kmers[: fit.ploidy] @ np.maximum(shapes[: fit.ploidy], 0)


def _unlisted(spectrum: Spectrum) -> float:
    """Return the k-mer instances of the exact total that lie under the histogram's first bin."""
    return 0.0 if spectrum.cap else spectrum.total_kmers - float(spectrum.counts @ spectrum.multiplicities)
