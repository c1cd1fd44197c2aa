"""Draw docs/method.md's picture of one spectrum read in two ways.

python -m docs.pictures.peaks
"""

import functools

from matplotlib.axes import Axes

from benchmarks.simulation.samples import Sample
from benchmarks.simulation.spectra import simulate
from docs.pictures.files import FOLDER, save_small
from docs.pictures.gallery import side_by_side
from kmerlight import plot_spectrum, profile_genome
from kmerlight.findings.phrases import bases
from kmerlight.report.plots.axes import set_titles


def draw(ax: Axes, ploidy: int) -> None:
    histogram = simulate(Sample(size=1_000_000, ploidy=2, heterozygosity=0.035, coverage=30))[0]
    profile = profile_genome(histogram, ploidy=ploidy)
    plot_spectrum(histogram, profile, ax=ax)
    set_titles(ax, f"Read as a {('haploid', 'diploid')[ploidy - 1]} of {bases(profile.genome_size or 0)}")
    ax.set_xlim(0, 80)
    if legend := ax.get_legend():  # the frame draws its own
        legend.remove()


if __name__ == "__main__":
    save_small(
        side_by_side([functools.partial(draw, ploidy=ploidy) for ploidy in (2, 1)]),
        FOLDER / "peaks.png",
        1000,
    )
