"""The grade of an assembly, from its sketch and that of its reads.

The measures are Merqury's (Rhie et al. 2020, Genome Biology 21:245), on a sample of the k-mers.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from kmerlight.compare import thresholds
from kmerlight.compare.chance import short_k_findings
from kmerlight.compare.comparison import Floats
from kmerlight.compare.depth import Counts, LowTail, first_past_errors, spectrum_of, trusted_count
from kmerlight.compare.grade import AssemblyGrade, HaplotypeGrade
from kmerlight.compare.union import SketchExtract, UnionSample
from kmerlight.errors import KmerlightError, UsageError
from kmerlight.findings.catalogue import QV
from kmerlight.findings.finding import Finding, found
from kmerlight.findings.verdict import Verdict
from kmerlight.genome.thresholds import AMPLE_COVERAGE
from kmerlight.sketch.settings import MAX_COUNTERS
from kmerlight.sketch.state import State

MOST_COPIES = 5  # in the spectrum; the last row stands for this many and more
MOST_BINS = 2000


@dataclass(frozen=True)
class ConsensusQuality:
    qv: float
    low: float
    high: float | None  # None where `qv` is only a lower bound
    sampled: int  # distinct k-mers in the sample that the reads lack


def grade_assembly(reads: tuple[str, State], assemblies: Sequence[tuple[str, State]]) -> AssemblyGrade:
    """Each argument is a name and a sketch. Several assemblies are the haplotypes of one genome."""
    read_kmers, haplotypes = SketchExtract.of(*reads), [SketchExtract.of(*each) for each in assemblies]
    _check_inputs(read_kmers, haplotypes)
    union, k = UnionSample.of([read_kmers, *haplotypes]), read_kmers.k
    in_reads, in_each = union.counts[0], union.counts[1:]
    in_all = in_each.sum(axis=0, dtype=np.int64)
    spectrum = spectrum_of(read_kmers.counts)
    trusted = in_reads >= trusted_count(spectrum)
    if not (trusted.any() and in_each.any(axis=1).all()):
        raise KmerlightError(
            f"{read_kmers.name}: the sketch holds too few k-mers of the genome to grade an assembly. "
            "Give more reads, or sketch them with more --counters."
        )

    depth = _single_copy_depth(in_reads[trusted & (in_each == 1).any(axis=0)])
    duplicated = [
        _duplicated(copies[trusted & (in_reads < thresholds.SINGLE_COPY_DEPTH * depth)]) for copies in in_each
    ]
    parts = []
    for haplotype, copies, (twice, held) in zip(haplotypes, in_each, duplicated, strict=True):
        own = _quality(union, copies, haplotype.total_kmers, k)
        complete = float(np.mean(copies[trusted] > 0))
        parts.append(HaplotypeGrade(haplotype.name, own.qv, own.high is None, complete, twice / max(held, 1)))

    size = sum(haplotype.total_kmers for haplotype in haplotypes)
    quality = _quality(union, in_all, size, k)
    completeness = float(np.mean(in_all[trusted] > 0))
    counters = _counters_needed(union, quality, read_kmers.settings.counters)
    more_bases = max(2 * AMPLE_COVERAGE * size - reads[1].bases, reads[1].bases)
    findings = [
        *short_k_findings(k, union.weight * np.count_nonzero(trusted)),
        *_findings(
            quality,
            counters,
            spectrum_of(in_reads[in_all > 0]),
            first_past_errors(spectrum) is not None,
            more_bases,
        ),
    ]
    grade = AssemblyGrade(
        k=k,
        qv=quality.qv,
        qv_low=quality.low,
        qv_high=quality.high,
        qv_is_lower_bound=quality.high is None,
        completeness=completeness,
        completeness_se=math.sqrt(completeness * (1 - completeness) * (1 - union.rate) / trusted.sum()),
        false_duplication=sum(twice for twice, _ in duplicated) / max(sum(held for _, held in duplicated), 1),
        trusted_count=trusted_count(spectrum),
        sampled_wrong_kmers=quality.sampled,
        counters_needed=counters,
        haplotypes=tuple(parts),
        copy_spectrum=_copy_spectrum(union, in_all, min(3 * max(depth, 3) + 1, MOST_BINS)),
    )
    return Verdict(findings, about=()).on(grade, tuple)


def _check_inputs(reads: SketchExtract, haplotypes: Sequence[SketchExtract]) -> None:
    if not haplotypes:
        raise UsageError("give an assembly to grade.")
    if not reads.settings.canonical:
        raise KmerlightError(
            f"{reads.name}: the sketch keeps the strands apart, but a contig's strand is arbitrary. "
            "Sketch the reads with canonical k-mers."
        )
    if not reads.total_kmers:
        raise KmerlightError(
            f"{reads.name}: the reads hold no k-mer of {reads.k} bases. Check them, or lower k."
        )
    for haplotype in haplotypes:
        haplotype.require_like(reads)
        if not haplotype.total_kmers:
            raise KmerlightError(
                f"{haplotype.name}: the assembly is empty: it holds no k-mer of {reads.k} bases. "
                "Check that the assembler finished."
            )
        if haplotype.total_kmers > reads.total_kmers:
            raise KmerlightError(
                f"{haplotype.name}: the assembly holds more sequence than the reads, {reads.name}. Are the "
                "two swapped? Give the reads first, and the contigs with --assembly."
            )
        if haplotype.record_length <= thresholds.SHORT_READ and haplotype.counts.sum() > 2 * len(
            haplotype.counts
        ):
            raise KmerlightError(
                f"{haplotype.name}: these look like reads, not an assembly: the records are short and "
                "overlap each other. Give the reads first, and the contigs with --assembly."
            )


def _quality(union: UnionSample, copies: Counts, total_kmers: int, k: int) -> ConsensusQuality:
    """From the assembly's k-mers that the reads lack, each counted as often as the assembly holds it."""
    wrong = copies[(union.counts[0] == 0) & (copies > 0)].astype(float)
    # The interval of a Poisson count, in units of the typical weight (Fay and Feuer 1997), narrowed by the
    # share of the k-mers that were seen.
    seen = float(wrong.sum())
    unit = float(wrong @ wrong) / seen if seen else 1.0
    fewest = unit * gammaincinv(seen / unit, 0.025) if seen else 0.0
    most = unit * gammaincinv(seen / unit + 1, 0.975)
    fewest, most = (seen + (edge - seen) * math.sqrt(1 - union.rate) for edge in (fewest, most))

    def qv(sampled: float) -> float:
        share = (
            max(sampled * union.weight, 1) / total_kmers
        )  # a flawless assembly shows no more than one would
        return -10 * math.log10(-math.expm1(math.log1p(-share) / k)) if share < 1 else 0.0

    if len(wrong) < max(thresholds.LEAST_WRONG_KMERS * (1 - union.rate), 1):
        return ConsensusQuality(qv(most), qv(most), None, len(wrong))
    return ConsensusQuality(qv(seen), qv(most), qv(fewest), len(wrong))


