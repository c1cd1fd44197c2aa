"""The names that a nanopore run's sample sheet gives to its barcodes."""

import contextlib
import re
from pathlib import Path

from kmerlight.errors import KmerlightError, warn
from kmerlight.plan.cells import split_rows
from kmerlight.text import decode

SHEET_WITHIN = 3  # folders above a read file, as in run/fastq_pass/barcode01/


class Aliases:
    """Looks up files in the `sample_sheet_*.csv` that MinKNOW writes beside `fastq_pass`."""

    def __init__(self) -> None:
        self._rows: dict[Path, list[dict[str, str]]] = {}

    def of(self, path: Path) -> str | None:
        """Return the alias of the file's barcode, if the nearest sheets give it exactly one."""
        barcode = re.search(r"barcode\d+", f"{path.name}/{path.parent.name}")
        rows = next(filter(None, map(self._rows_in, path.parents[:SHEET_WITHIN])), []) if barcode else []
        own = [row for row in rows if barcode and row.get("barcode") == barcode[0] and row.get("alias")]
        # A folder may hold several flow cells' sheets, and MinKNOW starts a file's name with its flow cell.
        if cell := re.match(r"([A-Z]{3}\d+)_", path.name):
            own = [row for row in own if row.get("flow_cell_id") in (cell[1], "", None)]
        aliases = {row["alias"] for row in own}
        return aliases.pop() if len(aliases) == 1 else None

    def _rows_in(self, folder: Path) -> list[dict[str, str]]:
        if folder not in self._rows:
            sheets: list[Path] = []
            with contextlib.suppress(OSError):
                sheets = sorted(folder.glob("sample_sheet*.csv"))
            self._rows[folder] = [row for sheet in sheets for row in _read(sheet)]
        return self._rows[folder]


def _read(sheet: Path) -> list[dict[str, str]]:
    try:
        text = decode(sheet.read_bytes(), str(sheet))
    except (OSError, KmerlightError):
        warn(f"{sheet} cannot be read, so its aliases are not used.")
        return []
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    titles, *rows = (cells for _, cells in split_rows(text, delimiter))
    return [dict(zip(map(str.lower, titles), cells, strict=False)) for cells in rows]
