"""A sample's fits to its result, and that to its files."""

import dataclasses
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.writing import histogram_files
from kmerlight.kchoice import choice as kchoice
from kmerlight.kchoice.results import KChoice
from kmerlight.outputs import write_files
from kmerlight.pipeline.settings import PathLike

AUDIT_FAILED = "The audit failed: the engine and the reference counted differently, so trust no figure here."

Verdict = TypeVar("Verdict", GenomeProfile, KChoice)


@dataclass(frozen=True)
class FittedHistogram:
    """A histogram with its genome profile: the unit of work of `choose-k` and of the workflow alike."""

    histogram: Histogram
    profile: GenomeProfile

    def files(self, folder: Path) -> dict[Path, str]:
        profile = json.dumps(dataclasses.asdict(self.profile)) + "\n"
        return histogram_files(self.histogram, folder) | {folder / f"k{self.profile.k}.profile.json": profile}


@dataclass(frozen=True, kw_only=True, repr=False)
class SampleResult(KChoice):
    """The choice of k for one sample, with the histogram and the profile at every k that was tried."""

    name: str
    histograms: dict[int, Histogram] = field(compare=False)
    profiles: dict[int, GenomeProfile]

    @property
    def warnings(self) -> list[str]:
        """What to know of the genome's figures, though it leaves their status as it is."""
        return self.profile.warnings if self.profile else []

    def write(self, folder: PathLike) -> None:
        """Write the files of `kmerlight choose-k`: all of them, or none."""
        files = report_files(self, Path(folder))
        for k, histogram in self.histograms.items():
            files |= FittedHistogram(histogram, self.profiles[k]).files(Path(folder))
        write_files(files)

    def __repr__(self) -> str:
        return f"<SampleResult {self.name!r}: best_k={self.best_k}, {self.status}, findings={self.findings}>"


def conclude(name: str, fits: Sequence[FittedHistogram], audit: dict[str, Any] | None = None) -> SampleResult:
    """Choose k, and cast on every figure the doubts that come from outside the histograms."""
    fits = sorted(fits, key=lambda fit: fit.profile.k)
    profiles = [fit.profile for fit in fits]
    choice = kchoice.choose_k(profiles)
    doubts = {"audit_failed": AUDIT_FAILED} if audit and not audit["passed"] else {}
    quoted = choice.profile and _doubted(choice.profile, doubts)
    return SampleResult(
        **vars(dataclasses.replace(_doubted(choice, doubts), profile=quoted)),
        name=name,
        histograms={fit.profile.k: fit.histogram for fit in fits},
        profiles={profile.k: _doubted(profile, doubts) for profile in profiles},
    )


def report_files(result: SampleResult, folder: Path, audit: dict[str, Any] | None = None) -> dict[Path, str]:
    """The sample's page, table and best k, by path."""
    from kmerlight.report.sample import sample_files

    choice = KChoice(**{each.name: getattr(result, each.name) for each in dataclasses.fields(KChoice)})
    histograms, profiles = list(result.histograms.values()), list(result.profiles.values())
    return sample_files(result.name, folder, histograms, profiles, choice, audit)


def _doubted(verdict: Verdict, doubts: dict[str, str]) -> Verdict:
    """`doubts` holds a sentence for each finding's code."""
    if not doubts:
        return verdict
    return dataclasses.replace(
        verdict,
        status="unreliable" if verdict.status == "ok" else verdict.status,
        reason=" ".join([*doubts.values(), verdict.reason]),
        findings=[*doubts, *verdict.findings],
    )
