"""histogram, sketch and merge, as a user runs them."""

import json
import os
import pty
import re
import subprocess
import sys
import termios

import pytest
from kmerlight_reference.exact import exact_histogram

from kmerlight.cli.main import COMMANDS, FRONT_ENDS
from kmerlight.pipeline.settings import parse_ks
from tests.sequences import ENGINES, random_bases, shotgun, write_fastq

READS = shotgun(random_bases(2000, 1), 6, 1, error_rate=0.002)
SMALL = ["--counters", 300]


@pytest.fixture(autouse=True)
def _reads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_fastq(tmp_path / "all.fq", READS)
    write_fastq(tmp_path / "a.fq", READS[:40])
    write_fastq(tmp_path / "b.fq", READS[40:])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_histogram_files_hold_the_exact_counts_within_their_errors(cli, tmp_path):
    assert cli("histogram", "all.fq", "-k", "21,31", "-o", "out").status == 0
    assert sorted(os.listdir("out")) == ["k21.hist", "k21.json", "k31.hist", "k31.json"]
    text, summary = (
        (tmp_path / "out/k21.hist").read_text(),
        json.loads((tmp_path / "out/k21.json").read_text()),
    )
    assert re.fullmatch(r"([1-9]\d* [1-9]\d*\n)+", text)
    truth = exact_histogram(READS, 21)
    assert dict(map(int, line.split()) for line in text.splitlines()) == pytest.approx(truth, abs=3)
    assert (summary["k"], summary["total_kmers"]) == (21, 80 * len(READS))
    assert abs(summary["distinct_kmers"] - sum(truth.values())) < 1 + 3 * summary["distinct_kmers_se"]
    assert len(summary["standard_errors"]) == text.count("\n")


def test_high_multiplicities_are_not_cut_off(cli, tmp_path):
    (tmp_path / "poly.fa").write_text(">a\n" + "A" * 200_020 + "\n")
    cli("histogram", "poly.fa", "-k", 21, "-o", "out")
    assert (tmp_path / "out/k21.hist").read_text() == "200000 1\n"


@pytest.mark.parametrize("engine", [*ENGINES, "reference"])
def test_every_route_from_reads_to_histogram_gives_the_same_bytes(cli, tmp_path, engine):
    cli("histogram", "all.fq", "-k", "21,40", "-o", "whole", "--engine", "numpy", "-t", 1, *SMALL)
    for part in "ab":
        assert cli("sketch", f"{part}.fq", "-k", "21,40", "-o", part, "--engine", engine, *SMALL).status == 0
    for k in (21, 40):
        assert cli("merge", f"a/k{k}.sketch", f"b/k{k}.sketch", "-o", f"k{k}.sketch").status == 0
    (tmp_path / "list.txt").write_text("a.fq\nb.fq\n")
    routes = {
        "files": ["b.fq", "a.fq", "-k", "21,40", "--engine", engine, "-t", 3, *SMALL],
        "listed": ["list.txt", "-k", "21,40", *SMALL],
        "merged": ["k21.sketch", "k40.sketch"],
        "parts": ["a/k21.sketch", "a/k40.sketch", "b/k40.sketch", "b/k21.sketch", "-k", "21,40"],
        "mixed": ["a/k21.sketch", "a/k40.sketch", "b.fq", "--engine", engine],
    }
    for name, arguments in routes.items():
        assert cli("histogram", *arguments, "-o", name).err == ""
        assert contents(tmp_path / name) == contents(tmp_path / "whole")


def test_merge_keeps_a_sketch_that_a_pattern_put_in_the_place_of_its_output(cli, tmp_path):
    for lane in ("a", "b", "all"):
        cli("sketch", f"{lane}.fq", "-k", 21, "-o", lane, *SMALL)
    first, second, whole = (tmp_path / lane / "k21.sketch" for lane in ("a", "b", "all"))
    before = first.read_bytes()

    # A script may merge again over its own result, and into one of the inputs.
    assert cli("merge", "-o", whole, first, second).err == ""
    assert cli("merge", "-o", whole, whole, second).err == ""
    assert os.listdir("all") == ["k21.sketch"]

    outcome = cli("merge", "-o", first, second)
    [kept] = tmp_path.glob("a/*.bak")
    assert (outcome.status, kept.read_bytes(), first.read_bytes()) == (0, before, second.read_bytes())
    assert f"kept as {kept}" in outcome.err


def test_ntcard_refuses_to_write_over_a_sketch(cli, tmp_path):
    for lane in "ab":
        cli("sketch", f"{lane}.fq", "-k", 21, "-o", lane, *SMALL)
    before = (tmp_path / "a/k21.sketch").read_bytes()
    outcome = cli("ntcard", "-k", 21, "-o", "a/k21.sketch", "b/k21.sketch")
    assert (outcome.status, (tmp_path / "a/k21.sketch").read_bytes()) == (2, before)


