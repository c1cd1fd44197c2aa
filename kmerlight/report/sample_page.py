"""A sample's files: its page, its table and its best k."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from kmerlight.compare.grade import Grade
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import ReadCloud
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.k_choice import KChoice
from kmerlight.qc.limits import Limits
from kmerlight.report.pages import environment, library_versions, render
from kmerlight.report.plots.catalogue import choice_plots
from kmerlight.report.plots.copies import copies_plot
from kmerlight.report.plots.rendering import svgs
from kmerlight.report.plots.spectrum import spectrum_svgs
from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import MISSING, kmergenie_table
from kmerlight.sites.site_sample import SiteSample

MOST_SPECTRA = 64  # more would make the page slow to write and to open


def sample_files(
    name: str,
    folder: Path,
    histograms: Sequence[Histogram],
    profiles: Sequence[GenomeProfile],
    choice: KChoice,
    audit: dict[str, Any] | None,
    *,
    sites: SiteSample | None = None,
    cloud: ReadCloud | None = None,
    grade: Grade | None = None,
    limits: Limits | None = None,
    expected_identity: float | None = None,
    in_a_run: bool = False,
    mapped: Callable[..., Iterator[list[str]]] = map,
) -> dict[Path, str]:
    """Return the text of each file by path, ready for `write_files`.

    Every profile has a histogram of its k.

    The spectra are drawn through `mapped`, which may share them out among processes.
    """
    profiles = sorted(profiles, key=lambda profile: profile.k)
    summary = SampleSummary.of(
        name, histograms, profiles, choice, grade, limits or Limits(), expected_identity
    )
    by_k = {histogram.k: histogram for histogram in histograms}
    pictured = {profile.k: profile for profile in _pictured(profiles, choice)}
    spectra = mapped(spectrum_svgs, [by_k[k] for k in pictured], pictured.values())
    prepare_drawing()  # while other processes draw those
    plots = choice_plots(profiles, choice, sites, cloud) | ({"copies": copies_plot(grade)} if grade else {})
    if "breaks" in plots:
        del plots["coverage"]  # the table of fits has its figures
    page = render(
        "sample.html",
        name=name,
        choice=choice,
        summary=summary,
        has_limits=summary.limits != Limits(),
        in_a_run=in_a_run,
        profiles=profiles,
        histograms=by_k,
        counters_by_k={k: histogram.settings.get("counters") for k, histogram in by_k.items()},
        audit=audit,
        grade=grade,
        plots=svgs(plots),
        spectra=dict(zip(pictured, spectra, strict=True)),
        libraries=library_versions(),
    )
    return {
        folder / "histograms.dat": kmergenie_table(profiles),
        folder / "best_k.txt": f"{choice.best_k or MISSING}\n",
        folder / "choice.json": summary.to_json(),
        folder / "report.html": page,
    }


def prepare_drawing() -> None:
    """Do ahead of time what a page needs whatever its figures."""
    for template in "sample.html", "page.html", "genome.html", "grade.html", "next_steps.html", "parts.html":
        environment().get_template(template)


def _pictured(profiles: Sequence[GenomeProfile], choice: KChoice) -> list[GenomeProfile]:
    """Return the fits whose spectra the page shows: evenly spread, with those that the answer rests on."""
    stride = math.ceil(len(profiles) / MOST_SPECTRA)
    needed = (choice.best_k, choice.profile and choice.profile.k)
    return [profile for place, profile in enumerate(profiles) if place % stride == 0 or profile.k in needed]
