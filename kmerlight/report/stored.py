"""Results that an earlier job of the workflow left on disk."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from kmerlight.errors import KmerlightError
from kmerlight.genome.results import GenomeProfile
from kmerlight.report.summary import SampleSummary

Result = TypeVar("Result")


def read_profile(path: Path) -> GenomeProfile:
    """A k21.profile.json."""
    return read_result(path, GenomeProfile.from_dict)


def read_summary(path: Path) -> SampleSummary:
    """A choice.json."""
    return read_result(path, SampleSummary.from_dict)


def read_audits(paths: Sequence[Path]) -> dict[str, Any]:
    """The audits of a sample's files, joined into one that passes only if they all do."""
    audits = [read_result(path, _audit_fields) for path in paths]
    return {
        **audits[0],
        "passed": all(audit["passed"] for audit in audits),
        "engine": ", ".join(sorted({audit["engine"] for audit in audits})),
        "k": sorted({k for audit in audits for k in audit["k"]}),
        "inputs": _one_entry_a_file([checked for audit in audits for checked in audit["inputs"]]),
    }


def _one_entry_a_file(entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A file is audited once for each batch of k."""
    joined: dict[str, dict[str, Any]] = {}
    for entry in entries:
        earlier = joined.get(entry["path"], entry | {"differences": []})
        joined[entry["path"]] = earlier | {
            "passed": earlier["passed"] and entry["passed"],
            "differences": earlier["differences"] + entry["differences"],
        }
    return list(joined.values())


def _audit_fields(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: fields[name] for name in ("passed", "engine", "version", "k", "inputs")} | fields


def read_result(path: Path, build: Callable[[Any], Result]) -> Result:
    """What `build` makes of a JSON file."""
    try:
        return build(json.loads(path.read_bytes()))
    except OSError as error:
        raise KmerlightError(f"{path}: cannot be read ({error.strerror}). Run the workflow again.") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise KmerlightError(
            f"{path}: is damaged, or from another version of Kmerlight ({error}). "
            "Delete it and run the workflow again."
        ) from error
