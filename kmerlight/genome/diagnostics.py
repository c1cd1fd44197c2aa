"""Reasons not to trust a profile, in plain words: what was seen, the rival hypothesis, and what to do."""

import numpy as np

from kmerlight.genome.analysis import MOST_COVERAGE, SMALLEST_CONTAMINANT, Analysis
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.phrases import bases, describe
from kmerlight.genome.spectrum import Spectrum

# Shares of the genome size.
WIDEST_INTERVAL = 0.10  # on either side
MOST_UNEXPLAINED = 0.05
MOST_SLACK = 0.06
MOST_HIDDEN = 0.15
LEAST_SINGLE_COPY = 0.2
MOST_SHOULDER = 0.2

MOST_ERRORS = 0.03  # per base
MOST_UNEVENNESS = 0.35**2
LEAST_DEPTH = 4.0  # k-mer coverage, of all haplotypes together
LEAST_FRAGMENTS = 2.5  # the same, without duplicates
LEAST_POLYPLOID_COVERAGE = 8.0  # of one haplotype, for a ploidy over 2 to be inferred
MOST_REASONS = 2  # more are the same trouble seen again


def why_no_peak(spectrum: Spectrum) -> str:
    if spectrum.cap and spectrum.pooled * spectrum.cap > 0.3 * spectrum.total_kmers:
        return (
            f"The histogram is capped at multiplicity {spectrum.cap:,}, before any whole peak. The genome's "
            "peak may lie in the last bin: count again with a higher cap."
        )
    if spectrum.counts[spectrum.multiplicities > MOST_COVERAGE].sum() > 0.5 * spectrum.counts.sum():
        return (
            f"Most k-mers occur over {MOST_COVERAGE:,.0f} times, which is too deep to fit. Use fewer reads."
        )
    if spectrum.counts.sum() < 2000:
        return (
            f"There are only {spectrum.counts.sum():,.0f} distinct k-mers, too few to show a genome's peak. "
            "If this is not an amplicon or a test file, check that all the reads were given."
        )
    if spectrum.multiplicities[0] == 1 and spectrum.counts[0] > 0.85 * spectrum.counts.sum():
        return (
            f"There is no coverage peak: {spectrum.counts[0] / spectrum.counts.sum():.0%} of the distinct "
            "k-mers occur once. That is what an assembly given as reads looks like, and also very low "
            "coverage or reads with many errors, such as uncorrected nanopore reads. Give accurate reads "
            "at 15x or more, or try a smaller k."
        )
    return (
        "No coverage peak stands apart from the errors. Either the coverage is too low at this k, or the "
        "reads are not of one genome (a metagenome, a transcriptome, amplicons). For one genome, try a "
        "smaller k or sequence to 15x or more."
    )


def find_doubts(analysis: Analysis) -> list[str]:
    """Why the best hypothesis may be wrong; nothing if it stands."""
    checks = _low_cap, *_MODEL_CHECKS, _second_peak, _rival, _unproven_polyploid
    doubts = [doubt for check in checks if (doubt := check(analysis))]
    # A small stray peak and a cap have their own limits, and their own warnings.
    below = analysis.size - analysis.low - (analysis.stray[1] if analysis.stray else 0)
    above = analysis.high - analysis.size - analysis.hidden
    if not doubts and max(below, above) > WIDEST_INTERVAL * analysis.size:
        doubts.append(_wide_interval(analysis))
    return doubts[:MOST_REASONS]


def model_fails(analysis: Analysis) -> bool:
    """Whether the reads may be something else than one genome at a measurable depth."""
    return any(check(analysis) for check in _MODEL_CHECKS)


def _one_strand(analysis: Analysis) -> str | None:
    if analysis.spectrum.canonical:
        return None
    return (
        "The two strands of a k-mer were counted apart, which doubles the size unless all reads are of one "
        "strand. Count canonical k-mers."
    )


def _low_cap(analysis: Analysis) -> str | None:
    cap = analysis.spectrum.cap
    if not cap or (cap > 1.6 * analysis.binned.peak and analysis.hidden < MOST_HIDDEN * analysis.size):
        return None
    return (
        f"The histogram is capped at multiplicity {cap:,}, which hides further peaks or much of the "
        f"repeats: the genome may be well over {bases(analysis.size)}. Count again with a higher cap."
    )


