"""The grade of an assembly, from its sketch and that of its reads.

The plain measures are Merqury's (Rhie et al. 2020, Genome Biology 21:245), on a sample of the k-mers.
"""

import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kmerlight.compare import content, thresholds
from kmerlight.compare.assembly_depth import AssemblyDepth
from kmerlight.compare.assembly_or_reads import is_assembly
from kmerlight.compare.chance_matches import short_k_findings
from kmerlight.compare.comparison import Floats
from kmerlight.compare.depth import Counts, first_past_errors, spectrum_of, trusted_count
from kmerlight.compare.grade import Grade, HaplotypeGrade
from kmerlight.compare.missing_elements import missing_elements
from kmerlight.compare.quality import AdjustedQuality, ConsensusQuality, adjusted_quality, merqury_quality
from kmerlight.compare.union import SketchExtract, UnionSample
from kmerlight.errors import KmerlightError, UsageError
from kmerlight.findings.catalogue import QV
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.verdict import Verdict
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.profiling import fit_profile
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.thresholds import AMPLE_COVERAGE, LONG_READ_LENGTH
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.settings import MAX_COUNTERS
from kmerlight.sketch.state import State

MOST_COPIES = 5  # in the spectrum; the last row stands for this many and more
MOST_BINS = 2000


class Ungradable(KmerlightError):
    """The files are sound, but no grade follows from them."""


@dataclass(frozen=True)
class GradingReads:
    """The k-mers of the reads that grade an assembly, with their genome profile."""

    kmers: SketchExtract
    profile: GenomeProfile
    findings: Sequence[Finding] = ()  # of their files

    @classmethod
    def of(
        cls, name: str, state: State, genome: SampleGenome | None = None, findings: Sequence[Finding] = ()
    ) -> Self:
        """Take the k-mers from the reads' sketch, and fit the genome model to its histogram."""
        kmers, histogram = SketchExtract.of(name, state), estimate(state, "pooled")
        profile = fit_profile(histogram, genome=genome)
        # Where the peaks fit both, a diploid is likelier than a haploid with a large duplication.
        if profile.ploidy == 1 and "ambiguous_size" in profile.findings:
            profile = fit_profile(histogram, ploidy=2)
        return cls(kmers, profile, findings)


