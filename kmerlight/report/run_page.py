"""A run's files: the tables and the page of all its samples, and MultiQC's content."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from kmerlight.genome.thresholds import LARGEST_PROKARYOTE
from kmerlight.report.multiqc import multiqc_files
from kmerlight.report.pages import render
from kmerlight.report.plate import plates_of
from kmerlight.report.run_columns import figure_columns
from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import own_titles, passed_sheet, summary_table

if TYPE_CHECKING:
    from kmerlight.compare.comparison import RunComparison

MOST_REASONS = 500  # beyond these, a reason is left to the sample's own page, to keep this one small


def run_files(
    samples: Mapping[Path, SampleSummary], folder: Path, comparison: "RunComparison | None" = None
) -> dict[Path, str]:
    """Return the text of each file by path, from each sample's summary by its folder."""
    if comparison:
        samples = {path: _in_the_run(summary, comparison) for path, summary in samples.items()}
    summaries = list(samples.values())
    rows = [
        (summary, None if summary.failed else _link(path / "report.html", folder))
        for path, summary in sorted(samples.items(), key=lambda item: item[1].judgement.qc == "pass")
    ]
    ordered = [summary for summary, _ in rows]
    passed = [(summary, link) for summary, link in rows if summary.judgement.qc == "pass"]
    wells = [(summary, link) for summary, link in passed if not summary.limits.negative_control]
    page = render(
        "run.html",
        rows=rows,
        failures=len(rows) - len(passed),
        columns=figure_columns(ordered),
        own_titles=[
            title for title in own_titles(ordered) if any(each.row.columns.get(title) for each in ordered)
        ],
        plates=plates_of([each.row.columns for each in ordered]),
        doubtful=[row for row in wells if row[0].verdict.status != "ok"],
        warned=[row for row in wells if row[0].verdict.status == "ok" and row[0].verdict.warnings],
        most_reasons=MOST_REASONS,
        twins=_twins(comparison, summaries),
        **_pictures(ordered, comparison),
    )
    return {
        folder / "summary.tsv": summary_table(summaries),
        folder / "passed.tsv": passed_sheet(summaries),
        folder / "report.html": page,
        **multiqc_files(summaries, folder),
    }


def _in_the_run(summary: SampleSummary, comparison: "RunComparison") -> SampleSummary:
    """Add what only the whole run can say: where a stray file belongs, and where foreign reads come from."""
    if stray := comparison.stray_files.get(summary.sample):
        return summary.knowing(stray)
    sources = comparison.sources.get(summary.sample)
    return dataclasses.replace(summary, sources=sources) if sources else summary


def _twins(
    comparison: "RunComparison | None", summaries: Sequence[SampleSummary]
) -> list[tuple[tuple[str, ...], str]]:
    """Return each group of samples with one genome, and whether to call that a strain or an individual."""
    bacteria = {
        each.sample
        for each in summaries
        if (profile := each.choice.profile)
        and profile.ploidy == 1
        and (profile.genome_size or 0) < LARGEST_PROKARYOTE
    }
    groups = comparison.same_individual if comparison else ()
    return [(group, "strain" if bacteria.issuperset(group) else "individual") for group in groups]


def _pictures(samples: Sequence[SampleSummary], comparison: "RunComparison | None") -> dict[str, Any]:
    """Return the run's plots. A lone sample gets none, since its own page has better ones."""
    if len(samples) < 2:
        return {"plots": {}, "likeness": None}
    from kmerlight.report.likeness import likeness_context
    from kmerlight.report.plots.rendering import svgs
    from kmerlight.report.plots.run import run_plots

    has_pairs = comparison and len(comparison.names) > 1
    return {
        "plots": svgs(run_plots(samples)),
        "likeness": likeness_context(comparison.names, comparison.identities)
        if comparison and has_pairs
        else None,
    }


def _link(page: Path, folder: Path) -> str:
    """Return a relative address, so that the results folder can be moved."""
    return quote(os.fsencode(os.path.relpath(page, folder)))
