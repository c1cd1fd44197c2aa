"""A sample's files: its page, its table and its best k."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kmerlight.genome.results import GenomeProfile, KChoice
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.pages import library_versions, render
from kmerlight.report.plots.repeats import repeats_plot
from kmerlight.report.plots.spectrum import spectrum_plots
from kmerlight.report.plots.sweep import coverage_plot, genomic_kmers_plot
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
        folder / "report.html": _sample_page(summary, histograms, profiles, audit),
    }


def _sample_page(
    summary: SampleSummary,
    histograms: Sequence[Histogram],
    profiles: Sequence[GenomeProfile],
    audit: dict[str, Any] | None,
) -> str:
    choice = summary.choice
    by_k = {histogram.k: histogram for histogram in histograms}
    return render(
        "sample.html",
        name=summary.sample,
        summary=summary,
        choice=choice,
        profiles=profiles,
        histograms=by_k,
        audit=audit,
        genomic_kmers_plot=genomic_kmers_plot(profiles, choice),
        coverage_plot=coverage_plot(profiles, choice),
        spectrum_plots={profile.k: spectrum_plots(by_k[profile.k], profile) for profile in profiles},
        repeats_plot=repeats_plot(choice.profile) if choice.profile else None,
        libraries=library_versions(),
    )
