"""The page of one histogram and its fit."""

from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.pages import library_versions, render
from kmerlight.report.plots.catalogue import genome_plots
from kmerlight.report.plots.rendering import svgs
from kmerlight.report.plots.spectrum import spectrum_svgs
from kmerlight.sites.sample import SiteSample


def profile_page(
    name: str, histogram: Histogram, profile: GenomeProfile, sites: SiteSample | None = None
) -> str:
    """The page that `profile --report` writes."""
    return render(
        "profile.html",
        name=name,
        histogram=histogram,
        profile=profile,
        spectra=spectrum_svgs(histogram, profile),
        plots=svgs(genome_plots(profile, sites)),
        libraries=library_versions(),
    )
