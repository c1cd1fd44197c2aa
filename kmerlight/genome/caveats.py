"""What limits a profile although one genome explains the peaks. Some caveats are serious when large."""

from collections.abc import Iterator, Sequence

from kmerlight.genome import thresholds
from kmerlight.genome.analysis import Analysis, Rival
from kmerlight.genome.diagnostics import SCREEN, depth_variation
from kmerlight.genome.findings import Finding
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.phrases import bases, describe


def file_caveats(analysis: Analysis) -> Iterator[Finding]:
    """What the histogram's file leaves out."""
    spectrum, (likely, most) = analysis.spectrum, analysis.hidden
    low_cap = spectrum.cap is not None and spectrum.cap <= thresholds.LEAST_CAP * analysis.binned.peak
    if low_cap or most > thresholds.LEAST_MARGIN * analysis.size:
        how = f"pools the {spectrum.pooled:,.0f} k-mers" if spectrum.pooled else "leaves out the k-mers"
        hides = "further peaks" if low_cap else f"about {bases(likely)} of repeats, and up to {bases(most)}"
        yield Finding(
            "capped",
            f"The histogram is capped: it {how} of multiplicity {spectrum.cap:,} and more. That may hide "
            f"{hides}, so {bases(analysis.size)} is a lower bound. Count again with a higher cap (jellyfish "
            "histo -h; kmc -cs and kmc_tools -cx).",
            serious=low_cap or likely > thresholds.MOST_HIDDEN * analysis.size,
        )
    if spectrum.lowest > 1 and not spectrum.total_is_exact:
        yield Finding(
            "first_bin_missing",
            f"The histogram starts at multiplicity {spectrum.lowest}, so the error rate is unknown. Count "
            "from 1 (kmc -ci1) to get it.",
        )
    if spectrum.sampling_unit > 2 and not spectrum.total_is_exact:
        yield Finding(
            "total_unknown",
            "The counts look sketched, and the exact number of k-mers is unknown, so abundant repeats are "
            "measured roughly or missed. Keep the .json that Kmerlight writes beside its histogram, or "
            "give ntCard's -p file.",
        )


def depth_caveats(analysis: Analysis) -> Iterator[Finding]:
    """Sequence that is read more or less deeply than the genome."""
    fit, size = analysis.fit, analysis.size
    if analysis.stray:
        peak, length = analysis.stray
        organism = peak.distinct >= max(thresholds.SMALLEST_CONTAMINANT, 0.01 * size)
        most = thresholds.MOST_CONTAMINANT if organism else thresholds.WIDEST_INTERVAL
        yield Finding(
            "higher_peak",
            f"A second peak of {peak.distinct:,.0f} k-mers stands near multiplicity {peak.position:,.0f}, "
            f"and was counted as {bases(length)} of repeats. If it is another organism or a large plasmid, "
            f"the genome is about {bases(max(size - length, 1))}. {SCREEN}",
            serious=length >= most * size,
        )
    if analysis.elements:
        listed = ", ".join(
            f"{bases(peak.distinct)} in {peak.position / fit.mean_depth:,.0f} copies"
            for peak in analysis.elements
        )
        added = sum(analysis.length_of(peak) - peak.distinct for peak in analysis.elements)
        yield Finding(
            "high_copy_element",
            f"A little sequence stands at great depth: {listed}. Plasmids, organelles and spike-ins look "
            "like this, so the size counts it once. A ribosomal array looks alike: with every copy counted, "
            f"the size is {bases(size + added)}.",
        )
    if tail := analysis.deep_tail:
        counted = size >= thresholds.LARGEST_PROKARYOTE
        verdict = (
            "They were counted as satellites, but may be adapters or poly-G tails."
            if counted
            else "In so small a genome they are adapters or poly-G tails, and were left out of the size."
        )
        yield Finding(
            "deep_tail",
            f"Just {tail.distinct:,.0f} k-mers in the far tail are worth {bases(analysis.length_of(tail))}. "
            f"{verdict} Trim the reads, or give them to `kmerlight choose-k`, which can tell.",
        )
    variation = depth_variation(fit.sequencing, fit.ploidy)
    if thresholds.NOTABLE_UNEVENNESS < variation <= thresholds.MOST_UNEVENNESS:
        dividing = fit.ploidy == 1 and size < thresholds.LARGEST_PROKARYOTE
        cause = "a dividing bacterium, whose origin is read more than its terminus" if dividing else "Hi-C"
        yield Finding(
            "uneven_coverage",
            f"Depth varies by {variation:.0%} along the genome, as with duplicated reads, amplified DNA or "
            f"{cause}. The size allows for that, but thinly read places may break an assembly.",
        )


