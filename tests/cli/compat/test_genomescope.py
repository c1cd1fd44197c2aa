"""`kmerlight genomescope`, called and read as nf-core's modules, Merfin and the VGP workflows do."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import nbinom, poisson

from benchmarks.public.folder import gathered

SIZE, COVERAGE, HETEROZYGOSITY, BIAS = 10_000_000, 25, 0.01, 0.5
PLOTS = [f"{kind}{scale}_plot.png" for kind in ("", "transformed_") for scale in ("linear", "log")]
X = np.arange(1, 301)


def parts(coverage=COVERAGE, heterozygosity=HETEROZYGOSITY):
    """Errors, heterozygous and homozygous k-mers, by GenomeScope's own model of a diploid."""
    same = (1 - heterozygosity) ** 21
    peaks = [nbinom.pmf(X, copies * coverage / BIAS, 1 / (1 + BIAS)) for copies in (1, 2)]
    return np.array(
        [30 * SIZE * poisson.pmf(X, 0.1), 2 * (1 - same) * SIZE * peaks[0], same * SIZE * peaks[1]]
    )


def write_histogram(counts, tail="317 1\n"):
    counts = np.random.default_rng(1).poisson(counts)
    rows = "".join(f"{i} {n:.0f}\n" for i, n in zip(X, counts, strict=True) if n >= 1)
    Path("reads.histo").write_text(rows + tail)


def row(path, label):
    (line,) = [line for line in Path(path).read_text().splitlines() if label.lower() in line.lower()]
    return [float(word) for word in re.findall(r"-?[\d.]+(?:e[+-]\d+)?", line.replace(",", ""))]


@pytest.fixture(autouse=True)
def _in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(cli, monkeypatch):
    """The command without its plots, which take most of its time."""
    monkeypatch.setattr("kmerlight.cli.compat.genomescope._plots", lambda *_: {"linear_plot.png": b""})
    return lambda *flags: cli("genomescope", "-i", "reads.histo", "-o", ".", *flags)


def test_every_consumer_reads_the_truth(cli):
    write_histogram(parts().sum(axis=0))
    flags = ["--kmer_length", 21, "--fitted_hist", "--testing", "--output", ".", "--name_prefix", "s1"]
    outcome = cli("genomescope", "--input", "reads.histo", *flags)
    assert (outcome.status, outcome.err) == (0, "")
    assert float(re.search(r"Model converged .* kcov:(\S+)", outcome.out)[1]) == pytest.approx(25, rel=0.01)
    images = {Path(f"s1_{name}").read_bytes() for name in PLOTS}
    assert [image[:4] for image in images] == [b"\x89PNG"] * 4

    estimate = int(re.search(r"len:(\d+)", outcome.out)[1])
    assert row("s1_summary.txt", "Haploid") == [estimate, estimate]
    low, high = row("s1_summary.txt", "size interval")
    assert 0.95 * SIZE < low <= SIZE <= high < 1.05 * SIZE
    assert row("s1_summary.txt", "Heterozygous (ab)") == pytest.approx([1, 1], rel=0.05)
    assert min(row("s1_summary.txt", "Model Fit")) > 95
    (kmercov,) = [
        line for line in Path("s1_model.txt").read_text().splitlines() if line.startswith("kmercov")
    ]
    assert float(kmercov.split(" ")[1]) == pytest.approx(COVERAGE, rel=0.01)

    # purge_dups gets 1.5 times the third column, which its workflow appends as the seventh.
    _, heterozygosity, coverage, bias, size, _ = map(
        float, Path("SIMULATED_testing.tsv").read_text().split("\t")
    )
    assert (coverage, size) == pytest.approx((COVERAGE, SIZE), rel=0.01)
    assert (heterozygosity, bias) == pytest.approx((HETEROZYGOSITY, BIAS), rel=0.1)

    table = np.loadtxt("lookup_table.txt", delimiter=",")
    truth = (parts() / parts().sum(axis=0))[:, :70]
    assert len(table) == pytest.approx(5 * COVERAGE, abs=2)
    assert np.count_nonzero(table[:70, 0] != truth.argmax(axis=0)) <= 1
    assert np.median(abs(table[:70, 1] - truth.max(axis=0))) < 0.01


def test_a_lambda_that_no_fit_is_near_is_not_passed_over_in_silence(run):
    write_histogram(parts().sum(axis=0))
    assert "no fit has a k-mer coverage near -l 900" in run("-l", 900).err


