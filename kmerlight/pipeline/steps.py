"""The same way from reads to results, cut into the workflow's jobs, which hand over through files.

A job imports only what it needs, since a plate of small samples spends most of its time starting jobs.
"""

import dataclasses
import json
from collections.abc import Sequence
from pathlib import Path

from kmerlight.errors import warn
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.settings import RunSettings


def sketch(reads: str, folder: Path, audit_file: Path, extract: Path | None, settings: RunSettings) -> None:
    """One read file to its sketches, if the engine passes its audit. `extract` asks for evidence too."""
    from kmerlight.pipeline.audits import audit_inputs, require_passed
    from kmerlight.pipeline.passes import stored_sketches
    from kmerlight.reads.lists import expand_lists
    from kmerlight.sites.stored import EXTRACT_FILE

    paths, settings = expand_lists([reads]), dataclasses.replace(settings, evidence=bool(extract))
    audit = audit_inputs(paths, settings)
    require_passed(audit)
    files = stored_sketches(paths, folder, settings)
    if extract:
        files[extract] = files[folder / EXTRACT_FILE]
    write_files(files | {audit_file: json.dumps(audit, indent=2) + "\n"})


def fit(sketches: Sequence[str], folder: Path, anchor: Path | None, settings: RunSettings) -> None:
    """A sample's sketches to a histogram and a profile for each k.

    The batch with the k nearest 21 stores the sample's evidence. It is the `anchor` of every other batch.
    """
    from kmerlight.pipeline.estimates import estimate_sketches
    from kmerlight.pipeline.fits import fit_histograms
    from kmerlight.sites.stored import evidence_files

    counts = estimate_sketches(sketches, dataclasses.replace(settings, evidence=not anchor))
    files: dict[Path, Content] = {}
    if counts.evidence:
        files |= evidence_files(folder, counts.evidence)
    for each in fit_histograms(counts.histograms, settings):
        files |= each.files(folder)
    write_files(files)


def refine(profiles: Sequence[Path], output: Path) -> None:
    """The profiles of the first pass to the k values of the second, one a line."""
    from kmerlight.kchoice.refinement import refine_ks
    from kmerlight.report.stored import read_profile

    rising = sorted(map(read_profile, profiles), key=lambda profile: profile.k)
    write_files({output: "".join(f"{k}\n" for k in refine_ks(rising))})


def report_sample(
    name: str, folder: Path, ks: Sequence[int], audits: Sequence[Path], anchor: Path | None = None
) -> None:
    """The fits in a sample's folder to its best k and its page."""
    from kmerlight.histogram.reading import read_histogram
    from kmerlight.pipeline.results import FittedHistogram, audit_findings, conclude, report_files
    from kmerlight.report.stored import read_audits, read_profile
    from kmerlight.sites.stored import evidence_files, load_evidence

    fits = [
        FittedHistogram(read_histogram(folder / f"k{k}.hist", k), read_profile(folder / f"k{k}.profile.json"))
        for k in ks
    ]
    audit = read_audits(audits) if audits else None
    evidence = load_evidence(anchor) if anchor else None
    result = conclude(name, fits, audit_findings(audit), evidence)
    files: dict[Path, Content] = {**report_files(result, folder, audit)}
    if evidence:
        files |= evidence_files(folder, evidence)
    if audit:
        files[folder / "audit.json"] = json.dumps(audit, indent=2) + "\n"
    write_files(files)
    for message in result.warnings:
        warn(f"{name}: {message}")


def report_run(samples: Sequence[Path], folder: Path) -> None:
    """The samples' folders to the run's table and page."""
    from kmerlight.report.run import run_files
    from kmerlight.report.stored import read_summary

    write_files(run_files({sample: read_summary(sample / "choice.json") for sample in samples}, folder))
