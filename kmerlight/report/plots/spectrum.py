"""A histogram with its fitted parts, on linear or on log axes."""

import functools
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from kmerlight.genome.genome_profile import FittedCurves, GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.plots import colours
from kmerlight.report.plots.axes import linear_axis, log_axis, set_titles
from kmerlight.report.plots.binning import Bars, even_bars, log_bars
from kmerlight.report.plots.curves import Floats, filled_in, visible_stretch, without_noise
from kmerlight.report.plots.rendering import Plot, svgs
from kmerlight.report.plots.window import linear_window
from kmerlight.report.standing import field_status
from kmerlight.report.wording import FIT_CAUTIONS

X_TITLE = "Multiplicity in the reads"
# A part keeps its colour whatever the ploidy. Peaks of some haplotypes only take the others in turn.
PART_COLOURS = {
    "errors": colours.VERMILION,
    "single-copy": colours.BLUE,
    "homozygous": colours.BLUE,
    "second genome": colours.ORANGE,
    "other organism": colours.ORANGE,
    "in three copies": colours.ORANGE,
    "repeats": colours.PURPLE,
}
OTHER_COLOURS = (colours.GREEN, colours.ORANGE, colours.SKY, colours.YELLOW, colours.GREY)
FAINTEST = 0.002  # of the linear plot's height: half a pixel


def spectrum_plot(
    histogram: Histogram, profile: GenomeProfile | None, *, log: bool = False, weighted: bool = False
) -> Plot:
    """Return the plot of a histogram, with the fitted model if there is a profile."""
    return functools.partial(_draw, histogram=histogram, profile=profile, log=log, weighted=weighted)


def spectrum_plots(histogram: Histogram, profile: GenomeProfile) -> dict[str, Plot]:
    """Return the linear plot and the log plot by name, or none where there are no k-mers."""
    if not np.any(histogram.counts > 0):
        return {}
    return {
        f"k{profile.k}-linear": spectrum_plot(histogram, profile),
        f"k{profile.k}-log": spectrum_plot(histogram, profile, log=True),
    }


def spectrum_svgs(histogram: Histogram, profile: GenomeProfile) -> list[str]:
    """Return the plots of one k as a page holds them."""
    return list(svgs(spectrum_plots(histogram, profile)).values())


def _draw(ax: Axes, histogram: Histogram, profile: GenomeProfile | None, log: bool, weighted: bool) -> None:
    k = profile.k if profile else histogram.k
    title = f"{f'k = {k}' if k else 'Spectrum'}, {'log' if log else 'linear'} axes"
    set_titles(ax, title, FIT_CAUTIONS[profile.status] if profile else "")
    y_title = "k-mers in the reads" if weighted else "Distinct k-mers"
    if not np.any(histogram.counts > 0):
        linear_axis(ax.xaxis, X_TITLE, 0, 10)
        linear_axis(ax.yaxis, y_title, 0, 1)
        ax.text(5, 0.5, "There are no k-mers.", ha="center")
        return
    fit = profile if profile and profile.status != "no_fit" else None
    bars = log_bars(histogram, weighted)
    if log:
        heights = bars.heights[bars.heights > 0]
        log_axis(ax.xaxis, X_TITLE, 0.5, max(1.2 * bars.edges[-1], 12))
        log_axis(ax.yaxis, y_title, heights.min() / 5, heights.max() * 3)
    else:
        first, last = linear_window(histogram, fit)
        bars = even_bars(histogram, last, weighted)
        tallest = bars.heights[bars.starts[:-1] >= first].max(initial=0) or bars.heights.max()
        linear_axis(ax.xaxis, X_TITLE, 0, bars.edges[-1])
        linear_axis(ax.yaxis, y_title, 0, 1.12 * tallest)
    fill_bars(ax, bars, colours.PALE, "observed")
    if fit and fit.curves:
        _draw_fit(ax, fit.curves, fit.status == "ok", weighted)
    if fit and fit.coverage_cutoff:
        label = f"cut-off {fit.coverage_cutoff}{'' if field_status(fit, 'coverage_cutoff') == 'ok' else '?'}"
        ax.axvline(fit.coverage_cutoff - 0.5, color=colours.INK, lw=1, ls=colours.DOTTED, label=label)


def fill_bars(ax: Axes, bars: Bars, colour: str, label: str) -> Polygon:
    """Return bars that stand side by side, as one shape."""
    return _fill(ax, np.repeat(bars.edges, 2)[1:-1], np.repeat(bars.heights, 2), colour, label)


def _fill(ax: Axes, x: Floats, y: Floats, colour: str, label: str, alpha: float | None = None) -> Polygon:
    """Return the area under a line. `fill_between` would spend most of its time on the limits."""
    low, high = ax.get_ylim()
    corners = np.column_stack([[x[0], *x, x[-1]], np.clip([low, *y, low], low, 1e3 * high)])
    area = Polygon(corners, facecolor=colour, edgecolor="none", alpha=alpha, label=label)
    ax.add_artist(area)
    return area


def _draw_fit(ax: Axes, curves: FittedCurves, sure: bool, weighted: bool) -> None:
    """Draw the fit's parts: filled in where it is reliable and legible, and else as lines."""
    log, last, (low, high) = ax.get_xscale() == "log", ax.get_xlim()[1], ax.get_ylim()
    known = np.array(curves.multiplicities, dtype=float)
    parts = without_noise(np.array(list(curves.parts.values()), dtype=float))
    known, parts = (known[known <= last], parts[:, known <= last]) if log else filled_in(known, parts, last)
    if weighted:
        parts = parts * known
    parts = np.maximum(parts, low / 1e3)  # a log axis has no zero
    floor = low if log else FAINTEST * high
    dashes = "solid" if sure else colours.DASHED
    other_colours = cycle(OTHER_COLOURS)
    for label, counts in zip(curves.parts, parts, strict=True):
        colour = PART_COLOURS.get(label) or next(other_colours)
        x, y = visible_stretch(known, counts, floor)
        if x.size and (log or not sure):
            ax.plot(x, y, color=colour, lw=2, ls=dashes, label=label)
        elif x.size:
            _fill(ax, np.append(x[0] - 0.5, x), np.append(y[0], y), colour, label, alpha=0.55)
    whole = visible_stretch(known, parts.sum(axis=0), floor)
    ax.plot(*whole, color=colours.INK, lw=1.1, ls=dashes, label="whole model")
