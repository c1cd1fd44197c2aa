import dataclasses
import io
import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from benchmarks.simulation import isolates
from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.reads import Simulator
from kmerlight import plot_spectrum
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.inference import infer_genome
from kmerlight.histogram.histogram import Histogram
from kmerlight.report.plots.axes import linear_axis, log_axis
from kmerlight.report.plots.binning import even_bars, log_bars
from kmerlight.report.plots.catalogue import sample_plots
from kmerlight.report.plots.copies import copies_plot
from kmerlight.report.plots.curves import filled_in, without_noise
from kmerlight.report.plots.likeness import heat_map, joint_plot
from kmerlight.report.plots.reads import draw_reads
from kmerlight.report.plots.rendering import image, svg, svgs
from kmerlight.report.plots.sites import site_plots
from kmerlight.report.plots.spectrum import spectrum_plot, spectrum_svgs
from kmerlight.report.plots.sweep import genomic_kmers_plot
from kmerlight.report.plots.window import linear_window
from kmerlight.sites.site_sample import SiteSample
from tests.report import made_up

NO_FIT = GenomeProfile(21, "no_fit", "No fit.")


def exact(bins):
    counts = np.array(list(bins.values()), dtype=float)
    return Histogram(21, np.array(list(bins)), counts, np.zeros_like(counts), counts.sum())


def texts(picture):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(picture).findall(".//{*}text")]


def new_axes():
    return Figure().add_subplot()


def corners(ax, label):
    """Shape (corners, 2): the outline of a filled shape, in the units of the axes."""
    return next(patch.get_xy() for patch in ax.patches if patch.get_label() == label)


@pytest.mark.parametrize(
    ("scale", "low", "high", "title", "labels"),
    [
        (linear_axis, 4_628_000, 4_661_000, "Count (millions)", ["4.63", "4.64", "4.65", "4.66"]),
        (linear_axis, 0, 2.3, "Count", ["0", "1", "2"]),
        (log_axis, 0.05, 2000, "Count", ["10⁻¹", "1", "10", "100", "10³"]),
    ],
)
def test_ticks_are_round_and_large_numbers_move_into_the_title(scale, low, high, title, labels):
    ax = new_axes()
    scale(ax.yaxis, "Count", low, high)
    assert (ax.get_ylabel(), [label.get_text() for label in ax.get_yticklabels()]) == (title, labels)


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
    first, last = linear_window(histogram, profile if status == "ok" else None)
    assert 2 < first < coverage
    assert 1.1 * ploidy * coverage < last < 4 * ploidy * coverage


def test_linear_plot_reaches_a_peak_that_the_model_left_out():
    histogram, profile = made_up.fitted(status="unreliable", coverage=20)
    contaminant = 3e6 * made_up.poisson(300, histogram.multiplicities)
    histogram = dataclasses.replace(histogram, counts=histogram.counts + contaminant)
    assert linear_window(histogram, profile)[1] > 330


@pytest.mark.parametrize(
    "extra", [{1000: 4e6}, dict.fromkeys(range(500, 520), 2e3)], ids=["capped", "organelle"]
)
def test_a_bump_far_out_in_a_falling_histogram_is_no_peak(extra):
    histogram = exact({i: 1e9 / i**3 for i in range(1, 1000)} | extra)
    assert linear_window(histogram, None) == (1, 10)


def test_a_coarse_peak_is_filled_in_close_to_its_true_shape():
    known = np.arange(1.0, 100, 4)
    multiplicities, (peak,) = filled_in(known, made_up.poisson(40, known)[None], last=80.5)
    assert multiplicities.tolist() == list(range(1, 81))
    assert peak == pytest.approx(made_up.poisson(40, multiplicities), abs=0.01 * peak.max())  # lines: 5%


def test_rounding_noise_after_a_peak_is_dropped_but_a_second_peak_is_not():
    parts = np.array([[9e6, 1e3, 2, 0.1, 0.3, 0, 0.2], [1e4, 1e5, 1e4, 1e3, 1e4, 1e5, 1e4]])
    assert without_noise(parts).tolist() == [[9e6, 1e3, 2, 0.1, 0, 0, 0], parts[1].tolist()]


