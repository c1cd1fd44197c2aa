"""A sample's files: its page, its table and its best k."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kmerlight.genome.results import GenomeProfile, KChoice
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.pages import render
from kmerlight.report.summary import CurvePoint, SampleSummary
from kmerlight.report.tables import MISSING, kmergenie_table


def sample_files(
    name: str,
    folder: Path,
    histograms: Sequence[Histogram],
    profiles: Sequence[GenomeProfile],
    choice: KChoice,
    audit: dict[str, Any] | None,
) -> dict[Path, str]:
    """The text of each file by path, ready for `write_files`. Every profile has a histogram of its k."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    summary = SampleSummary(
        sample=name,
        choice=choice,
        curve=[CurvePoint(profile.k, profile.status, profile.genomic_kmers) for profile in profiles],
        reads=histograms[0].reads,
        bases=histograms[0].bases,
        audit_passed=audit["passed"] if audit else None,
    )
    return {
        folder / "histograms.dat": kmergenie_table(profiles),
        folder / "best_k.txt": f"{choice.best_k or MISSING}\n",
        folder / "choice.json": summary.to_json(),
        folder / "report.html": render("sample.html", name=name, choice=choice),
    }
