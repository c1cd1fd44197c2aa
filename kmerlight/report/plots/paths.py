"""Points to short SVG path data. Points are in pixels, from left to right."""

import functools
import math
import re
from collections.abc import Sequence
from itertools import pairwise

Point = tuple[float, float]

TOLERANCE = 0.2  # pixels: finer than print resolves


def thinned(points: Sequence[Point]) -> list[Point]:
    """The same line to within TOLERANCE, without the points that a straight stroke passes anyway."""
    kept = list(points[:1])
    lowest, highest = -math.inf, math.inf  # slopes from the last kept point that pass all since
    for previous, (x, y) in pairwise(points):
        run, rise = max(x - kept[-1][0], 1e-9), y - kept[-1][1]
        if not lowest <= rise / run <= highest:
            kept.append(previous)
            lowest, highest = -math.inf, math.inf
            run, rise = max(x - previous[0], 1e-9), y - previous[1]
        lowest, highest = max(lowest, (rise - TOLERANCE) / run), min(highest, (rise + TOLERANCE) / run)
    return kept + list(points[1:][-1:])


def clamped(points: Sequence[Point], top: float, bottom: float) -> list[Point]:
    """The line, pressed flat against the top or bottom wherever it passes them."""
    route = list(points[:1])
    for (x0, y0), (x1, y1) in pairwise(points):
        for edge in (top, bottom) if y0 < y1 else (bottom, top):
            if (y0 - edge) * (y1 - edge) < 0:
                route.append((x0 + (x1 - x0) * (edge - y0) / (y1 - y0), edge))
        route.append((x1, y1))
    return [(x, min(max(y, top), bottom)) for x, y in route]


def line_path(points: Sequence[Point], top: float, bottom: float) -> str:
    """A line that is left out where it passes the top or bottom."""
    strokes: list[list[Point]] = [[]]
    for start, end in pairwise(clamped(points, top, bottom)):
        if start[1] == end[1] and start[1] in (top, bottom):
            if strokes[-1]:
                strokes.append([])
        else:
            strokes[-1] += [end] if strokes[-1] else [start, end]
    return "".join(_polyline(thinned(stroke)) for stroke in strokes if stroke)


def area_path(points: Sequence[Point], top: float, bottom: float) -> str:
    """The area under a line."""
    outline = thinned(clamped(points, top, bottom))
    return _polyline([(outline[0][0], bottom), *outline, (outline[-1][0], bottom)]) + "z"


def steps_path(edges: Sequence[float], heights: Sequence[float], bottom: float) -> str:
    """The outline of bars that stand side by side. There is one edge more than there are heights."""
    steps = zip(_moves([bottom, *heights]), _moves(edges), strict=True)
    outline = "".join(f"v{rise}h{run}" if rise != "0" else f"h{run}" for rise, run in steps)
    return f"M{pixels(edges[0])} {pixels(bottom)}{outline}V{pixels(bottom)}z"


def pixels(value: float) -> str:
    """A coordinate, to a tenth of a pixel."""
    return _tenths(round(10 * value))


def _polyline(points: Sequence[Point]) -> str:
    xs, ys = zip(*points, strict=True)
    moves = " ".join(f"{run} {rise}" for run, rise in zip(_moves(xs), _moves(ys), strict=True))
    return f"M{pixels(xs[0])} {pixels(ys[0])}l{moves}".replace(" -", "-")


def _moves(values: Sequence[float]) -> list[str]:
    """From each coordinate to the next, which is shorter. Rounding comes first, so it does not add up."""
    return [_tenths(end - start) for start, end in pairwise(round(10 * value) for value in values)]


@functools.cache
def _tenths(tenths: int) -> str:
    return re.sub(r"^(-?)0\.", r"\1.", f"{tenths / 10:g}")
