"""Expected breaks, genomic k-mers and coverage, against k."""

import functools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.k_choice import ExpectedBreaks, KChoice
from kmerlight.report.plots.axes import linear_axis, set_titles
from kmerlight.report.plots.colours import BLUE, DASHED, DOTTED, DOUBT, GREEN, GREY, INK, ORANGE, PURPLE, SKY
from kmerlight.report.plots.rendering import Plot
from kmerlight.report.wording import CHOICE_CAUTIONS

STRAY = 0.25  # an unreliable value this far beyond the sure ones would flatten their curve
AS_GOOD = "#dff3ea"


def breaks_plot(breaks: ExpectedBreaks, choice: KChoice) -> Plot:
    """Return the breaks that decide the choice of k, stacked by their cause."""
    return functools.partial(_draw_breaks, breaks=breaks, choice=choice)


def genomic_kmers_plot(profiles: Sequence[GenomeProfile], choice: KChoice) -> Plot:
    """Return KmerGenie's curve, with two standard errors either way. The profiles must rise in k."""
    return functools.partial(_draw_genomic_kmers, profiles=profiles, choice=choice)


def coverage_plot(profiles: Sequence[GenomeProfile], choice: KChoice) -> Plot:
    """Return the fall of coverage towards the cut-off, which is what limits k."""
    return functools.partial(_draw_coverage, profiles=profiles, choice=choice)


def _draw_breaks(ax: Axes, breaks: ExpectedBreaks, choice: KChoice) -> None:
    causes = [
        ("repeats", breaks.repeats, SKY),
        (
            "second strain" if choice.profile and choice.profile.ploidy == 1 else "heterozygosity",
            breaks.heterozygosity,
            PURPLE,
        ),
        ("coverage gaps", breaks.coverage_gaps, ORANGE),
    ]
    tops = np.cumsum([values for _, values, _ in causes], axis=0)
    # The gaps rise so steeply that the whole curve would flatten its minimum.
    highest = max(min(tops[-1].max(), 4 * tops[-1].min()), tops[-1][breaks.k.index(choice.best_k or 0)])
    linear_axis(ax.yaxis, "Breaks per Mb", 0, 1.1 * highest)
    for (label, values, colour), top in zip(causes, tops, strict=True):
        if any(values):
            outline = np.minimum([*top, *(top - values)[::-1]], 3 * highest)
            ax.fill(breaks.k + breaks.k[::-1], outline, color=colour, lw=0, label=label)
    ax.plot(breaks.k, np.minimum(tops[-1], 3 * highest), color=INK, lw=1.5)
    _draw_frame(ax, "Expected breaks", breaks.k, choice)


def _draw_genomic_kmers(ax: Axes, profiles: Sequence[GenomeProfile], choice: KChoice) -> None:
    values = {p.k: float(p.genomic_kmers) for p in profiles if p.status != "no_fit" and p.genomic_kmers}
    margins = {p.k: 2 * (p.genomic_kmers_se or 0) for p in profiles}
    spans = [(k, values[k] - margins[k], values[k] + margins[k]) for k in _in_scale(values, profiles)]
    low, high = min((span[1] for span in spans), default=0), max((span[2] for span in spans), default=0)
    padding = max(0.12 * (high - low), 0.002 * high, 2)
    low, high = max(low - padding, 0), high + padding
    linear_axis(ax.yaxis, "Genomic k-mers", low, high)
    _draw_frame(ax, "Genomic k-mers", [profile.k for profile in profiles], choice)
    if spans := [span for span in spans if span[1] < span[2]]:
        ks, lowest, highest = zip(*spans, strict=True)
        ax.vlines(ks, lowest, highest, colors=GREY, lw=1.2)
        ax.plot([], [], "|", color=GREY, ms=13, mew=1.2, label="±2 standard errors")
    _draw_fits(ax, values, profiles)
    if choice.most_kmers_k in values and low <= (most := values[choice.most_kmers_k]) <= high:
        ax.plot(choice.most_kmers_k, most, "o", color=INK, mfc="none", ms=15, label="most k-mers")


def _draw_coverage(ax: Axes, profiles: Sequence[GenomeProfile], choice: KChoice) -> None:
    values = {p.k: p.kmer_coverage for p in profiles if p.status != "no_fit" and p.kmer_coverage}
    highest = max((values[k] for k in _in_scale(values, profiles)), default=1)
    linear_axis(ax.yaxis, "k-mer coverage of a haplotype", 0, 1.1 * highest)
    _draw_frame(ax, "Coverage", [profile.k for profile in profiles], choice)
    _draw_fits(ax, values, profiles)
    if cutoffs := {p.k: p.coverage_cutoff for p in profiles if p.status == "ok" and p.coverage_cutoff}:
        ax.plot(list(cutoffs), list(cutoffs.values()), color=INK, lw=1.2, ls=DOTTED, label="cut-off")


def _in_scale(values: dict[int, float], profiles: Sequence[GenomeProfile]) -> list[int]:
    """Return the k whose values the axis must hold."""
    sure = [values[p.k] for p in profiles if p.status == "ok" and p.k in values] or list(values.values())
    return [k for k, value in values.items() if (1 - STRAY) * min(sure) <= value <= (1 + STRAY) * max(sure)]


def _draw_frame(ax: Axes, title: str, ks: Sequence[int], choice: KChoice) -> None:
    low, high = ks[0], ks[-1]
    padding = max(0.04 * (high - low), 2)
    linear_axis(ax.xaxis, "k", max(low - padding, 0), high + padding)
    set_titles(ax, title, CHOICE_CAUTIONS[choice.status])
    if choice.best_k and choice.status == "ok":
        if choice.k_range and choice.k_range[0] < choice.k_range[1] and not choice.better_k:
            ax.axvspan(*choice.k_range, color=AS_GOOD, lw=0, zorder=0.4, label="about as good")
        role = "counted" if choice.better_k else "best"
        ax.axvline(choice.best_k, color=GREEN, lw=2, label=f"{role} k = {choice.best_k}")
        if choice.better_k and low <= choice.better_k <= high:
            ax.axvline(choice.better_k, color=GREEN, ls=DASHED, label=f"better k = {choice.better_k}")
    elif choice.best_k:
        ax.axvline(choice.best_k, color=DOUBT, ls=DASHED, label=f"best k = {choice.best_k}?")


def _draw_fits(ax: Axes, values: dict[int, float], profiles: Sequence[GenomeProfile]) -> None:
    """Draw reliable values joined by a line, unreliable ones hollow, and failed fits as crosses."""
    low, high = ax.get_ylim()
    sure = {p.k: values[p.k] for p in profiles if p.status == "ok" and p.k in values}
    unsure = {p.k: values[p.k] for p in profiles if p.status == "unreliable" and p.k in values}
    if sure:
        ax.plot(list(sure), list(sure.values()), "o-", color=BLUE, label="reliable fit")
    for label, marker, points in [
        ("unreliable", "o", {k: y for k, y in unsure.items() if low <= y <= high}),
        ("unreliable, above", "^", {k: high for k, y in unsure.items() if y > high}),
        ("unreliable, below", "v", {k: low for k, y in unsure.items() if y < low}),
        ("no fit", "x", {p.k: low for p in profiles if p.k not in values}),
    ]:
        if points:
            (marks,) = ax.plot(list(points), list(points.values()), marker, color=DOUBT, label=label)
            marks.set(mfc="white", ms=7, mew=1.5, zorder=3, clip_on=False)
