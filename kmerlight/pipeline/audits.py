"""The audit of a sample's inputs, and its record."""

import contextlib
import dataclasses
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from kmerlight.errors import KmerlightError
from kmerlight.pipeline.settings import RunSettings
from kmerlight.sketch.audit import InputAudit, audit_input
from kmerlight.sketch.feeding import resolve_engine
from kmerlight.version import __version__


def audit_inputs(paths: Sequence[str], settings: RunSettings, reads: int | None = None) -> dict[str, Any]:
    """The content of audit.json: the engine against the reference, on the first `reads` of each input."""
    engine = resolve_engine(settings.engine)
    audits: list[InputAudit] = []
    for path in paths:
        with _readable_twice(path) as file:
            audit = audit_input(file, settings.ks, settings.sketch, engine, settings.cram_reference, reads)
        audits.append(dataclasses.replace(audit, path=path))
    return {
        "passed": all(audit.passed for audit in audits),
        "engine": engine,
        "version": __version__,
        "k": list(settings.ks),
        "inputs": [dataclasses.asdict(audit) for audit in audits],
    }


def require_passed(audit: dict[str, Any]) -> None:
    if failed := [checked["path"] for checked in audit["inputs"] if not checked["passed"]]:
        raise KmerlightError(
            f"{failed[0]}: the {audit['engine']} engine and the reference differ. Do not trust its results "
            "here: try another --engine, and report this as a bug."
        )


@contextlib.contextmanager
def _readable_twice(path: str) -> Iterator[str]:
    """The file itself, or a temporary copy of a pipe."""
    if path != "-" and not Path(path).is_fifo():
        yield path
        return
    with tempfile.NamedTemporaryFile(prefix="kmerlight-") as copy:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as pipe:
            shutil.copyfileobj(pipe, copy)
        copy.flush()
        try:
            yield copy.name
        except KmerlightError as error:
            raise KmerlightError(str(error).replace(copy.name, path)) from error