def rival_caveats(analysis: Analysis, rivals: Sequence[Rival], ploidy_given: bool) -> Iterator[Finding]:
    """Other genomes that would give the same peaks."""
    fit = analysis.fit
    if rival := next((rival for rival in rivals if not rival.same_size), None):
        cure = (
            "Compare both with flow cytometry, a related species or an assembly."
            if ploidy_given or rival.ploidy == fit.ploidy
            else "Give the ploidy if you know it."
        )
        yield Finding(
            "ambiguous_size",
            f"The peaks fit {describe(fit, analysis.size, analysis.spectrum.k)}, but about as well "
            f"{rival.description}. These data cannot decide. {cure}",
            serious=True,
        )
    elif rival := next((rival for rival in rivals if rival.close and rival.ploidy != fit.ploidy), None):
        yield Finding(
            "ploidy_uncertain",
            f"The ploidy is not certain: the peaks also fit {rival.description}. The size is the same "
            "either way. Give the ploidy if you know it.",
        )


def inference_caveats(analysis: Analysis, alleles_agree: bool | None) -> Iterator[Finding]:
    """The limits of an inferred polyploid, whose many peaks can be bent to fit a mixture.

    `alleles_agree` is None where none were counted.
    """
    fit, k = analysis.fit, analysis.spectrum.k
    if fit.ploidy <= (thresholds.MOST_PLAIN_PLOIDY if alleles_agree else 2):
        return
    apart = (
        fit.sequencing.coverage >= thresholds.LEAST_POLYPLOID_COVERAGE
        if alleles_agree is None
        else alleles_agree
    )
    if not apart or fit.cost > thresholds.MOST_POLYPLOID_MISFIT * len(fit.residuals):
        yield Finding(
            "unproven_polyploid",
            f"The peaks suggest {describe(fit, analysis.size, k)}, but are too blurred or fit too loosely to "
            "tell it from a pool of individuals or a mixture of genomes. Give the ploidy if you know it, or "
            "check the library for other organisms.",
            serious=True,
        )
    elif (
        fit.ploidy > thresholds.MOST_PLAIN_PLOIDY
        and fit.peak_kmers[0] < fit.peak_kmers[1 : fit.ploidy // 2].sum()
    ):
        yield Finding(
            "ploidy_uncertain",
            "Most variants are in several haplotypes. That suits a polyploid of hybrid origin, but a pool of "
            "individuals in unequal amounts looks alike. The size is the same either way.",
        )


def lone_peak_caveats(analysis: Analysis) -> Iterator[Finding]:
    disguised = rate_per_base(sum(thresholds.LONE_PEAK_PRIOR[0]) / 2, analysis.spectrum.k)
    if analysis.fit.ploidy == 1 and disguised < thresholds.USUAL_HYBRID:
        yield Finding(
            "hidden_diploid",
            f"At this k, a diploid of half the size with over {disguised:.1%} heterozygosity would look "
            "much the same. If that could be so, give the ploidy or use k = 21.",
        )


def lean_caveats(analysis: Analysis) -> Iterator[Finding]:
    """For a heterozygosity that rests on the peaks alone."""
    fit, k = analysis.fit, analysis.spectrum.k
    if fit.ploidy == 1:
        return
    # A model without a lean gives the first peak about a quarter of the poorly read loci.
    most = rate_per_base(1 - fit.unvaried * (1 - fit.sequencing.far_lean / 4), k * (fit.ploidy - 1))
    if most > (1 + thresholds.NOTABLE_LEAN) * fit.heterozygosity(k):
        yield Finding(
            "leaning_peak",
            "The peaks lean to the left, as they do where sequence of extreme GC content is read poorly. "
            f"If the lean were variants, as other tools take it, heterozygosity would be about {most:.2%}.",
        )


def wide_interval(analysis: Analysis, low: float, high: float) -> Finding:
    if analysis.budget.overlap > thresholds.LEAST_MARGIN / 2:
        cause = (
            "The genome's k-mers overlap the errors, and peaks of different shapes share them out "
            "differently. Try a smaller k, or sequence more."
        )
    else:
        cause = "The peaks are too noisy or too blurred to place. More reads or a larger sketch would help."
    message = f"The size could be anywhere from {bases(low)} to {bases(high)}. {cause}"
    return Finding("wide_interval", message, serious=True)
