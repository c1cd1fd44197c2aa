"""Samples against samples: a heat map of their identities, and the counts of two against each other."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from kmerlight.compare.comparison import PairwiseLikeness
from kmerlight.report.plots.axes import labelled_axis, linear_axis, set_titles
from kmerlight.report.plots.colours import INK, PALE
from kmerlight.report.plots.curves import Floats
from kmerlight.report.plots.density import add_key, draw_cells, draw_density
from kmerlight.report.plots.rendering import LEFT, RIGHT, Plot
from kmerlight.report.plots.svg import text_extent
from kmerlight.report.wording import identity

# The lowest identity of each shade. About 95% parts bacterial species, and 99.9% two people.
SHADES = {0: "#ffffd9", 0.9: "#d6efb3", 0.95: "#73c8bd", 0.99: "#2498c1", 0.999: "#234da0", 0.9999: "#081d58"}
MOST_NUMBERED, MOST_WRITTEN = 12, 5  # samples that leave room for a tick each, and for a figure in each cell
MOST_CELLS = 100
LONGEST_NAME, NAME_SIZE, MOST_NAME_WIDTH = 14, 14, 150  # characters, and points


def heat_map(identities: Floats, names: Sequence[str] = ()) -> Plot:
    """Return the heat map of identities. Samples are numbered from 1, and a few are also named."""
    shown = shortened(names) if len(names) <= MOST_NUMBERED else []
    return functools.partial(_draw_heat_map, identities=identities, names=shown)


def joint_plot(comparison: PairwiseLikeness) -> Plot | None:
    """Return the counts of one sample against those of the other, as KAT draws them.

    None unless there are two.
    """
    if comparison.joint_spectrum is None:
        return None
    trusted = [sample.trusted_count for sample in comparison.samples]
    return functools.partial(
        _draw_joint,
        joint=comparison.joint_spectrum,
        trusted=trusted,
        k=comparison.k,
        names=shortened(comparison.names),
    )


def shortened(names: Sequence[str]) -> list[str]:
    """Return the names with only as many folders as tell them apart. A long one loses its middle."""
    paths = [name.split("/") for name in names]
    for depth in range(1, max(map(len, paths), default=1) + 1):
        tails = ["/".join(path[-depth:]) for path in paths]
        if len(set(tails)) == len(set(names)):
            break
    printable = ["".join(filter(str.isprintable, tail)) for tail in tails]
    half = LONGEST_NAME // 2
    return [name if len(name) <= LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}" for name in printable]


def _draw_heat_map(ax: Axes, identities: Floats, names: Sequence[str]) -> None:
    samples = len(identities)
    set_titles(ax, "Sequence identity")
    for axis in (ax.xaxis, ax.yaxis):
        if samples <= MOST_NUMBERED:
            labelled_axis(axis, "Sample", 0.5, samples + 0.5, {n: str(n) for n in range(1, samples + 1)})
        else:
            linear_axis(axis, "Sample", 0.5, samples + 0.5)
    ax.set_ylim(samples + 0.5, 0.5)
    if names:  # between the numbers and the cells
        widest = max(text_extent(name, NAME_SIZE)[0] for name in names) + 12
        size, room = NAME_SIZE * min(MOST_NAME_WIDTH / widest, 1), min(widest, MOST_NAME_WIDTH)
        ax.set_xlim(0.5 - samples * room / (RIGHT - LEFT - room), samples + 0.5)
        for row, name in enumerate(names, 1):
            ax.text(0.5 - samples * 5 / (RIGHT - LEFT - room), row, name, ha="right", va="center", size=size)
    shades = np.where(np.isnan(identities), 0, np.digitize(identities, list(SHADES)))
    draw_cells(ax, to_rgba_array([PALE, *SHADES.values()])[shades], (0.5, samples + 0.5) * 2)
    for lowest, colour in SHADES.items():
        add_key(ax, colour, f"from {100 * lowest:g}%" if lowest else "under 90%")
    if np.isnan(identities).any():
        add_key(ax, PALE, "cannot tell")
    if samples <= (MOST_WRITTEN - 2 if names else MOST_WRITTEN):
        for (row, column), value in np.ndenumerate(identities):
            if row != column and value > 0:
                colour = "white" if value >= 0.99 else INK
                ax.text(column + 1, row + 1, identity(float(value)), ha="center", va="center", color=colour)


def _draw_joint(ax: Axes, joint: Floats, trusted: list[int], k: int, names: Sequence[str]) -> None:
    set_titles(ax, f"Shared {k}-mers")
    joint = joint.copy()
    joint[0, 0] = 0
    errors = []
    for number, axis in enumerate((ax.xaxis, ax.yaxis)):
        length = joint.shape[number]
        width = math.ceil(length / MOST_CELLS)
        starts = np.arange(1, length, width)
        # What a sample lacks matters most, so 0 is widened into a band that the axis cannot hide.
        band = max(len(starts) // 25, 1)
        joint = np.add.reduceat(joint, np.append(np.zeros(band, int), starts), number)
        linear_axis(axis, f"Multiplicity in {names[number]}", 0.5 - band * width, 0.5 + len(starts) * width)
        errors.append(slice(band + np.count_nonzero(starts < trusted[number])))
    genomic = joint.copy()
    genomic[tuple(errors)] = 0
    draw_density(ax, joint, genomic.max(), "k-mers")
