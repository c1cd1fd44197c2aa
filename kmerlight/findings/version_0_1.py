"""Reads the results that version 0.1.0 stored.

That version kept only the codes and the words of what it found. Today's results keep `finding_details`, from
which their status follows, so these functions add that field to the parsed JSON. Newer files pass unchanged.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any

from kmerlight.findings.catalogue import FIGURES
from kmerlight.findings.finding import Finding, Weight
from kmerlight.findings.verdict import Verdict

Fields = dict[str, Any]


def profile_from_v0_1(fields: Fields) -> Fields:
    """Return the fields of a `k21.profile.json` as today's version would have stored them."""
    if fields.get("finding_details"):
        return fields
    details = _findings(fields, fields["status"], fields.get("doubtful", ()))
    return fields | {"finding_details": _as_json(details), "doubtful": Verdict(details).doubtful}


def choice_from_v0_1(fields: Fields) -> Fields:
    """Return the same for a `choice.json`, with the profile and the assembly's grade inside it."""
    profile, grade = fields.get("profile"), fields.get("assembly")
    profile = profile and profile_from_v0_1(profile)
    if grade and not grade.get("finding_details"):
        grade = grade | {"finding_details": _as_json(_findings(grade))}
    details = fields.get("finding_details") or [
        *(profile["finding_details"] if profile else ()),
        *_as_json(_findings(fields, "ok" if profile else fields["status"])),
    ]
    return fields | {"profile": profile, "assembly": grade, "finding_details": details}


def _findings(fields: Fields, status: str = "ok", doubtful: Sequence[str] = ()) -> list[Finding]:
    """Return one finding for the reason of a bad status, one for each warning, and one for each code."""
    weight: Weight = "fatal" if status == "no_fit" else "serious"
    doubts = []
    if status != "ok":
        doubts.append(Finding("", weight, list(doubtful or FIGURES), {"words": fields["reason"]}))
    warnings = [Finding("", "warning", [], {"words": words}) for words in fields.get("warnings", ())]
    codes = [Finding(code, "warning", [], {"words": ""}) for code in fields.get("findings", ())]
    return doubts + warnings + codes


def _as_json(findings: Sequence[Finding]) -> list[Fields]:
    return [dataclasses.asdict(finding) for finding in findings]
