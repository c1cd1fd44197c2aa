"""All samples of a run in one picture: their spectra, and their genome sizes against their depths."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kmerlight.qc.judgement import depth_of
from kmerlight.report.plots import colours
from kmerlight.report.plots.axes import linear_axis, log_axis, set_titles
from kmerlight.report.plots.likeness import shortened
from kmerlight.report.plots.rendering import Plot
from kmerlight.report.summary import SampleSummary

# A sample that is named has a colour and a shape of its own.
COLOURS = colours.VERMILION, colours.BLUE, colours.GREEN, colours.PURPLE, colours.ORANGE
UNNAMED = "#a3abb5"
MARKS = ("solid", "o"), (colours.DASHED, "s")
MOST_NAMED = len(COLOURS) * len(MARKS)
MOST_SPECTRA = 384  # the largest plate; more would only make the page larger
MOST_LIMITS = 6  # more lines would hide the samples

Group = tuple[
    str, list[SampleSummary], str, Any, str
]  # a label, its samples, their colour, dashes and marker


def run_plots(samples: Sequence[SampleSummary]) -> dict[str, Plot]:
    """Return the plots by name. The samples come with the failures first, and the first are named."""
    plots: dict[str, Plot] = {}
    drawn = [each for each in samples if each.spectrum and each.spectrum.shares]
    groups = list(_groups(drawn or samples))
    if drawn:
        plots["spectra"] = functools.partial(_draw_spectra, groups=groups)
    if any(_point(each) for _, own, *_ in groups for each in own):
        plots["size-and-depth"] = functools.partial(_draw_sizes, groups=groups)
    return plots


def _groups(samples: Sequence[SampleSummary]) -> Iterator[Group]:
    """Yield the unnamed samples first, so that the named ones are drawn over them."""
    failed = [each for each in samples if each.judgement.qc == "fail"]
    named = list(samples) if len(samples) <= MOST_NAMED else failed[:MOST_NAMED]
    if len(named) < len(samples):
        yield "pass", [each for each in samples if each.judgement.qc == "pass"], UNNAMED, "solid", "o"
        yield "other failures", failed[MOST_NAMED:], colours.INK, "solid", "X"
    for number, (sample, name) in enumerate(
        zip(named, shortened([each.sample for each in named]), strict=True)
    ):
        # matplotlib would leave a label that starts with an underscore out of the legend.
        label = f"\N{HAIR SPACE}{name}" + " (fail)" * (sample.judgement.qc == "fail")
        dashes, marker = MARKS[number // len(COLOURS)]
        yield label, [sample], COLOURS[number % len(COLOURS)], dashes, marker


def _draw_spectra(ax: Axes, groups: Sequence[Group]) -> None:
    set_titles(ax, "Spectra of all samples")
    last, tallest = 12.0, 1.0
    for label, samples, colour, dashes, _ in groups:
        spectra = [each.spectrum for each in samples[:MOST_SPECTRA] if each.spectrum]
        x = np.array([place for each in spectra for place in (*each.multiplicities, np.nan)])
        y = 100 * np.array([share for each in spectra for share in (*each.shares, np.nan)])
        if spectra:
            ax.plot(x, y, color=colour, ls=dashes, lw=1 if samples[1:] else 1.8, label=label)
            last, tallest = max(last, np.nanmax(x)), max(tallest, y[x > 3].max(initial=0))
    log_axis(ax.xaxis, "Multiplicity in the reads", 1, 1.1 * last)
    linear_axis(ax.yaxis, "Share of the k-mers (%)", 0, 1.1 * tallest)


def _draw_sizes(ax: Axes, groups: Sequence[Group]) -> None:
    set_titles(ax, "Genome size against depth")
    everyone = [each for _, own, *_ in groups for each in own]
    points = np.array([point for each in everyone if (point := _point(each))])
    limits = [each.limits for each in everyone if not each.limits.negative_control]
    depths = sorted({each.min_coverage for each in limits if each.min_coverage})[:MOST_LIMITS]
    ranges = sorted({each.expected_size for each in limits if each.expected_size})[:MOST_LIMITS]
    for number, (low, high) in enumerate(ranges):
        ax.axhspan(low, high, color=colours.GREEN, alpha=0.12, lw=0, label="expected size" * (not number))
    for number, depth in enumerate(depths):
        ax.axvline(depth, color=colours.INK, lw=1, ls=colours.DOTTED, label="least depth" * (not number))
    for label, samples, colour, _, marker in groups:
        if own := [point for each in samples if (point := _point(each))]:
            ax.plot(*np.array(own).T, ls="none", marker=marker, ms=7, color=colour, mew=0, label=label)
    sizes = [*points[:, 1], *(end for each in ranges for end in each)]
    _axis_for(ax.xaxis, "Depth of all haplotypes together", [*points[:, 0], *depths])
    _axis_for(ax.yaxis, "Genome size", sizes)


def _axis_for(axis: Any, title: str, values: Sequence[float]) -> None:
    """Make it logarithmic where a few large values would press the rest into a corner."""
    if max(values) > 10 * np.median(values):
        log_axis(axis, title, min(values) / 2, 2 * max(values))
    else:
        linear_axis(axis, title, 0, max(1.15 * max(values), 2))


def _point(sample: SampleSummary) -> tuple[float, float] | None:
    profile = sample.choice.profile
    depth = depth_of(profile) if profile else None
    return (depth, profile.genome_size) if profile and depth and profile.genome_size else None