@pytest.mark.parametrize("weighted", [False, True])
def test_model_peak_is_drawn_at_the_coverage_and_on_the_observed_bars(weighted):
    histogram, profile = made_up.fitted(coverage=40.5)
    ax = plot_spectrum(histogram, profile, ax=new_axes(), weighted=weighted)
    x, y = max(corners(ax, "homozygous"), key=lambda corner: corner[1])
    assert x == (41 if weighted else 40)  # the modes of a Poisson of 40.5, and of that times x
    observed = histogram[x] * (x if weighted else 1)
    assert y == pytest.approx(observed, rel=0.01)
    assert [x + 0.5, observed] in corners(ax, "observed").tolist()
    assert y < ax.get_ylim()[1] < 1.2 * y


def test_plot_spectrum_opens_a_pyplot_figure_and_needs_neither_profile_nor_k():
    from matplotlib import pyplot

    ax = plot_spectrum(dataclasses.replace(made_up.fitted()[0], k=None))
    assert ax is pyplot.gca()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["observed"]
    pyplot.close(ax.figure)


@pytest.mark.parametrize(
    "bins",
    [{1: 1}, {1: 5e9}, {7: 3}, {2**32 - 1: 1}, {1: 1e6, 2: 1e3, 3: 1}, {1: 4, 2: 0, 10**9: 1}, {1: 0.4}],
)
def test_odd_histograms_are_drawn_inside_the_picture(bins):
    for log in (False, True):
        ax = plot_spectrum(exact(bins), NO_FIT, ax=new_axes(), log=log)
        x, y = corners(ax, "observed").T
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        assert left <= x.min() < x.max() <= right
        assert bottom == y.min() < y.max() <= top


def test_an_empty_histogram_has_no_plots_on_a_page_and_says_so_in_a_file():
    histogram, profile = made_up.empty()
    assert spectrum_svgs(histogram, profile) == []
    assert "There are no k-mers." in texts(svg(spectrum_plot(histogram, profile, log=True), "empty"))
    no_curve = genomic_kmers_plot([profile], made_up.chosen([profile], "no_fit"))
    assert {"No k chosen", "no fit"} <= set(texts(svg(no_curve, "curve")))


@pytest.mark.parametrize("status", ["ok", "unreliable"])
def test_doubt_is_written_inside_each_picture(status):
    histogram, profile = made_up.fitted(status=status)
    choice = made_up.chosen([profile], status)
    plots = svgs(sample_plots([histogram], [profile], choice)).values()
    cautioned = [any(text.startswith("Unreliable") for text in texts(picture)) for picture in plots]
    assert cautioned == [status == "unreliable"] * 5


def test_a_wild_unreliable_fit_does_not_flatten_the_curve():
    profiles = [made_up.fitted(21)[1], made_up.fitted(31)[1]]
    wild = [made_up.fitted(41, "unreliable", genome_size=50_000)[1], made_up.fitted(51, "no_fit")[1]]
    labels = texts(svg(genomic_kmers_plot(profiles + wild, made_up.chosen(profiles)), "curve"))
    assert {"4.64", "4.65", "unreliable, below", "no fit"} <= set(labels)


def test_a_plot_depends_on_neither_the_plots_before_it_nor_threads_nor_the_users_style():
    histogram, profile = made_up.fitted()
    plots = sample_plots([histogram], [profile], made_up.chosen([profile]))
    first, names = svgs(plots), list(plots)[::-1]
    users_style = {"lines.linewidth": 9, "text.usetex": True, "font.family": "serif"}
    with matplotlib.rc_context(users_style), ThreadPoolExecutor(2) as pool:
        assert dict(zip(names, pool.map(svg, map(plots.get, names), names), strict=True)) == first
        assert matplotlib.rcParams["lines.linewidth"] == 9


def test_no_two_plots_of_a_page_share_an_id(results):
    ids = re.findall(r' id="(.*?)"', (results / "samples/s9/report.html").read_text(encoding="utf-8"))
    assert len(set(ids)) == len(ids) > 30


def darkest(ax):
    """The centre of the darkest cell of the axes' picture."""
    (picture,) = ax.images
    colours, (left, right, bottom, top) = picture.get_array(), picture.get_extent()
    darkness = (1 - colours[..., :3]).sum(axis=2) * colours[..., 3]
    row, column = (np.argwhere(darkness == darkness.max()).mean(axis=0) + 0.5) / darkness.shape
    return left + column * (right - left), bottom + row * (top - bottom)


