"""`kmerlight profile`."""

import json

import pytest

from benchmarks.simulation.samples import Sample
from benchmarks.simulation.spectra import simulate


@pytest.fixture(scope="module")
def diploid(tmp_path_factory):
    histogram = simulate(Sample(size=100_000, ploidy=2, heterozygosity=0.01, coverage=25))[0]
    path = tmp_path_factory.mktemp("profile") / "diploid.histo"
    path.write_text("".join(f"{i} {histogram[i]:.0f}\n" for i in histogram.multiplicities))
    return path


def test_the_profile_is_printed_as_json_and_drawn_on_request(cli, diploid, tmp_path):
    outcome = cli("profile", diploid, "-k", 21, "--read-length", 150, "--report", tmp_path / "page.html")
    found = json.loads(outcome.out)
    assert (outcome.status, outcome.err, found["status"], found["ploidy"]) == (0, "", "ok", 2)
    assert found["genome_size"] == pytest.approx(100_000, rel=0.01)
    assert found["base_coverage"] == pytest.approx(25, rel=0.01)
    assert "diploid.histo" in (tmp_path / "page.html").read_text()


def test_no_fit_is_a_success_with_null_figures(cli, tmp_path):
    (tmp_path / "empty.hist").touch()
    outcome = cli("profile", tmp_path / "empty.hist", "-k", 21)
    found = json.loads(outcome.out)
    assert (outcome.status, found["status"], found["genome_size"]) == (0, "no_fit", None)


def test_a_cap_is_warned_of_on_stderr(cli, diploid, tmp_path):
    (tmp_path / "capped.hist").write_text(diploid.read_text() + "255 100\n")
    assert "warning: The histogram is capped" in cli("profile", tmp_path / "capped.hist", "-k", 21).err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "give it with -k"),
        (["-k", 0], "1 to 255"),
        (["-k", 21, "--ploidy", 9], "invalid choice"),
        (["-k", 21, "--read-length", 20], "at least k"),
        (["-k", 21, "--read-length", "nan"], "at least k"),
    ],
)
def test_bad_usage_exits_with_2(cli, diploid, options, words):
    outcome = cli("profile", diploid, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_the_report_may_not_overwrite_the_histogram(cli, diploid):
    before = diploid.read_bytes()
    assert cli("profile", diploid, "-k", 21, "--report", diploid).status == 2
    assert diploid.read_bytes() == before


def test_a_broken_histogram_exits_with_1_and_writes_nothing(cli, tmp_path):
    (tmp_path / "cut.hist").write_text("1 100\n2")
    outcome = cli("profile", tmp_path / "cut.hist", "-k", 21, "--report", tmp_path / "page.html")
    assert (outcome.status, outcome.out, (tmp_path / "page.html").exists()) == (1, "", False)
    assert "cut.hist: line 2" in outcome.err
