"""Whether one genome explains a spectrum, and if not, why: what was seen, what it may mean, what to do."""

import math
from collections.abc import Iterator

import numpy as np

from kmerlight.genome import thresholds
from kmerlight.genome.analysis import Analysis
from kmerlight.genome.findings import Finding
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.peaks import Sequencing
from kmerlight.genome.phrases import bases
from kmerlight.genome.priors import along, repeat_prior
from kmerlight.genome.spectrum import Spectrum

SCREEN = "Screen the reads for other organisms and run again."


def why_no_peak(spectrum: Spectrum) -> Finding:
    distinct, multiplicities = spectrum.counts.sum(), spectrum.multiplicities
    if spectrum.bucketed:
        return _serious(
            "bucketed",
            f"Each row of this histogram pools {spectrum.step} multiplicities, so the errors cannot be told "
            "from the genome. Write it again with one row for each (jellyfish histo -i 1).",
        )
    if spectrum.cap and spectrum.pooled * spectrum.cap > 0.3 * spectrum.total_kmers:
        return _serious(
            "capped",
            f"The histogram is capped at multiplicity {spectrum.cap:,}, before any whole peak. The genome's "
            "peak may lie in the last bin: count again with a higher cap.",
        )
    if spectrum.counts[multiplicities > thresholds.MOST_COVERAGE].sum() > 0.5 * distinct:
        return _serious(
            "too_deep",
            f"Most k-mers occur over {thresholds.MOST_COVERAGE:,.0f} times, which is too deep to fit. Use "
            "fewer reads.",
        )
    if distinct < thresholds.FEWEST_KMERS:
        return _serious(
            "too_few_kmers",
            f"There are only {distinct:,.0f} distinct k-mers, too few to show a genome's peak. If this is "
            "not an amplicon or a test file, check that all the reads were given.",
        )
    if multiplicities[0] == 1 and spectrum.counts[0] > thresholds.MOST_SINGLETONS * distinct:
        return _serious(
            "mostly_singletons",
            f"There is no coverage peak: {spectrum.counts[0] / distinct:.0%} of the distinct k-mers occur "
            "once. That is what an assembly given as reads looks like, and also very low coverage or reads "
            "with many errors, such as uncorrected nanopore reads. Give accurate reads at 15x or more, or "
            "try a smaller k.",
        )
    return _serious(
        "no_peak",
        "No coverage peak stands apart from the errors. Either the coverage is too low at this k, or the "
        "reads do not cover one genome evenly (a metagenome, a transcriptome, amplicons, Hi-C). For one "
        "genome, try a smaller k or sequence to 15x or more.",
    )


def counting_faults(spectrum: Spectrum) -> Iterator[Finding]:
    """What went wrong before the histogram was made."""
    if spectrum.step > 1 and not spectrum.bucketed:
        times = "twice" if spectrum.step == 2 else f"{spectrum.step} times"
        yield _serious(
            "reads_repeated",
            f"Every multiplicity is a multiple of {spectrum.step}, so every read was counted {times}, and "
            "the coverage and the cut-off are too high by as much. Give each file once, and run again.",
        )
    if not spectrum.canonical:
        yield _serious(
            "strands_apart",
            "The two strands of a k-mer were counted apart, which doubles the size unless all reads are of "
            "one strand. Count canonical k-mers.",
        )


def model_failures(analysis: Analysis, ploidy_given: bool, alleles_seen: bool) -> list[Finding]:
    """Signs that the reads are something else than one genome at a measurable depth."""
    or_ploidy = ", or another ploidy than the one given" if ploidy_given else ""
    found = [
        _thin_coverage(analysis),
        _mostly_errors(analysis),
        _lower_peak(analysis, or_ploidy),
        _unexplained_kmers(analysis, or_ploidy) or _stretched(analysis, or_ploidy),
        _uneven_coverage(analysis, or_ploidy),
        _few_single_copies(analysis, or_ploidy, alleles_seen),
    ]
    return [finding for finding in found if finding]


def depth_variation(sequencing: Sequencing, ploidy: int) -> float:
    """The coefficient of variation of a locus's depth, without the lean."""
    duplicates = max(sequencing.duplication - thresholds.MOST_DUPLICATION, 0) / (ploidy * sequencing.coverage)
    return math.sqrt(sequencing.unevenness + sequencing.imbalance / ploidy + sequencing.gradient + duplicates)


def _serious(code: str, message: str) -> Finding:
    return Finding(code, message, serious=True)


def _thin_coverage(analysis: Analysis) -> Finding | None:
    fit = analysis.fit
    if fit.depth >= max(
        thresholds.LEAST_DEPTH, thresholds.LEAST_FRAGMENTS * (1 + fit.sequencing.duplication)
    ):
        return None
    return _serious(
        "thin_coverage",
        f"The peak lies at a k-mer coverage of only {fit.depth:.1f}, where errors, duplicated reads or a few "
        "assemblies given as reads can all mimic it. Try a smaller k, or sequence more.",
    )


def _mostly_errors(analysis: Analysis) -> Finding | None:
    share = analysis.budget.kmer_error_rate
    per_base = rate_per_base(share, analysis.spectrum.k)
    if share < thresholds.MOST_ERRONEOUS_KMERS and per_base < thresholds.MOST_ERRORS:
        return None
    return _serious(
        "mostly_errors",
        f"{share:.0%} of the k-mers lie left of the peaks. If these are noisy long reads, their errors are "
        "not random and the size is rough. Otherwise the peak may be only an organelle or the commonest "
        "species, with a larger genome lost among the errors. Use accurate reads of one organism, at 15x "
        "or more.",
    )


