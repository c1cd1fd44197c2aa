"""Which plots a result has, by the names that their files take."""

import functools
from collections.abc import Sequence

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import ReadCloud
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.k_choice import KChoice
from kmerlight.report.plots.reads import draw_reads
from kmerlight.report.plots.rendering import Plot
from kmerlight.report.plots.repeats import repeats_plot
from kmerlight.report.plots.sites import site_plots
from kmerlight.report.plots.spectrum import spectrum_plots
from kmerlight.report.plots.sweep import breaks_plot, coverage_plot, genomic_kmers_plot
from kmerlight.sites.site_sample import SiteSample


def profile_plots(
    histogram: Histogram,
    profile: GenomeProfile,
    sites: SiteSample | None = None,
    cloud: ReadCloud | None = None,
) -> dict[str, Plot]:
    """Return every plot of one histogram and its fit."""
    return spectrum_plots(histogram, profile) | genome_plots(profile, sites, cloud)


def sample_plots(
    histograms: Sequence[Histogram],
    profiles: Sequence[GenomeProfile],
    choice: KChoice,
    sites: SiteSample | None = None,
    cloud: ReadCloud | None = None,
) -> dict[str, Plot]:
    """Return every plot of a sample. Each profile has a histogram of its k."""
    by_k = {histogram.k: histogram for histogram in histograms}
    plots = choice_plots(profiles, choice, sites, cloud)
    for profile in profiles:
        plots |= spectrum_plots(by_k[profile.k], profile)
    return plots


def choice_plots(
    profiles: Sequence[GenomeProfile], choice: KChoice, sites: SiteSample | None, cloud: ReadCloud | None
) -> dict[str, Plot]:
    """Return the plots that a sample has once, however many k were tried."""
    profiles = sorted(profiles, key=lambda profile: profile.k)
    plots = genome_plots(choice.profile, sites, cloud)
    if any(profile.status != "no_fit" for profile in profiles) and "long_reads" not in choice.findings:
        if choice.expected_breaks:
            plots["breaks"] = breaks_plot(choice.expected_breaks, choice)
        plots["genomic-kmers"] = genomic_kmers_plot(profiles, choice)
        plots["coverage"] = coverage_plot(profiles, choice)
    return plots


def genome_plots(
    profile: GenomeProfile | None, sites: SiteSample | None, cloud: ReadCloud | None
) -> dict[str, Plot]:
    """Return the plots of a genome that are not spectra."""
    plots = site_plots(sites, profile)
    if cloud and plots:  # whole reads part two organisms far better than sites of 20 bases do
        plots["gc"] = functools.partial(draw_reads, cloud=cloud)
    if profile and (repeats := repeats_plot(profile)):
        plots[f"k{profile.k}-repeats"] = repeats
    return plots
