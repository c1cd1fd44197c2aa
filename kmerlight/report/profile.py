"""The page of one histogram and its fit."""

from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.pages import library_versions, render
from kmerlight.report.plots.repeats import repeats_plot
from kmerlight.report.plots.spectrum import spectrum_plots


def profile_page(name: str, histogram: Histogram, profile: GenomeProfile) -> str:
    """The page that `profile --report` writes."""
    return render(
        "profile.html",
        name=name,
        histogram=histogram,
        profile=profile,
        spectrum_plots=spectrum_plots(histogram, profile),
        repeats_plot=repeats_plot(profile),
        libraries=library_versions(),
    )
