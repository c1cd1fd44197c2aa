"""The same way from reads to results, cut into the workflow's jobs, which hand over through files.

A job imports only what it needs, since a plate of small samples spends most of its time starting jobs.
"""

import json
from collections.abc import Sequence
from pathlib import Path

from kmerlight.errors import warn
from kmerlight.outputs import write_files
from kmerlight.pipeline.settings import RunSettings


def fit(sketches: Sequence[str], folder: Path, settings: RunSettings) -> None:
    """A sample's sketches to a histogram and a profile for each k."""
    from kmerlight.pipeline.estimates import estimate_sketches
    from kmerlight.pipeline.fits import fit_histograms

    fits = fit_histograms(estimate_sketches(sketches, settings), settings)
    write_files({path: text for each in fits for path, text in each.files(folder).items()})


def refine(profiles: Sequence[Path], output: Path) -> None:
    """The profiles of the first pass to the k values of the second, one a line."""
    from kmerlight.kchoice.choice import refine_ks
    from kmerlight.report.stored import read_profile

    rising = sorted(map(read_profile, profiles), key=lambda profile: profile.k)
    write_files({output: "".join(f"{k}\n" for k in refine_ks(rising))})


def report_sample(name: str, folder: Path, ks: Sequence[int], audits: Sequence[Path]) -> None:
    """The fits in a sample's folder to its best k and its page."""
    from kmerlight.histogram.reading import read_histogram
    from kmerlight.pipeline.results import FittedHistogram, conclude, report_files
    from kmerlight.report.stored import read_audits, read_profile

    fits = [
        FittedHistogram(read_histogram(folder / f"k{k}.hist", k), read_profile(folder / f"k{k}.profile.json"))
        for k in ks
    ]
    audit = read_audits(audits) if audits else None
    result = conclude(name, fits, audit)
    files = report_files(result, folder, audit)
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