def _counters_needed(union: UnionSample, quality: ConsensusQuality, counters: int) -> int | None:
    """Enough for an ample sample of the wrong k-mers, or else for nearly all k-mers: a power of two."""
    if quality.high is not None or union.rate >= thresholds.NEARLY_ALL:
        return None
    for_all = union.weight * union.counts.shape[1] / (6 * (1 - thresholds.NEARLY_ALL))  # a sixth collide
    ample = counters * thresholds.AMPLE_WRONG_KMERS / quality.sampled if quality.sampled else math.inf
    return min(2 ** math.ceil(math.log2(max(min(ample, for_all), 2 * counters))), MAX_COUNTERS)


def _single_copy_depth(counts: Counts) -> int:
    """The depth of homozygous sequence, from the reads' counts of k-mers that an assembly holds once."""
    spectrum = spectrum_of(counts)
    peak = int(np.argmax(np.convolve(spectrum, [1, 2, 3, 2, 1], "same")))
    doubled = spectrum[round(1.75 * peak) : round(2.5 * peak)].sum()
    return 2 * peak if doubled > thresholds.SECOND_PEAK * len(counts) else peak


def _duplicated(copies: Counts) -> tuple[int, int]:
    """How many of these k-mers an assembly holds more than once, and how many at all."""
    return int(np.count_nonzero(copies > 1)), int(np.count_nonzero(copies))


def _findings(
    quality: ConsensusQuality, counters: int | None, held: Counts, is_deep: bool, more_bases: float
) -> Iterator[Finding]:
    """`held` is the reads' spectrum of the assembly's k-mers."""
    if quality.high is None:
        yield found("qv_lower_bound", qv=quality.low, sampled=quality.sampled, counters=counters)
    tail = LowTail.fit(held, 2)
    unread = min(tail.kmers_under(1) / quality.sampled, 1) if tail and quality.sampled else 0
    if is_deep and held[0] > thresholds.UNRELATED * held.sum():
        yield found("assembly_unrelated")
    elif unread > thresholds.THIN_SHARE or not is_deep:
        yield found("thin_coverage", affects=[QV], unread=unread if is_deep else None, more_bases=more_bases)


def _copy_spectrum(union: UnionSample, copies: Counts, bins: int) -> Floats:
    shown = union.counts[0] < bins
    cells = np.minimum(copies[shown], MOST_COPIES) * bins + union.counts[0][shown]
    return np.bincount(cells, minlength=(MOST_COPIES + 1) * bins).reshape(-1, bins) * union.weight
