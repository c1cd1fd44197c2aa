"""matplotlib's SVG, made small and independent of the fonts that a reader has."""

import functools
import io
import re
import warnings
from html import escape
from typing import Literal

from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

# The layout is measured in the DejaVu Sans that comes with matplotlib. Verdana is nearly as wide.
FONTS = "DejaVu Sans,Verdana,sans-serif"
NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "\N{MINUS SIGN}0123456789")
EXPONENT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+(?=</text>)")
GEOMETRY = re.compile(r' (?:d|x|y)="[^"]*"')
SPARE_DECIMALS = re.compile(r"(?<=\.\d)\d+")


@functools.lru_cache(maxsize=1024)
def text_extent(text: str, size: float, weight: str = "normal") -> tuple[float, float, float]:
    """Return the width, height and descent of a label, in points."""
    font = FontProperties(family=["DejaVu Sans"], size=size, weight=weight)
    with warnings.catch_warnings(action="ignore"):  # of letters that this font lacks, and a browser has
        return text_to_path.get_text_width_height_descent(text, font, ismath=False)


class PageRenderer(RendererSVG):
    """Keeps labels as text, and holds each to its measured length in whatever font a browser finds."""

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: bool | Literal["TeX"] = False,
        mtext: Text | None = None,
    ) -> None:
        attributes = {
            "x": f"{x:.1f}",
            "y": f"{y:.1f}",
            "textLength": f"{self.get_text_width_height_descent(s, prop, ismath)[0]:.1f}",
            "lengthAdjust": "spacingAndGlyphs",
            "font-size": f"{prop.get_size_in_points():g}",
            "fill": to_hex(gc.get_rgb()),
        }
        if prop.get_weight() != "normal":
            attributes["font-weight"] = str(prop.get_weight())
        if angle:
            attributes["transform"] = f"rotate({-angle:g} {x:.1f} {y:.1f})"
        self.writer.element("text", s, attributes)

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: bool | Literal["TeX"]
    ) -> tuple[float, float, float]:
        return text_extent(s, prop.get_size_in_points(), prop.get_weight())

    def open_group(self, s: str, gid: str | None = None) -> None:
        """Do nothing: groups would only add bytes, and ids that clash between the plots of a page."""

    def close_group(self, s: str) -> None:
        pass


def figure_svg(figure: Figure, height: float, description: str) -> str:
    """Return the top `height` points of a figure, as an element that can stand in a page or alone."""
    width, full_height = figure.bbox.size
    stream = io.StringIO()
    renderer = PageRenderer(width, full_height, stream, metadata=NO_METADATA)
    figure.draw(renderer)
    renderer.finalize()
    # The first definitions are a style sheet, which in a page would apply to everything.
    marks = stream.getvalue().partition("</defs>")[2]
    marks = GEOMETRY.sub(lambda found: SPARE_DECIMALS.sub("", found[0]).replace(" \nL", ""), marks)
    marks = EXPONENT.sub(_raised, re.sub(r"\s*\n\s*", "", marks))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
        f'aria-label="{escape(description)}" font-family="{FONTS}" stroke-linejoin="round">{marks}'
    )


def _raised(exponent: re.Match[str]) -> str:
    """Few fonts have all the raised digits."""
    return f'<tspan dy="-5" font-size="75%">{exponent[0].translate(PLAIN_DIGITS)}</tspan>'