def drawn(plot):
    plot(ax := new_axes())
    return ax


@pytest.mark.parametrize("ploidy", [2, 3, 4])
def test_alleles_gather_at_the_full_depth_and_the_ratio_of_the_ploidy(ploidy):
    plots = site_plots(made_up.sites(ploidy), made_up.fitted(ploidy=ploidy)[1])
    alleles, gc = drawn(plots["alleles"]), drawn(plots["gc"])
    assert alleles.get_title("left") == "1,000 sites with two alleles"
    assert darkest(alleles) == pytest.approx((30 * ploidy, 1 / ploidy), rel=0.15)
    assert alleles.lines[0].get_xydata()[0] == pytest.approx((30 * ploidy, 1 / ploidy))
    assert np.nanmean(gc.lines[0].get_ydata()) == pytest.approx(25, abs=0.5)


def test_a_second_organism_is_a_second_cloud_of_reads_at_its_own_gc_content_and_depth():
    lab = Simulator(3)
    known = isolates.second_species(lab, lab.genome(100_000, 0.35), lab.genome(100_000, 0.65), 1 / 6, 100)
    draw_reads(ax := new_axes(), infer_genome(sample_reads(known.files["reads.fq"])).read_cloud)
    gc, log_depth = darkest(ax)
    assert (gc, 10**log_depth) == pytest.approx((35, 72), rel=0.2)  # a row of cells is a fifth high
    (picture,) = ax.images
    left, right = picture.get_extent()[:2]
    colours = picture.get_array()
    colours[:, np.linspace(left, right, colours.shape[1]) < 50] = 0
    gc, log_depth = darkest(ax)
    assert (gc, 10**log_depth) == pytest.approx((65, 14.4), rel=0.2)


def test_sites_are_drawn_without_a_fit_but_not_without_depth():
    assert list(svgs(site_plots(made_up.sites(1), None))) == ["alleles", "gc"]
    empty = SiteSample(np.zeros(0, np.uint64))
    assert site_plots(empty, None) == {}


def test_joint_spectrum_has_the_first_sample_across_and_the_second_upward():
    comparison = made_up.comparison("ab", [0.99])
    comparison.joint_spectrum[:, 0] = comparison.joint_spectrum[0] = 0
    assert darkest(drawn(joint_plot(comparison))) == pytest.approx((30, 100), rel=0.05)


def test_heat_map_gives_each_pair_the_shade_that_its_legend_names():
    ax = drawn(heat_map(made_up.comparison("abc", [0.995, None, 0.5]).identities))
    keys = {patch.get_label(): patch.get_facecolor() for patch in ax.patches}
    cells = [tuple(ax.images[0].get_array()[place]) for place in [(0, 1), (0, 2), (1, 2)]]
    assert cells == [keys["from 99%"], keys["cannot tell"], keys["under 90%"]]


def test_copies_are_stacked_and_scaled_by_the_genome_rather_than_the_errors():
    ax = drawn(copies_plot(made_up.grade()))
    peak = made_up.GENOME_SIZE * made_up.poisson(30, [30])[0]
    for label, share in [("not in the assembly", 0.1), ("once", 0.95), ("twice", 1)]:
        x, y = corners(ax, label).T
        assert y[x > 10].max() == pytest.approx(share * peak, rel=1e-4)
    assert [-0.5, 9000] in corners(ax, "once").tolist()
    assert peak < ax.get_ylim()[1] < 1.2 * peak


def test_a_png_holds_the_whole_plot_with_a_white_edge():
    pixels = imread(io.BytesIO(image(spectrum_plot(*made_up.fitted(ploidy=6), log=True), "png")))
    assert pixels.shape[1] > 1200
    assert all((edge == 1).all() for edge in (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]))
    assert (pixels[-40:] < 0.5).any()  # the legend's last row


def test_a_pdf_holds_its_font_and_no_date():
    document = image(spectrum_plot(*made_up.fitted()), "pdf")
    assert document.startswith(b"%PDF")
    assert b"/FontFile2" in document
    assert b"Date" not in document
