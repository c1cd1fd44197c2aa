"""What a `fit` job of the workflow leaves in its folder for later jobs, beside histograms and evidence."""

import dataclasses
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kmerlight.genome.findings import Finding
from kmerlight.genome.results import GenomeProfile
from kmerlight.report.stored import read_profile, read_result

FILES = "files.json"


@dataclass(frozen=True)
class CheckedFiles:
    """A sample's read files, and what was found by holding them against each other."""

    names: Sequence[str] = ()
    findings: Sequence[Finding] = ()

    def extract_folders(self, fits: Path) -> dict[str, Path]:
        """By each file's name. The extracts lie here so that the large sketches may be deleted."""
        return {name: fits / "extracts" / str(number) for number, name in enumerate(self.names, 1)}

    def files(self, fits: Path) -> dict[Path, str]:
        return {fits / FILES: json.dumps(dataclasses.asdict(self)) + "\n"}

    @classmethod
    def load(cls, fits: Path) -> "CheckedFiles":
        """The first release's folders hold none."""

        def build(fields: dict[str, Any]) -> "CheckedFiles":
            return cls(fields["names"], [Finding(**finding) for finding in fields["findings"]])

        return read_result(fits / FILES, build) if (fits / FILES).exists() else cls()


def profile_files(profile: GenomeProfile, findings: Sequence[Finding], fits: Path) -> dict[Path, str]:
    """The profile that users get has the `findings`. k is chosen before they are added, so both are kept."""
    marked = profile
    for finding in findings:
        marked = marked.with_finding(finding)
    kinds = {"profile": marked, "fitted": profile} if findings else {"profile": profile}
    return {
        fits / f"k{profile.k}.{kind}.json": json.dumps(dataclasses.asdict(each)) + "\n"
        for kind, each in kinds.items()
    }


def folder_with(k: int, folders: Sequence[Path]) -> Path:
    """If none has that k, the first, so that reading it names what is missing."""
    return next((folder for folder in folders if (folder / f"k{k}.profile.json").exists()), folders[0])


def profile_as_fitted(k: int, folders: Sequence[Path]) -> GenomeProfile:
    fitted = folder_with(k, folders) / f"k{k}.fitted.json"
    return read_profile(fitted if fitted.exists() else fitted.with_name(f"k{k}.profile.json"))
