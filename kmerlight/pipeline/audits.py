"""The audit of a sample's inputs, and its record."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kmerlight.errors import KmerlightError
from kmerlight.json_files import read_json
from kmerlight.pipeline.settings import RunSettings
from kmerlight.version import __version__

AUDIT_KEYS = "passed", "engine", "version", "k", "inputs"


def audit_inputs(
    paths: Sequence[str],
    settings: RunSettings,
    reads: int | None = None,
    *,
    brief: bool = False,
    with_bins: bool = False,
) -> dict[str, Any]:
    """Check the engine against the reference implementation, and return the content of audit.json.

    It uses the first `reads` of each input.
    """
    # The job that writes the page only reads audits, and should not load the engines.
    from kmerlight.sites.audit import site_differences
    from kmerlight.sketch.audit import InputAudit, audit_input
    from kmerlight.sketch.engines.reference import readable_twice
    from kmerlight.sketch.feeding import resolve_engine

    engine = resolve_engine(settings.engine)
    checks = [site_differences] if settings.evidence else []
    audits: list[InputAudit] = []
    for path in paths:
        with readable_twice(path) as file:
            audit = audit_input(
                file,
                settings.ks,
                settings.sketch,
                engine,
                settings.cram_reference,
                reads,
                checks,
                brief,
                with_bins,
            )
        audits.append(dataclasses.replace(audit, path=path))
    return {
        "passed": all(audit.passed for audit in audits),
        "engine": engine,
        "version": __version__,
        "k": list(settings.ks),
        "inputs": [
            {name: each for name, each in vars(audit).items() if with_bins or name != "bins"}
            for audit in audits
        ],
    }


def require_passed(audit: dict[str, Any]) -> dict[str, Any]:
    """Return the audit, or raise if it failed."""
    if failed := [checked["path"] for checked in audit["inputs"] if not checked["passed"]]:
        raise KmerlightError(
            f"{failed[0]}: the {audit['engine']} engine and the reference implementation differ. "
            "Do not trust its results here: try another --engine, and report this as a bug."
        )
    return audit


def read_audits(paths: Sequence[Path]) -> dict[str, Any]:
    """Return the audits of a sample's files, joined into one that passes only if they all do."""
    audits = [read_json(path, lambda fields: {name: fields[name] for name in AUDIT_KEYS}) for path in paths]
    files: dict[str, dict[str, Any]] = {}  # each is audited once for each batch of k
    for entry in (checked for audit in audits for checked in audit["inputs"]):
        earlier = files.get(entry["path"], entry | {"differences": []})
        files[entry["path"]] = earlier | {
            "passed": earlier["passed"] and entry["passed"],
            "differences": earlier["differences"] + entry["differences"],
        }
    return audits[0] | {
        "passed": all(audit["passed"] for audit in audits),
        "engine": ", ".join(sorted({audit["engine"] for audit in audits})),
        "k": sorted({k for audit in audits for k in audit["k"]}),
        "inputs": list(files.values()),
    }
