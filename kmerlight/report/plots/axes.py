"""The ranges, ticks and titles that all plots share."""

import math

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from kmerlight.report.plots.colours import DOUBT

UNITS = ((1e12, "trillions"), (1e9, "billions"), (1e6, "millions"), (1e3, "thousands"))
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
MOST_DECADES = 7


def set_titles(ax: Axes, title: str, caution: str = "") -> None:
    """Set the title, and opposite it any caution that must stay with the picture."""
    ax.set_title(title, loc="left", fontweight="bold")
    ax.set_title(caution, loc="right", fontweight="bold", color=DOUBT)


def linear_axis(axis: Axis, title: str, low: float, high: float) -> None:
    """Set a linear axis with ticks at round numbers. Large numbers move their unit into the title."""
    unit, unit_name = next((unit for unit in UNITS if high >= max(unit[0], 10_000)), (1, ""))
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(low, high)
    decimals = max(0, -math.floor(math.log10((ticks[1] - ticks[0]) / unit) + 1e-9))
    labels = {tick: f"{tick / unit:,.{decimals}f}" if tick else "0" for tick in ticks if low <= tick <= high}
    labelled_axis(axis, f"{title} ({unit_name})" if unit_name else title, low, high, labels)


def log_axis(axis: Axis, title: str, low: float, high: float) -> None:
    """Set a log axis with plain labels, since matplotlib's own need its slow parser of formulas."""
    powers = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
    stride = math.ceil(len(powers) / MOST_DECADES)
    labels = {
        10.0**power: str(10**power) if 0 <= power <= 2 else "10" + str(power).translate(SUPERSCRIPTS)
        for power in powers
        if power % stride == 0
    }
    labelled_axis(axis, title, low, high, labels, "log")


def labelled_axis(
    axis: Axis, title: str, low: float, high: float, labels: dict[float, str], scale: str = "linear"
) -> None:
    """Set an axis with a tick for each label."""
    ax = axis.axes
    set_scale, set_limits = (ax.set_xscale, ax.set_xlim) if axis is ax.xaxis else (ax.set_yscale, ax.set_ylim)
    if axis.get_scale() != scale:
        axis.set_view_interval(low, high, ignore=True)
        set_scale(scale)
    set_limits(low, high)
    axis.set_label_text(title)
    axis.set_major_locator(FixedLocator(list(labels)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: labels.get(value, f"{value:g}")))
    axis.set_minor_locator(NullLocator())
