"""The repeat spectrum: distinct genomic k-mers at each copy number."""

import math

from markupsafe import Markup

from kmerlight.genome.results import GenomeProfile
from kmerlight.report.plots.axes import Axis, log_axis
from kmerlight.report.plots.canvas import BLUE, DASHED, DOUBT, Canvas, stroke
from kmerlight.report.wording import FIT_CAUTIONS

MOST_LABELS = 12


def repeats_plot(profile: GenomeProfile) -> Markup | None:
    """A stem for each copy number, on a log axis. None where the spectrum is unknown."""
    spectrum = profile.repeat_spectrum or {}
    points = [(place, count) for place, count in enumerate(spectrum.values()) if count > 0]
    if profile.status == "no_fit" or not points:
        return None
    labels = list(enumerate(spectrum))[:: math.ceil(len(spectrum) / MOST_LABELS)]
    x = Axis("Copies in the genome", -0.7, len(spectrum) - 0.3, dict(labels))
    counts = [count for _, count in points]
    y = log_axis("Distinct genomic k-mers", min(counts) / 5, max(counts) * 3)
    plot = Canvas(f"Repeats at k = {profile.k}", x, y, FIT_CAUTIONS[profile.status])
    sure = profile.status == "ok"
    stems = [(place, y.low, count) for place, count in points]
    plot.spans(stems, stroke(BLUE, 2) if sure else stroke(DOUBT, dashes=DASHED))
    plot.markers(points, "dot", stroke(BLUE, fill=BLUE) if sure else stroke(DOUBT, fill="#fff"))
    return plot.svg()
