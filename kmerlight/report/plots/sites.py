"""The sampled sites against their depth: the ratio of their alleles, and their GC content."""

import functools
import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.report.plots.axes import labelled_axis, linear_axis, set_titles
from kmerlight.report.plots.colours import DOTTED, VERMILION
from kmerlight.report.plots.density import draw_density
from kmerlight.report.plots.rendering import Plot
from kmerlight.sites.hashing import FLANK_BASES, SITE_LENGTH
from kmerlight.sites.site_sample import SiteSample

Counts = NDArray[np.int64]

DEPTH_TITLE = "Depth of the site"
LOWEST_COUNT = 3  # rarer alleles are mostly errors, and would outshine the rest
LEAST_DARKEST = 30  # sites in a cell, so that the few pairs of a haploid stay pale
MOST_COLUMNS, RATIO_ROWS = 48, 25
RATIO_TICKS = {0: "0", 1 / 6: "1/6", 1 / 4: "1/4", 1 / 3: "1/3", 1 / 2: "1/2"}


def site_plots(sites: SiteSample | None, profile: GenomeProfile | None) -> dict[str, Plot]:
    """Return both pictures by name, or none where no site was read often enough."""
    if sites is None:
        return {}
    fit = profile if profile and profile.status != "no_fit" else None
    lowest = max(LOWEST_COUNT, (fit and fit.coverage_cutoff) or 0)
    depths = sites.depths
    solid = np.flatnonzero(depths >= lowest)
    if not solid.size:
        return {}
    # Only at the sites' own length is the profile's coverage theirs.
    ploidy = fit.ploidy if fit and fit.k == SITE_LENGTH else None
    full_depth = ploidy * fit.kmer_coverage if ploidy and fit and fit.kmer_coverage else 0
    depths, second = depths[solid], sites.second_counts(solid)
    last = max(1.4 * np.quantile(depths, 0.9), 1.6 * full_depth, 10)
    width = math.ceil(last / MOST_COLUMNS)
    edges = np.arange(0, last + width, width) + 0.5
    paired = (second >= lowest) & (depths < edges[-1])
    return {
        "alleles": functools.partial(
            _draw_alleles,
            edges=edges,
            depths=depths[paired],
            second=second[paired],
            ploidy=ploidy or 1,
            full_depth=full_depth,
            minor_share=fit.minor_share if fit else None,
        ),
        "gc": functools.partial(_draw_gc, edges=edges, depths=depths, gc=sites.gc[solid]),
    }


def _draw_alleles(
    ax: Axes,
    edges: NDArray[np.floating],
    depths: Counts,
    second: Counts,
    ploidy: int,
    full_depth: float,
    minor_share: float | None,
) -> None:
    set_titles(ax, f"{len(depths):,} sites with two alleles")
    linear_axis(ax.xaxis, DEPTH_TITLE, edges[0], edges[-1])
    labelled_axis(ax.yaxis, "Share of the rarer allele", 0, 0.54, RATIO_TICKS)
    # Ratios of small whole numbers would leave stripes, so each is spread over the ratios that round to it.
    ratios = (second + np.random.default_rng(0).uniform(-0.5, 0.5, len(second))) / depths
    rows = np.linspace(*ax.get_ylim(), RATIO_ROWS + 3)
    counts = np.histogram2d(depths, np.minimum(ratios, 1 - ratios), [edges, rows])[0]
    draw_density(ax, counts, max(counts.max(), LEAST_DARKEST), "sites")
    if minor_share:  # a diploid's own alleles are mostly in one of its two haplotypes
        label = f"second genome, {minor_share:.0%} of the reads"
        ax.axhline(minor_share / ploidy, color=VERMILION, lw=2, ls=DOTTED, label=label)
    if expected := [rarer / ploidy for rarer in range(1, ploidy // 2 + 1)]:
        label = f"expected at ploidy {ploidy}"
        ax.plot(
            [full_depth] * len(expected),
            expected,
            "o",
            mfc="none",
            ms=11,
            mew=2,
            color=VERMILION,
            label=label,
        )


def _draw_gc(ax: Axes, edges: NDArray[np.floating], depths: Counts, gc: NDArray[np.uint8]) -> None:
    set_titles(ax, "GC content against depth")
    linear_axis(ax.xaxis, DEPTH_TITLE, edges[0], edges[-1])
    rows = (np.arange(FLANK_BASES + 2) - 0.5) * 100 / FLANK_BASES
    linear_axis(ax.yaxis, "G and C in the site (%)", rows[0], rows[-1])
    counts = np.histogram2d(depths, gc * (100 / FLANK_BASES), [edges, rows])[0]
    draw_density(ax, counts, counts.max(), "sites")
    totals = counts.sum(axis=1)
    means = (
        counts @ (rows[:-1] + rows[1:]) / 2 / np.where(totals >= max(30, totals.max() / 100), totals, np.nan)
    )
    ax.plot((edges[:-1] + edges[1:]) / 2, means, color=VERMILION, lw=2, label="mean")
