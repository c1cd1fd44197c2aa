"""The page of one histogram and its fit."""

from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.pages import render


def profile_page(name: str, histogram: Histogram, profile: GenomeProfile) -> str:
    """The page that `profile --report` writes."""
    return render("profile.html", name=name, profile=profile)
