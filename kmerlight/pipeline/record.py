"""The record of a sample, which each step adds to. The workflow's jobs hand it over as folders."""

import dataclasses
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmerlight.errors import KmerlightError
from kmerlight.findings.finding import Finding
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.json_files import read_json, restore
from kmerlight.outputs import Content
from kmerlight.pipeline.work_folders import SECOND_PASS_FILE, checked_record, damaged, with_record, with_sums
from kmerlight.reads.mates import FileLayout

if TYPE_CHECKING:
    from kmerlight.evidence.evidence import Evidence
    from kmerlight.histogram.histogram import Histogram


@dataclass(frozen=True)
class SampleFacts:
    """What the first pass settles, for every k."""

    files: tuple[str, ...] = ()  # the read files that have an extract of their sites
    findings: tuple[Finding, ...] = ()  # from holding those against each other
    sites_checksum: str = ""
    genome: SampleGenome | None = None  # once it has been inferred
    layouts: tuple[FileLayout, ...] = ()  # of all its read files, or none where some are unknown

    @classmethod
    def of(cls, evidence: "Evidence") -> "SampleFacts":
        return cls(tuple(evidence.extracts), evidence.findings, evidence.checksum)

    @classmethod
    def load(cls, folder: Path) -> "SampleFacts":
        """Read the facts in a folder of fits, and check all its files. Version 0.1.0 stored none."""
        facts: SampleFacts = restore(cls, checked_record(folder))
        return facts

    def extracts_in(self, folder: Path) -> dict[str, Path]:
        """Return the path of each read file's extract in this folder, by the file's name."""
        return {name: folder / f"extract{number}.sites" for number, name in enumerate(self.files, 1)}


@dataclass(frozen=True)
class SampleRecord:
    """All that is known of a sample so far."""

    facts: SampleFacts = SampleFacts()
    evidence: "Evidence | None" = None
    histograms: "dict[int, Histogram]" = field(default_factory=dict)
    profiles: dict[int, GenomeProfile] = field(default_factory=dict)
    inputs: tuple[str, ...] = ()  # which no output may replace

    def result_files(self, folder: Path) -> dict[Path, Content]:
        """Return the histograms, the profiles and the evidence, as users get them."""
        from kmerlight.evidence.evidence_files import evidence_files
        from kmerlight.histogram.writing import histogram_files

        files = evidence_files(folder, self.evidence) if self.evidence else {}
        for histogram in self.histograms.values():
            files |= histogram_files(histogram, folder)
        return files | {folder / f"k{k}.profile.json": _as_json(each) for k, each in self.profiles.items()}

    def files(self, folder: Path, second_pass: list[int] | None = None) -> dict[Path, Content]:
        """Return the result files and those that later jobs need. `second_pass` has the k still to count."""
        from kmerlight.sites.sites_file import encode_sites

        extracts, places = self.evidence.extracts if self.evidence else {}, self.facts.extracts_in(folder)
        files: dict[Path, Content] = {places[name]: encode_sites(each) for name, each in extracts.items()}
        if second_pass is not None:
            files[folder / SECOND_PASS_FILE] = json.dumps(second_pass) + "\n"
        files = with_sums(folder, files | self.result_files(folder))
        return with_record(folder, files, dataclasses.asdict(self.facts))

    @classmethod
    def load(cls, folders: Sequence[Path], ks: Sequence[int], *, whole: bool = True) -> "SampleRecord":
        """Read the record from the first pass's folder, and then others.

        Unless `whole`, read only the fits.
        """
        facts, *_ = map(SampleFacts.load, folders)
        homes = {
            k: next((each for each in folders if (each / f"k{k}.hist").exists()), folders[0]) for k in ks
        }
        profiles = {k: _read_profile(homes[k] / f"k{k}.profile.json") for k in ks}
        if not whole:
            return cls(facts, profiles=profiles)
        from kmerlight.evidence.evidence_files import load_evidence
        from kmerlight.histogram.reading import read_histogram

        histograms = {k: read_histogram(homes[k] / f"k{k}.hist", k) for k in ks}
        return cls(facts, load_evidence(folders[0]), histograms, profiles)


def _read_profile(path: Path) -> GenomeProfile:
    try:
        return read_json(path, GenomeProfile.from_dict)
    except KmerlightError:
        raise damaged(path) from None


def _as_json(result: Any) -> str:
    """Return a result as JSON with every digit, so that a later job fits exactly as this one does."""
    return json.dumps(dataclasses.asdict(result), default=lambda number: number.item()) + "\n"