def grade_assembly(
    reads: GradingReads, haplotypes: Sequence[SketchExtract], is_compressed: bool = False
) -> Grade:
    """Return the grade of one assembly, or of several that are the haplotypes of one genome.

    `is_compressed` says that the assembly's homopolymers have each been cut to one base.
    """
    _check_inputs(reads.kmers, haplotypes)
    union, k = UnionSample.of([reads.kmers, *haplotypes]), reads.kmers.k
    in_reads, in_each = union.counts[0], union.counts[1:]
    in_all = in_each.sum(axis=0, dtype=np.uint32)
    spectrum = spectrum_of(reads.kmers.counts)
    least, is_deep = trusted_count(spectrum), first_past_errors(spectrum) is not None
    trusted = in_reads >= least
    if not (trusted.any() and in_each.any(axis=1).all()):
        raise Ungradable(
            f"{reads.kmers.name}: the sketch holds too few k-mers of the genome to grade an assembly. "
            "Give more reads, or sketch them with more --counters."
        )

    depths = AssemblyDepth.of(reads.profile, in_reads, in_all)
    duplicated = [content.duplicated(in_reads, copies, least, depths) for copies in in_each]
    parts = []
    for haplotype, copies, (twice, held) in zip(haplotypes, in_each, duplicated, strict=True):
        alone = merqury_quality(union, copies, haplotype.total_kmers, k)
        complete = float(np.mean(copies[trusted] > 0))
        parts.append(
            HaplotypeGrade(haplotype.name, alone.qv, alone.high is None, complete, twice / max(held, 1))
        )

    size = sum(haplotype.total_kmers for haplotype in haplotypes)
    long_reads = reads.kmers.record_length >= LONG_READ_LENGTH
    quality, adjusted = (
        merqury_quality(union, in_all, size, k),
        adjusted_quality(union, in_all, size, k, depths, long_reads),
    )
    completeness = float(np.mean(in_all[trusted] > 0))
    elements = missing_elements(in_reads, in_all, least, depths, union.weight)
    in_elements = sum(each.length for each in elements) / union.weight
    whole, missing = content.missing_kmers(
        content.Spectra.of(in_reads, in_all, least), depths, k, len(haplotypes), in_elements
    )
    peak = max(depths.depth, (reads.profile.ploidy or 1) * (reads.profile.kmer_coverage or 0), 3)
    grade = Grade(
        k=k,
        qv=quality.qv,
        qv_low=quality.low,
        qv_high=quality.high,
        qv_is_lower_bound=quality.high is None,
        completeness=completeness,
        completeness_se=math.sqrt(completeness * (1 - completeness) * (1 - union.rate) / trusted.sum()),
        false_duplication=sum(twice for twice, _ in duplicated) / max(sum(held for _, held in duplicated), 1),
        trusted_count=least,
        sampled_wrong_kmers=quality.sampled,
        counters_needed=_counters_needed(union, quality, reads.kmers.settings.counters),
        haplotypes=tuple(parts),
        copy_spectrum=_copy_spectrum(union, in_all, min(round(3 * peak) + 1, MOST_BINS)),
    )
    judged = replace(
        grade,
        qv_adjusted=adjusted.quality.qv,
        qv_adjusted_low=adjusted.quality.low,
        qv_adjusted_high=None if adjusted.in_doubt and not long_reads else adjusted.quality.high,
        completeness_adjusted=whole,
        missing=missing,
        collapsed_length=round(
            union.weight * content.collapsed(in_reads, in_all, depths, len(haplotypes), union.rate)
        ),
    )
    grade = judged if is_deep else grade  # without a peak there is no depth to judge by
    doubts = [*reads.findings, *short_k_findings(k, union.weight * np.count_nonzero(trusted))]
    is_unrelated = np.mean(in_reads[in_all > 0] == 0) > thresholds.UNRELATED
    if is_unrelated and is_compressed:
        doubts.append(found("homopolymers_compressed", "serious"))
    elif is_unrelated and is_deep:
        doubts.append(found("assembly_unrelated"))
    elif not is_deep or (
        adjusted.unread > thresholds.SHALLOW_SHARE and quality.high and not adjusted.in_doubt
    ):
        bases = reads.kmers.records * reads.kmers.record_length
        more = max(2 * AMPLE_COVERAGE * size - bases, bases)
        doubts.append(
            found("thin_coverage", affects=[QV], unread=adjusted.unread if is_deep else None, more_bases=more)
        )
    elif adjusted.in_doubt:
        doubts.append(found("reads_share_errors" if long_reads else "reads_skip_sequence"))
    # Report faults of the assembly only if the reads are fit to grade it.
    fair = is_deep and not {each.code for each in doubts} & {
        "files_differ",
        "k_too_short",
        "assembly_unrelated",
        "homopolymers_compressed",
    }
    faults = list(_faults(grade, adjusted, size, long_reads))
    if elements:  # only a warning, since a spike-in is rightly missing
        faults.append(found("missing_element", elements=[vars(each) for each in elements]))
    findings = [*doubts, *(faults if fair else ()), *_bound(grade)]
    return Verdict(findings, about=()).on(grade, tuple)