def _lower_peak(analysis: Analysis, or_ploidy: str) -> Finding | None:
    fit = analysis.fit
    # At great depth the errors have a peak of their own, at a third of their rate times the depth.
    error_rate = rate_per_base(analysis.budget.kmer_error_rate, analysis.spectrum.k)
    lower = [p for p in analysis.peaks if error_rate * fit.depth < p.position < 0.6 * fit.sequencing.coverage]
    lower = [p for p in lower if not any(p.position < error_rate * e.position for e in analysis.elements)]
    peak = max(lower, key=lambda peak: peak.instances, default=None)
    if not peak or analysis.length_of(peak) < thresholds.LEAST_LOWER_PEAK * analysis.size:
        return None
    return _serious(
        "lower_peak",
        f"A second peak, of about {bases(peak.distinct)}, stands near multiplicity {peak.position:,.0f}, "
        f"below the one at {analysis.binned.peak:,.0f} that was read as the genome. One of the two is "
        f"another organism or an organelle, or the library is a pool of individuals{or_ploidy}. {SCREEN}",
    )


def _unexplained_kmers(analysis: Analysis, or_ploidy: str) -> Finding | None:
    fit, centres, observed = analysis.detail.fit, analysis.detail.centres, analysis.detail.observed
    gap = observed - fit.errors - fit.genomic
    noise = np.sqrt(np.maximum(observed, fit.genomic) * analysis.spectrum.noise)
    judged = (centres > thresholds.NEAR_AXIS * analysis.binned.peak) & (centres < 2.5 * fit.depth)
    missed = np.maximum(abs(gap) - 1.5 * noise, 0) * centres * judged
    share = float(missed.sum()) / fit.depth / analysis.size
    if share <= thresholds.MOST_UNEXPLAINED:
        return None
    worst = centres[np.argmax(missed * (gap > 0))]
    cause = (
        "Sequence below the genome's depth comes from a pool of individuals or strains, from tissues that "
        "differ in their chromosomes, or from another organism"
        if worst < fit.depth
        else "Sequence above the genome's depth comes from another organism or a large plasmid"
    )
    return _serious(
        "unexplained_kmers",
        f"One genome's peaks leave {share / (1 + share):.0%} of the k-mers unexplained, most of all near "
        f"multiplicity {worst:,.0f}. {cause}{or_ploidy}. Check what went into the library, and screen the "
        "reads for other organisms.",
    )


def _stretched(analysis: Analysis, or_ploidy: str) -> Finding | None:
    """The parts that only give the model slack should hold little, or they are hiding another genome."""
    fit, peak = analysis.fit, analysis.binned.peak
    centres = analysis.binned.centres[: len(fit.errors)]
    trailing = float(fit.errors @ (centres * (centres > max(0.1 * peak, 3.5)) * (centres < peak))) / fit.depth
    trailing -= analysis.budget.kmer_error_rate * (
        analysis.size_with_copies - fit.loci[0]
    )  # the repeats' own
    halfway = 1.5 * fit.halfway_kmers[0]
    if max(trailing, halfway) <= thresholds.MOST_SLACK * analysis.size:
        return None
    place = "between the errors and the first peak" if trailing > halfway else "between one and two copies"
    return _serious(
        "unexplained_kmers",
        f"K-mers worth {bases(max(trailing, halfway))} lie {place}, where one genome has none. That "
        f"suggests another organism, a pool of individuals or a large plasmid{or_ploidy}. {SCREEN}",
    )


def _uneven_coverage(analysis: Analysis, or_ploidy: str) -> Finding | None:
    fit = analysis.fit
    variation = depth_variation(fit.sequencing, fit.ploidy)
    if variation <= thresholds.MOST_UNEVENNESS:
        return None
    small = analysis.size < thresholds.LARGEST_PROKARYOTE
    usual = "A bacterium in very fast growth" if small else "A Hi-C library"
    return _serious(
        "uneven_coverage",
        f"The peak is too broad for one evenly read genome: depth varies by {variation:.0%}. {usual}, "
        "amplified DNA, many duplicated reads, a transcriptome or several organisms look like "
        f"this{or_ploidy}, and have no one coverage to take a size from. Use a whole-genome library, or "
        "screen this one for other organisms.",
    )


def _few_single_copies(analysis: Analysis, or_ploidy: str, alleles_seen: bool) -> Finding | None:
    fit = analysis.fit
    share = fit.loci[0] / analysis.size
    by_chance = math.sqrt((1 + fit.sequencing.duplication) / fit.depth)
    width = math.hypot(by_chance, depth_variation(fit.sequencing, fit.ploidy))
    least = along(thresholds.LEAST_SINGLE_COPY, width)
    most = thresholds.IMPLAUSIBLE if alleles_seen else thresholds.MOST_REPEAT_PRIOR
    if share >= least and repeat_prior(analysis.spectrum, fit) <= most:
        return None
    return _serious(
        "few_single_copies",
        f"Only {share:.0%} of the genome would be single-copy. The rest may be repeats, but also other "
        f"organisms or transcripts at higher coverage{or_ploidy}. {SCREEN}",
    )
