"""The kept reads by their GC content and their depth, in which each organism is a cloud of its own."""

import math

import numpy as np
from matplotlib.axes import Axes

from kmerlight.genome.sample_genome import ReadCloud
from kmerlight.report.plots.axes import labelled_axis, linear_axis, set_titles
from kmerlight.report.plots.density import draw_density


def draw_reads(ax: Axes, cloud: ReadCloud) -> None:
    counts = np.array(cloud.counts, float)
    set_titles(ax, f"{counts.sum():,.0f} reads by GC content and depth")
    linear_axis(ax.xaxis, "G and C in the read (%)", 100 * cloud.gc[0], 100 * cloud.gc[1])
    # The cells are even in log depth, and a picture cannot be drawn on a logarithmic axis.
    low, high = map(math.log10, cloud.depth)
    depths = (step * 10**power for power in range(7) for step in (1, 3))
    ticks = {math.log10(depth): f"{depth:,}" for depth in depths if math.log10(depth) <= high}
    labelled_axis(ax.yaxis, "Depth of the read's 21-mers", low, high, ticks)
    draw_density(ax, counts, counts.max(), "reads")
