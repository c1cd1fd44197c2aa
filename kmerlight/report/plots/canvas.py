"""A plot as one SVG. All styling is in attributes, so that it looks the same when saved alone."""

from collections.abc import Iterable, Sequence

from markupsafe import Markup, escape

from kmerlight.report.plots.axes import Axis
from kmerlight.report.plots.paths import Point, area_path, line_path, pixels, steps_path

# Okabe and Ito's colours, which stay apart under every common form of colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, YELLOW = "#cc79a7", "#56b4e9", "#f0e442"
INK, GREY, PALE, GRID = "#222", "#666", "#c9ced4", "#eceef0"
DOUBT = "#9a4a00"
DASHED = "5 3"

# A journal's single column. On a phone it shrinks little, so its text stays legible.
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 440, 68, 424, 32, 252
FONT_SIZE = 14
LETTER_WIDTHS = dict.fromkeys(" ,-fijlrt", 0.3) | dict.fromkeys("mw", 0.8)  # Arial's, in ems; others are 0.56
LEGEND_TOP, LEGEND_ROW = BOTTOM + 64, 19

# Outlines about the pen's position.
MARKERS = {
    "dot": "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "ring": "m-7.5 0a7.5 7.5 0 1 0 15 0a7.5 7.5 0 1 0-15 0",
    "cross": "m-3.5-3.5l7 7m0-7l-7 7",
    "above": "m0-4.5l4.5 8h-9z",
    "below": "m0 4.5l4.5-8h-9z",
}
LINE_KEY, AREA_KEY, RULE_KEY = "m-9 0h18", "m-8-5h16v10h-16z", "m0-7v14"

Style = dict[str, str | float]


def stroke(colour: str, width: float = 1.5, dashes: str = "", fill: str = "none") -> Style:
    """The style of a line or an outline."""
    style: Style = {"fill": fill, "stroke": colour, "stroke-width": width}
    return style | {"stroke-dasharray": dashes} if dashes else style


class Canvas:
    """Draws in the units of its axes, each mark over the last. A mark with a label enters the legend."""

    def __init__(self, title: str, x: Axis, y: Axis, caution: str = "") -> None:
        self.title, self.x, self.y, self.caution = title, x, y, caution
        self._marks: list[str] = []
        self._legend: dict[str, tuple[str, Style]] = {}

    def bars(self, edges: Sequence[float], heights: Sequence[float], style: Style, label: str = "") -> None:
        tops = [self._inside(height) for height in heights]
        self._draw(steps_path([self._across(edge) for edge in edges], tops, BOTTOM), style, label, AREA_KEY)

    def line(self, points: Iterable[Point], style: Style, label: str = "") -> None:
        self._draw(line_path(self._placed(points), TOP, BOTTOM), style, label, LINE_KEY)

    def area(self, points: Iterable[Point], style: Style, label: str = "") -> None:
        self._draw(area_path(self._placed(points), TOP, BOTTOM), style, label, AREA_KEY)

    def markers(self, points: Iterable[Point], shape: str, style: Style, label: str = "") -> None:
        outline = MARKERS[shape]
        path = "".join(f"M{pixels(x)} {pixels(y)}{outline}" for x, y in self._placed(points))
        self._draw(path, style, label, outline)

    def spans(self, spans: Iterable[tuple[float, float, float]], style: Style, label: str = "") -> None:
        """Upright strokes, each given as (x, lowest y, highest y)."""
        path = "".join(
            f"M{pixels(self._across(x))} {pixels(self._inside(low))}V{pixels(self._inside(high))}"
            for x, low, high in spans
        )
        self._draw(path, style, label, RULE_KEY)

    def rule(self, x: float, style: Style, label: str) -> None:
        """An upright line through the whole plot."""
        if self.x.low <= x <= self.x.high:
            self.spans([(x, self.y.low, self.y.high)], style, label)

    def svg(self) -> Markup:
        legend, height = self._legend_marks()
        description = ". ".join(filter(None, [self.title, self.caution, f"{self.y.title} by {self.x.title}"]))
        return Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{escape(description)}" '
            f'font-family="Helvetica,Arial,sans-serif" font-size="{FONT_SIZE}" fill="{INK}" '
            f'stroke-linejoin="round"><path d="M0 0h{WIDTH}v{height}H0z" fill="#fff"/>'
            f"{self._grid()}{''.join(self._marks)}{self._frame()}{legend}</svg>"
        )

    def _across(self, x: float) -> float:
        return LEFT + (RIGHT - LEFT) * self.x.share(x)

    def _down(self, y: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * self.y.share(y)

    def _inside(self, y: float) -> float:
        return min(max(self._down(y), TOP), BOTTOM)

    def _placed(self, points: Iterable[Point]) -> list[Point]:
        return [(self._across(x), self._down(y)) for x, y in points]

    def _draw(self, path: str, style: Style, label: str, key: str) -> None:
        if path:
            self._marks.append(_path(path, style))
            if label:
                self._legend[label] = key, style

    def _grid(self) -> str:
        lines = "".join(f"M{LEFT} {pixels(self._down(y))}H{RIGHT}" for y in self.y.ticks)
        return _path(lines, {"stroke": GRID})

    def _frame(self) -> str:
        across = [(self._across(x), label) for x, label in self.x.ticks.items()]
        down = [(self._down(y), label) for y, label in self.y.ticks.items()]
        ticks = [f"M{pixels(x)} {BOTTOM}v5" for x, _ in across] + [f"M{LEFT} {pixels(y)}h-5" for y, _ in down]
        return "".join(
            [
                _path(f"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}{''.join(ticks)}", stroke(INK, 1)),
                _text(LEFT, TOP - 13, self.title, ' font-weight="bold"'),
                '<g text-anchor="middle">',
                *(_text(x, BOTTOM + 20, label) for x, label in across),
                _text((LEFT + RIGHT) / 2, BOTTOM + 40, self.x.title),
                _text(-(TOP + BOTTOM) / 2, 14, self.y.title, ' transform="rotate(-90)"'),
                '</g><g text-anchor="end">',
                *(_text(LEFT - 8, y + 5, label) for y, label in down),
                _text(RIGHT, TOP - 13, self.caution, f' font-weight="bold" fill="{DOUBT}"'),
                "</g>",
            ]
        )

    def _legend_marks(self) -> tuple[str, int]:
        """The legend, wrapped into rows under the plot, and the height of the whole picture."""
        marks, margin = [], 20
        x, y = float(margin), LEGEND_TOP
        for label, (key, style) in self._legend.items():
            width = 23 + FONT_SIZE * sum(LETTER_WIDTHS.get(letter, 0.56) for letter in label)
            if x + width > WIDTH - 6 and x > margin:
                x, y = margin, y + LEGEND_ROW
            marks += [_path(f"M{pixels(x + 9)} {y - 5}{key}", style), _text(x + 23, y, label)]
            x += width + 14
        return "".join(marks), y + 9 if marks else BOTTOM + 49


def _path(path: str, style: Style) -> str:
    return f'<path d="{path}"' + "".join(f' {name}="{value}"' for name, value in style.items()) + "/>"


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{pixels(x)}" y="{pixels(y)}"{attributes}>{escape(text)}</text>' if text else ""
