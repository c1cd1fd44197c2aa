"""The reads' spectrum, stacked by how many copies of each k-mer an assembly holds."""

import functools
import math

import numpy as np
from matplotlib.axes import Axes

from kmerlight.compare.grade import Grade
from kmerlight.report.plots import colours
from kmerlight.report.plots.axes import linear_axis, set_titles
from kmerlight.report.plots.binning import MOST_BARS, Bars
from kmerlight.report.plots.rendering import Plot
from kmerlight.report.plots.spectrum import X_TITLE, fill_bars
from kmerlight.report.plots.window import NARROWEST, VISIBLE_SHARE

LAYERS = {
    "not in the assembly": colours.GREY,
    "once": colours.BLUE,
    "twice": colours.ORANGE,
    "3 times": colours.GREEN,
    "4 times": colours.PURPLE,
    "more": colours.YELLOW,
}


def copies_plot(grade: Grade) -> Plot:
    """Return the plot of Merqury's copy-number spectrum."""
    return functools.partial(_draw, grade=grade)


def _draw(ax: Axes, grade: Grade) -> None:
    stacked = grade.copy_spectrum.cumsum(axis=0)
    # Errors may run off the top, but nothing that the assembly holds.
    trusted = np.arange(stacked.shape[1]) >= grade.trusted_count
    heights = stacked[-1] - np.where(trusted, 0, stacked[0])
    last = max(1.25 * np.flatnonzero(heights > VISIBLE_SHARE * heights.max()).max(initial=0), NARROWEST)
    width = math.ceil(last / MOST_BARS)
    starts = np.append(0, np.arange(1, last + width + 1, width, dtype=np.int64))
    summed = np.pad(stacked.cumsum(axis=1), [(0, 0), (1, 0)])[:, starts.clip(max=stacked.shape[1])]
    tops = np.diff(summed) / np.diff(starts)
    set_titles(ax, f"Copies of the reads' {grade.k}-mers in the assembly")
    linear_axis(ax.xaxis, X_TITLE, -0.5, starts[-1] - 0.5)
    linear_axis(ax.yaxis, "Distinct k-mers", 0, 1.12 * max(heights.max(), 1))
    for layer, (label, colour) in enumerate(LAYERS.items()):
        if grade.copy_spectrum[layer, : starts[-1]].any():
            fill_bars(ax, Bars(starts, tops[layer]), colour, label).set_zorder(1 - layer / 100)
