import json
import os
import re
import threading

import pytest

from tests.sequences import random_bases, shotgun, write_fastq

GENOME_SIZE = 40_000
SMALL = ["--counters", 2**15]


@pytest.fixture(scope="module")
def reads(tmp_path_factory):
    path = tmp_path_factory.mktemp("choose") / "reads.fq"
    return write_fastq(path, shotgun(random_bases(GENOME_SIZE, 1), 40, 1, error_rate=0.003))


def ks_in(folder):
    return {int(path.stem[1:]) for path in folder.glob("k*.hist")}


def test_by_default_a_second_pass_refines_the_sweep(cli, reads, tmp_path):
    outcome = cli("choose-k", reads, "-o", tmp_path, *SMALL)
    best = int(re.fullmatch(r"best k: (\d+)", outcome.out.splitlines()[-1])[1])
    assert ks_in(tmp_path) > set(range(21, 122, 10))
    assert best % 2 == 1
    assert best in ks_in(tmp_path)
    assert (tmp_path / "best_k.txt").read_text().strip() == str(best)
    assert int(re.search(r"genome size: (\d+)", outcome.out)[1]) == pytest.approx(GENOME_SIZE, rel=0.03)


def test_one_pass_sweeps_alone(cli, reads, tmp_path):
    cli("choose-k", reads, "-o", tmp_path, "--one-pass", "--ploidy", 1, *SMALL)
    assert ks_in(tmp_path) == set(range(21, 122, 10))


def test_given_k_values_are_used_as_they_are_and_profile_agrees(cli, reads, tmp_path):
    cli("choose-k", reads, "-o", tmp_path, "-k", "21,31", "--diploid", *SMALL)
    assert ks_in(tmp_path) == {21, 31}
    alone = json.loads(cli("profile", tmp_path / "k21.hist", "-k", 21, "--ploidy", 2).out)
    assert alone["ploidy"] == 2
    assert alone == json.loads((tmp_path / "k21.profile.json").read_text())


def test_a_pipe_gets_one_pass_and_a_word_why(cli, reads, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[reads.read_bytes()], daemon=True).start()
    outcome = cli("choose-k", tmp_path / "pipe", "-o", tmp_path, "--ploidy", 1, *SMALL)
    assert (outcome.status, ks_in(tmp_path)) == (0, set(range(21, 122, 10)))
    assert "no second pass" in outcome.err


def test_reads_with_no_peak_get_histograms_and_no_k(cli, tmp_path):
    thin = write_fastq(tmp_path / "thin.fq", shotgun(random_bases(200_000, 2), 0.2, 2))
    outcome = cli("choose-k", thin, "-o", tmp_path, "-k", "21,31", *SMALL)
    assert (outcome.status, outcome.out.splitlines()[-1]) == (0, "best k: NA")
    assert ks_in(tmp_path) == {21, 31}
