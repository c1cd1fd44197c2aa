"""Axes: their ranges, ticks and labels."""

import math
from dataclasses import dataclass

from markupsafe import Markup

UNITS = ((1e9, "billions"), (1e6, "millions"), (1e3, "thousands"))


@dataclass(frozen=True)
class Axis:
    """A range of values, and the label of each tick on it."""

    title: str
    low: float
    high: float
    ticks: dict[float, str]
    log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies: 0 at its low end, 1 at its high end."""
        if self.log:
            return math.log(max(value, self.low * 1e-9) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def linear_axis(title: str, low: float, high: float, *, most_ticks: int = 6) -> Axis:
    """An axis with ticks at round whole numbers. Large numbers move their unit into the title."""
    rough_step = max((high - low) / most_ticks, 1)
    magnitude = 10 ** math.floor(math.log10(rough_step))
    step = next(factor * magnitude for factor in (1, 2, 5, 10) if factor * magnitude >= rough_step)
    unit, unit_name = next((unit for unit in UNITS if high >= max(unit[0], 10_000)), (1, ""))
    decimals = max(0, -math.floor(math.log10(step / unit) + 1e-9))
    values = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
    ticks = {value: f"{value / unit:,.{decimals}f}" if value else "0" for value in values}
    return Axis(f"{title} ({unit_name})" if unit_name else title, low, high, ticks)


def log_axis(title: str, low: float, high: float) -> Axis:
    """An axis with ticks at powers of ten. Give it at least a decade."""
    first, last = math.ceil(math.log10(low)), math.floor(math.log10(high))
    stride = max(1, math.ceil((last - first + 1) / 7))
    ticks = {10.0**power: _power_of_ten(power) for power in range(first, last + 1) if power % stride == 0}
    return Axis(title, low, high, ticks, log=True)


def _power_of_ten(power: int) -> str:
    if 0 <= power <= 2:
        return str(10**power)
    return Markup('10<tspan dy="-5" font-size="11">{}</tspan>').format(
        str(power).replace("-", "\N{MINUS SIGN}")
    )
