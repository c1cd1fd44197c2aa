"""Samples that the config gives itself, in place of a sheet."""

import os
from collections.abc import Mapping
from typing import Any

from kmerlight.errors import KmerlightError
from kmerlight.plan.rows import Columns, Row


def inline_rows(samples: Any) -> list[Row]:
    """Return the rows in a mapping from names to their reads or columns, or in a list of rows."""
    if isinstance(samples, Mapping):
        entries = {
            f"config key `samples`, sample {name!r}": {
                **(entry if isinstance(entry, Mapping) else {"reads": entry}),
                "sample": name,
            }
            for name, entry in samples.items()
        }
    elif isinstance(samples, list | tuple) and all(isinstance(entry, Mapping) for entry in samples):
        entries = {f"config key `samples`, entry {i}": entry for i, entry in enumerate(samples, 1)}
    else:
        entries = {}
    if not entries:
        raise KmerlightError(
            "config key `samples` lists no samples. Give the path of a sample sheet, or each sample's name "
            "with its read files, as in {ecoli: [r1.fq.gz, r2.fq.gz]}."
        )
    return [_row(entry, place) for place, entry in entries.items()]


def _row(entry: Mapping[Any, Any], place: str) -> Row:
    if entry.get("sample") is not None and not isinstance(entry["sample"], str):
        raise KmerlightError(
            f"{place}: the name was not read as text, so it may not be as you typed it. Put it in quotes."
        )
    titles, cells = [], []
    for title, value in entry.items():
        for item in value if isinstance(value, list | tuple) and value else [value]:
            titles.append(str(title))
            cells.append(_text(item))
    columns = Columns(titles)
    if columns.missing:
        raise KmerlightError(f"{place}: `{columns.missing[0]}` is missing. {columns.advice()}")
    columns.warn_of_unused([cells], place)
    return columns.row(cells, place)


def _text(value: Any) -> str:
    if value is None or value == []:
        return ""
    # Joining drops the flags of a rule's output, such as temp, which a plain str() would keep.
    return "".join(os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)).strip()
