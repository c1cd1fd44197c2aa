"""Reasons not to trust a profile, in plain words: what was seen, the rival reading, and what to do."""

import math

import numpy as np

from kmerlight.genome.figures import Detail, error_shares
from kmerlight.genome.mixture import Fit
from kmerlight.genome.readings import heterozygosity
from kmerlight.genome.spectrum import Bump, Spectrum

WIDEST_INTERVAL = 0.10  # on either side of the size
MOST_UNEXPLAINED = 0.05  # of the genome's k-mer instances
LEAST_SINGLE_COPY = 0.2  # of the genome's length
MOST_UNEVENNESS = 0.35**2
LEAST_DEPTH = 4.0
SMALLEST_CONTAMINANT = 20_000  # distinct k-mers; under this a peak is a repeat, a plasmid or a spike-in


def bases(length: float) -> str:
    """A length to three figures, in the unit that suits it."""
    rounded = float(f"{length:.3g}")
    scale, unit = next(
        ((s, u) for s, u in ((1e9, "Gb"), (1e6, "Mb"), (1e3, "kb")) if rounded >= s), (1, "bases")
    )
    return f"{rounded / scale:g} {unit}"


def describe(fit: Fit, size: float, k: int) -> str:
    """A reading as a phrase."""
    kind = ("haploid", "diploid", "triploid", "tetraploid", "pentaploid", "hexaploid")[fit.ploidy - 1]
    traits = []
    if fit.ploidy > 1:
        traits.append(f"{heterozygosity(fit, k):.2%} heterozygosity")
    if (doubled := 2 * fit.loci[1] / size) >= 0.15:
        traits.append(f"{doubled:.0%} of its length in two copies")
    return f"a {kind} genome of {bases(size)}" + (f" with {' and '.join(traits)}" if traits else "")


def why_no_peak(spectrum: Spectrum) -> str:
    if spectrum.cap and spectrum.pooled * spectrum.cap > 0.3 * spectrum.total_kmers:
        return (
            f"The histogram is capped at multiplicity {spectrum.cap:,}, before any whole peak. The genome's peak "
            "may lie in the last bin: count again with a higher cap."
        )
    if spectrum.counts.sum() < 2000:
        return (
            f"There are only {spectrum.counts.sum():,.0f} distinct k-mers, too few to show a genome's peak. If this "
            "is not an amplicon or a test file, check that all the reads were given."
        )
    if spectrum.multiplicities[0] == 1 and spectrum.counts[0] > 0.85 * spectrum.counts.sum():
        return (
            f"There is no coverage peak: {spectrum.counts[0] / spectrum.counts.sum():.0%} of the distinct k-mers "
            "occur once. That is what an assembly given as reads looks like, and also very low coverage or reads "
            "with many errors, such as uncorrected nanopore reads. Give accurate reads at 15x or more, or try a "
            "smaller k."
        )
    return (
        "No coverage peak stands apart from the errors. Either the coverage is too low at this k, or the reads "
        "are not of one genome (a metagenome, a transcriptome, amplicons). For one genome, try a smaller k or "
        "sequence to 15x or more."
    )


def rival_doubt(best: str, rival: str, ploidy_given: bool) -> str:
    cure = (
        "Compare both with a related species, flow cytometry or an assembly."
        if ploidy_given
        else "Give the ploidy if you know it."
    )
    return f"The peaks fit {best}, but about as well {rival}. The histogram cannot decide. {cure}"


def fit_doubts(spectrum: Spectrum, detail: Detail, size: float, ploidy_given: bool) -> list[str]:
    """What is wrong with the best reading itself."""
    fit, doubts = detail.fit, []
    other_ploidy = ", or another ploidy than the one given" if ploidy_given else ""
    share, position = unexplained(spectrum, detail)
    if share > MOST_UNEXPLAINED:
        doubts.append(
            f"One genome's peaks leave {share:.0%} of the k-mers unexplained, most of all near multiplicity "
            f"{position:.0f}. That suggests a contaminant or a mixture of genomes{other_ploidy}. Screen the reads "
            "for other organisms and run again."
        )
    if fit.sequencing.unevenness > MOST_UNEVENNESS:
        doubts.append(
            f"The peak is very broad: depth varies by {math.sqrt(fit.sequencing.unevenness):.0%} along the genome. "
            "A metagenome, a transcriptome or amplified DNA looks like this, and has no one coverage to take a "
            "size from. Use a whole-genome library of one organism."
        )
    if fit.loci[0] < LEAST_SINGLE_COPY * size:
        doubts.append(
            f"Only {fit.loci[0] / size:.0%} of the genome would be single-copy. The rest may be repeats, but also "
            f"other organisms or transcripts at higher coverage{other_ploidy}. Check what the abundant k-mers are."
        )
    if fit.depth / (1 + fit.sequencing.duplication) < LEAST_DEPTH * 0.6 or fit.depth < LEAST_DEPTH:
        doubts.append(
            f"The peak lies at a k-mer coverage of only {fit.depth:.1f}, where errors, duplicated reads and a few "
            "assemblies given as reads can all mimic it. Try a smaller k, or sequence more."
        )
    return doubts


def wide_interval_doubt(low: float, high: float, overlap: float) -> str:
    cause = (
        "The genome's k-mers overlap the errors, and peaks of different shapes share them out differently. Try a "
        "smaller k, or sequence more."
        if overlap > 0.01
        else "The peaks are too noisy or too blurred to place. Give the ploidy, more reads, or a larger sketch."
    )
    return f"The size could be anywhere from {bases(low)} to {bases(high)}. {cause}"


def unexplained(spectrum: Spectrum, detail: Detail) -> tuple[float, float]:
    """The share of instances around the single-copy peaks that the fit misses, beyond noise, and where."""
    fit, centres, observed = detail.fit, detail.centres, detail.observed
    gap = observed - fit.errors - fit.genomic
    noise = np.sqrt(np.maximum(observed, fit.genomic) * spectrum.noise)
    missed = np.maximum(abs(gap) - 1.5 * noise, 0) * centres * (centres < 1.5 * fit.depth)
    genomic = float(
        ((1 - error_shares(fit, observed, centres)) * observed) @ (centres * (centres < 2.5 * fit.depth))
    )
    return float(missed.sum()) / max(genomic, 1), float(centres[np.argmax(missed * (gap > 0))])


def foreign_peak(bumps: list[Bump], fit: Fit, size: float) -> tuple[Bump, float] | None:
    """The largest peak above the single-copy ones that ordinary repeats do not give, and its share of the size."""
    strays = []
    for bump in bumps:
        copies, share = bump.position / fit.depth, bump.instances / fit.depth / size
        on_a_copy_number = abs(copies - round(copies)) < 0.06 + 0.5 / fit.depth * copies and copies < 8.5
        if copies > 1.2 and share > (0.07 if not on_a_copy_number else 0.25 if copies > 2.5 else 1):
            strays.append((bump, share))
    return max(strays, key=lambda stray: stray[1], default=None)
