"""The text of a histogram file, however a counter, an editor or a spreadsheet wrote it."""

import io
import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

LARGEST_NUMBER = 2**62
LONGEST_LINE = 10_000
MOST_TITLE_LINES = 100

_NUMBER = re.compile(r"\+?[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]{1,3})?")
_DECIMAL_COMMA = re.compile(r"[0-9]+,([0-9]{1,2}|[0-9]+[eE]\+?[0-9]{1,3})")
_GROUPED = re.compile(r"[0-9]{1,3}([,' \xa0\u202f\u2019])[0-9]{3}(\1[0-9]{3})*(\.0*)?")
_DOT_GROUPED = re.compile(r"[1-9][0-9]{0,2}(\.[0-9]{3})+(,0*)?")
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"|([^,\s]+)')
_FASTK_ROW = re.compile(r"(<=)?\s*([0-9]+):\s+([0-9]+)\s+[0-9.]+%")
_STATED_K = re.compile(  # meryl and FastK; KAT and kmerfreq
    r"(?:Number of|Histogram of unique) ([0-9]{1,4})-mers|^#\s*Kmer (?:value|size):\s*([0-9]{1,4})\b"
)
_STATED_TOTAL = re.compile(r"#Kmer indivi?dual number:\s*([0-9]{1,18})\b")  # kmerfreq, as it spells it
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_TOTAL_LABELS = ("F1", "present")  # ntCard, meryl
_EXPECTED = "A histogram has lines of `multiplicity count`, as `jellyfish histo` writes."


class TableError(ValueError):
    """What is wrong and where, for a message that starts with the file's name."""


@dataclass
class HistogramTable:
    """The rows of a histogram file, and what its titles say."""

    counts: dict[int, float] = field(default_factory=dict)
    k: int | None = None
    total_kmers: int | None = None
    last_row_pools: bool = False  # it was written as `>=`


def parse_table(text: str, k: int | None = None) -> HistogramTable:
    """Read rows of multiplicity and count, under any titles. `k` picks from a table of several k."""
    if plain := _plain_table(text):
        return plain
    table = HistogramTable()
    header: list[str] = []
    titles = rows = 0
    swapped = False
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.strip(" \t\n\xa0\ufeff\x1a")
        if not line or (line[0] == "#" and not _SPREADSHEET_ERROR.match(line)):
            _read_statements(table, line)
            continue
        if pooled := re.match(r'("?)>=\s*(?=[0-9])', line):
            table.last_row_pools, line = True, pooled[1] + line[pooled.end() :]
        try:
            if line[0] == "#":
                raise TableError(f"{line[:40]!r} starts with a spreadsheet's error, not a multiplicity.")
            if len(line) > LONGEST_LINE:
                raise TableError(f"it is longer than {LONGEST_LINE:,} characters. {_EXPECTED}")
            if not (cells := _cells(line)):
                continue
            if cells[0].lstrip("+-")[:1].isdigit() and (rows or not _is_title(cells)):
                if not rows:
                    ahead = itertools.islice(io.StringIO(text, newline=None), number - 1, number + 49)
                    swapped = _counts_come_first(header, ahead)
                cells = cells[::-1] if swapped else cells
                if not rows and cells[0] == "2" and re.search(r"[\s,;][0-9]+$", " ".join(header)):
                    raise TableError(f"the row above does not start with multiplicity 1. {_EXPECTED}")
                rows += 1
                if header == ["k", "f", "n"]:  # ntCard's -o
                    _add_row_of_k(table, cells, k)
                else:  # R and pandas put row names first, in a column without a heading
                    _add_row(table, cells[1:] if (len(header), len(cells)) == (2, 3) else cells)
            elif cells[0] in (*_TOTAL_LABELS, "F0") and len(cells) > 1:
                if cells[0] != "F0":
                    table.total_kmers = int(_number(cells[1]))
            elif rows or titles >= MOST_TITLE_LINES:
                raise TableError(f"{line[:40]!r} is not a row of numbers. {_EXPECTED}")
            else:
                titles += 1
                header = [cell.lower() for cell in cells]
                _read_title(table, line, first=titles == 1)
        except TableError as error:
            raise TableError(f"line {number}: {error}") from None
    if titles and not table.counts:
        raise TableError(f"no line holds a row of numbers{f' for k = {k}' if rows else ''}. {_EXPECTED}")
    if len(table.counts) >= 10 and _rising(list(table.counts.values())) and _zigzag(list(table.counts)):
        raise TableError(f"the counts seem to be in the first column: swap the columns. {_EXPECTED}")
    table.counts.pop(0, None)
    return table


