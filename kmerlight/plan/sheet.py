"""A sample sheet to its rows."""

import itertools
import os
import re
import shlex

from kmerlight.errors import KmerlightError
from kmerlight.plan.cells import DELIMITERS, split_rows
from kmerlight.plan.rows import Columns, Row
from kmerlight.text import decode

MAX_SHEET_BYTES = 32 * 2**20
MAX_COLUMNS = 1000
HEADER_WITHIN = 200  # lines that are not blank

_COMMENT = re.compile(r"\s*#(?!N/A|NAME\?|REF!|VALUE!|DIV/0!)")  # Excel's error values are no comments
_ILLUMINA_SECTION = re.compile(r'"?\[(?:Header|Data|BCLConvert_Data)\]', re.IGNORECASE)


def read_sheet(path: str) -> list[Row]:
    """Return the rows of the sheet at `path`."""
    if os.path.isdir(path):
        raise KmerlightError(
            f"{path} is a folder, and `samples` needs a sheet. Make one with "
            f"`kmerlight sheet {shlex.quote(path)} > my.tsv`, and give that."
        )
    try:
        with open(path, "rb") as sheet:
            content = sheet.read(MAX_SHEET_BYTES + 1)
    except OSError as error:
        raise KmerlightError(
            f"{path}: the sample sheet cannot be read ({error.strerror}). Set `samples` to its path."
        ) from None
    if len(content) > MAX_SHEET_BYTES:
        raise KmerlightError(
            f"{path}: too large for a sample sheet (the limit is {MAX_SHEET_BYTES // 2**20} MB). "
            "Set `samples` to the sheet that lists the read files."
        )
    return parse_sheet(content, path)


def parse_sheet(content: bytes, origin: str) -> list[Row]:
    """Return the rows in a sheet's bytes.

    Messages call the sheet `origin`, and number rows as an editor does.
    """
    lines = decode(content, origin).split("\n")
    header_line, delimiter, columns = _find_header(lines, origin)
    # Comments go first, so that a quote in one cannot reach into the rows below.
    body = "\n".join("" if _is_comment(line) else line for line in lines[header_line:])
    table = {}
    for line, cells in split_rows(body, delimiter, header_line + 1):
        place = f"{origin}, row {line}"
        if any(cells) and not _is_comment(cells[0]):
            table[place] = _under_titles(cells, columns.titles, place)
    # Sheets that were joined end to end repeat the header.
    table = {place: cells for place, cells in table.items() if any(cells) and cells != columns.titles}
    if not table:
        raise KmerlightError(
            f"{origin}: there are no samples under the header. Add a row for each read file."
        )
    columns.warn_of_unused(list(table.values()), f"{origin}, row {header_line}")
    return [columns.row(cells, place) for place, cells in table.items()]


def _is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def _find_header(lines: list[str], origin: str) -> tuple[int, str, Columns]:
    """Return the line number, delimiter and columns of the first line that names a sample and its reads.

    Titles and comments above it may mention both, so the plainest reading of any line comes first.
    """
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    readings = [
        (number, delimiter, Columns(titles))
        for number, line in itertools.islice(filled, HEADER_WITHIN)
        for delimiter in DELIMITERS
        if (titles := _titles(line, delimiter))
    ]
    if not readings:
        raise KmerlightError(
            f"{origin}: the sample sheet is empty. Give it the columns `sample` and `reads`."
        )

    def doubt(reading: tuple[int, str, Columns]) -> tuple[int, bool, bool]:
        _, delimiter, columns = reading
        return len(columns.missing), delimiter == " ", _is_comment(columns.titles[0])

    number, delimiter, columns = min(readings, key=doubt)
    if columns.missing and any(map(_ILLUMINA_SECTION.match, lines)):
        raise KmerlightError(
            f"{origin} is Illumina's sheet for the sequencer, and names no read files. Give BCL Convert's "
            "Reports/fastq_list.csv, or make a sheet with `kmerlight sheet FOLDER > my.tsv`."
        )
    if columns.missing:
        missing = " and no ".join(f"`{title}` column" for title in columns.missing)
        raise KmerlightError(f"{origin}, row {number}: the header has no {missing}. {columns.advice()}")
    return number, delimiter, columns


def _titles(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("# ", "#", 1)
    _, titles = next(split_rows(line, delimiter))
    while titles and not titles[-1]:
        titles.pop()
    return titles if len(titles) <= MAX_COLUMNS else []


def _under_titles(cells: list[str], titles: list[str], place: str) -> list[str]:
    """Return one cell for each title.

    What lies under no title may be a read file, so it is never dropped unseen.
    """
    remark = next((i for i, cell in enumerate(cells) if cell == "#" or cell.startswith("# ")), len(cells))
    if remark >= len(titles) or not any(cells[remark + 1 :]):
        cells = cells[:remark]
    first = next(i for i, title in enumerate(titles) if title)  # R and pandas write row names before it
    stray = [
        cell for cell, title in itertools.zip_longest(cells[first:], titles[first:]) if cell and not title
    ]
    if not stray:
        return (cells + [""] * len(titles))[: len(titles)]
    filled = [cell for cell in cells if cell]
    if len(filled) == sum(map(bool, titles)):  # lined up by hand, with runs of tabs
        remaining = iter(filled)
        return [next(remaining) if title else "" for title in titles]
    raise KmerlightError(
        f"{place}: {stray[0]!r} stands under no column title. Give each read file a row or a column of its "
        "own, and put double quotes around a cell that holds the sheet's separator."
    )
