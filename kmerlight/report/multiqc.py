"""The run's table and plot as MultiQC custom content."""

import json
from collections.abc import Sequence
from pathlib import Path

from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import summary_row


def multiqc_files(summaries: Sequence[SampleSummary], folder: Path) -> dict[Path, str]:
    """The text of both files by path."""
    table = {
        "id": "kmerlight_summary",
        "plot_type": "table",
        "data": {s.sample: summary_row(s) for s in summaries},
    }
    curves = {s.sample: {p.k: p.genomic_kmers for p in s.curve if p.status == "ok"} for s in summaries}
    plot = {"id": "kmerlight_genomic_kmers", "plot_type": "linegraph", "data": curves}
    return {folder / f"{section['id']}_mqc.json": json.dumps(section) + "\n" for section in (table, plot)}
