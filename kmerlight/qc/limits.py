"""A lab's limits for a sample, from the text that people type. Nothing here imports numpy."""

import dataclasses
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from kmerlight.errors import UsageError

SIZE_LEEWAY = 0.2  # either way, around one number
SMALLEST_GENOME = 1000  # bases; a smaller number most likely lacks its unit
_UNITS = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_LENGTH = r"(\d[\d.,' _]*?(?:e\+?\d+)?)\s*(?:([kmg]?)(?:bp?|bases)?)?"
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")


@dataclass(frozen=True)
class Limits:
    min_coverage: float | None = None  # of all haplotypes together
    max_contamination: float = 0.05  # the share of the reads from a second organism or strain
    expected_size: tuple[float, float] | None = None  # the least and the most, in bases
    expected_genome: str | None = None  # the path of a FASTA file
    negative_control: bool = False

    def with_typed(self, typed: Mapping[str, Any]) -> Self:
        """Return a copy with the limits that `typed` has under their names. None leaves one as it is."""
        given = {name: parse(name, typed[name]) for name in PARSERS if typed.get(name) is not None}
        return dataclasses.replace(self, **given)


def parse(name: str, value: Any) -> Any:
    """Return the value of one limit, or raise an error that says how to write it."""
    parser, cure = PARSERS[name]
    text = "-".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    try:
        return parser(text.strip())
    except ValueError:
        raise UsageError(f"{name} is {text!r}. Write {cure}.") from None


def _coverage(text: str) -> float:
    return _number(text.lower().rstrip("x\N{MULTIPLICATION SIGN} "))


def _share(text: str) -> float:
    share = float(text.rstrip("% ").replace(",", ".")) / (100 if text.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise ValueError(text)
    return share


def _size_range(text: str) -> tuple[float, float]:
    plain = " ".join(text.lower().lstrip("~").split())
    if not (found := re.fullmatch(rf"{_LENGTH}(?:\s*(?:-|\N{{EN DASH}}|to|\.\.)\s*{_LENGTH})?", plain)):
        raise ValueError(text)
    first, unit, last, last_unit = found.groups("")
    if last:
        low, high = _number(first), _number(last) * _UNITS[last_unit]
        low *= _UNITS[unit or (last_unit if low < SMALLEST_GENOME else "")]  # 4-5.5m
    else:
        low, high = (_number(first) * _UNITS[unit] * (1 + side * SIZE_LEEWAY) for side in (-1, 1))
    if not SMALLEST_GENOME * (1 - SIZE_LEEWAY) <= low < high:
        raise ValueError(text)
    return round(low), round(high)


def _number(text: str) -> float:
    """Read 4.6 and 4,6 as decimals, and 4,600 and 4.600.000 as whole numbers."""
    digits = re.sub(r"[' _]", "", text)
    if re.fullmatch(r"[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3}){2,})", digits):
        digits = digits.replace("," if "," in digits else ".", "")
    if not 0 <= (number := float(digits.replace(",", "."))) < math.inf:
        raise ValueError(text)
    return number


def _yes_or_no(text: str) -> bool:
    return (*_YES, *_NO).index(text.lower()) < len(_YES)


PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "min_coverage": (_coverage, "a depth, such as 30 or 30x"),
    "max_contamination": (_share, "a share of the reads, such as 0.05 or 5%"),
    "expected_size": (_size_range, "a genome size or a range, such as 4.6m, 4.6 Mb, 4,600,000 or 4-5.5m"),
    "expected_genome": (str, "the path of a FASTA file"),
    "negative_control": (_yes_or_no, "yes or no"),
}
