"""Grids of coloured cells."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.typing import ColorType
from numpy.typing import NDArray

from kmerlight.report.plots.curves import Floats

SHADES = colormaps["YlGnBu"]
DECADES = 2.5  # from the darkest shade to the palest


def draw_cells(ax: Axes, colours: NDArray[np.floating], extent: tuple[float, float, float, float]) -> None:
    """Draw a grid of cells. `colours` is (rows, columns, RGBA), with the first row at the bottom."""
    limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    ax.imshow(colours, extent=extent, origin="lower", aspect="auto", interpolation="none", zorder=0.6)
    ax.set(**limits)


def add_key(ax: Axes, colour: ColorType, label: str) -> None:
    """Add a coloured box to the legend alone."""
    ax.add_artist(Rectangle((0, 0), 0, 0, facecolor=colour, edgecolor="none", label=label))


def draw_density(ax: Axes, counts: Floats, darkest: float, noun: str) -> None:
    """Fill the axes with `counts`, of shape (columns, rows), shaded by their logarithm."""

    def shade(count: Floats | float) -> Floats:
        return 1 + np.log10(np.maximum(count, 1e-9) / max(darkest, 10)) / DECADES

    colours = SHADES(shade(counts.T).clip(0.03, 1))
    colours[(counts.T == 0) | (shade(counts.T) < 0)] = 0
    draw_cells(ax, colours, (*ax.get_xlim(), *ax.get_ylim()))
    highest = math.floor(math.log10(max(darkest, 10)))
    for count in (10**power for power in range(highest + 1) if shade(10**power) >= 0):
        add_key(
            ax, SHADES(float(shade(count))), f"{count:,} {noun}" if count == 10**highest else f"{count:,}"
        )
