"""How alike samples are, from their sketches."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from kmerlight.compare import thresholds
from kmerlight.compare.assembly_or_reads import is_assembly
from kmerlight.compare.chance_matches import short_k_findings
from kmerlight.compare.comparison import ComparedSample, Floats, Likeness, PairwiseLikeness
from kmerlight.compare.depth import Counts, LowTail, breadth, first_past_errors, spectrum_of, trusted_count
from kmerlight.compare.union import SketchExtract, UnionSample
from kmerlight.errors import KmerlightError, UsageError
from kmerlight.findings.finding import found
from kmerlight.findings.verdict import Verdict
from kmerlight.sketch.state import State

ALL_PAIRS_CELLS = 2**24  # counters of each sketch, times pairs: a few seconds' work
SMALLEST_EXTRACT = 2**15  # counters
MOST_BINS = 1000  # a side of the joint spectrum


@dataclass(frozen=True)
class Share:
    value: float
    se: float
    depth: float | None = None  # of the shared k-mers in the holder's reads, in bases


@dataclass(frozen=True)
class SampleDepth:
    """How deeply a sample was read, as its own spectrum shows."""

    sample: ComparedSample
    held_count: int  # from this count on, it is taken to hold a k-mer of another sample
    breadth: float  # the share of its genome's k-mers that reach that count
    shown_bins: int
    bases_per_kmer: float = 1.0

    @classmethod
    def of(cls, extract: SketchExtract, assembly: bool) -> "SampleDepth":
        if assembly:
            return cls(ComparedSample(extract.name, 1, True), 1, 1.0, 8)
        spectrum = spectrum_of(extract.counts)
        trusted = trusted_count(spectrum)
        # Deep reads hold many of another individual's k-mers by error, and shallow reads hardly any.
        held = first_past_errors(spectrum) or 1
        seen = np.cumsum(spectrum[trusted:])
        median = trusted + int(np.searchsorted(seen, seen[-1] / 2))
        sample = ComparedSample(extract.name, trusted, False)
        return cls(
            sample,
            held,
            breadth(spectrum, held),
            min(3 * median + 2, MOST_BINS),
            extract.records * extract.record_length / extract.total_kmers,
        )


@dataclass(frozen=True)
class Origin:
    """What is known of a sample beside its sketch."""

    is_assembly: bool | None = None  # as the user says
    may_be_contigs: bool | None = None  # by its files


def compare_sketches(
    names: Sequence[str], states: Iterable[State], origins: Sequence[Origin] = ()
) -> PairwiseLikeness:
    """Return the likeness of every pair. With many samples, only a part of each sketch is kept."""
    if len(names) < 2:
        raise UsageError("give at least two samples to compare.")
    most_cells = max(ALL_PAIRS_CELLS // math.comb(len(names), 2), SMALLEST_EXTRACT)
    extracts: list[SketchExtract] = []
    for name, state in zip(names, states, strict=True):
        extracts.append(SketchExtract.of(name, state, most_cells))
        extracts[-1].require_like(extracts[0])
        if not state.total_kmers:
            raise KmerlightError(f"{name}: it holds no k-mer of {state.k} bases. Check it, or lower k.")
    k, depths = extracts[0].k, []
    for extract, origin in zip(extracts, origins or [Origin()] * len(names), strict=True):
        said = origin.is_assembly
        depths.append(
            SampleDepth.of(extract, is_assembly(extract, origin.may_be_contigs) if said is None else said)
        )

    assemblies = [depth.sample.name for depth in depths if depth.sample.is_assembly]
    if assemblies and not extracts[0].settings.canonical:
        raise KmerlightError(
            f"{assemblies[0]}: the sketch keeps the strands apart, but a contig's strand is arbitrary. "
            "Compare an assembly with canonical k-mers."
        )

    pairs, joint = [], None
    for a, b in itertools.combinations(range(len(names)), 2):
        union = UnionSample.of([extracts[a], extracts[b]])
        pairs.append(_likeness(k, depths[a], depths[b], *union.counts))
        if len(names) == 2:
            joint = _joint_spectrum(union, depths[a].shown_bins, depths[b].shown_bins)
    findings = [
        found("shallow_sample", name=d.sample.name) for d in depths if d.breadth < thresholds.LEAST_BREADTH
    ]
    findings += short_k_findings(k, max(map(_genome_kmers, extracts, depths)))
    comparison = PairwiseLikeness(
        k, tuple(depth.sample for depth in depths), tuple(pairs), joint_spectrum=joint
    )
    return Verdict(findings, about=()).on(comparison, tuple)


def _genome_kmers(extract: SketchExtract, depth: SampleDepth) -> float:
    return extract.weight * np.count_nonzero(extract.counts >= depth.held_count)


def _likeness(k: int, a: SampleDepth, b: SampleDepth, in_a: Counts, in_b: Counts) -> Likeness:
    a_in_b, b_in_a = _trusted_share(in_a, a, in_b, b), _trusted_share(in_b, b, in_a, a)
    known = [share for share in (a_in_b, b_in_a) if share]
    identity = _identity(_larger(known), k) if known else None
    figures = [(share.value, share.se) if share else (None, None) for share in (a_in_b, b_in_a, identity)]
    return Likeness(
        a.sample.name,
        b.sample.name,
        *figures[0],
        *figures[1],
        *figures[2],
        *(share and share.depth for share in (a_in_b, b_in_a)),
    )


def _larger(shares: Sequence[Share]) -> Share:
    """Return the larger of two containments, since sequence that only one sample has lowers the other.

    They are ranked by their lower bounds, so that a noisy one does not win by chance.
    """
    *others, best = sorted(shares, key=lambda share: share.value - 2 * share.se)
    if not others:
        return best
    # The other may yet be the larger: the mean square of a normal variable's positive part.
    gap, se = others[0].value - best.value, others[0].se
    excess = (gap**2 + se**2) * NormalDist().cdf(gap / se) + gap * se * NormalDist().pdf(gap / se)
    return Share(best.value, math.sqrt(best.se**2 + min(max(excess, 0), (1 - best.value) ** 2)))


def _trusted_share(mine: Counts, owner: SampleDepth, theirs: Counts, holder: SampleDepth) -> Share | None:
    """Return the share of the owner's trusted k-mers that the holder's genome has.

    A few errors are read often enough to be trusted. Raising the trusted count by one removes most of them,
    and the change that this makes is added to the standard error.
    """
    least = owner.sample.trusted_count
    share = _held_share(theirs[mine >= least], holder)
    if not share or owner.sample.is_assembly or not (surer := mine > least).any():
        return share
    held = theirs >= holder.held_count
    by_errors = (held[surer].mean() - held[mine >= least].mean()) / holder.breadth
    return Share(share.value, math.hypot(share.se, by_errors), share.depth)


def _held_share(counts: Counts, holder: SampleDepth) -> Share | None:
    """Return the share of some k-mers that the holder's genome has, from their `counts` in its reads.

    The k-mers that the reads missed by chance are estimated from a Poisson tail, and added.
    """
    if len(counts) < thresholds.LEAST_KMERS or holder.breadth < thresholds.LEAST_BREADTH:
        return None
    spectrum, first = spectrum_of(counts), holder.held_count
    # A genome at very low coverage lies wholly among their errors, which seldom repeat.
    if spectrum[2:first].sum() > max(
        thresholds.SHALLOW_MEMBER * spectrum[first:].sum(), thresholds.LEAST_KMERS
    ):
        first = 2
    held = int(spectrum[first:].sum())
    missed = missed_se = 0.0
    depth = None
    if not holder.sample.is_assembly:
        # The shared k-mers' own depth is the better guide: they may be all homozygous, or all not.
        tail = LowTail.fit(spectrum, first) if held >= thresholds.LEAST_KMERS else None
        missed = tail.kmers_under(first) if tail else held * (1 / holder.breadth - 1)
        missed_se = missed - tail.kmers_under(first, tail.depth + tail.depth_se) if tail else missed
        if tail:
            usual = counts[counts >= first]
            usual = usual[usual <= 3 * np.median(usual)]  # without repeats
            unseen = np.arange(first) @ np.diff([tail.kmers_under(count) for count in range(first + 1)])
            depth = float(usual.sum() + unseen) / (len(usual) + missed) * holder.bases_per_kmer
    seen = (held + 0.5) / (len(counts) + 1)  # never 0 or 1, which would claim no error at all
    sampling = math.sqrt(seen * (1 - seen) * len(counts)) * (1 + missed / max(held, 1))
    se = math.hypot(sampling, missed_se, thresholds.CORRECTION_ERROR * missed)
    return Share(min((held + missed) / len(counts), 1.0), se / len(counts), depth)


def _identity(share: Share, k: int) -> Share | None:
    """Return the sequence identity, share^(1 / k), or None if the share is within its noise of 0."""
    if share.value <= 2 * share.se:
        return None
    identity = share.value ** (1 / k)
    return Share(identity, identity * share.se / (k * share.value))


def _joint_spectrum(union: UnionSample, rows: int, columns: int) -> Floats:
    in_a, in_b = union.counts
    shown = (in_a < rows) & (in_b < columns)
    cells = np.bincount(in_a[shown] * columns + in_b[shown], minlength=rows * columns)
    return cells.reshape(rows, columns) * union.weight
