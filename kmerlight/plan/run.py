"""A config to the run that it asks for."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kmerlight.plan.config import Config, parse_config
from kmerlight.plan.inline import inline_rows
from kmerlight.plan.samples import Sample, check_readable, gather_samples
from kmerlight.plan.sheet import read_sheet


@dataclass(frozen=True)
class Run:
    """What the workflow is to do."""

    config: Config
    samples: list[Sample]

    def rows(self) -> list[dict[str, Any]]:
        """Return the samples as the config may give them."""
        return [
            row | {"assembly": list(sample.assemblies)} for sample in self.samples for row in sample.rows()
        ]


def plan_run(raw_config: Mapping[Any, Any], *, shared: bool = False, files_exist: bool = True) -> Run:
    """Check the config and the samples. A larger workflow shares its config, and may yet make the files."""
    config = parse_config(raw_config, shared)
    if isinstance(config.samples, str):
        sheet = os.path.expanduser(config.samples)
        rows, folder = read_sheet(sheet), _folder_of(sheet)
    else:
        rows, folder = inline_rows(config.samples), ""
    samples = gather_samples(rows, folder, config.ploidy, files_exist, config.limits)
    if files_exist:
        for sample in samples:
            for path, place in sample.needed():
                check_readable(path, place)
    return Run(config, samples)


def _folder_of(sheet: str) -> str:
    """Return the sheet's folder: relative if it is under the working directory, so a project can move."""
    folder = os.path.dirname(sheet)
    relative = os.path.relpath(folder or ".")
    return folder if ".." in folder or relative.startswith("..") else relative
