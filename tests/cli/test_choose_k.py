import json
import os
import re
import threading

import pytest

from kmerlight.report.tables import summary_row
from tests.report.made_up import read_summary
from tests.sequences import random_bases, shotgun, write_fastq

GENOME_SIZE = 40_000
SMALL = ["--counters", 2**15]


@pytest.fixture(scope="module")
def reads(tmp_path_factory):
    path = tmp_path_factory.mktemp("choose") / "reads.fq"
    return write_fastq(path, shotgun(random_bases(GENOME_SIZE, 1), 40, 1, error_rate=0.003))


@pytest.fixture(scope="module")
def low_depth_reads(tmp_path_factory):
    """Their best k is shorter than any of the sweep."""
    path = tmp_path_factory.mktemp("choose") / "thin.fq"
    return write_fastq(path, shotgun(random_bases(GENOME_SIZE, 1), 8, 1, error_rate=0.003))


def ks_in(folder):
    return {int(path.stem[1:]) for path in folder.glob("k*.hist")}


def test_by_default_a_second_pass_refines_the_sweep_where_that_helps(cli, low_depth_reads, tmp_path):
    outcome = cli("choose-k", low_depth_reads, "-o", tmp_path, *SMALL)
    best = int(re.fullmatch(r"best k: (\d+)", outcome.out.splitlines()[-1])[1])
    assert ks_in(tmp_path) > set(range(21, 122, 10))
    assert best % 2 == 1
    assert best in ks_in(tmp_path)
    assert (tmp_path / "best_k.txt").read_text().strip() == str(best)
    assert int(re.search(r"genome size: (\d+)", outcome.out)[1]) == pytest.approx(GENOME_SIZE, rel=0.03)


@pytest.mark.parametrize(
    ("options", "at_21", "at_31"),
    [([], 2**20, 2**18), (["-k", "21:121:10"], 2**20, 2**20), (["--counters", 2**19], 2**19, 2**19)],
)
def test_only_the_default_sweep_has_light_sketches(cli, reads, tmp_path, options, at_21, at_31):
    cli("choose-k", reads, "-o", tmp_path, *options)
    assert ks_in(tmp_path) == set(range(21, 122, 10))
    for k, counters in (21, at_21), (31, at_31):
        cli("histogram", reads, "-k", k, "--counters", counters, "-o", tmp_path / "alone")
        assert (tmp_path / f"k{k}.hist").read_text() == (tmp_path / f"alone/k{k}.hist").read_text()
        assert json.loads((tmp_path / f"k{k}.json").read_text())["settings"]["counters"] == counters
    assert ("(262,144 at k = 31" in (tmp_path / "report.html").read_text()) == (at_21 != at_31)


def test_one_pass_sweeps_alone(cli, low_depth_reads, tmp_path):
    cli("choose-k", low_depth_reads, "-o", tmp_path, "--one-pass", "--ploidy", 1, *SMALL)
    assert ks_in(tmp_path) == set(range(21, 122, 10))


def test_given_k_values_are_used_as_they_are_and_profile_agrees(cli, reads, tmp_path):
    cli("choose-k", reads, "-o", tmp_path, "-k", "21,31", "--diploid", *SMALL)
    assert ks_in(tmp_path) == {21, 31}
    alone = json.loads(cli("profile", tmp_path / "k21.hist", "-k", 21, "--ploidy", 2).out)
    assert alone["ploidy"] == 2
    assert alone == json.loads((tmp_path / "k21.profile.json").read_text())


def test_a_pipe_gets_one_pass_and_a_word_why(cli, low_depth_reads, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    content = low_depth_reads.read_bytes()
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[content], daemon=True).start()
    outcome = cli("choose-k", tmp_path / "pipe", "-o", tmp_path, "--ploidy", 1, *SMALL)
    assert (outcome.status, ks_in(tmp_path)) == (0, set(range(21, 122, 10)))
    assert "no second pass" in outcome.err


def test_reads_with_no_peak_get_histograms_and_no_k(cli, tmp_path):
    thin = write_fastq(tmp_path / "thin.fq", shotgun(random_bases(200_000, 2), 0.2, 2))
    outcome = cli("choose-k", thin, "-o", tmp_path, "-k", "21,31", *SMALL)
    assert (outcome.status, outcome.out.splitlines()[-1]) == (0, "best k: NA")
    assert ks_in(tmp_path) == {21, 31}


def test_the_first_line_is_the_status_of_the_summary_where_only_the_size_is_in_doubt(cli, tmp_path):
    genome, deeper = random_bases(GENOME_SIZE, 1), random_bases(3000, 2)
    reads = write_fastq(tmp_path / "reads.fq", [*shotgun(genome, 40, 1), *shotgun(deeper, 140, 2)])
    outcome = cli("choose-k", reads, "-k", 21, "-o", tmp_path / "out")
    summary = read_summary(tmp_path / "out/choice.json")
    assert (summary.choice.status, summary_row(summary)["status"]) == ("ok", "unreliable")
    assert outcome.out.splitlines()[0] == "status: unreliable"
