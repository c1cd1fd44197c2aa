"""Our plots on matplotlib axes that belong to the user."""

from matplotlib.axes import Axes

from kmerlight.report.plots.rendering import Plot


def draw_on(ax: Axes | None, plot: Plot, legend_beside: bool = False) -> Axes:
    """Draw the plot with its legend, and return the axes. Without `ax`, open a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    plot(ax)
    if not ax.get_legend_handles_labels()[0]:
        return ax
    if legend_beside:  # a plot that fills its axes has no room for one inside
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    else:
        ax.legend(loc="upper right", frameon=False)
    return ax