def _misfit(analysis: Analysis) -> str | None:
    fit, centres, observed = analysis.detail.fit, analysis.detail.centres, analysis.detail.observed
    gap = observed - fit.errors - fit.genomic
    noise = np.sqrt(np.maximum(observed, fit.genomic) * analysis.spectrum.noise)
    # Next to the axis the errors' terms fit loosely, and none of it counts towards the size.
    judged = (centres > 0.05 * analysis.binned.peak) & (centres < 2.5 * fit.depth)
    missed = np.maximum(abs(gap) - 1.5 * noise, 0) * centres * judged
    share = float(missed.sum()) / fit.depth / analysis.size
    if share <= MOST_UNEXPLAINED:
        return None
    return (
        f"One genome's peaks leave {share / (1 + share):.0%} of the k-mers unexplained, most of all near "
        f"multiplicity {centres[np.argmax(missed * (gap > 0))]:,.0f}. That suggests a contaminant or a "
        f"mixture of genomes{_or_other_ploidy(analysis)}. Screen the reads for other organisms and run "
        "again."
    )


def _stretched(analysis: Analysis) -> str | None:
    """The parts that only give the model slack should hold little, or they are hiding another genome."""
    fit, peak = analysis.fit, analysis.binned.peak
    centres = analysis.binned.centres[: len(fit.errors)]
    trailing = float(fit.errors @ (centres * (centres > max(0.1 * peak, 3.5)))) / fit.depth
    halfway = 1.5 * fit.halfway_kmers[0]
    if max(trailing, halfway) <= MOST_SLACK * analysis.size:
        return None
    place = "between the errors and the first peak" if trailing > halfway else "between one and two copies"
    return (
        f"K-mers worth {bases(max(trailing, halfway))} lie {place}, where one genome has none. That "
        f"suggests a contaminant, a large plasmid or very uneven coverage{_or_other_ploidy(analysis)}. "
        "Screen the reads for other organisms and run again."
    )


def _second_peak(analysis: Analysis) -> str | None:
    if not analysis.stray:
        return None
    found, length = analysis.stray
    organism = found.distinct >= max(SMALLEST_CONTAMINANT, 0.01 * analysis.size)
    if length < (0.07 if organism else 0.25) * analysis.size:
        return None
    return (
        f"A second peak of {found.distinct:,.0f} k-mers stands near multiplicity {found.position:,.0f}, and "
        "was counted as repeats. If it is a contaminant, an organelle or a plasmid, the genome is about "
        f"{bases(max(analysis.size - length, 1))} and not {bases(analysis.size)}. Screen the reads for "
        "other organisms and run again."
    )


def _lower_peak(analysis: Analysis) -> str | None:
    fit, spectrum = analysis.fit, analysis.spectrum
    # At great depth the errors have a peak of their own, at a third of their rate times the depth.
    error_rate = rate_per_base(analysis.budget.erroneous / spectrum.total_kmers, spectrum.k)
    lower = [b for b in analysis.peaks if error_rate * fit.depth < b.position < 0.6 * fit.sequencing.coverage]
    found = max(lower, key=lambda b: b.instances, default=None)
    if not found or found.instances < 0.03 * fit.depth * analysis.size:
        return None
    return (
        f"A second peak, of about {bases(found.distinct)}, stands near multiplicity {found.position:,.0f}, "
        f"below the one at {analysis.binned.peak:,.0f} that was read as the genome. One of the two is a "
        f"contaminant or an organelle{_or_other_ploidy(analysis)}. Screen the reads for other organisms and "
        "run again."
    )


def _broad_peak(analysis: Analysis) -> str | None:
    fit, sequencing = analysis.fit, analysis.fit.sequencing
    # Duplication beyond what libraries have is the fit's way of widening a peak.
    variance = (
        sequencing.unevenness
        + sequencing.imbalance / fit.ploidy
        + max(sequencing.duplication - 3, 0) / fit.depth
    )
    if variance <= MOST_UNEVENNESS and fit.shoulder_loci <= MOST_SHOULDER * fit.loci[0]:
        return None
    return (
        "The peak is too broad or lopsided for one evenly read genome. A metagenome, a transcriptome, a "
        f"contaminant at a similar depth or amplified DNA looks like this{_or_other_ploidy(analysis)}, and "
        "has no one coverage to take a size from. Screen the reads for other organisms, or use a "
        "whole-genome library."
    )


