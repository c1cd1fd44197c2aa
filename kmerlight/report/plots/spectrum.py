"""A histogram with its fitted parts, on linear and on log axes."""

from itertools import cycle

import numpy as np
from markupsafe import Markup

from kmerlight.genome.results import FittedCurves, GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.plots import canvas
from kmerlight.report.plots.axes import Axis, linear_axis, log_axis
from kmerlight.report.plots.binning import Bars, even_bars, log_bars
from kmerlight.report.plots.canvas import Canvas, stroke
from kmerlight.report.plots.curves import filled_in, visible_stretch, without_noise
from kmerlight.report.plots.window import linear_window
from kmerlight.report.wording import FIT_CAUTIONS

X_TITLE, Y_TITLE = "Multiplicity in the reads", "Distinct k-mers"
# A part keeps its colour whatever the ploidy. Peaks of some haplotypes only take the others in turn.
PART_COLOURS = {
    "errors": canvas.VERMILION,
    "single-copy": canvas.BLUE,
    "homozygous": canvas.BLUE,
    "repeats": canvas.PURPLE,
}
OTHER_COLOURS = (canvas.GREEN, canvas.ORANGE, canvas.SKY, canvas.YELLOW, canvas.GREY)
FAINTEST = 0.002  # of the linear plot's height: half a pixel


def spectrum_plots(histogram: Histogram, profile: GenomeProfile) -> list[Markup]:
    """The linear plot and the log plot, or none where there are no k-mers."""
    if not np.any(histogram.counts > 0):
        return []
    bars = log_bars(histogram)
    return [_linear_plot(histogram, bars, profile), _log_plot(bars, profile)]


def _linear_plot(histogram: Histogram, log_binned: Bars, profile: GenomeProfile) -> Markup:
    first, last = linear_window(histogram, log_binned, profile)
    bars = even_bars(histogram, last)
    tallest = bars.heights[bars.starts[:-1] >= first].max(initial=0) or bars.heights.max()
    x = linear_axis(X_TITLE, 0, bars.edges[-1], most_ticks=7)
    return _plot(x, linear_axis(Y_TITLE, 0, 1.12 * tallest), bars, profile)


def _log_plot(bars: Bars, profile: GenomeProfile) -> Markup:
    heights = bars.heights[bars.heights > 0]
    x = log_axis(X_TITLE, 0.5, max(1.2 * bars.edges[-1], 12))
    y = log_axis(Y_TITLE, heights.min() / 5, heights.max() * 3)
    return _plot(x, y, bars, profile)


def _plot(x: Axis, y: Axis, bars: Bars, profile: GenomeProfile) -> Markup:
    plot = Canvas(f"k = {profile.k}, {'log' if x.log else 'linear'} axes", x, y, FIT_CAUTIONS[profile.status])
    plot.bars(bars.edges, bars.heights.tolist(), {"fill": canvas.PALE}, "observed")
    if profile.status != "no_fit" and profile.curves:
        _draw_fit(plot, profile.curves, dashes="" if profile.status == "ok" else canvas.DASHED)
    if profile.status != "no_fit" and profile.coverage_cutoff:
        label = f"cut-off {profile.coverage_cutoff}{'' if profile.status == 'ok' else '?'}"
        plot.rule(profile.coverage_cutoff - 0.5, stroke(canvas.INK, 1, "2 3"), label)
    return plot.svg()


def _draw_fit(plot: Canvas, curves: FittedCurves, dashes: str) -> None:
    """Sure parts are filled in where that stays legible. Unreliable ones are only dashed."""
    known = np.array(curves.multiplicities, dtype=float)
    parts = without_noise(np.array(list(curves.parts.values()), dtype=float))
    if plot.x.log:
        known, parts = known[known <= plot.x.high], parts[:, known <= plot.x.high]
    else:
        known, parts = filled_in(known, parts, plot.x.high)
    floor = plot.y.low if plot.y.log else FAINTEST * plot.y.high
    other_colours = cycle(OTHER_COLOURS)
    for label, counts in zip(curves.parts, parts, strict=True):
        colour = PART_COLOURS.get(label) or next(other_colours)
        points = visible_stretch(known, counts, floor)
        if plot.x.log or dashes:
            plot.line(points, stroke(colour, 2, dashes), label)
        elif points:
            bar_edge = (points[0][0] - 0.5, points[0][1])
            plot.area([bar_edge, *points], {"fill": colour, "fill-opacity": 0.55}, label)
    plot.line(
        visible_stretch(known, parts.sum(axis=0), floor), stroke(canvas.INK, 1.1, dashes), "whole model"
    )
