"""What was decided once for a sample, as the small file that one job of the workflow hands to the others."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from kmerlight.genome.analysis import Rival
from kmerlight.genome.evidence import SampleEvidence
from kmerlight.genome.site_estimates import SiteEstimates
from kmerlight.report.stored import read_result
from kmerlight.sites.library import LibraryCounts, LibraryProfile

WEIGHED_FILE = "ploidy.json"


def weighed_files(folder: Path, weighed: SampleEvidence) -> dict[Path, str]:
    """For `write_files`. JSON keeps every digit, so that a later job fits exactly as this one does."""
    return {folder / WEIGHED_FILE: json.dumps(dataclasses.asdict(weighed), default=_plain) + "\n"}


def load_weighed(folder: Path) -> SampleEvidence:
    return read_result(folder / WEIGHED_FILE, _from_dict)


def _plain(number: Any) -> Any:
    """numpy's numbers as Python's."""
    return number.item()


def _from_dict(fields: dict[str, Any]) -> SampleEvidence:
    if library := fields["library"]:
        counts: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in library["counts"].items()
        }
        library = LibraryProfile(LibraryCounts(**counts))
    return dataclasses.replace(
        SampleEvidence(**fields),
        rivals=tuple(Rival(**rival) for rival in fields["rivals"]),
        sites=fields["sites"] and SiteEstimates(**fields["sites"]),
        library=library,
    )