def test_a_k_longer_than_every_read_is_empty_says_why_and_stops_nothing(cli, tmp_path):
    outcome = cli("histogram", "all.fq", "-k", "21,101", "-o", "out", *SMALL)
    assert outcome.status == 0
    assert re.search("empty for k = 101.*100 bases", outcome.err)
    assert (tmp_path / "out/k101.hist").read_text() == ""
    assert (tmp_path / "out/k21.hist").read_text() != ""


@pytest.mark.parametrize("command", ["merge", "histogram"])
@pytest.mark.parametrize("other", [["-k", 22], ["--seed", 1], ["--counters", 301], ["--no-canonical"]])
def test_a_sketch_made_otherwise_is_refused_by_name(cli, command, other):
    cli("sketch", "a.fq", "-k", 21, "-o", "a", *SMALL)
    cli("sketch", "b.fq", "-k", 21, "-o", "b", *SMALL, *other)
    (name,) = os.listdir("b")
    outcome = cli(command, "a/k21.sketch", f"b/{name}", "-o", "out", *(["-k", 21] * (command == "histogram")))
    assert outcome.status == 1
    assert re.search(rf"b/{name}: made with {other[0].strip('-').removeprefix('no-')}", outcome.err)
    assert not os.path.exists("out")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["merge", "a/k21.sketch", "./a/k21.sketch"], "given twice"),
        (["merge", "a/k21.sketch", "a.fq"], "a.fq: not a Kmerlight sketch"),
        (["merge", "absent.sketch"], "absent.sketch: cannot be read"),
        (["histogram", "a/k21.sketch", "a/k21.sketch"], "given twice"),
        (["histogram", "a/k21.sketch", "-k", "21,31"], "no sketch was given for k = 31"),
        (["histogram", "a/k21.sketch", "--seed", 5], "made with seed 0, not 5"),
        (["histogram", "a.fq", "a.fq", "-k", 21, "--engine", "reference"], "given twice"),
        (["histogram", "absent.fq", "-k", 21], "absent.fq: no such file"),
        (["histogram", "absent.sketch"], "absent.sketch: no such file"),
    ],
)
def test_bad_input_gets_one_line_and_no_output(cli, arguments, message):
    cli("sketch", "a.fq", "-k", 21, "-o", "a", *SMALL)
    outcome = cli(*arguments, "-o", "out")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert message in outcome.err
    assert not os.path.exists("out")


def test_an_output_folder_that_cannot_be_made_is_refused_before_reading(cli):
    outcome = cli("histogram", "absent.fq", "-k", 21, "-o", "a.fq/out")
    assert outcome.status == 1
    assert "a.fq/out: cannot be written" in outcome.err


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        *(["-k", ks] for ks in ("0", "256", "21:11", "21:31:0", "21.5", "", "21,", "1:999999999", "²")),
        ["-k", 21, "-t", 0],
        ["-k", 21, "--counters", 2**28 + 1],
        ["-k", 21, "--accuracy", 2, 0.1, 10],
        ["-k", 21, "--accuracy", 0.1, 0.1, 10, "--instances", 3],
        ["-k", "1:255", "--counters", 2**28, "--instances", 99],
    ],
)
def test_bad_usage_is_exit_2(cli, arguments):
    outcome = cli("histogram", "all.fq", "-o", "out", *arguments)
    assert outcome.status == 2
    assert "error" in outcome.err


def test_k_lists_include_both_ends():
    assert parse_ks("21:61:20") == [21, 41, 61]
    assert parse_ks("31, 21,21,5:7") == [5, 6, 7, 21, 31]


def test_accuracy_sizes_the_sketch(cli, tmp_path):
    cli("histogram", "all.fq", "-k", 21, "-o", "out", "--accuracy", 0.5, 0.1, 10, "--estimator", "paper")
    settings = json.loads((tmp_path / "out/k21.json").read_text())["settings"]
    assert (settings["counters"], settings["instances"], settings["estimator"]) == (24 * 10 * 4, 7, "paper")


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "kmerlight", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return set(re.findall(r"\| +(\w+)$", log, re.MULTILINE))


@pytest.mark.parametrize("command", COMMANDS | FRONT_ENDS)
def test_help_imports_nothing_heavy(command):
    assert imported_by(command, "--help") & {"argparse", "numpy", "numba", "scipy"} == {"argparse"}


def test_jobs_that_read_no_reads_do_not_import_numba(cli):
    cli("sketch", "a.fq", "-k", 21, "-o", "a", *SMALL)
    cli("step", "sketch", "a.fq", "-k", 21, "-o", "group", "--audit", "audit.json", *SMALL)
    for command in (
        ["histogram", "a/k21.sketch"],
        ["merge", "a/k21.sketch"],
        ["step", "fit", "-k21", "group"],
    ):
        assert imported_by(*command, "-o", command[0]) & {"numpy", "numba"} == {"numpy"}


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "kmerlight", "histogram", "all.fq", "-k21", "-oout", "--engine=numpy"]
    subprocess.run(command, stderr=terminal, check=True)
    assert re.search(rb"all\.fq: .*B", os.read(screen, 10_000))
