"""The spectrum of a histogram, of its file or of a sample's result, for a notebook."""

from matplotlib.axes import Axes

from kmerlight.errors import UsageError
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.reading import read_histogram
from kmerlight.kchoice.rule import distance_from_21
from kmerlight.pipeline.sample_result import SampleResult
from kmerlight.report.plots.notebook import draw_on
from kmerlight.report.plots.spectrum import spectrum_plot
from kmerlight.text import PathLike


def plot_spectrum(
    histogram: Histogram | SampleResult | PathLike,
    profile: GenomeProfile | None = None,
    *,
    ax: Axes | None = None,
    log: bool = False,
    weighted: bool = False,
) -> Axes:
    """Draw a k-mer spectrum, with the fitted model if a profile is given, and return the matplotlib axes.

    `histogram` may be the path of one. It may also be a `SampleResult`, which is drawn with its model: at the
    k of `profile`, or else at the k that its genome was measured at.

    Without `ax` it opens a new pyplot figure, which a notebook shows. The linear axes are set by the genome's
    peaks, so the errors may run off the top; `log` shows every multiplicity. `weighted` multiplies each count
    by its multiplicity, which brings out the peaks of polyploids and repeats.
    """
    if isinstance(histogram, SampleResult):
        result = histogram
        profile = profile or result.profile or result.profiles[min(result.profiles, key=distance_from_21)]
        if profile.k not in result.histograms:
            raise UsageError(f"{result.name} was not counted at k = {profile.k}. Give one of its `profiles`.")
        histogram = result.histograms[profile.k]
    elif not isinstance(histogram, Histogram):
        histogram = read_histogram(histogram)
    return draw_on(ax, spectrum_plot(histogram, profile, log=log, weighted=weighted))