def _faults(grade: Grade, adjusted: AdjustedQuality, size: int, long_reads: bool) -> Iterator[Finding]:
    """Yield a finding for each standard of quality that the assembly misses."""
    if (grade.completeness_adjusted or 0) < thresholds.GOOD_COMPLETENESS:
        yield found("incomplete_assembly", "serious", share=grade.completeness_adjusted)
    if grade.false_duplication > thresholds.GOOD_DUPLICATION:
        yield found("haplotigs_kept", "serious", share=grade.false_duplication)
    lost = grade.collapsed_length or 0
    if lost > thresholds.NOTABLE_COLLAPSE * (size + lost):
        yield found("collapsed_repeats", "serious", length=lost, share=lost / (size + lost))
    # Sequence that the reads skip could account for a QV that is a little low, but not for a bad one.
    good = thresholds.GOOD_QV - thresholds.SKIPPED_QV * (adjusted.in_doubt and not long_reads)
    if (adjusted.quality.high or math.inf) < good:
        yield found("low_qv", "serious", qv=adjusted.quality.qv, spacing=10 ** (adjusted.quality.qv / 10))


def _bound(grade: Grade) -> Iterator[Finding]:
    """Yield a finding if the sketch holds too few wrong k-mers to measure the QV."""
    # Very deep reads hold every wrong k-mer by error. The adjusted QV then has the answer, so say nothing.
    if grade.qv_is_lower_bound and grade.qv_adjusted_high is None:
        assemblies = " ".join(f"--assembly {shlex.quote(each.name)}" for each in grade.haplotypes)
        sampled, counters = grade.sampled_wrong_kmers, grade.counters_needed
        yield found(
            "qv_lower_bound",
            qv=grade.qv_low,
            assemblies=assemblies,
            k=grade.k,
            sampled=sampled,
            counters=counters,
        )


def _check_inputs(reads: SketchExtract, haplotypes: Sequence[SketchExtract]) -> None:
    if not haplotypes:
        raise UsageError("give an assembly to grade.")
    if not reads.settings.canonical:
        raise KmerlightError(
            f"{reads.name}: the sketch keeps the strands apart, but a contig's strand is arbitrary. "
            "Sketch the reads with canonical k-mers."
        )
    if not reads.total_kmers:
        raise Ungradable(f"{reads.name}: the reads hold no k-mer of {reads.k} bases. Check them, or lower k.")
    for haplotype in haplotypes:
        haplotype.require_like(reads)
        if not haplotype.total_kmers:
            raise Ungradable(
                f"{haplotype.name}: the assembly is empty: it holds no k-mer of {reads.k} bases. "
                "Check that the assembler finished."
            )
        if haplotype.total_kmers > reads.total_kmers:
            raise Ungradable(
                f"{haplotype.name}: the assembly holds more sequence than the reads, {reads.name}. "
                "Either the reads are far too few, or the two are swapped: give the contigs with --assembly."
            )
        if not is_assembly(haplotype, True) and haplotype.counts.sum() > 2 * len(haplotype.counts):
            raise Ungradable(
                f"{haplotype.name}: these look like reads, not an assembly: the records overlap each other. "
                "Give the reads first, and the contigs with --assembly."
            )


def _counters_needed(union: UnionSample, quality: ConsensusQuality, counters: int) -> int | None:
    """Return the size of a sketch that would measure the QV, or None if a larger one would not help.

    It is the least power of two that samples enough wrong k-mers, or else nearly all k-mers.
    """
    if quality.high is not None or union.rate >= thresholds.NEARLY_ALL:
        return None
    for_all = union.weight * union.counts.shape[1] / (6 * (1 - thresholds.NEARLY_ALL))  # a sixth collide
    ample = counters * thresholds.AMPLE_WRONG_KMERS / quality.sampled if quality.sampled else math.inf
    return min(2 ** math.ceil(math.log2(max(min(ample, for_all), 2 * counters))), MAX_COUNTERS)


def _copy_spectrum(union: UnionSample, copies: Counts, bins: int) -> Floats:
    """Return the distinct k-mers by their copies in the assembly (rows) and their count in the reads."""
    shown = union.counts[0] < bins
    cells = np.minimum(copies[shown], MOST_COPIES) * bins + union.counts[0][shown]
    return np.bincount(cells, minlength=(MOST_COPIES + 1) * bins).reshape(-1, bins) * union.weight
