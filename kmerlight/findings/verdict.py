"""The status, the reason and the warnings of every result, as they follow from its list of findings."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from kmerlight.findings.catalogue import CATALOGUE, FIGURES
from kmerlight.findings.finding import Finding

Status = Literal["ok", "unreliable", "no_fit"]
Result = TypeVar("Result")

_PLACES = {code: place for place, code in enumerate(CATALOGUE)}
_DERIVED = "status", "reason", "warnings", "findings", "affects", "doubtful", "finding_details"


@dataclass(frozen=True)
class Verdict:
    """What the findings mean for some figures."""

    finding_details: Sequence[Finding]
    account: str = ""  # the reason where nothing is wrong
    about: Sequence[str] = FIGURES

    @property
    def shown(self) -> list[Finding]:
        """Causes first, and without what only follows from them."""
        details = self.finding_details
        own = [finding for finding in details if not any(map(finding.follows_from, details))]
        return sorted(
            own,
            key=lambda finding: (
                not finding.serious,
                _PLACES.get(finding.code, -1) if finding.affects else -1,
            ),
        )

    @property
    def doubts(self) -> list[Finding]:
        return [each for each in self.shown if each.serious and set(each.affects) & set(self.about)]

    @property
    def status(self) -> Status:
        if any(finding.weight == "fatal" for finding in self.finding_details):
            return "no_fit"
        return "unreliable" if self.doubts else "ok"

    @property
    def reason(self) -> str:
        return " ".join(str(finding.words) for finding in self.doubts) or self.account

    @property
    def warnings(self) -> list[str]:
        doubts = self.doubts
        return [words for finding in self.shown if finding not in doubts and (words := str(finding.words))]

    @property
    def findings(self) -> list[str]:
        return list(self.affects)

    @property
    def affects(self) -> dict[str, list[str]]:
        return {finding.code: finding.affects for finding in self.shown if finding.code}

    @property
    def doubtful(self) -> list[str]:
        touched = {
            figure for finding in self.finding_details if finding.serious for figure in finding.affects
        }
        return [figure for figure in self.about if figure in touched]

    def on(self, result: Result, sequence: type = list) -> Result:
        """Return a copy of a result, with its status, reason, warnings and codes set from these findings."""
        frozen: Any = result
        fields = {name: getattr(self, name) for name in _DERIVED if hasattr(result, name)}
        fields |= {name: sequence(each) for name, each in fields.items() if isinstance(each, list | tuple)}
        return dataclasses.replace(frozen, **fields)
