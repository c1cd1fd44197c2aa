"""The last step: chooses k from a sample's record, and writes the result's files."""

import dataclasses
import functools
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import ReadCloud
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.commands import assembler_commands
from kmerlight.kchoice.k_choice import KChoice
from kmerlight.kchoice.rule import pick_k
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.plot_files import plot_files
from kmerlight.pipeline.processes import process_map
from kmerlight.pipeline.record import SampleRecord
from kmerlight.pipeline.settings import RunSettings
from kmerlight.qc.judgement import Judgement
from kmerlight.qc.limits import Limits
from kmerlight.sites.site_sample import SiteSample
from kmerlight.text import PathLike

if TYPE_CHECKING:
    from kmerlight.compare.grade import Grade


@dataclass(frozen=True, kw_only=True, repr=False)
class SampleResult(KChoice):
    """The choice of k for one sample, with the histogram and the profile at every k that was tried."""

    name: str
    histograms: dict[int, Histogram] = field(compare=False)
    profiles: dict[int, GenomeProfile]
    _record: SampleRecord = field(default_factory=SampleRecord, compare=False)
    _threads: int = field(default=1, compare=False)  # to draw with
    _limits: Limits = field(default_factory=Limits, compare=False)
    _identity: float | None = field(default=None, compare=False)  # to the expected genome

    @property
    def qc(self) -> str:
        """Whether the sample is a `pass` or a `fail`, by the limits that were given."""
        return self._judgement.qc

    @property
    def qc_reason(self) -> str:
        return self._judgement.reason

    @functools.cached_property
    def _judgement(self) -> Judgement:
        from kmerlight.report.summary import SampleSummary

        fits = list(self.histograms.values()), list(self.profiles.values())
        return SampleSummary.of(self.name, *fits, self, None, self._limits, self._identity).judgement

    @property
    def _sites(self) -> SiteSample | None:
        return self._record.evidence.sites if self._record.evidence else None

    @property
    def _cloud(self) -> ReadCloud | None:
        return self._record.facts.genome.read_cloud if self._record.facts.genome else None

    def write(self, folder: PathLike, *, plots: str | None = None) -> None:
        """Write the files of `kmerlight choose-k`: all of them, or none.

        With `plots` as "png" or "pdf", each plot of the page also gets a file in the subfolder plots/.
        """
        folder = Path(folder)
        files: dict[Path, Content] = {}
        if plots is not None:
            from kmerlight.report.plots.catalogue import sample_plots

            drawn = sample_plots(
                list(self.histograms.values()), list(self.profiles.values()), self, self._sites, self._cloud
            )
            files |= plot_files(drawn, plots, folder / "plots", threads=self._threads)
        record = dataclasses.replace(self._record, histograms=self.histograms, profiles=self.profiles)
        write_files(files | report_files(self, folder) | record.result_files(folder), record.inputs)

    def __repr__(self) -> str:
        return f"<SampleResult {self.name!r}: best_k={self.best_k}, {self.status}, findings={self.findings}>"


def conclude(
    name: str, record: SampleRecord, settings: RunSettings, expected: SiteSample | None = None
) -> SampleResult:
    """Choose k, and write out the assemblers' commands. `expected` has the sites of the expected genome."""
    choice = pick_k(list(record.profiles.values()), record.facts.genome)
    k = choice.merged_k or choice.best_k
    commands = {}
    if k:
        distinct, coverage = record.histograms[k].distinct_kmers, record.profiles[k].kmer_coverage
        commands = assembler_commands(choice, record.facts.layouts, distinct, coverage)
    identity = None
    if expected and record.evidence and choice.profile:
        from kmerlight.compare.fingerprint import identity_to

        identity = identity_to(expected, record.evidence.sites, choice.profile)
    return SampleResult(
        **vars(dataclasses.replace(choice, commands=commands)),
        name=name,
        histograms=record.histograms,
        profiles=record.profiles,
        _record=record,
        _threads=settings.threads,
        _limits=settings.limits,
        _identity=identity,
    )


def report_files(
    result: SampleResult,
    folder: Path,
    audit: dict[str, Any] | None = None,
    grade: "Grade | None" = None,
    in_a_run: bool = False,
) -> dict[Path, str]:
    """Return the sample's page, table and best k, by path."""
    from kmerlight.report.sample_page import sample_files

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
            cloud=result._cloud,
            grade=grade,
            limits=result._limits,
            expected_identity=result._identity,
            in_a_run=in_a_run,
            mapped=mapped,
        )
