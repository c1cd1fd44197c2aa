"""A sample's fits to its result, and that to its files."""

import dataclasses
import functools
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmerlight.errors import UsageError
from kmerlight.genome.findings import Finding
from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.writing import histogram_files
from kmerlight.kchoice import choice as kchoice
from kmerlight.kchoice.results import KChoice
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.processes import map_in_processes, process_map
from kmerlight.pipeline.settings import PLOT_FORMATS, PathLike
from kmerlight.reads.inputs import display_name
from kmerlight.sites.library import LibraryProfile
from kmerlight.sites.sample import SiteSample
from kmerlight.sites.sampler import Evidence
from kmerlight.sites.stored import evidence_files

if TYPE_CHECKING:
    from kmerlight.compare.results import AssemblyGrade
    from kmerlight.report.plots.rendering import Plot

AUDIT_FAILED = Finding(
    "audit_failed",
    "The audit failed: the engine and the reference counted differently, so trust no figure here.",
    serious=True,
)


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
    _evidence: Evidence | None = field(default=None, compare=False)
    _unsaid_doubt: str = field(default="", compare=False)
    _threads: int = field(default=1, compare=False)  # to draw with

    @property
    def warnings(self) -> list[str]:
        """What to know of the genome's figures that the choice's own `status` and `reason` do not say."""
        quoted = self.profile or next(iter(self.profiles.values()), None)  # adapters matter without a fit too
        return [*filter(None, [self._unsaid_doubt]), *(quoted.warnings if quoted else [])]

    @property
    def _sites(self) -> SiteSample | None:
        return self._evidence.sites if self._evidence else None

    def write(self, folder: PathLike, *, plots: str | None = None) -> None:
        """Write the files of `kmerlight choose-k`: all of them, or none.

        With `plots` as "png" or "pdf", each plot of the page also gets a file in the subfolder plots/.
        """
        folder = Path(folder)
        files: dict[Path, Content] = {}
        if plots is not None:
            from kmerlight.report.plots.catalogue import sample_plots

            drawn = sample_plots(
                list(self.histograms.values()), list(self.profiles.values()), self, self._sites
            )
            files |= plot_files(drawn, plots, folder / "plots", threads=self._threads)
        files |= report_files(self, folder)
        for k, histogram in self.histograms.items():
            files |= FittedHistogram(histogram, self.profiles[k]).files(folder)
        if self._evidence:
            files |= evidence_files(folder, self._evidence)
        write_files(files)

    def __repr__(self) -> str:
        return f"<SampleResult {self.name!r}: best_k={self.best_k}, {self.status}, findings={self.findings}>"


def conclude(
    name: str,
    fits: Sequence[FittedHistogram],
    findings: Sequence[Finding] = (),
    evidence: Evidence | None = None,
    threads: int = 1,
) -> SampleResult:
    """Choose k, and add to every figure the `findings` that come from outside the histograms."""
    fits = sorted(fits, key=lambda fit: fit.profile.k)
    profiles = [fit.profile for fit in fits]
    choice = kchoice.choose_k(profiles)
    quoted, unsaid = choice.profile, ""
    if quoted and quoted.status != "ok" and quoted.reason not in choice.reason:
        unsaid = f"The genome's profile is {quoted.status}. {quoted.reason}"
    for finding in findings:
        choice = choice.with_finding(finding)
        profiles = [profile.with_finding(finding) for profile in profiles]
    return SampleResult(
        **vars(choice),
        name=name,
        histograms={fit.profile.k: fit.histogram for fit in fits},
        profiles={profile.k: profile for profile in profiles},
        _evidence=evidence,
        _unsaid_doubt=unsaid,
        _threads=threads,
    )


def audit_findings(audit: dict[str, Any] | None) -> list[Finding]:
    return [AUDIT_FAILED] if audit and not audit["passed"] else []


def file_findings(
    names: Sequence[str], extracts: Sequence[SiteSample], library: LibraryProfile
) -> list[Finding]:
    """`files_differ`, if any of a sample's files comes from another individual than the rest."""
    if len(extracts) < 2:
        return []
    from kmerlight.compare.files import check_files

    # The two mates of a restriction tag share no sequence, so sharing none means nothing there.
    odd = check_files([display_name(name) for name in names], extracts, shotgun=library.cut_site is None)
    return [Finding("files_differ", " ".join(each.message for each in odd), serious=True)] if odd else []


def report_files(
    result: SampleResult,
    folder: Path,
    audit: dict[str, Any] | None = None,
    grade: "AssemblyGrade | None" = None,
) -> dict[Path, str]:
    """The sample's page, table and best k, by path."""
    from kmerlight.report.sample import sample_files

    choice = KChoice(**{each.name: getattr(result, each.name) for each in dataclasses.fields(KChoice)})
    histograms, profiles = list(result.histograms.values()), list(result.profiles.values())
    workers = min(result._threads, len(profiles))
    with process_map(workers if workers > 1 else 0) as mapped:
        return sample_files(
            result.name,
            folder,
            histograms,
            profiles,
            choice,
            audit,
            sites=result._sites,
            grade=grade,
            mapped=mapped,
        )


def plot_files(
    plots: dict[str, "Plot"], file_format: str, folder: Path, prefix: str = "", threads: int = 1
) -> dict[Path, bytes]:
    from kmerlight.report.plots.rendering import image

    if file_format not in PLOT_FORMATS:
        raise UsageError(f"plots must be {' or '.join(PLOT_FORMATS)}, not {file_format!r}.")
    images = map_in_processes(
        functools.partial(image, file_format=file_format), list(plots.values()), threads
    )
    return dict(zip((folder / f"{prefix}{name}.{file_format}" for name in plots), images, strict=True))