def _plain_table(text: str) -> HistogramTable | None:
    """Read the usual file quickly, or return None if it holds anything odd. KMC writes a million rows."""
    if not re.fullmatch(r"[1-9][0-9 \t\r\n]*", text):
        return None
    try:
        rows = np.loadtxt(io.StringIO(text, newline=None), np.int64, ndmin=2)
    except ValueError:
        return None
    if len(rows) < 2 or rows.shape[1] != 2 or rows.max() > LARGEST_NUMBER or (np.diff(rows[:, 0]) <= 0).any():
        return None
    return HistogramTable(dict(zip(rows[:, 0].tolist(), rows[:, 1].tolist(), strict=True)))


def _cells(line: str) -> list[str]:
    if line.isascii() and len(cells := line.split()) == 2 and cells[0].isdigit() and cells[1].isdigit():
        return cells
    if fastk := _FASTK_ROW.fullmatch(line):
        return [] if fastk[1] == "<=" else [fastk[2], fastk[3]]  # "<=" pools all lower multiplicities
    line = line.partition("#")[0].strip()
    if separator := next((mark for mark in "\t;|" if mark in line), None):
        cells = line.split(separator)
    elif '"' not in line and not re.search(r",\s|\s,", line) and len(line.split()) > 1:
        cells = line.split()
    else:
        cells = [quoted or bare for quoted, bare in _QUOTED_OR_BARE.findall(line)]
    return [cell for cell in (cell.strip(" \xa0\"'") for cell in cells) if cell]


def _rising(values: Sequence[float]) -> bool:
    return all(one < other for one, other in itertools.pairwise(values))


def _zigzag(values: Sequence[float]) -> bool:
    return not _rising(values) and not _rising(values[::-1])


def _is_title(cells: list[str]) -> bool:
    """Return whether this row is a title, such as `21-mer counts` or a date."""
    return re.search(r"[A-DF-Za-df-z]|[0-9][-/][0-9]", cells[0]) is not None


def _read_title(table: HistogramTable, line: str, first: bool) -> None:
    if first and line[0] in "@>":
        raise TableError("this looks like reads, not a histogram. Run `kmerlight histogram` on them first.")
    if "-mer instances" in line:
        raise TableError("this counts k-mer instances, not distinct k-mers. Run Histex without -k.")
    _read_statements(table, line)


def _read_statements(table: HistogramTable, line: str) -> None:
    if stated := _STATED_K.search(line):
        table.k = int(stated[1] or stated[2]) or None
    if stated := _STATED_TOTAL.match(line):
        table.total_kmers = int(stated[1])


def _counts_come_first(header: list[str], lines: Iterable[str]) -> bool:
    """Return whether the counts are the first column. The multiplicities are the one that only rises."""
    if header != ["count", "multiplicity"]:
        return False
    firsts = [row[0] for row in (_cells(line.strip()) for line in lines) if row]
    return not _rising([float(cell) for cell in firsts if _NUMBER.fullmatch(cell)])


def _add_row_of_k(table: HistogramTable, cells: list[str], wanted: int | None) -> None:
    k = int(_number(cells[0]))
    if wanted in (None, k):
        if table.k not in (None, k) or k == 0:
            raise TableError(f"the table holds k = {table.k} and k = {k}. Say which with -k.")
        table.k = k
        _add_row(table, cells[1:])


def _add_row(table: HistogramTable, cells: list[str]) -> None:
    if len(cells) < 2:
        raise TableError(f"the count is missing; the file may have been cut short. {_EXPECTED}")
    # `1 8 900` is 8,900 with a space for its comma, or a row name and two columns.
    if len(cells) > 2 and all(cell.isdigit() for cell in cells):
        raise TableError(
            f"there are {len(cells)} whole numbers, and no telling which is the count. {_EXPECTED}"
        )
    multiplicity, count = _number(cells[0]), _number(cells[1])
    if multiplicity != int(multiplicity):
        raise TableError(f"the multiplicity {cells[0]} is not a whole number. {_EXPECTED}")
    if multiplicity in table.counts:
        raise TableError(
            f"multiplicity {cells[0]} appears twice. Give one histogram, with the multiplicity first."
        )
    table.counts[int(multiplicity)] = count


def _number(cell: str) -> float:
    if "." in cell and _DOT_GROUPED.fullmatch(cell):
        raise TableError(f"{cell[:40]!r} could be a decimal or hold thousands marks. Save plain numbers.")
    if _NUMBER.fullmatch(cell):
        value = float(cell)
    elif grouped := _GROUPED.fullmatch(cell):
        value = float(cell.replace(grouped[1], ""))
    elif _DECIMAL_COMMA.fullmatch(cell):
        value = float(cell.replace(",", "."))
    else:
        raise TableError(f"{cell[:40]!r} is not a count. {_EXPECTED}")
    if value > LARGEST_NUMBER:
        raise TableError(f"{cell[:40]!r} is too large for a count. {_EXPECTED}")
    return value
