"""A plot in its frame, as SVG for a page or as a PNG or PDF file.

A page has some thirty plots, so the frame is fixed and nothing is drawn twice to find a layout.
"""

import contextlib
import functools
import io
import math
import os
import threading
from collections.abc import Callable, Iterator
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from kmerlight.report.plots.colours import GRID, INK
from kmerlight.report.plots.svg import figure_svg, text_extent

Plot = Callable[[Axes], object]  # draws on the axes that it is given, and labels what belongs in the legend

# In points. About a journal's single column: on a phone it shrinks little, so its text stays legible.
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 440, 68, 424, 32, 252
LEGEND_TOP, TALLEST = BOTTOM + 52, 480
POINTS_PER_INCH, PNG_DPI = 72, 200
FONT_SIZE = 14
LEGEND_ROW, LEGEND_MARGIN, KEY_WIDTH = 19, 12, 16
STYLE = {
    "font.family": "DejaVu Sans",
    "font.size": FONT_SIZE,
    "text.color": INK,
    "text.parse_math": False,  # a dollar in a sample's name is a dollar
    "axes.titlesize": "medium",
    "axes.titley": 1.0,
    "axes.titlepad": 12,
    "axes.labelcolor": INK,
    "axes.edgecolor": INK,
    "axes.facecolor": "none",
    "axes.linewidth": 1,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": GRID,
    "xtick.color": INK,
    "ytick.color": INK,
    "ytick.left": False,
    "ytick.major.size": 2,
    "pdf.fonttype": 42,  # journals refuse the default Type 3 fonts
}
DEFAULTS = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
DRAWING = threading.RLock()  # matplotlib's settings are global
# A worker that was forked while another thread drew would wait for that thread for ever.
os.register_at_fork(before=DRAWING.acquire, after_in_parent=DRAWING.release, after_in_child=DRAWING.release)


def svgs(plots: dict[str, Plot]) -> dict[str, str]:
    """Return the plots for a page, by name."""
    return {name: svg(plot, name) for name, plot in plots.items()}


def svg(plot: Plot, name: str) -> str:
    """Return the plot for a page. `name` keeps its ids apart from those of the page's other plots."""
    with _styled({"svg.hashsalt": name}):
        figure, ax = _shared_frame()
        try:
            height = _draw(plot, ax)
            parts = [ax.get_title("left"), ax.get_title("right"), f"{ax.get_ylabel()} by {ax.get_xlabel()}"]
            return figure_svg(figure, height, ". ".join(filter(None, parts)))
        finally:
            _wipe(ax)


def image(plot: Plot, file_format: str) -> bytes:
    """Return the plot as a "png" or "pdf" file, which holds no date."""
    with _styled({}):
        figure, ax = _new_frame()
        shown = Bbox.from_extents(0, TALLEST - _draw(plot, ax), WIDTH, TALLEST)
        stream = io.BytesIO()
        figure.savefig(
            stream,
            format=file_format,
            dpi=PNG_DPI,
            bbox_inches=shown.transformed(figure.dpi_scale_trans.inverted()),
            metadata={"CreationDate": None} if file_format == "pdf" else None,
        )
        return stream.getvalue()


@contextlib.contextmanager
def _styled(settings: dict[str, str]) -> Iterator[None]:
    """Apply our style, whatever the user's matplotlibrc says."""
    with DRAWING:
        altered: dict[Any, Any] = {
            key: usual for key, usual in DEFAULTS.items() if matplotlib.rcParams[key] != usual
        }
        altered.update(STYLE | settings)
        with matplotlib.rc_context(altered):
            yield


def _new_frame() -> tuple[Figure, Axes]:
    figure = Figure((WIDTH / POINTS_PER_INCH, TALLEST / POINTS_PER_INCH), POINTS_PER_INCH)
    width, height = RIGHT - LEFT, BOTTOM - TOP
    ax = figure.add_axes((LEFT / WIDTH, 1 - BOTTOM / TALLEST, width / WIDTH, height / TALLEST))
    ax.xaxis.set_label_coords(0.5, -28 / height)
    ax.yaxis.set_label_coords((20 - LEFT) / width, 0.5)
    return figure, ax


# Making axes and their ticks takes longer than drawing them, so the plots of a process take turns on one.
_shared_frame = functools.cache(_new_frame)


def _wipe(ax: Axes) -> None:
    for artist in [*ax.lines, *ax.patches, *ax.collections, *ax.images, *ax.texts, *ax.figure.artists]:
        artist.remove()


def _draw(plot: Plot, ax: Axes) -> float:
    """Draw the plot with its legend in rows under it, and give the height of the whole.

    matplotlib's own legend has only columns, and took 40% of a page's time to lay them out.
    """
    plot(ax)
    from_top_left = Affine2D().scale(1 / WIDTH, -1 / TALLEST).translate(0, 1) + ax.figure.transFigure
    x, baseline = math.inf, LEGEND_TOP - 7
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        width = KEY_WIDTH + 5 + text_extent(label, FONT_SIZE)[0]
        if x + width > WIDTH - 4:
            x, baseline = LEGEND_MARGIN, baseline + LEGEND_ROW
        for artist in (_key(handle, x, baseline - 4.5), Text(x + KEY_WIDTH + 5, baseline, label)):
            artist.set_transform(from_top_left)
            artist.set_clip_on(False)
            ax.figure.add_artist(artist)
        x += width + 11
    return baseline + 8


def _key(handle: Artist, left: float, middle: float) -> Artist:
    """Return a short line or a small box that looks like the mark."""
    key: Artist
    if isinstance(handle, Line2D):
        key = Line2D([left, left + KEY_WIDTH / 2, left + KEY_WIDTH], [middle] * 3, markevery=[1])
    else:
        key = Rectangle((left + 1, middle - 5), KEY_WIDTH - 2, 10)
    key.update_from(handle)
    return key
