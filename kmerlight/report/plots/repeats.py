"""The repeat spectrum: distinct genomic k-mers at each copy number."""

import functools
import math

from matplotlib.axes import Axes

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.report.plots.axes import labelled_axis, log_axis, set_titles
from kmerlight.report.plots.colours import BLUE, DASHED, DOUBT
from kmerlight.report.plots.rendering import Plot
from kmerlight.report.standing import field_status
from kmerlight.report.wording import FIT_CAUTIONS

MOST_LABELS = 12


def repeats_plot(profile: GenomeProfile) -> Plot | None:
    """Return a stem for each copy number, on a log axis. None where the spectrum is unknown."""
    if profile.status == "no_fit" or not any((profile.repeat_spectrum or {}).values()):
        return None
    return functools.partial(_draw, profile=profile)


def _draw(ax: Axes, profile: GenomeProfile) -> None:
    spectrum = profile.repeat_spectrum or {}
    counts = {place: count for place, count in enumerate(spectrum.values()) if count > 0}
    labels = list(enumerate(spectrum))[:: math.ceil(len(spectrum) / MOST_LABELS)]
    status = field_status(profile, "repeat_spectrum")
    low = min(counts.values()) / 5
    set_titles(ax, f"Repeats at k = {profile.k}", FIT_CAUTIONS[status])
    labelled_axis(ax.xaxis, "Copies in the genome", -0.7, len(spectrum) - 0.3, dict(labels))
    log_axis(ax.yaxis, "Distinct genomic k-mers", low, max(counts.values()) * 3)
    colour, face = (BLUE, BLUE) if status == "ok" else (DOUBT, "white")
    ax.vlines(list(counts), low, list(counts.values()), colour, "solid" if status == "ok" else DASHED, lw=2)
    ax.plot(list(counts), list(counts.values()), "o", color=colour, mfc=face, ms=7, mew=1.5)
