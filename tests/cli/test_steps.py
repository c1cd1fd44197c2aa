"""`kmerlight step`, as the workflow calls it."""

import dataclasses
import json
import subprocess
import sys

import pytest

from kmerlight.cli.main import main
from kmerlight.histogram.writing import histogram_files
from kmerlight.kchoice.choice import choose_k
from kmerlight.kchoice.refinement import refine_ks
from kmerlight.outputs import write_files
from kmerlight.report.sample import sample_files
from tests.report import made_up
from tests.sequences import random_bases, shotgun, write_fastq

KS = (21, 31, 41)


@pytest.fixture
def fits(tmp_path):
    """A sample's folder, as `step fit` leaves it, and the results in it."""
    folder = tmp_path / "results/samples/-a b"
    histograms, profiles = zip(*map(made_up.fitted, KS), strict=True)
    for histogram, profile in zip(histograms, profiles, strict=True):
        profile_file = {folder / f"k{profile.k}.profile.json": json.dumps(dataclasses.asdict(profile))}
        write_files(histogram_files(histogram, folder) | profile_file)
    return folder, histograms, profiles


def step(*arguments):
    return main(["step", *map(str, arguments)])


def test_refine_lists_the_second_pass_one_k_a_line(fits, tmp_path):
    folder, _, profiles = fits
    assert step("refine", *sorted(folder.glob("*.profile.json"), reverse=True), "-o", tmp_path / "ks") == 0
    assert [int(line) for line in (tmp_path / "ks").read_text().splitlines()] == refine_ks(profiles) != []


def test_sample_step_writes_from_files_what_choose_k_writes_from_memory(fits):
    folder, histograms, profiles = fits
    assert step("sample", folder, "--name=-a b", "-k", "41,21,31") == 0
    expected = sample_files("-a b", folder, histograms, profiles, choose_k(profiles), None)
    assert {path: path.read_text(encoding="utf-8") for path in expected} == expected


def test_audits_are_joined_with_one_entry_a_file(fits, tmp_path):
    audits = [
        made_up.audit(True, "a.fq", 21),
        made_up.audit(True, "b.fq", 21),
        made_up.audit(False, "a.fq", 31),
    ]
    paths = {tmp_path / f"{number}.json": json.dumps(audit) for number, audit in enumerate(audits)}
    write_files(paths)
    assert step("sample", fits[0], "--name=a", "-k", "21,31", "--audit", *paths) == 0
    joined = json.loads((fits[0] / "audit.json").read_text())
    assert (joined["passed"], joined["k"], joined["engine"]) == (False, [21, 31], "numba")
    assert [(entry["path"], entry["passed"], entry["differences"]) for entry in joined["inputs"]] == [
        ("a.fq", False, ["k = 31: 3 counters differ"]),
        ("b.fq", True, []),
    ]


def test_run_step_keeps_the_order_of_a_list_of_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["z", "@b", "Ærø 'c' "]
    (tmp_path / "list").write_text("".join(f"{name}\n" for name in names), encoding="utf-8")
    for name in names:
        made_up.write_sample(tmp_path / name, name, ks=[21])
    assert step("run", "@list", "-o", "out") == 0
    rows = (tmp_path / "out/summary.tsv").read_text(encoding="utf-8").splitlines()
    assert [row.split("\t")[0] for row in rows] == ["sample", "z", "'@b", "Ærø 'c' "]
    assert 'href="../%40b/report.html"' in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("content", [None, b"", b'{"sample": "a"', b"[]", b"{}", b"\xff\xfe\x00"])
def test_a_missing_or_damaged_result_is_named_and_nothing_is_written(tmp_path, capsys, content):
    if content is not None:
        (tmp_path / "choice.json").write_bytes(content)
    assert step("run", tmp_path, "-o", tmp_path / "out") == 1
    assert str(tmp_path / "choice.json") in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_report_jobs_import_no_slow_library(fits, tmp_path):
    def imported(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "kmerlight", "step", *arguments]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        return {line.split()[-1] for line in log.splitlines()} & {
            "numpy",
            "scipy",
            "numba",
            "pysam",
            "matplotlib",
        }

    assert imported("sample", fits[0], "--name=a", "-k", "21") == {"numpy", "matplotlib"}
    assert imported("run", fits[0], "-o", tmp_path) == set()


def test_the_steps_give_each_file_its_evidence_and_the_sample_that_of_one_pass(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reads, small = shotgun(random_bases(5000, 1), 30, 1), ["--counters=4096", "--engine=numpy", "-k21", "-t1"]
    for name, part in (("a", reads[::3]), ("b", reads[1::3] + reads[2::3])):
        write_fastq(tmp_path / f"{name}.fq", part)
        assert (
            step("sketch", f"{name}.fq", "-o", name, f"--audit={name}.json", f"--extract={name}.x", *small)
            == 0
        )
        assert json.loads((tmp_path / f"{name}.json").read_text())["passed"]
    assert step("fit", "a/k21.sketch", "b/k21.sketch", "-o", "fits") == 0
    cli("choose-k", "a.fq", "b.fq", "-o", "whole", *small)
    names = {path.name for path in (tmp_path / "fits").iterdir()}
    assert names == {"k21.hist", "k21.json", "k21.profile.json", "sample.sites", "library.json"}
    for name in names:
        assert (tmp_path / "fits" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_no_sketch_is_kept_if_the_audit_fails(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("kmerlight.sketch.table.CounterTable.retire", lambda self: None)
    reads = write_fastq(tmp_path / "a.fq", shotgun(random_bases(2000, 1), 3, 1))
    assert (
        step("sketch", reads, "-k21", "--engine=numpy", "-o", tmp_path / "a", "--audit", tmp_path / "b") == 1
    )
    assert "the numpy engine and the reference differ" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [reads]
