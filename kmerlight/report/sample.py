"""A sample's files: its page, its table and its best k."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.results import KChoice
from kmerlight.report.pages import library_versions, render
from kmerlight.report.plots.repeats import repeats_plot
from kmerlight.report.plots.spectrum import spectrum_plots
from kmerlight.report.plots.sweep import coverage_plot, genomic_kmers_plot
from kmerlight.report.summary import CurvePoint, SampleSummary
from kmerlight.report.tables import MISSING, kmergenie_table

AUDIT_FAILED = "The audit failed: the engine and the reference counted differently, so trust no figure here."

Result = TypeVar("Result", GenomeProfile, KChoice)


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
    if audit and not audit["passed"]:
        profiles = [_doubted(profile, AUDIT_FAILED) for profile in profiles]
        quoted = choice.profile and _doubted(choice.profile, AUDIT_FAILED)
        choice = replace(_doubted(choice, AUDIT_FAILED), profile=quoted)
    elif choice.status == "ok" and choice.profile and choice.profile.status != "ok":
        choice = _doubted(choice, f"At k = {choice.profile.k}: {choice.profile.reason}")
    summary = SampleSummary(
        sample=name,
        choice=choice,
        curve=[CurvePoint(profile.k, profile.status, profile.genomic_kmers) for profile in profiles],
        reads=histograms[0].reads,
        bases=histograms[0].bases,
    )
    return {
        folder / "histograms.dat": kmergenie_table(profiles),
        folder / "best_k.txt": f"{choice.best_k or MISSING}\n",
        folder / "choice.json": summary.to_json(),
        folder / "report.html": _sample_page(name, histograms, profiles, choice, audit),
    }


def _doubted(result: Result, doubt: str) -> Result:
    status = "unreliable" if result.status == "ok" else result.status
    return replace(result, status=status, reason=f"{doubt} {result.reason}")


def _sample_page(
    name: str,
    histograms: Sequence[Histogram],
    profiles: Sequence[GenomeProfile],
    choice: KChoice,
    audit: dict[str, Any] | None,
) -> str:
    by_k = {histogram.k: histogram for histogram in histograms}
    return render(
        "sample.html",
        name=name,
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
