"""The pages that `--report` writes for `profile`, `compare` and `assess`."""

from kmerlight.compare.comparison import PairwiseLikeness
from kmerlight.compare.grade import Grade
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.sample_genome import ReadCloud
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.likeness import has_odd_one_out, likeness_context, shown_identities
from kmerlight.report.pages import library_versions, render
from kmerlight.report.plots.catalogue import genome_plots
from kmerlight.report.plots.copies import copies_plot
from kmerlight.report.plots.likeness import joint_plot
from kmerlight.report.plots.rendering import svg, svgs
from kmerlight.report.plots.spectrum import spectrum_svgs
from kmerlight.sites.site_sample import SiteSample

MOST_PAIRS = 2000  # the JSON has them all


def profile_page(
    name: str,
    histogram: Histogram,
    profile: GenomeProfile,
    sites: SiteSample | None = None,
    cloud: ReadCloud | None = None,
) -> str:
    return render(
        "profile.html",
        name=name,
        histogram=histogram,
        profile=profile,
        spectra=spectrum_svgs(histogram, profile),
        plots=svgs(genome_plots(profile, sites, cloud)),
        libraries=library_versions(),
    )


def comparison_page(comparison: PairwiseLikeness) -> str:
    joint, identities = joint_plot(comparison), shown_identities(comparison)
    return render(
        "comparison.html",
        comparison=comparison,
        pairs=sorted(comparison.pairs, key=lambda pair: 1 if pair.identity is None else -pair.identity)[
            :MOST_PAIRS
        ],
        likeness=likeness_context(comparison.names, identities),
        odd=has_odd_one_out(identities),
        joint=joint and svg(joint, "shared-kmers"),
    )


def assembly_page(name: str, grade: Grade) -> str:
    return render("assembly.html", name=name, grade=grade, copies=svg(copies_plot(grade), "copies"))
