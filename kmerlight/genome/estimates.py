"""The figures that follow from a fit: size, errors, repeats, the cut-off, and the curves to plot."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome import paper
from kmerlight.genome.mixture import BinnedSpectrum, Mixture, MixtureFit, bin_spectrum
from kmerlight.genome.peaks import PeakShapes
from kmerlight.genome.results import FittedCurves
from kmerlight.genome.spectrum import USUAL_READ_LENGTH, Floats, Spectrum
from kmerlight.genome.thresholds import HARMLESS_GAPS_PER_MEGABASE

REPORTED_COPIES = 10
# An assembler clears away most of the errors it is given, but cannot make up a k-mer that it is denied.
LOST_KMER_WEIGHT = 20
# Even a few lost k-mers break contigs, so the cut-off comes down further while that lets few errors in.
MOST_ERRORS_KEPT = 0.05  # over the genomic k-mers


@dataclass(frozen=True)
class KmerBudget:
    """The reads' k-mer instances, shared out by one fit."""

    genome_size: float
    erroneous: float  # the paper's N_e
    overlap: float  # the share of the genome's instances that lie under the errors
    noise: float  # the standard error of the size that sampling the bins adds, as a share of it


@dataclass(frozen=True, eq=False)
class DetailedFit:
    """The chosen fit again, over narrow bins and out to high copy numbers."""

    binned: BinnedSpectrum
    fit: MixtureFit

    @property
    def centres(self) -> Floats:
        return self.binned.centres[: len(self.fit.errors)]

    @property
    def observed(self) -> Floats:
        return self.binned.observed[: len(self.fit.errors)]


def share_out_kmers(spectrum: Spectrum, binned: BinnedSpectrum, fit: MixtureFit) -> KmerBudget:
    """Whatever is not an error is genome, so repeats of any copy number count without being fitted."""
    bins = len(fit.errors)
    instances, centres = spectrum.summed(binned.edges, 1)[:bins], binned.centres[:bins]
    share = error_shares(fit, binned.observed[:bins], centres)
    erroneous = min(float(share @ instances), 0.9999 * spectrum.total_kmers)
    uncounted = 0.0
    if spectrum.lowest > 1 and not spectrum.total_is_exact:
        edges = np.arange(1.0, min(spectrum.lowest, 1000) + 1)
        uncounted = float(_peak_kmers_at(fit, edges).sum(axis=0) @ edges[:-1])
    total = spectrum.total_kmers + uncounted
    size = paper.genome_size(total, fit.depth + paper.error_coverage(fit.depth, erroneous, total))

    if spectrum.total_is_exact:
        variance = float((share * instances) @ centres)
    else:
        variance = float(spectrum.counts @ spectrum.multiplicities**2 - (share * instances) @ centres)
    genomic = total - erroneous
    overlap = float(np.minimum(share, 1 - share) @ instances) + uncounted
    return KmerBudget(
        size, erroneous, overlap / genomic, math.sqrt(abs(variance) * (spectrum.sampling_unit - 1)) / genomic
    )


def error_shares(fit: MixtureFit, observed: Floats, centres: Floats) -> Floats:
    """The share of each bin that is not the genome's."""
    modelled = fit.errors / (fit.errors + fit.genomic + 1e-9)
    # Far left of the first peak, all that the genome does not account for is foreign, fitted or not.
    unaccounted = 1 - 2 * fit.genomic / (observed + 1e-9)
    shares = np.where(centres < fit.sequencing.coverage, np.maximum(modelled, unaccounted), modelled)
    return np.where(centres < fit.depth, shares, 0)


def refit_in_detail(spectrum: Spectrum, peak: float, fit: MixtureFit) -> DetailedFit:
    copies = REPORTED_COPIES + 2
    binned = bin_spectrum(spectrum, peak, fine_until=copies * fit.depth)
    return DetailedFit(
        binned, Mixture(binned, fit.ploidy, fit.sequencing.coverage, copies).solve(fit.parameters)
    )


def copy_numbers(spectrum: Spectrum, detail: DetailedFit) -> dict[str, int]:
    """The paper's |G_m|, as far as the histogram reaches. A peak between two copy numbers is split."""
    fit = detail.fit
    loci = fit.loci + (np.append(fit.halfway_kmers, 0) + np.append(0, fit.halfway_kmers)) / 2
    reach = max(int((spectrum.cap or math.inf) / fit.depth - 0.5), 1) if spectrum.cap else REPORTED_COPIES
    return {str(m + 1): round(n) for m, n in enumerate(loci[: min(reach, REPORTED_COPIES)].tolist())}


