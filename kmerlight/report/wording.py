"""Statuses and numbers as the pages write them."""

import math

from kmerlight.findings.phrases import listed

STATUS_LABELS = {"ok": "Reliable", "unreliable": "Unreliable", "no_fit": "No fit"}
FIT_CAUTIONS = {"ok": "", "unreliable": "Unreliable fit", "no_fit": "No fit"}
CHOICE_CAUTIONS = {"ok": "", "unreliable": "Unreliable choice", "no_fit": "No k chosen"}
PLOIDIES = {
    1: "haploid",
    2: "diploid",
    3: "triploid",
    4: "tetraploid",
    5: "pentaploid",
    6: "hexaploid",
    7: "heptaploid",
    8: "octoploid",
}
FIGURE_NAMES = {"genome_size": "genome size", "error_rate": "error rate", "best_k": "choice of k"}
BASE_UNITS = ((1e12, "Tb"), (1e9, "Gb"), (1e6, "Mb"), (1e3, "kb"), (1, "bp"))
SPACE = "\N{NO-BREAK SPACE}"


def significant(value: float, digits: int = 3) -> str:
    """Format a number to that many significant digits, or whole if it has more, with no exponent."""
    rounded = float(f"{value:.{digits}g}")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(rounded)))) if rounded else 0
    return f"{value:,.{decimals}f}"


def whole(value: float) -> str:
    """Format as 1,234,567."""
    return f"{value:,.0f}"


def bases(value: float) -> str:
    """Format as 4.64 Mb."""
    unit, name = _base_unit(value)
    return f"{significant(value / unit) if unit > 1 else whole(value)}{SPACE}{name}"


def rough_bases(value: float) -> str:
    """Format as 8.6 kb, for a length that is known to two digits."""
    unit, name = _base_unit(value)
    return f"{significant(value / unit, 2)}{SPACE}{name}"


def base_range(low: float, high: float) -> str:
    """Format as 4.60 to 4.68 Mb, with the digits that it takes to tell the ends apart."""
    unit, name = _base_unit(high)
    if _base_unit(low)[0] != unit or unit == 1:
        return f"{bases(low)} to {bases(high)}"
    digits = next((n for n in (3, 4) if significant(low / unit, n) != significant(high / unit, n)), 5)
    return f"{significant(low / unit, digits)} to {significant(high / unit, digits)}{SPACE}{name}"


def percent(fraction: float) -> str:
    """Format as 1.04%, with at most three decimals."""
    value = 100 * fraction
    if 0 < value < 0.001:
        return "<0.001%"
    return f"{value:.3f}%" if 0 < value < 0.1 else f"{significant(value)}%"


def share(fraction: float) -> str:
    """Format as 0.5%, for a share of the sampled reads, which is known to a tenth of a percent."""
    return f"{fraction:.1%}" if fraction >= 0.001 else "<0.1%"


def identity(fraction: float) -> str:
    """Format as 99.87%, for a share near the whole, where the last digits matter."""
    return f"{fraction:.2%}"


def accuracy(error_rate: float) -> str:
    """Format as 92%, 98.8% or 99.93%, with the decimals that the errors need."""
    return f"{1 - error_rate:.{0 if error_rate >= 0.03 else 1 if error_rate >= 0.002 else 2}%}"


def phred(quality: float) -> str:
    """Format as 40.3."""
    return f"{quality:.1f}"


def rate(value: float) -> str:
    """Format an expected number of events, which is known only roughly."""
    return significant(value, 2) if value >= 0.1 else "<0.1"


def fold(coverage: float) -> str:
    """Format a coverage, with the times sign."""
    return f"{significant(coverage)}\N{MULTIPLICATION SIGN}"


def k_values(ks: list[int]) -> str:
    """List rising k values, with long even runs shortened: 21 to 61 in steps of 10, 65 and 71."""
    phrases, start = [], 0
    while start < len(ks):
        end = start + 1
        while end < len(ks) and ks[end] - ks[end - 1] == ks[start + 1] - ks[start]:
            end += 1
        if end - start >= 5:
            step = ks[start + 1] - ks[start]
            phrases.append(f"{ks[start]} to {ks[end - 1]}" + (f" in steps of {step}" if step > 1 else ""))
            start = end
        else:
            phrases.append(str(ks[start]))
            start += 1
    return listed(phrases)


def figure_names(figures: list[str]) -> str:
    """List figures by their plain names: genome size, ploidy and heterozygosity."""
    return listed([FIGURE_NAMES.get(figure, figure) for figure in figures])


def counted(number: int, noun: str, plural: str = "") -> str:
    """Format as 1 sample, or 2 samples."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _base_unit(value: float) -> tuple[float, str]:
    return next((unit for unit in BASE_UNITS if float(f"{value:.3g}") >= unit[0]), BASE_UNITS[-1])
