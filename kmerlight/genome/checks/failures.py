"""Finds signs that the reads are not those of one genome at a measurable depth."""

import math

import numpy as np

from kmerlight.findings.finding import Finding, found, serious_if
from kmerlight.genome import thresholds
from kmerlight.genome.estimates.analysis import Analysis, as_reported
from kmerlight.genome.model.haplotypes import rate_per_base
from kmerlight.genome.model.priors import interpolate, repeat_prior
from kmerlight.genome.sample_genome import SampleGenome


def model_doubts(analysis: Analysis, genome: SampleGenome, ploidy_given: bool) -> list[Finding]:
    """Return the signs that the model of one genome fails.

    They are judged once, at the k where the genome was inferred. Any other k repeats them, and is checked
    only for low coverage.
    """
    if genome.k not in (None, analysis.spectrum.k):
        shallow = (
            [] if any(each.code == "thin_coverage" for each in genome.doubts) else [_low_coverage(analysis)]
        )
        return [*genome.doubts, *filter(None, shallow)]
    findings = [
        _low_coverage(analysis),
        _mostly_errors(analysis),
        _lower_peak(analysis, ploidy_given),
        _unexplained_kmers(analysis, ploidy_given),
        _uneven_coverage(analysis, ploidy_given, genome.gc_bias.explained if genome.gc_bias else 0),
        _few_single_copies(analysis, ploidy_given, alleles_seen=bool(genome.sites)),
        None if ploidy_given else _unproven_polyploid(analysis, genome),
    ]
    return [finding for finding in findings if finding]


def _low_coverage(analysis: Analysis) -> Finding | None:
    fit = analysis.fit
    if fit.depth >= max(
        thresholds.LEAST_DEPTH, thresholds.LEAST_FRAGMENTS * (1 + fit.sequencing.duplication)
    ):
        return None
    return found(
        "thin_coverage", "serious", depth=fit.depth, k=analysis.spectrum.k, more_bases=analysis.more_bases
    )


def _mostly_errors(analysis: Analysis) -> Finding | None:
    spectrum, misread = analysis.spectrum, analysis.partition.kmer_error_rate
    share = 1 - (1 - misread) * (1 - spectrum.foreign_among_errors / spectrum.total_kmers)
    noisy = rate_per_base(misread, spectrum.k) >= thresholds.MOST_ERRORS
    noisy |= (
        spectrum.foreign_among_errors > spectrum.total_kmers / 2
    )  # then the peak may be only an organelle
    return found("mostly_errors", "serious", share=share) if noisy else None


def _lower_peak(analysis: Analysis, ploidy_given: bool) -> Finding | None:
    fit = analysis.fit
    # At great depth the errors have a peak of their own, at a third of their rate times the depth.
    error_rate = rate_per_base(analysis.partition.kmer_error_rate, analysis.spectrum.k)
    lower = [p for p in analysis.peaks if error_rate * fit.depth < p.position < 0.6 * fit.sequencing.coverage]
    lower = [p for p in lower if not any(p.position < error_rate * e.position for e in analysis.elements)]
    lower = [p for p in lower if p.distinct > 2 * fit.minor.sum() and not analysis.spectrum.thin_stretch]
    peak = max(lower, key=lambda peak: peak.instances, default=None)
    if peak and sum(each.instances for each in lower) < 1.25 * analysis.spectrum.foreign_among_errors:
        return None
    if not peak or analysis.length_of(peak) < thresholds.NOTABLE_SHARE * analysis.size:
        return None
    places = {"position": peak.position, "main": analysis.binned.peak, "k": analysis.spectrum.k}
    return found("lower_peak", "serious", (), length=peak.distinct, **places, ploidy_given=ploidy_given)


def _unexplained_kmers(analysis: Analysis, ploidy_given: bool) -> Finding | None:
    """Return a finding if many k-mers lie outside the model, or only in its catch-all parts."""
    for (share, position), most in (
        (_missed(analysis), thresholds.MOST_UNEXPLAINED),
        (_in_slack(analysis), thresholds.MOST_SLACK),
    ):
        if share > most:
            values = {"share": share / (1 + share), "position": position, "depth": analysis.fit.depth}
            values["k"] = analysis.spectrum.k
            return found("unexplained_kmers", "serious", (), **values, ploidy_given=ploidy_given)
    return None


