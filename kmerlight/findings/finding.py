"""A finding: one thing that was noticed about a sample, with a stable code."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from kmerlight.findings.catalogue import CATALOGUE, FIGURES, codes_in
from kmerlight.findings.phrases import Words, say

# A serious finding makes the figures that it affects unreliable. After a fatal one there are none.
Weight = Literal["warning", "serious", "fatal"]


@dataclass(frozen=True)
class Finding:
    code: str
    weight: Weight
    affects: list[str]  # the figures that it touches
    values: dict[str, Any]  # all that its words quote

    @property
    def serious(self) -> bool:
        return self.weight != "warning"

    @property
    def words(self) -> Words:
        if "words" in self.values:  # all that version 0.1.0 stored
            return Words(self.values["words"])
        return Words(*(say(CATALOGUE[self.code].get(part, ""), **self.values) for part in Words._fields))

    def follows_from(self, cause: "Finding") -> bool:
        return cause.serious and cause.code in codes_in(CATALOGUE.get(self.code, {}).get("follows", ()))


def found(code: str, weight: Weight = "warning", affects: Sequence[str] = (), **values: Any) -> Finding:
    """Return a finding. Its values are rounded as JSON would store them, so that it equals its copy."""
    text = json.dumps(values, default=lambda number: number.item())
    plain = json.loads(text, parse_float=lambda digits: float(f"{float(digits):.6g}"))
    return Finding(code, weight, list(affects or CATALOGUE[code].get("affects", FIGURES)), plain)


def serious_if(condition: object) -> Weight:
    return "serious" if condition else "warning"
