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
from kmerlight.report.plots.window import linear_window
from kmerlight.report.wording import FIT_CAUTIONS

X_TITLE, Y_TITLE = "Multiplicity (times seen in the reads)", "Distinct k-mers"
PEAK_COLOURS = (
    canvas.BLUE,
    canvas.GREEN,
    canvas.PURPLE,
    canvas.ORANGE,
    canvas.SKY,
    canvas.YELLOW,
    canvas.GREY,
)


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
    x = linear_axis(X_TITLE, 0, bars.edges[-1])
    return _plot(x, linear_axis(Y_TITLE, 0, 1.15 * tallest), bars, profile)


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
    multiplicities = [i for i in curves.multiplicities if i <= plot.x.high]
    colours = [canvas.VERMILION, *(colour for colour, _ in zip(cycle(PEAK_COLOURS), curves.parts))]
    for (label, counts), colour in zip(curves.parts.items(), colours, strict=False):
        if plot.y.share(max(counts[: len(multiplicities)], default=0)) > 0.005:
            points = list(zip(multiplicities, counts, strict=False))
            if plot.x.log or dashes:
                plot.line(points, stroke(colour, 2, dashes), label)
            else:
                plot.area(points, {"fill": colour, "fill-opacity": 0.55}, label)
    total = map(sum, zip(*curves.parts.values(), strict=True))
    plot.line(zip(multiplicities, total, strict=False), stroke(canvas.INK, 1.2, dashes), "whole model")
