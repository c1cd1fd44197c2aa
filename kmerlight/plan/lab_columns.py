"""What a sample's rows say besides its files: its own limits, and the lab's own columns."""

import dataclasses
import os
from collections.abc import Sequence

from kmerlight.errors import KmerlightError, warn
from kmerlight.plan.rows import ASSEMBLY_FILE, Row
from kmerlight.qc.limits import Limits, parse
from kmerlight.text import locate


def own_limits(rows: Sequence[Row], usual: Limits, sheet_folder: str, files_exist: bool) -> Limits:
    """Return the run's limits with those that the rows override.

    A lab may have used such a column's name for something else, so a cell that cannot be read only warns.
    """
    given: dict[str, object] = {}
    for row in rows:
        for name, typed in row.limits:
            try:
                value = _genome(typed, sheet_folder, row, files_exist) if name == "expected_genome" else None
                value = value or parse(name, typed)
            except KmerlightError as error:
                warn(f"{row.place}: this cell is not used: {error}")
                continue
            if given.setdefault(name, value) != value:
                warn(f"{row.place}: sample {row.sample!r} has another {name} further up, which is used.")
    return dataclasses.replace(usual, **given)  # type: ignore[arg-type]


def own_columns(rows: Sequence[Row]) -> dict[str, str]:
    """Return the text under each title. Where the rows differ, all their values are joined."""
    values: dict[str, dict[str, None]] = {}
    for title, cell in (each for row in rows for each in row.others):
        values.setdefault(title, {})[cell] = None
    return {title: "; ".join(filter(None, cells)) for title, cells in values.items()}


def _genome(typed: str, sheet_folder: str, row: Row, files_exist: bool) -> str:
    path = locate(typed, sheet_folder, row.place) if "://" not in typed else ""
    if not ASSEMBLY_FILE.search(path) or (files_exist and not os.path.isfile(path)):
        raise KmerlightError(f"expected_genome is {typed!r}, which is no FASTA file here. Write its path.")
    return path
