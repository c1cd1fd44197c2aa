"""Predicts how often an assembler's contigs would break, at any k and at any number of reads.

Contigs break at repeats that are longer than k, at long runs of variants, and at gaps in coverage. All three
are counted per megabase.
"""

import bisect
import functools
import itertools
import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.genome.sequencing import Sequencing, error_breaks_per_megabase, gaps_per_megabase
from kmerlight.genome.thresholds import HARMLESS_GAPS_PER_MEGABASE, USUAL_READ_LENGTH
from kmerlight.kchoice import thresholds
from kmerlight.library.library_profile import LibraryProfile
from kmerlight.sketch.settings import MAX_K


@dataclass(frozen=True)
class BreakModel:
    """One genome profile, extrapolated to other k and to `times` as many reads."""

    profile: GenomeProfile  # the fit that the model starts from
    sequencing: Sequencing
    kmers: Sequence[float]  # in the trimmed reads, for each k from 0 on, in any unit
    error_rate: float
    short_repeats: float  # the share of the genome that repeats at k = 21, and that a long k would resolve
    minor_variants: float = 0.0  # for each base, of a second strain or individual
    minor_share: float = 0.0  # its share of the reads
    library: LibraryProfile | None = None

    @classmethod
    def of(cls, profile: GenomeProfile, genome: SampleGenome, others: Sequence[GenomeProfile]) -> Self:
        """Build the model from the fit at one k.

        The fits at `others` show how coverage and repeats fall with k. Medians are used, so that one bad fit
        changes nothing.
        """
        kmers, k = _kmers_by_k(genome), profile.k
        rates = [
            math.log(profile.kmer_coverage / each.kmer_coverage * kmers[each.k] / kmers[k]) / (each.k - k)
            for each in others
            if each.k != k and each.kmer_coverage and profile.kmer_coverage and kmers[each.k] * kmers[k] > 0
        ]
        error_rate = statistics.median([*rates, *[profile.error_rate or 0.0] * 2])
        # Short repeats show in the first steps of k. Further on, it is the long ones that dwindle.
        shares = [
            (_repeated(profile) - _repeated(each)) / (_still_repeated(k) - _still_repeated(each.k))
            for each in [each for each in others if each.k >= k + 6][:3]
        ]
        short_repeats = statistics.median(shares or [_repeated(profile) / 2])
        return cls(
            profile,
            genome.sequencing or Sequencing(1, 0, 0, 0),
            kmers,
            max(error_rate, 0),
            max(short_repeats, 0),
            genome.minor_variants,
            genome.minor_share or 0.0,
            genome.library,
        )

    def coverage(self, k: int, times: float = 1) -> float:
        """Return the k-mer coverage of one haplotype.

        It follows the number of k-mers in the reads, times exp(-error_rate * k), the share that is correct.
        """
        held = self.kmers[k] / (self.kmers[self.profile.k] or 1)
        return (
            times
            * (self.profile.kmer_coverage or 0)
            * held
            * math.exp(self.error_rate * (self.profile.k - k))
        )

    def gaps(self, k: int, times: float = 1) -> float:
        """Return the coverage gaps per megabase, at the best cut-off."""
        coverage = self.coverage(k, times)
        return self._gaps_at(k, times, coverage, self._best_cutoff(k, times)[0]) if coverage > 0 else 1e6

    def low_coverage(self, k: int, times: float = 1) -> float:
        """Return the breaks per megabase at gaps, and at the errors that are let in to keep the gaps few."""
        return self._best_cutoff(k, times)[1] if self.coverage(k, times) > 0 else 1e6

    def repeats(self, k: int, times: float = 1) -> float:
        """Return the breaks per megabase at repeats longer than k, untrimmed adapters among them."""
        # Breaks go with the square of their share, since sparse repeats lie together and break one contig.
        squared_share = self.short_repeats**2 + thresholds.SHORT_REPEAT_NOISE**2
        short = thresholds.SHORT_REPEATS * squared_share * _still_repeated(k)
        return (thresholds.LONG_REPEATS + short) / k + self._adapter_branches(k, times)

    def bubbles(self, k: int, times: float = 1) -> float:
        """Return the breaks per megabase at runs of variants, of the genome and of any second strain."""
        own = _long_bubbles(self.variants, k)
        if not self.minor_share:
            return own
        return own + self._minor_kept(k, times) * (
            _long_bubbles(self.variants + self.minor_variants, k) - own
        )

    def breaks(self, k: int, times: float = 1) -> float:
        """Return the breaks per megabase from all three causes."""
        return self.repeats(k, times) + self.bubbles(k, times) + self.low_coverage(k, times)

    def breaks_if_merged(self, k: int) -> float:
        """Return the breaks in a megabase for an assembler that is told to merge long runs of variants."""
        return self.repeats(k) + thresholds.UNMERGED_BUBBLES * self.bubbles(k) + self.low_coverage(k)

    @property
    def variants(self) -> float:
        """The genome's own variant sites per base."""
        return self.profile.variant_site_rate or 0.0

    def _adapter_branches(self, k: int, times: float) -> float:
        """Count the places in a megabase where two reads leave the genome for an adapter, in one direction.

        A read that holds too little of the adapter makes only a dead end, which assemblers trim off.
        """
        tails = self.library.tails(max(k - thresholds.SHARED_INSERT_BASES, 1)) if self.library else 0
        per_place = times * tails / (2 * (self.profile.genome_size or 1))
        return 1e6 * per_place**2

    @functools.cached_property
    def _best_cutoff(self) -> Callable[[int, float], tuple[int, float]]:
        """The search below, remembered: it is slow, and the rule asks about each k many times."""
        return functools.cache(self._search_cutoffs)

    def _search_cutoffs(self, k: int, times: float) -> tuple[int, float]:
        """Return the cut-off at which gaps and errors together break the fewest contigs, and those breaks.

        Each genomic k-mer has 3k neighbours, and errors read each of them a Poisson number of times.
        """
        coverage = self.coverage(k, times)
        error_depth = min(max((self.profile.ploidy or 1) * coverage * self.error_rate / 3, 1e-9), 500)

        @functools.cache
        def errors_and_gaps(cutoff: int) -> tuple[float, float]:
            kept = 3 * k * _poisson_tail(cutoff, error_depth)
            return error_breaks_per_megabase(kept, self.variants), self._gaps_at(k, times, coverage, cutoff)

        def is_high_enough(cutoff: int) -> bool:
            by_errors, gaps = errors_and_gaps(cutoff)
            return by_errors < max(gaps, HARMLESS_GAPS_PER_MEGABASE / 10)

        # Doubling and then bisection, since the cut-off is mostly 2 or 3, but in the hundreds at great depth.
        high = next(2**power for power in itertools.count(1) if is_high_enough(2**power))
        best = bisect.bisect_left(range(high), True, lo=high // 2 + 1, key=is_high_enough)
        while best > 2 and sum(errors_and_gaps(best - 1)) <= sum(errors_and_gaps(best)):
            best -= 1
        return best, sum(errors_and_gaps(best))

    def _run_ends(self, k: int) -> float:
        """Return the chance that a read's run of correct k-mers ends at a given one."""
        return 1 - self.kmers[k + 1] / self.kmers[k] + self.error_rate

    def _gaps_at(self, k: int, times: float, coverage: float, cutoff: float) -> float:
        varied = 1 - (1 - self.variants) ** k
        # More reads of one library hold more duplicates. Uneven depth widens the peak in the same way, and
        # at low coverage the fit cannot tell the two apart.
        deeper = replace(self.sequencing, duplication=times * self.sequencing.duplication)
        return gaps_per_megabase(
            deeper.with_mean(coverage), self.profile.ploidy or 1, varied, cutoff, self._run_ends(k)
        )

    def _minor_kept(self, k: int, times: float) -> float:
        """Return the chance that a second strain's branch stays in the graph, and breaks a contig.

        The branch must be read from end to end, and more often than the highest cut-off that leaves no gaps
        in the main genome. Even then, the lower its coverage, the more often assemblers drop it.
        """
        if (coverage := self.coverage(k, times)) <= 0:
            return 0.0
        minor, main = self.minor_share * coverage, (1 - self.minor_share) * coverage
        lowest = self._best_cutoff(k, times)[0]
        harmless = bisect.bisect(
            range(lowest, math.ceil(main)),
            HARMLESS_GAPS_PER_MEGABASE,
            key=lambda cutoff: self._gaps_at(k, times, main, cutoff),
        )
        unread = math.exp(-minor)
        unbroken = (1 - unread) * math.exp(-thresholds.LONGEST_BUBBLE * self._run_ends(k) * minor * unread)
        above_cutoff = _poisson_tail(lowest + max(harmless - 1, 0) + 0.5, minor)
        return unbroken * above_cutoff * min(2 * self.minor_share, 1)


def _poisson_tail(count: float, mean: float) -> float:
    """Return the chance of this count or more. It is scipy's gammainc, which planning must not import."""
    counts = (count + step for step in range(int(mean + 8 * math.sqrt(mean)) + 10))
    return sum(math.exp(each * math.log(mean) - mean - math.lgamma(each + 1)) for each in counts)


def _long_bubbles(rate: float, k: int) -> float:
    """Count the runs of variants in a megabase, each within k of the next, that are too long to merge."""
    if not rate:
        return 0.0
    last = (1 - rate) ** k  # the chance that a variant ends its run
    reached = [1.0]  # the chance that a run has a variant so many bases after its first
    for _ in range(thresholds.LONGEST_BUBBLE - k):
        reached.append(rate * (1 - last * sum(reached[:-k])))
    merged = last * sum(reached) if k < thresholds.LONGEST_BUBBLE else 0
    return 1e6 * rate * last * (1 - merged)


def _repeated(profile: GenomeProfile) -> float:
    return (profile.repeat_length or 0) / (profile.genome_size or 1)


def _still_repeated(k: int) -> float:
    """Return the share of the short repeats at k = 21 that are still repeats at this k."""
    return (21 / k) ** thresholds.SHORT_REPEAT_DECAY


def _kmers_by_k(genome: SampleGenome) -> list[float]:
    """Return the number of k-mers in the trimmed reads for each k from 0 on, in any unit.

    The sampled reads give it. Without those, all reads are taken to have the mean length.
    """
    if genome.library and (counts := genome.library.counts).kmers[0]:
        parts = zip(counts.kmers, counts.technical_kmers, counts.junction_kmers, strict=True)
        kmers = [float(max(whole - technical - junction, 0)) for whole, technical, junction in parts]
        return [kmers[0], *kmers, kmers[-1]]
    return [max((genome.read_length or USUAL_READ_LENGTH) - k + 1, 0) for k in range(MAX_K + 2)]
