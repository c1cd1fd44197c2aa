import dataclasses
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from kmerlight.genome.results import GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.plots import canvas
from kmerlight.report.plots.axes import linear_axis, log_axis
from kmerlight.report.plots.binning import even_bars, log_bars
from kmerlight.report.plots.curves import filled_in, without_noise
from kmerlight.report.plots.paths import TOLERANCE, line_path, thinned
from kmerlight.report.plots.repeats import repeats_plot
from kmerlight.report.plots.spectrum import spectrum_plots
from kmerlight.report.plots.sweep import coverage_plot, genomic_kmers_plot
from kmerlight.report.plots.window import linear_window
from tests.report import made_up

NO_FIT = GenomeProfile(21, "no_fit", "No fit.")


def exact(bins):
    counts = np.array(list(bins.values()), dtype=float)
    return Histogram(21, np.array(list(bins)), counts, np.zeros_like(counts), counts.sum())


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def paths(svg, **style):
    found = ElementTree.fromstring(svg).findall("{*}path")
    return [path.get("d") for path in found if style.items() <= path.attrib.items()]


def corners(path):
    """Shape (corners, 2): where a path of one move and then relative lines takes the pen."""
    moves = []
    for command, text in re.findall(r"([Mlhv])([^MlhvVz]*)", path):
        numbers = [float(number) for number in re.findall(r"-?[\d.]+", text)]
        moves += {"h": [*numbers, 0], "v": [0, *numbers]}.get(command, numbers)
    return np.reshape(moves, (-1, 2)).cumsum(axis=0)


def test_linear_ticks_are_round_and_large_numbers_move_into_the_title():
    axis = linear_axis("Count", 4_628_000, 4_661_000)
    assert axis.title == "Count (millions)"
    assert axis.ticks == {4_630_000: "4.63", 4_640_000: "4.64", 4_650_000: "4.65", 4_660_000: "4.66"}


def test_a_tiny_range_has_only_whole_ticks():
    assert linear_axis("Count", 0, 2.3).ticks == {0: "0", 1: "1", 2: "2"}


def test_log_axis_spaces_decades_evenly():
    axis = log_axis("Count", 1, 10_000)
    assert [axis.share(tick) for tick in axis.ticks] == pytest.approx([0, 0.25, 0.5, 0.75, 1])


def test_thinning_drops_most_points_and_moves_the_line_less_than_the_tolerance():
    x = np.linspace(0, 350, 3000)
    y = 200 * np.exp(-(((x - 100) / 20) ** 2))
    kept = np.array(thinned(list(zip(x, y, strict=True))))
    assert len(kept) < 60
    assert np.abs(np.interp(x, *kept.T) - y).max() <= TOLERANCE + 1e-9


def test_a_line_is_cut_where_it_leaves_the_plot():
    assert (
        line_path([(0, 50), (10, -50), (20, -50), (30, 150)], top=0, bottom=100) == "M0 50l5-50M22.5 0l5 100"
    )


@pytest.mark.parametrize("bars_of", [log_bars, lambda histogram: even_bars(histogram, 20_000)])
def test_bars_hold_every_kmer_once(bars_of):
    histogram, _ = made_up.fitted(sampling_rate=0.01)
    bars = bars_of(histogram)
    assert (bars.heights * np.diff(bars.starts)).sum() == pytest.approx(histogram.counts.sum())


def test_log_bars_follow_the_true_tail_of_a_sparse_sketch():
    histogram, _ = made_up.fitted(sampling_rate=0.01)
    bars = log_bars(histogram)
    tail = np.flatnonzero((bars.starts > 160) & (bars.starts < 1000))
    truth = [np.mean(1e3 * (np.arange(*bars.starts[bar : bar + 2]) / 150) ** -2.5) for bar in tail]
    assert len(tail) > 5
    assert [histogram[i] for i in range(900, 1000)].count(0) > 80  # single bins are mostly empty there
    assert np.sqrt(np.mean((bars.heights[tail] / truth - 1) ** 2)) < 0.3  # 25 samples a bar give 0.2


@pytest.mark.parametrize("sampling_rate", [1, 0.01])
@pytest.mark.parametrize("status", ["ok", "no_fit"])
@pytest.mark.parametrize(("coverage", "ploidy"), [(8, 1), (30, 2), (20, 6), (1000, 1)])
def test_linear_plot_shows_the_peaks_rather_than_the_error_spike(coverage, ploidy, status, sampling_rate):
    histogram, profile = made_up.fitted(21, status, coverage, ploidy, sampling_rate=sampling_rate)
    first, last = linear_window(histogram, log_bars(histogram), profile)
    assert 2 < first < coverage
    assert 1.1 * ploidy * coverage < last < 4 * ploidy * coverage


