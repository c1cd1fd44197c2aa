"""Samples laid out as the plates that their `well` column describes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

PLATE_SIZES = (8, 12), (16, 24)  # rows and columns
_WELL = re.compile(r"([A-P])[ :_-]?0?(2[0-4]|1\d|[1-9])")


@dataclass
class Plate:
    name: str
    wells: dict[tuple[str, int], int] = field(default_factory=dict)  # the number of the sample in each

    @property
    def size(self) -> tuple[str, range]:
        """The letters of the rows and the numbers of the columns, of the smallest plate with these wells."""
        rows, columns = next(
            size
            for size in PLATE_SIZES
            if all(row in ascii_uppercase[: size[0]] and column <= size[1] for row, column in self.wells)
        )
        return ascii_uppercase[:rows], range(1, columns + 1)


def plates_of(samples: Sequence[Mapping[str, str]]) -> list[Plate]:
    """Lay the samples out by their `well` and `plate` columns. A well taken twice starts another plate."""
    plates: dict[str, list[Plate]] = {}
    for number, columns in enumerate(samples):
        cells = {re.sub(r"[\W_]|(?<=.)id$", "", title.lower()): cell for title, cell in columns.items()}
        if found := _WELL.fullmatch(cells.get("well", "").upper()):
            well, name = (found[1], int(found[2])), cells.get("plate", "")
            alike = plates.setdefault(name, [])
            if all(well in plate.wells for plate in alike):
                alike.append(Plate(name))
            next(plate for plate in alike if well not in plate.wells).wells[well] = number
    return [plate for alike in plates.values() for plate in alike]
