"""Decides what a sample is: one genome, or one beside a second strain or organism, and so on.

Each explanation gets a score, which is -2 log of a probability and so on the scale of chi^2. The lowest score
wins. docs/method.md lists the explanations.
"""

import dataclasses
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from kmerlight.evidence.read_depths import ReadDepths
from kmerlight.genome import thresholds
from kmerlight.genome.alleles.composition import WordsByDepth, has_shallow_stretch
from kmerlight.genome.alleles.pairs import Alleles, VariantCount, unpaired_share
from kmerlight.genome.alleles.second_genome import SecondGenome, find_second_genome, misread_motif
from kmerlight.genome.estimates.analysis import Analysis, analyse
from kmerlight.genome.gc_and_depth import explained_by_gc, gc_bias, in_whole_reads, single_copy_reads
from kmerlight.genome.model.hypotheses import AlleleMisfit, misfits, student_t_score
from kmerlight.genome.model.priors import interpolate, ploidy_prior
from kmerlight.genome.read_classes import two_read_classes
from kmerlight.genome.sample_genome import OtherPeak
from kmerlight.genome.spectrum.prepared import Floats, Spectrum
from kmerlight.sites.site_sample import SiteSample

STRAIN_PRIOR = 2 * thresholds.MIXED_GAIN  # on the scale of chi^2

Kind = Literal[
    "one genome", "second strain", "second organism", "organism in the peak", "aneuploid", "misread motif"
]


@dataclass(frozen=True, eq=False)
class Explanation:
    kind: Kind
    analysis: Analysis  # its fit to the spectrum
    gc: tuple[float, float] | None = None  # of the main genome, and of the other organism
    cost: float = 0.0  # the prior of its kind, less what the sites' bases say for it
    score: float = 0.0