def test_linear_plot_reaches_a_peak_that_the_model_left_out():
    histogram, profile = made_up.fitted(status="unreliable", coverage=20)
    contaminant = 3e6 * made_up.poisson(300, histogram.multiplicities)
    histogram = dataclasses.replace(histogram, counts=histogram.counts + contaminant)
    assert linear_window(histogram, log_bars(histogram), profile)[1] > 330


@pytest.mark.parametrize(
    "extra", [{1000: 4e6}, dict.fromkeys(range(500, 520), 2e3)], ids=["capped", "organelle"]
)
def test_a_bump_far_out_in_a_falling_histogram_is_no_peak(extra):
    histogram = exact({i: 1e9 / i**3 for i in range(1, 1000)} | extra)
    assert linear_window(histogram, log_bars(histogram), NO_FIT) == (1, 10)


def test_a_coarse_peak_is_filled_in_close_to_its_true_shape():
    known = np.arange(1.0, 100, 4)
    multiplicities, (peak,) = filled_in(known, made_up.poisson(40, known)[None], last=80.5)
    assert multiplicities.tolist() == list(range(1, 81))
    assert peak == pytest.approx(made_up.poisson(40, multiplicities), abs=0.01 * peak.max())  # lines: 5%


def test_rounding_noise_after_a_peak_is_dropped_but_a_second_peak_is_not():
    parts = np.array([[9e6, 1e3, 2, 0.1, 0.3, 0, 0.2], [1e4, 1e5, 1e4, 1e3, 1e4, 1e5, 1e4]])
    assert without_noise(parts).tolist() == [[9e6, 1e3, 2, 0.1, 0, 0, 0], parts[1].tolist()]


def test_model_peak_is_drawn_at_the_coverage_and_on_the_observed_bars():
    linear, _ = spectrum_plots(*made_up.fitted(coverage=40.5))
    ticks = ElementTree.fromstring(linear).findall("{*}g")[0]
    tick_at_40 = next(float(tick.get("x")) for tick in ticks if tick.text == "40")
    x, y = min(corners(paths(linear, fill=canvas.BLUE)[0]), key=lambda corner: corner[1])
    bars = corners(paths(linear, fill=canvas.PALE)[0])
    assert x == pytest.approx(tick_at_40, abs=0.2)
    assert y == pytest.approx(bars[bars[:, 0] > x][0, 1], abs=2)


@pytest.mark.parametrize(
    "bins",
    [{1: 1}, {1: 5e9}, {7: 3}, {2**32 - 1: 1}, {1: 1e6, 2: 1e3, 3: 1}, {1: 4, 2: 0, 10**9: 1}, {1: 0.4}],
)
def test_odd_histograms_are_drawn_inside_the_picture(bins):
    plots = spectrum_plots(exact(bins), NO_FIT)
    assert len(plots) == 2
    for svg in plots:
        x, y = corners(paths(svg, fill=canvas.PALE)[0]).round(1).T
        assert canvas.LEFT <= x.min() < x.max() <= canvas.RIGHT
        assert canvas.TOP <= y.min() < y.max() == canvas.BOTTOM


def test_an_empty_histogram_has_no_plots():
    assert spectrum_plots(*made_up.empty()) == []


@pytest.mark.parametrize("status", ["ok", "unreliable"])
def test_doubt_is_written_inside_each_picture(status):
    histogram, profile = made_up.fitted(status=status)
    choice = made_up.chosen([profile], status)
    plots = [
        *spectrum_plots(histogram, profile),
        repeats_plot(profile),
        genomic_kmers_plot([profile], choice),
        coverage_plot([profile], choice),
    ]
    cautioned = [any(text.startswith("Unreliable") for text in texts(svg)) for svg in plots]
    assert cautioned == [status == "unreliable"] * 5


def test_a_wild_unreliable_fit_does_not_flatten_the_curve():
    profiles = [made_up.fitted(21)[1], made_up.fitted(31)[1]]
    wild = [made_up.fitted(41, "unreliable", genome_size=50_000)[1], made_up.fitted(51, "no_fit")[1]]
    labels = texts(genomic_kmers_plot(profiles + wild, made_up.chosen(profiles)))
    assert {"4.64", "4.65", "unreliable, below", "no fit"} <= set(labels)