@pytest.mark.parametrize(("hint", "size"), [(COVERAGE, SIZE), (2 * COVERAGE, SIZE / 2)])
def test_lambda_says_whether_a_lone_peak_is_that_of_one_haplotype_or_of_both(run, hint, size):
    write_histogram(parts()[[0, 2]].sum(axis=0) / (1 - HETEROZYGOSITY) ** 21)
    outcome = run("-l", hint)
    assert float(re.search(r"kcov:(\S+)", outcome.out)[1]) == pytest.approx(hint, rel=0.03)
    assert float(re.search(r"len:(\S+)", outcome.out)[1]) == pytest.approx(size, rel=0.03)


def test_max_kmercov_changes_neither_the_size_nor_an_unknown_error_rate(run):
    write_histogram(parts().sum(axis=0) * (X > 1), "".join(f"{i} 100\n" for i in range(501, 1502)))
    assert run().out == run("-m", 400).out
    assert row("summary.txt", "Haploid")[1] == pytest.approx(1.2 * SIZE, rel=0.02)
    assert row("summary.txt", "Read Error Rate") == [-100, -100]


def test_max_kmercov_rules_out_a_deeper_peak(run):
    write_histogram(parts(coverage=8).sum(axis=0) + 0.3 * SIZE * poisson.pmf(X, 200))
    assert float(re.search(r"kcov:(\S+)", run().out)[1]) > 50
    assert float(re.search(r"kcov:(\S+)", run("-m", 100).out)[1]) == pytest.approx(8, rel=0.05)


@pytest.mark.parametrize("name", ["ara_F1", "bird", "seabass"])
def test_merfin_s_table_rises_to_four_copies_on_real_spectra(run, name):
    path = gathered(f"real/{name}.hist") or pytest.skip("needs the spectra of GenomeScope's repository")
    Path("reads.histo").symlink_to(path)
    coverage = float(re.search(r"kcov:(\S+)", run("--fitted_hist").out)[1])
    copies = np.loadtxt("lookup_table.txt", delimiter=",")[:, 0]
    assert [copies[round(n * coverage) - 1] for n in (1, 2, 4)] == [1, 2, 4]
    assert (np.diff(copies) >= 0).all()


@pytest.mark.parametrize("flag", ["-l", "-m"])
@pytest.mark.parametrize("value", ["abc", "0", "nan"])
def test_what_is_no_coverage_is_refused_in_plain_words(run, flag, value):
    outcome = run(flag, value)
    assert (outcome.status, f"must be a number above 0, not '{value}'" in outcome.err) == (2, True)


@pytest.mark.parametrize(("ploidy", "columns"), [(1, 5), (3, 7), (4, 9), (8, 26)])
def test_the_coverage_stands_in_the_column_that_it_has_for_that_ploidy(run, ploidy, columns):
    write_histogram(parts()[[0, 2]].sum(axis=0))
    run("-p", ploidy, "--testing")
    cells = Path("SIMULATED_testing.tsv").read_text().split("\t")
    assert (len(cells), float(cells[-4])) == (columns, pytest.approx(2 * COVERAGE / ploidy, rel=0.02))


def test_a_doubtful_fit_is_marked_in_the_files_and_explained(run):
    write_histogram(parts(coverage=2).sum(axis=0))
    outcome = run()
    status = re.search(r"the status is (unreliable|no_fit)\. \w", outcome.err)[1]
    for name in ("summary.txt", "model.txt", "progress.txt"):
        assert f"the status is {status}" in Path(name).read_text()


def test_no_fit_fails_to_converge_as_genomescope_does(cli):
    write_histogram(parts()[0])
    outcome = cli("genomescope", "-i", "reads.histo", "-o", ".", "--fitted_hist", "--testing")
    assert (outcome.status, outcome.out) == (0, "Failed to converge.\n")
    assert Path("model.txt").read_text().startswith("Failed to converge.")
    assert row("summary.txt", "Haploid") == [-1, -1]
    assert all(Path(name).exists() for name in PLOTS)
    assert not Path("lookup_table.txt").exists()


@pytest.mark.parametrize("flag", [["-t", 1], ["--num_rounds", 2], ["--json_report"], ["--trace_flag"]])
def test_a_flag_that_cannot_be_honoured_is_refused_by_name(run, flag):
    outcome = run(*flag)
    assert (outcome.status, f"cannot honour {flag[0]}" in outcome.err) == (2, True)
