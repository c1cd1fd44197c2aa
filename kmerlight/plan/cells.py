"""The cells in the text of a TSV or CSV file."""

import re
from collections.abc import Iterator

DELIMITERS = ("\t", ",", ";", " ")


def split_rows(text: str, delimiter: str, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and its cells, trimmed.

    A space as the delimiter stands for any run of blanks.

    Quotes count only around a whole cell, as spreadsheets write them. Any other quote was typed, and stays.
    The csv module, tried on the same sheets, loses every sample below a note that opens a quote and does not
    close it, and reads the path `"best" run.fq` without its quotes.
    """
    between, plain = (r"[ \t]+", r"[^ \t\n]") if delimiter == " " else (delimiter, rf"[^{delimiter}\n]")
    padding = " " if delimiter == "\t" else r"[ \t]"
    cell = re.compile(
        rf'{padding}*+(?:"(?P<quoted>(?:[^"]|"")*+)"{padding}*?|(?P<plain>{plain}*+))(?P<end>{between}|\n|\Z)'
    )
    cells: list[str] = []
    line = next_line = first_line
    for match in cell.finditer(text):
        quoted = match["quoted"]
        cells.append((match["plain"] if quoted is None else quoted.replace('""', '"')).strip())
        next_line += match[0].count("\n")
        if match["end"] in ("\n", ""):
            yield line, cells
            cells, line = [], next_line