def haplotype_kmers(spectrum: Spectrum, binned: BinnedSpectrum, fit: MixtureFit) -> float:
    """The paper's F0' = F0 - F0e, with the variants of a k-mer in other haplotypes counted once."""
    bins = len(fit.errors)
    observed = binned.observed[:bins]
    genomic = spectrum.counts.sum() - error_shares(fit, observed, binned.centres[:bins]) @ observed
    loci = fit.loci.sum() + fit.halfway_kmers.sum()
    return float(genomic * loci / max(fit.peak_kmers.sum(), 1))


def coverage_cutoff(spectrum: Spectrum, fit: MixtureFit, error_rate: float) -> int:
    """The lowest multiplicity to trust: few errors kept, and far fewer genomic k-mers lost."""
    edges = np.unique(np.rint(np.geomspace(1, max(fit.depth, 3), 400)))
    genomic = _peak_kmers_at(fit, edges).sum(axis=0)
    errors = np.maximum(spectrum.summed(edges) - genomic, 0) * (genomic < 0.5 * spectrum.summed(edges))
    harm = np.append(0, np.cumsum(LOST_KMER_WEIGHT * genomic - errors))
    step = int(np.argmax(harm <= harm.min() + 1e-4 * fit.loci.sum()))
    # Errors outnumber the genome's k-mers among those seen once, unless the reads have next to none.
    least = max(spectrum.lowest, 2 if errors[0] > genomic[0] else 1)
    while (
        edges[step] > least
        and errors[step - 1 :].sum() < MOST_ERRORS_KEPT * fit.loci.sum()
        and gaps_per_megabase(spectrum, fit, int(edges[step]), error_rate) > HARMLESS_GAPS_PER_MEGABASE
    ):
        step -= 1
    return max(int(edges[step]), least)


def gaps_per_megabase(spectrum: Spectrum, fit: MixtureFit, cutoff: int, error_rate: float) -> float:
    """How often coverage dips under the cut-off in every haplotype at once (Lander and Waterman)."""
    kmers_per_read = max((spectrum.read_length or USUAL_READ_LENGTH) - spectrum.k + 1, 1)
    shapes = PeakShapes(np.array([cutoff, cutoff + 1.0]), fit.sequencing.coverage, fit.ploidy, 1)
    at_cutoff = max(float(shapes.at(fit.sequencing)[fit.ploidy - 1, 0]), 0.0)
    # From exactly the cut-off, one of that many reads ends or meets an error.
    return 1e6 * at_cutoff * cutoff * (1 / kmers_per_read + error_rate)


def fitted_curves(detail: DetailedFit) -> FittedCurves:
    fit = detail.fit
    widths = np.diff(detail.binned.edges)[: len(fit.errors)]
    peaks = np.maximum(fit.peak_kmers[:, None] * fit.peak_shapes, 0)
    shoulder = peaks[fit.ploidy * len(fit.loci)]
    parts = {"errors": fit.errors}
    for haplotypes in range(1, fit.ploidy):
        label = "heterozygous" if fit.ploidy == 2 else f"in {haplotypes} of {fit.ploidy} haplotypes"
        parts[label] = peaks[haplotypes - 1]
    parts["single-copy" if fit.ploidy == 1 else "homozygous"] = peaks[fit.ploidy - 1] + shoulder
    parts["repeats"] = np.maximum(peaks[fit.ploidy :].sum(axis=0) - shoulder, 0)
    return FittedCurves(
        [int(centre) for centre in detail.centres],
        {label: [float(f"{n:.4g}") for n in np.round(part / widths, 2)] for label, part in parts.items()},
    )


def _peak_kmers_at(fit: MixtureFit, edges: Floats) -> Floats:
    """Shape (ploidy + 1, bins): the single-copy peaks and the shoulder over other bins."""
    shapes = PeakShapes(edges, fit.sequencing.coverage, fit.ploidy, 1).at(fit.sequencing)
    return np.append(fit.peak_kmers[: fit.ploidy], fit.shoulder_loci)[:, None] * np.maximum(shapes, 0)
