"""A run's files: the table and page of all its samples, and MultiQC's content."""

import os
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from kmerlight.report.multiqc import multiqc_files
from kmerlight.report.pages import render
from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import summary_table


def run_files(samples: Mapping[Path, SampleSummary], folder: Path) -> dict[Path, str]:
    """The text of each file by path, from each sample's summary by its folder."""
    summaries = list(samples.values())
    rows = [(summary, _link(path / "report.html", folder)) for path, summary in samples.items()]
    return {
        folder / "summary.tsv": summary_table(summaries),
        folder / "report.html": render("run.html", rows=rows),
        **multiqc_files(summaries, folder),
    }


def _link(page: Path, folder: Path) -> str:
    """A relative address, so that the results folder can be moved."""
    return quote(os.fsencode(os.path.relpath(page, folder)))