class Explainer:
    """Fits each explanation that a sample's sites leave open, starting from the best fit of one genome."""

    def __init__(
        self,
        pure: Analysis,
        sites: SiteSample,
        alleles: Alleles,
        reads: ReadDepths | None,
        ploidy: int | None,
    ) -> None:
        """Start from `pure`, the best fit of one genome.

        A given `ploidy` rules out other ploidies, but no contaminant.
        """
        self._pure, self._sites, self._alleles, self._reads, self._ploidy = (
            pure,
            sites,
            alleles,
            reads,
            ploidy,
        )
        # Pairs at the depth of a genome that is known to be haploid are a second strain's, and move no peak.
        self._pair_misfit: AlleleMisfit | None = alleles.allele_misfit if ploidy != 1 else None
        self.second = find_second_genome(sites, pure.fit, pure.spectrum, ploidy)

    def ranked(self, foreign_depth: float | None) -> list[Explanation]:
        """Return all explanations, the best first. `foreign_depth` is that of the reads judged foreign."""
        if has_shallow_stretch(self._sites, self._pure):  # too short for an organism, though unlike the rest
            shallow = self._refit(1, self._pure.fit.depth, thin_stretch=True)
            self._pure, others = shallow or self._pure, []
        else:
            others = [*self._second_organisms(foreign_depth), *self._aneuploids()]
        found = [
            Explanation("one genome", self._pure),
            *self._second_strains(),
            *self._misread_motifs(),
            *others,
        ]
        of_spectrum = misfits([each.analysis.fit for each in found])[0]
        scored = (
            dataclasses.replace(each, score=self._score(each, misfit))
            for each, misfit in zip(found, of_spectrum, strict=True)
        )
        return sorted(scored, key=lambda each: each.score)

    def _score(self, explanation: Explanation, misfit: float) -> float:
        """Return the misfit of the spectrum, plus that of the alleles, plus the priors of genome and kind."""
        return (
            misfit + self._allele_misfit(explanation) + self._prior(explanation.analysis) + explanation.cost
        )

    def score_to_beat(self, best: Explanation) -> float:
        """Return the score that the long-read model must be under to replace the `best` explanation.

        That model explains no second alleles, so it is charged for any that the sites show. The charge is
        softened by Student's t, since a basecaller's errors can mimic them. Where the sites show none, `best`
        loses the credit that it got for its variants.
        """
        if self.second:
            return best.score - student_t_score(
                2 * (self.second.gains[1] - min(0, *self.second.gains.values()))
            )
        return best.score if best.kind == "second organism" else max(best.score, 0)

    def _prior(self, analysis: Analysis) -> float:
        """Return the prior of a fit.

        A refit was made with a fixed ploidy, so the ploidy's prior is added here.
        """
        is_paid = analysis is self._pure or self._ploidy
        return analysis.hypothesis.prior + (0 if is_paid else thresholds.PLOIDY_PRIOR[analysis.fit.ploidy])

    def _allele_misfit(self, explanation: Explanation) -> float:
        """Return how much worse than the best explanation this one fits the ratios of alleles."""
        if not (second := self.second):
            return 0.0
        fit, gains = explanation.analysis.fit, second.gains
        haplotypes = round(second.depth / fit.sequencing.coverage)
        gain = gains.get(haplotypes, gains.get(fit.ploidy, gains[1]))
        gain = {"second strain": 0, "aneuploid": min(gain, second.over_repeats)}.get(explanation.kind, gain)
        if second.ploidy == 1 and round(1 / second.share) == haplotypes and gain < thresholds.MIXED_GAIN:
            gain = min(gain, 0)  # the mixture has this ploidy's own ratio, and gains on it only by chance
        misfit = 2 * max(gain - min(0, *gains.values()), 0)
        # The genes that two species share have second alleles too.
        return min(misfit, STRAIN_PRIOR) if explanation.kind == "second organism" else misfit

    def _second_strains(self) -> Iterator[Explanation]:
        """Yield a mixture of two strains, and the pure ploidies that would have the same ratio of alleles."""
        if not (second := self.second):
            return
        pure = self._pure
        alike = [] if second.beats(pure.fit.ploidy) else [Explanation("one genome", pure)]
        for ploidy in () if self._ploidy else sorted({2, 3, 4} - {pure.fit.ploidy}):
            if second.beats(ploidy):
                continue
            # A fit that puts its last peak elsewhere than at these sites would not give them this ratio.
            other = self._refit(ploidy, second.depth / ploidy, self._pair_misfit)
            if other and round(second.depth / other.fit.sequencing.coverage) == ploidy:
                # A polyploid must show its peaks, unless its own ratio of alleles is the one that was seen.
                is_resized = abs(math.log(other.size / pure.size, thresholds.SIZE_TOLERANCE)) > 1
                is_shown = round(1 / second.share) == ploidy and (
                    second.beats(pure.fit.ploidy) or not is_resized
                )
                unshown = ploidy_prior(other.spectrum, other.fit) - thresholds.PLOIDY_PRIOR[ploidy]
                alike.append(Explanation("one genome", other, cost=0 if is_shown else unshown))
                yield alike[-1]
        coverage = second.depth / second.ploidy
        if not (mixed := self._refit(second.ploidy, coverage, minor_share=second.share, thin_stretch=False)):
            return
        inherited = self._inherited_prior(second, alike)
        # Homopolymer errors of long reads give some sites a second allele in a steady share of the reads.
        prior = STRAIN_PRIOR * (3 if pure.spectrum.has_long_reads else 1)
        yield Explanation("second strain", mixed, cost=prior + inherited - mixed.hypothesis.prior)

    def _inherited_prior(self, second: SecondGenome, alike: list[Explanation]) -> float:
        """Return the prior that a mixture takes from the pure genomes that it resembles, which are `alike`.

        The same allele pairs support both, so both get the same prior. A mixture that resembles none earns
        the bonus of confirmed pairs by itself, gradually as its lead over the pure genome grows.
        """
        rival = min(alike or [Explanation("one genome", self._pure)], key=lambda each: self._score(each, 0))
        of_ploidy = 0 if self._ploidy else thresholds.PLOIDY_PRIOR[rival.analysis.fit.ploidy]
        prior = self._prior(rival.analysis) - of_ploidy
        if not alike:
            lead = max(self._allele_misfit(rival) - STRAIN_PRIOR, 0)
            return max(min(prior, 0) - lead, -thresholds.CONFIRMED_BONUS)
        # Allele ratios cannot confirm a ploidy above 4, and its prior says nothing against two diploids that
        # happen to resemble it.
        if all(each.analysis.fit.ploidy > thresholds.MOST_PLAIN_PLOIDY for each in alike):
            return prior * (second.ploidy == 1) - thresholds.CONFIRMED_BONUS
        return prior

    def _misread_motifs(self) -> Iterator[Explanation]:
        """Yield a haploid whose second alleles are a platform's errors, which split k-mers like a strain."""
        if self.second or self._ploidy or self._pure.fit.ploidy == 1:
            return
        motif = misread_motif(self._sites, self._pure.fit.depth)
        if motif and (analysis := self._refit(1, motif[0], minor_share=motif[1])):
            yield Explanation("misread motif", analysis, cost=-2 * thresholds.CONFIRMED_BONUS)

    def _second_organisms(self, foreign_depth: float | None) -> Iterator[Explanation]:
        """Yield the fits with a second organism: in a peak of its own, or hidden in one of the genome's."""
        pure, count = self._pure, self._count(self._pure)
        fit = pure.fit
        depths = [peak.position for peak in pure.peaks] + ([foreign_depth] if foreign_depth else [])
        if by_reads := self._second_read_class():
            yield by_reads
        # Two classes of reads measure the second organism's share far better than one wide peak does.
        is_parted = by_reads is not None and by_reads.cost < 0
        ploidies = {1, min(fit.ploidy, 2), fit.ploidy if count and count.confirms else 1}
        for ploidy in [self._ploidy] if self._ploidy else sorted(ploidies):
            analysis = self._refit(
                ploidy, allele_misfit=self._pair_misfit, other_peak=OtherPeak(), likely_depths=depths
            )
            fits = [analysis, *(self._merged_peaks() if ploidy == fit.ploidy <= 2 and not is_parted else ())]
            possible = (each for each in fits if each and each.hypothesis.prior < 2 * thresholds.IMPLAUSIBLE)
            with_second = [each for each in possible if each.other_share]
            closest = min(
                with_second, key=lambda each: each.fit.cost + 3 * each.hypothesis.prior, default=None
            )
            yield from (
                self._with_organism(each, foreign_depth)
                for each in with_second
                if each in (analysis, closest)
            )
        if not count:
            return
        # An organism at one haplotype's depth makes the genome look more heterozygous than it is.
        lone = unpaired_share(fit, count.rate * (1 + thresholds.USUAL_LINKED_EXCESS))
        if lone > thresholds.NOTABLE_SHARE:
            share = lone * fit.loci[0] * fit.sequencing.mean_coverage / pure.spectrum.past_the_errors
            peak = OtherPeak(ratio=1 / fit.ploidy, share=share)
            if analysis := self._refit(
                fit.ploidy, fit.sequencing.coverage, self._pair_misfit, other_peak=peak
            ):
                yield self._with_organism(analysis, foreign_depth)
        # One at the genome's own depth makes the genome look larger. The heterozygous peak holds only the
        # genome, so it shows the base composition that the homozygous peak should have. In long reads it
        # also holds homopolymer errors, and is no such guide.
        if count.confirms and fit.ploidy <= thresholds.MOST_PLAIN_PLOIDY and not pure.spectrum.has_long_reads:
            first, last = (self._words.of(_peak(pure, n) / _modelled(pure)) for n in (1, fit.ploidy))
            # GC bias moves homozygous sequence of extreme GC content down into the heterozygous peak.
            bias = self._reads and gc_bias(self._reads, fit)
            other = last.beyond(first, thresholds.LIKELY_FOREIGN_SHARE)
            distance = other.distance(first, bias.spread if bias else 0, long_words=False)
            cost = interpolate(thresholds.ORGANISM_PRIOR, distance)
            yield Explanation("organism in the peak", pure, (first.gc, last.gc), cost)

    def _second_read_class(self) -> Explanation | None:
        """Return two bacteria in one peak, if the words of their reads tell them apart.

        A eukaryote is left alone, since its own reads may fall into two such classes.
        """
        pure, fit = self._pure, self._pure.fit
        if not (self._reads and pure.hypothesis.model.may_be_bacterium):
            return None
        if not (classes := two_read_classes(self._reads, single_copy_reads(self._reads, fit), pure.size)):
            return None
        coverage = fit.sequencing.coverage * (1 - classes.share + classes.share / classes.ratio)
        if not (analysis := self._refit(1, coverage, other_peak=OtherPeak(classes.ratio, classes.share))):
            return None
        cost = interpolate(thresholds.ORGANISM_PRIOR, classes.distance)
        cost += plasmid_prior(analysis.fit.other_length, analysis.size, analysis.spectrum)
        by_words = self._with_organism(analysis, None)
        return Explanation("second organism", analysis, classes.gc, min(cost, by_words.cost))

    def _merged_peaks(self) -> Iterator[Analysis | None]:
        """Yield fits of two organisms in one wide peak, if its flanks differ. A free fit finds only one."""
        pure, peak = self._pure, _peak(self._pure, self._pure.fit.ploidy)
        below = (np.cumsum(peak) - peak / 2) / peak.sum()
        shallow, deep = (
            self._words.of(peak * side / _modelled(pure)) for side in (below < 1 / 3, below > 2 / 3)
        )
        if shallow.distance(deep) < thresholds.ORGANISM_PRIOR[0][0] / 2:
            return
        for share in 0.13, 0.2, 0.3, 0.41:
            yield self._refit(
                pure.fit.ploidy, allele_misfit=self._pair_misfit, other_peak=OtherPeak(share=share)
            )

    def _with_organism(self, analysis: Analysis, foreign_depth: float | None) -> Explanation:
        """Return the explanation of a fit with a second peak, with the prior that this is another organism.

        That is likelier the more the peak's base composition differs from the genome's, the longer its
        sequence is, and the more clearly it stands out.
        """
        fit, length = analysis.fit, analysis.fit.other_length
        own, other = self._words.parted(_peak(analysis, fit.ploidy), fit.other, _modelled(analysis))
        depth = fit.other_ratio * fit.depth
        width = dataclasses.replace(fit.sequencing, coverage=depth).width
        prominence, noise = analysis.spectrum.prominence(depth, width)
        unseen = interpolate(thresholds.UNSEEN_PEAK_PRIOR, prominence - noise)
        is_among_variants, most_unseen = fit.other_ratio == 1 / fit.ploidy, thresholds.UNSEEN_PEAK_PRIOR[1][0]
        if not is_among_variants:  # the bulge may be that of the genome's own peak
            unseen = max(unseen, most_unseen * min(other.impurity, 1))
        # GC bias spreads a genome's own sequence into a shoulder, and its repeats differ from the rest too.
        slack = thresholds.FOREIGN_GC * unseen / most_unseen
        slack += (fit.other_ratio > 1) * thresholds.REGIONAL_GC / math.sqrt(length + 1)
        distance = other.distance(own, slack, long_words=not is_among_variants)
        if self._reads:
            distance *= in_whole_reads(self._reads, fit.other / _modelled(analysis), analysis.binned.edges)
            distance *= 1 - explained_by_gc(self._reads, other.gc - own.gc, fit)
        cost = interpolate(thresholds.ORGANISM_PRIOR, distance) + unseen * max(1 - distance, 0)
        # A repeat must stand at just twice the depth, and another organism does so only by chance.
        cost += thresholds.CONFIRMED_BONUS * max(1 - 10 * abs(fit.other_ratio - 2), 0)
        if foreign_depth and depth < analysis.binned.peak / 2:  # whole reads have shown it already
            cost = max(cost - 2 * thresholds.CONFIRMED_BONUS, min(thresholds.ORGANISM_PRIOR[1]))
        cost += plasmid_prior(length, analysis.size, analysis.spectrum)
        return Explanation("second organism", analysis, (own.gc, other.gc), cost)

    def _aneuploids(self) -> Iterator[Explanation]:
        """Yield a diploid with a third copy of some chromosomes."""
        if self._ploidy not in (None, 2) or not (self.second or self._pure.fit.ploidy > 1):
            return
        analysis = self._refit(
            2, allele_misfit=self._pair_misfit, other_peak=OtherPeak(ratio=1.5, aneuploid=True)
        )
        if analysis and thresholds.MOST_UNEXPLAINED < analysis.fit.other_length / analysis.size < 1 / 2:
            # A triploid's alleles fall in the same way, so they say nothing against one.
            shown = self._alleles.for_trisomy(analysis.fit.depth) * (self._pure.fit.ploidy != 3)
            unproven = 2 * STRAIN_PRIOR - shown
            yield Explanation("aneuploid", analysis, cost=max(unproven, 0))

    def _refit(
        self,
        ploidy: int,
        coverage: float | None = None,
        allele_misfit: AlleleMisfit | None = None,
        **changes: Any,
    ) -> Analysis | None:
        spectrum = dataclasses.replace(self._pure.spectrum, **changes)
        return analyse(
            spectrum,
            ploidy,
            coverage_hint=coverage,
            allele_misfit=allele_misfit,
            technical=self._pure.technical,
        )

    def _count(self, analysis: Analysis) -> VariantCount | None:
        fit = analysis.fit
        return self._alleles.count_variants(analysis.hypothesis.model, fit) if fit.ploidy > 1 else None

    @functools.cached_property
    def _words(self) -> WordsByDepth:
        # The k-mers of adapters would pass for another organism's, and the kept reads have been trimmed.
        is_untrimmed = self._reads and self._pure.technical and self._pure.technical.across
        among = self._reads.site if self._reads and is_untrimmed else None
        return WordsByDepth(self._sites, self._pure.binned.edges, among)


def plasmid_prior(length: float, size: float, spectrum: Spectrum) -> float:
    """Return the prior against an organism this short beside a genome of this size: a plasmid is likelier."""
    beyond_chance = length - thresholds.CHANCE_READS * (spectrum.read_length or 0)
    return interpolate(
        thresholds.SHORT_ORGANISM_PRIOR, beyond_chance / min(size, thresholds.LARGEST_PROKARYOTE / 2)
    )


def _peak(analysis: Analysis, haplotypes: int) -> Floats:
    fit = analysis.fit
    return (fit.peak_kmers[haplotypes - 1] + 1) * np.maximum(fit.peak_shapes[haplotypes - 1], 0)


def _modelled(analysis: Analysis) -> Floats:
    """Return the k-mers of all the fit's parts in each bin, and one more to divide by."""
    return np.maximum(analysis.fit.errors, 0) + analysis.fit.genomic + 1