def _unpaired_peaks(analysis: Analysis) -> str | None:
    """A variant splits a locus's k-mer in two, which land in peaks that add up to the ploidy."""
    fit, ploidy = analysis.fit, analysis.fit.ploidy
    shares = fit.peak_kmers[:ploidy] / fit.loci[0]
    pairs = shares[ploidy // 2 : -1].sum() + (shares[ploidy // 2 - 1] / 2 if ploidy % 2 == 0 else 0)
    unvaried = shares[-1] + fit.shoulder_loci / fit.loci[0]
    # Were variants scattered at random, -u ln u of the loci would hold exactly one.
    if ploidy <= 2 or not 0 < unvaried < 0.95 or pairs > -0.4 * unvaried * np.log(unvaried):
        return None
    return (
        f"The peaks could be {describe(fit, analysis.size, analysis.spectrum.k)}, but variants would fill "
        "the peaks in between too. A contaminant or a mixture of genomes is likelier. Screen the reads for "
        "other organisms and run again."
    )


def _unproven_polyploid(analysis: Analysis) -> str | None:
    """A polyploid's many peaks can be bent to fit a mixture, unless they stand apart and fit closely."""
    fit = analysis.fit
    proven = fit.sequencing.coverage >= LEAST_POLYPLOID_COVERAGE and fit.cost < 2 * len(fit.residuals)
    if analysis.given_ploidy or fit.ploidy <= 2 or fit.unvaried > 0.85 or proven:
        return None
    return (
        f"The peaks suggest {describe(fit, analysis.size, analysis.spectrum.k)}, but are too blurred or fit "
        "too loosely to tell it from a genome with a contaminant. Give the ploidy if you know it, or "
        "screen the reads for other organisms."
    )


def _mostly_errors(analysis: Analysis) -> str | None:
    share = analysis.budget.erroneous / analysis.spectrum.total_kmers
    if share < 0.9 and rate_per_base(share, analysis.spectrum.k) < MOST_ERRORS:
        return None
    return (
        f"{share:.0%} of the k-mers lie left of the peaks. If these are noisy long reads, their errors are "
        "not random and the size is rough. Otherwise the peak may be only an organelle or the commonest "
        "species, with a larger genome lost among the errors. Use accurate reads of one organism, at 15x "
        "or more."
    )


def _few_single_copies(analysis: Analysis) -> str | None:
    share = analysis.fit.loci[0] / analysis.size
    if share >= LEAST_SINGLE_COPY:
        return None
    return (
        f"Only {share:.0%} of the genome would be single-copy. The rest may be repeats, but also other "
        f"organisms or transcripts at higher coverage{_or_other_ploidy(analysis)}. Check what the abundant "
        "k-mers are."
    )


def _thin_coverage(analysis: Analysis) -> str | None:
    fit = analysis.fit
    if fit.depth >= max(LEAST_DEPTH, LEAST_FRAGMENTS * (1 + fit.sequencing.duplication)):
        return None
    return (
        f"The peak lies at a k-mer coverage of only {fit.depth:.1f}, where errors, duplicated reads or a few "
        "assemblies given as reads can all mimic it. Try a smaller k, or sequence more."
    )


def _rival(analysis: Analysis) -> str | None:
    k = analysis.spectrum.k
    rival = next(
        ((fit, size) for fit, size in analysis.rivals if not 0.8 < size / analysis.size < 1.25), None
    )
    if not rival:
        return None
    cure = (
        "Compare both with flow cytometry, a related species or an assembly."
        if analysis.given_ploidy or rival[0].ploidy == analysis.fit.ploidy
        else "Give the ploidy if you know it."
    )
    return (
        f"The peaks fit {describe(analysis.fit, analysis.size, k)}, but about as well "
        f"{describe(*rival, k)}. The histogram cannot decide. {cure}"
    )


def _wide_interval(analysis: Analysis) -> str:
    if analysis.budget.overlap > 0.005:
        cause = (
            "The genome's k-mers overlap the errors, and peaks of different shapes share them out "
            "differently. Try a smaller k, or sequence more."
        )
    else:
        cause = "The peaks are too noisy or too blurred to place. More reads or a larger sketch would help."
    return f"The size could be anywhere from {bases(analysis.low)} to {bases(analysis.high)}. {cause}"


def _or_other_ploidy(analysis: Analysis) -> str:
    return ", or another ploidy than the one given" if analysis.given_ploidy else ""


_MODEL_CHECKS = (
    _one_strand,
    _thin_coverage,
    _mostly_errors,
    _lower_peak,
    _misfit,
    _broad_peak,
    _stretched,
    _unpaired_peaks,
    _few_single_copies,
)
