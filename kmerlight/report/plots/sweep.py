"""Genomic k-mers, and their coverage, against k."""

from collections.abc import Sequence

from markupsafe import Markup

from kmerlight.genome.results import GenomeProfile
from kmerlight.kchoice.results import KChoice
from kmerlight.report.plots.axes import Axis, linear_axis
from kmerlight.report.plots.canvas import BLUE, DASHED, DOUBT, GREEN, GREY, INK, Canvas, stroke
from kmerlight.report.wording import CHOICE_CAUTIONS

STRAY = 0.25  # an unreliable value this far beyond the sure ones would flatten their curve
PLATEAU = "#dcecf7"


def genomic_kmers_plot(profiles: Sequence[GenomeProfile], choice: KChoice) -> Markup | None:
    """KmerGenie's curve, with two standard errors either way. None where no k was fitted."""
    values = {p.k: float(p.genomic_kmers) for p in profiles if p.status != "no_fit" and p.genomic_kmers}
    if not values:
        return None
    margins = {p.k: 2 * (p.genomic_kmers_se or 0) for p in profiles}
    spans = [(k, values[k] - margins[k], values[k] + margins[k]) for k in _in_scale(values, profiles)]
    low, high = min(span[1] for span in spans), max(span[2] for span in spans)
    padding = max(0.12 * (high - low), 0.002 * high, 2)
    y = linear_axis("Distinct genomic k-mers", max(low - padding, 0), high + padding)
    plot = _canvas("Genomic k-mers", y, profiles, choice)
    if choice.plateau and choice.plateau[0] < choice.plateau[1]:
        plot.bars(choice.plateau, [y.high], {"fill": PLATEAU}, "cannot be told apart")
    _draw_best_k(plot, choice)
    plot.spans([span for span in spans if span[1] < span[2]], stroke(GREY, 1.2), "±2 standard errors")
    _draw_fits(plot, values, profiles)
    if choice.most_kmers_k in values and y.low <= values[choice.most_kmers_k] <= y.high:
        most = (choice.most_kmers_k, values[choice.most_kmers_k])
        plot.markers([most], "ring", stroke(INK, 1), "most k-mers")
    return plot.svg()


def coverage_plot(profiles: Sequence[GenomeProfile], choice: KChoice) -> Markup | None:
    """The fall of coverage towards the cut-off, which is what limits k. None where no k was fitted."""
    values = {p.k: p.kmer_coverage for p in profiles if p.status != "no_fit" and p.kmer_coverage}
    if not values:
        return None
    highest = max(values[k] for k in _in_scale(values, profiles))
    plot = _canvas(
        "Coverage", linear_axis("k-mer coverage of a haplotype", 0, 1.1 * highest), profiles, choice
    )
    _draw_best_k(plot, choice)
    _draw_fits(plot, values, profiles)
    cutoffs = [(p.k, p.coverage_cutoff) for p in profiles if p.status == "ok" and p.coverage_cutoff]
    plot.line(cutoffs, stroke(INK, 1.2, "2 3"), "cut-off")
    return plot.svg()


def _in_scale(values: dict[int, float], profiles: Sequence[GenomeProfile]) -> list[int]:
    """The k whose values the axis must hold."""
    sure = [values[p.k] for p in profiles if p.status == "ok" and p.k in values] or list(values.values())
    return [k for k, value in values.items() if (1 - STRAY) * min(sure) <= value <= (1 + STRAY) * max(sure)]


def _canvas(title: str, y: Axis, profiles: Sequence[GenomeProfile], choice: KChoice) -> Canvas:
    low, high = profiles[0].k, profiles[-1].k
    padding = max(0.04 * (high - low), 2)
    x = linear_axis("k", max(low - padding, 0), high + padding, most_ticks=7)
    return Canvas(title, x, y, CHOICE_CAUTIONS[choice.status])


def _draw_best_k(plot: Canvas, choice: KChoice) -> None:
    if choice.best_k and choice.status == "ok":
        plot.rule(choice.best_k, stroke(GREEN, 2), f"best k = {choice.best_k}")
    elif choice.best_k:
        plot.rule(choice.best_k, stroke(DOUBT, 1.5, DASHED), f"best k = {choice.best_k}?")


def _draw_fits(plot: Canvas, values: dict[int, float], profiles: Sequence[GenomeProfile]) -> None:
    """Sure values joined by a line, unreliable ones hollow, and failed fits as crosses on the axis."""
    low, high = plot.y.low, plot.y.high
    sure = [(p.k, values[p.k]) for p in profiles if p.status == "ok" and p.k in values]
    unsure = [(p.k, values[p.k]) for p in profiles if p.status == "unreliable" and p.k in values]
    hollow = stroke(DOUBT, fill="#fff")
    plot.line(sure, stroke(BLUE))
    plot.markers(sure, "dot", {"fill": BLUE}, "reliable fit")
    plot.markers([(k, y) for k, y in unsure if low <= y <= high], "dot", hollow, "unreliable")
    plot.markers([(k, high) for k, y in unsure if y > high], "above", hollow, "unreliable, above")
    plot.markers([(k, low) for k, y in unsure if y < low], "below", hollow, "unreliable, below")
    plot.markers([(p.k, low) for p in profiles if p.k not in values], "cross", stroke(DOUBT), "no fit")