def _missed(analysis: Analysis) -> tuple[float, float]:
    """Return the sequence that the fit misses, as a share of the size, and the multiplicity of most of it."""
    fit, centres, observed = analysis.detail.fit, analysis.detail.centres, analysis.detail.observed
    gap = observed - fit.errors - fit.genomic
    noise = np.sqrt(np.maximum(observed, fit.genomic) * analysis.spectrum.noise)
    judged = (centres > thresholds.NEAR_AXIS * analysis.binned.peak) & (centres < 2.5 * fit.depth)
    missed = np.maximum(abs(gap) - 1.5 * noise, 0) * centres * judged
    return float(missed.sum()) / fit.depth / analysis.size, centres[np.argmax(missed * (gap > 0))]


def _in_slack(analysis: Analysis) -> tuple[float, float]:
    """Return the same for the catch-all parts: errors that trail far, and a peak between one copy and two."""
    fit, peak = analysis.fit, analysis.binned.peak
    centres = analysis.binned.centres[: len(fit.errors)]
    instances = (fit.errors - fit.minor) * centres * (centres > max(0.1 * peak, 3.5)) * (centres < peak)
    of_repeats = analysis.partition.kmer_error_rate * (analysis.partition.genome_size - fit.loci[0])
    trailing = (
        (float(instances.sum()) - analysis.spectrum.foreign_among_errors) / fit.depth - of_repeats,
        centres[np.argmax(instances)],
    )
    length, position = max(trailing, (1.5 * fit.halfway_kmers[0], 1.5 * fit.depth))
    return length / analysis.size, position


def _uneven_coverage(analysis: Analysis, ploidy_given: bool, by_gc: float) -> Finding | None:
    """Judge the variation that GC bias leaves unexplained. `by_gc` is its share of the variance."""
    variation = analysis.fit.sequencing.depth_variation(analysis.fit.ploidy) * math.sqrt(1 - by_gc)
    if variation <= thresholds.NOTABLE_UNEVENNESS:
        return None
    measurable = variation <= thresholds.MOST_UNEVENNESS
    return found(
        "uneven_coverage",
        serious_if(not measurable),
        variation=variation,
        small=analysis.fit.ploidy == 1 and analysis.size < thresholds.LARGEST_PROKARYOTE,
        measurable=measurable,
        ploidy_given=ploidy_given,
    )


def _few_single_copies(analysis: Analysis, ploidy_given: bool, alleles_seen: bool) -> Finding | None:
    fit = analysis.fit
    share = fit.loci[0] / analysis.size
    by_chance = math.sqrt((1 + fit.sequencing.duplication) / fit.depth)
    least = interpolate(
        thresholds.LEAST_SINGLE_COPY, math.hypot(by_chance, fit.sequencing.depth_variation(fit.ploidy))
    )
    most = thresholds.IMPLAUSIBLE if alleles_seen else thresholds.MOST_REPEAT_PRIOR
    if share >= least and repeat_prior(analysis.spectrum, fit) <= most:
        return None
    return found("few_single_copies", "serious", share=share, ploidy_given=ploidy_given)


def _unproven_polyploid(analysis: Analysis, genome: SampleGenome) -> Finding | None:
    """Return a finding if an inferred polyploid could as well be a mixture of genomes."""
    fit, alleles_agree = analysis.fit, genome.alleles_agree
    deep = fit.sequencing.coverage >= 2 * thresholds.LEAST_DEPTH  # for its many peaks to stand apart
    apart = deep if alleles_agree is None else alleles_agree
    plain = fit.ploidy <= (thresholds.MOST_PLAIN_PLOIDY if alleles_agree else 2)
    if plain or (apart and fit.cost <= thresholds.MOST_POLYPLOID_MISFIT * len(fit.residuals)):
        return None
    return found("unproven_polyploid", "serious", genome=vars(as_reported(analysis, genome)))
