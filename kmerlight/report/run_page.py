"""A run's files: the table and page of all its samples, and MultiQC's content."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from kmerlight.report.multiqc import multiqc_files
from kmerlight.report.pages import render
from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import summary_table

if TYPE_CHECKING:
    from kmerlight.compare.comparison import RunComparison

MOST_REASONS = 500  # beyond these, a reason is left to the sample's own page, to keep this one small


def run_files(
    samples: Mapping[Path, SampleSummary], folder: Path, comparison: "RunComparison | None" = None
) -> dict[Path, str]:
    """The text of each file by path, from each sample's summary by its folder."""
    strays = comparison.stray_files if comparison else {}  # only the whole run can say where they belong
    samples = {
        path: summary.knowing(strays[summary.sample]) if summary.sample in strays else summary
        for path, summary in samples.items()
    }
    summaries = list(samples.values())
    rows = [
        (summary, None if summary.failed else _link(path / "report.html", folder))
        for path, summary in samples.items()
    ]
    doubtful = [(summary, link) for summary, link in rows if summary.verdict.status != "ok"]
    sure = [(summary, link) for summary, link in rows if summary.verdict.status == "ok"]
    poor = [(summary, link) for summary, link in sure if summary.assembly and summary.assembly.is_poor]
    warned = [
        row for row in sure if row[0].verdict.warnings and not (row[0].assembly and row[0].assembly.is_poor)
    ]
    page = render(
        "run.html",
        rows=rows,
        doubtful=doubtful,
        poor=poor,
        warned=warned,
        most_reasons=MOST_REASONS,
        comparison=comparison,
        likeness=_likeness(comparison),
    )
    return {
        folder / "summary.tsv": summary_table(summaries),
        folder / "report.html": page,
        **multiqc_files(summaries, folder),
    }


def _likeness(comparison: "RunComparison | None") -> dict[str, object] | None:
    if comparison is None or len(comparison.names) < 2:
        return None
    from kmerlight.report.likeness import likeness_context  # only now is matplotlib worth its import

    return likeness_context(comparison.names, comparison.identities)


def _link(page: Path, folder: Path) -> str:
    """A relative address, so that the results folder can be moved."""
    return quote(os.fsencode(os.path.relpath(page, folder)))
