"""`kmerlight step`, as the workflow calls it."""

import contextlib
import csv
import dataclasses
import io
import json
import re
import shutil
import subprocess
import sys

import pytest

from kmerlight.cli.main import main
from kmerlight.histogram.writing import histogram_files
from kmerlight.kchoice.rule import pick_k, refine_ks
from kmerlight.outputs import write_files
from kmerlight.pipeline.audits import read_audits
from kmerlight.report.sample_page import sample_files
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


def report_sample(folder, *options):
    return step("sample", folder, "-o", folder, *options)


def run_step(monkeypatch, samples, output):
    lines = "".join(json.dumps([str(choice), str(first), {}]) + "\n" for choice, first in samples)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(lines.encode())))
    return step("run", "-o", output)


def test_refine_lists_the_second_pass(fits, tmp_path):
    folder, _, profiles = fits
    assert step("refine", folder, "-k", "41,21,31", "-o", tmp_path / "ks") == 0
    assert json.loads((tmp_path / "ks").read_text()) == refine_ks(profiles) != []


def test_sample_step_writes_from_files_what_choose_k_writes_from_memory(fits):
    folder, histograms, profiles = fits
    assert report_sample(folder, "--name=-a b", "-k", "41,21,31") == 0
    expected = sample_files("-a b", folder, histograms, profiles, pick_k(profiles), None, in_a_run=True)
    assert {path: path.read_text(encoding="utf-8") for path in expected} == expected


def test_audits_are_joined_with_one_entry_a_file(fits, tmp_path):
    audits = [
        made_up.audit(True, "a.fq", 21),
        made_up.audit(True, "b.fq", 21),
        made_up.audit(True, "a.fq", 31),
    ]
    paths = {tmp_path / f"{number}.json": json.dumps(audit) for number, audit in enumerate(audits)}
    write_files(paths)
    assert report_sample(fits[0], "--name=a", "-k", "21,31", *(f"--audit={path}" for path in paths)) == 0
    joined = json.loads((fits[0] / "audit.json").read_text())
    assert (joined["passed"], joined["k"], joined["engine"]) == (True, [21, 31], "numba")
    assert [(entry["path"], entry["passed"], entry["differences"]) for entry in joined["inputs"]] == [
        ("a.fq", True, []),
        ("b.fq", True, []),
    ]


def test_a_file_that_fails_one_audit_fails_the_joined_one(tmp_path):
    audits = (
        made_up.audit(True, "a.fq", 21),
        made_up.audit(True, "b.fq", 21),
        made_up.audit(False, "a.fq", 31),
    )
    paths = {tmp_path / f"{number}.json": json.dumps(audit) for number, audit in enumerate(audits)}
    write_files(paths)
    joined = read_audits(list(paths))
    assert (joined["passed"], joined["k"], joined["engine"]) == (False, [21, 31], "numba")
    assert [(entry["path"], entry["passed"], entry["differences"]) for entry in joined["inputs"]] == [
        ("a.fq", False, ["k = 31: 3 counters differ"]),
        ("b.fq", True, []),
    ]


def test_a_failed_audit_gives_no_results(fits, tmp_path, capsys):
    write_files({tmp_path / "audit.json": json.dumps(made_up.audit(False))})
    assert report_sample(fits[0], "--name=a", "-k", "21,31", "--audit", tmp_path / "audit.json") == 1
    assert "Do not trust its results" in capsys.readouterr().err
    assert not (fits[0] / "choice.json").exists()


def test_run_step_keeps_the_order_of_a_list_of_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["z", "@b", "Ærø 'c' "]
    for name in names:
        made_up.write_sample(tmp_path / name, name, ks=[21])
    assert run_step(monkeypatch, [(f"{name}/choice.json", name) for name in names], "out") == 0
    rows = (tmp_path / "out/summary.tsv").read_text(encoding="utf-8").splitlines()
    assert [row.split("\t")[0] for row in rows] == ["sample", "z", "'@b", "Ærø 'c' "]
    assert 'href="../%40b/report.html"' in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("content", [None, b"", b'{"sample": "a"', b"[]", b"{}", b"\xff\xfe\x00"])
def test_a_missing_or_damaged_result_is_named_and_nothing_is_written(tmp_path, capsys, monkeypatch, content):
    if content is not None:
        (tmp_path / "choice.json").write_bytes(content)
    assert run_step(monkeypatch, [(tmp_path / "choice.json", tmp_path)], tmp_path / "out") == 1
    assert str(tmp_path / "choice.json") in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_report_jobs_import_no_slow_library(fits, tmp_path):
    def imported(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "kmerlight", "step", *arguments]
        listed = json.dumps([f"{fits[0]}/choice.json", str(fits[0]), {}])
        log = subprocess.run(command, input=listed, capture_output=True, text=True, check=True).stderr
        return {line.split()[-1] for line in log.splitlines()} & {
            "numpy",
            "scipy",
            "numba",
            "pysam",
            "matplotlib",
        }

    folders = [fits[0], "-o", fits[0]]
    assert imported("sample", *folders, "--name=a", "-k", "21") == {"numpy", "matplotlib"}
    assert imported("refine", fits[0], "-k", "21", "-o", tmp_path / "ks") == set()
    assert imported("run", "-o", tmp_path) == set()


SMALL = ["--counters=16384", "--engine=numpy", "-t1"]
GENOME, STRANGER = random_bases(20_000, 1), random_bases(20_000, 2)
LANES = {"a1": GENOME, "a2": GENOME, "stray": STRANGER, "b": STRANGER, "twin": STRANGER}
SAMPLES = {"A": ["a1", "a2", "stray"], "B": ["b"], "C": ["twin"]}


def fit_batch(sample, k, *options):
    """The jobs `sketch` and `fit` for one k. A's first lane is read alone. Gives the folder of the fits."""
    takes_evidence = [] if options else ["--evidence"]
    groups = {lanes[0]: lanes for lanes in (SAMPLES[sample][:1], SAMPLES[sample][1:]) if lanes}
    for name, lanes in groups.items():
        outputs = [
            "-o",
            f"{name}/{k}",
            f"--audit={name}/{k}.json",
            *[f"--histograms={k}"] * (k == 31 and len(groups) == 1),
        ]
        assert (
            step("sketch", *(f"{lane}.fq" for lane in lanes), "-k", k, *outputs, *takes_evidence, *SMALL) == 0
        )
    assert step("fit", *(f"{name}/{k}" for name in groups), "-k", k, *options, "-o", f"{sample}{k}") == 0
    return f"{sample}{k}"


@pytest.fixture(scope="module")
def swapped(tmp_path_factory):
    """A whole run in which A has a lane of B, C is B again, and C has an assembly with 1 error in 1,000."""
    folder = tmp_path_factory.mktemp("swapped")
    with contextlib.chdir(folder), pytest.MonkeyPatch.context() as monkeypatch:
        for seed, (lane, genome) in enumerate(LANES.items()):
            write_fastq(folder / f"{lane}.fq", shotgun(genome, 25, seed, error_rate=0.002))
        contig = "".join("AC"[base == "A"] if i % 1000 == 500 else base for i, base in enumerate(STRANGER))
        (folder / "contigs.fa").write_text(f">contig\n{contig}\n")
        for sample in SAMPLES:
            first = fit_batch(sample, 21)
            fits, options = [first, fit_batch(sample, 31, f"--record={first}")], []
            if sample == "C":
                assert step("assess", "twin/21/k21.sketch", "--assembly=contigs.fa", "-o", "grade.json") == 0
                options = ["--grade=grade.json"]
            assert step("sample", *fits, "-k21,31", "--name", sample, "-o", sample, *options) == 0
        assert (
            run_step(monkeypatch, [(f"{sample}/choice.json", f"{sample}21") for sample in SAMPLES], ".") == 0
        )
    with open(folder / "summary.tsv", newline="") as table:
        return folder, {row["sample"]: row for row in csv.DictReader(table, delimiter="\t")}


def test_the_steps_give_what_choose_k_gives_in_one_pass(swapped, cli, monkeypatch):
    folder, _ = swapped
    monkeypatch.chdir(folder)
    cli("choose-k", "a1.fq", "a2.fq", "stray.fq", "-k21,31", "-o", "whole", *SMALL)
    homes = {"A21": ["k21.hist", "k21.profile.json"], "A31": ["k31.hist", "k31.profile.json"]}
    for home, names in (
        homes | {"A": ["sample.sites", "sample.reads", "library.json", "histograms.dat"]}
    ).items():
        for name in names:
            assert (folder / home / name).read_bytes() == (folder / "whole" / name).read_bytes(), name
    ours, theirs = (json.loads((folder / home / "choice.json").read_text()) for home in ("A", "whole"))
    assert ours | {"sample": None} == theirs | {"sample": None}


def test_a_stray_file_is_named_with_the_sample_that_it_fits(swapped):
    folder, rows = swapped
    assert [row["status"] for row in rows.values()] == ["unreliable", "ok", "ok"]
    assert ["files_differ" in row["findings"] for row in rows.values()] == [True, False, False]
    assert re.fullmatch(
        r"stray.fq comes from another species. .* “[BC]” better. Move it and run again.", rows["A"]["reason"]
    )
    assert (
        '<p class="lead">stray.fq comes from another species.</p>' in (folder / "A/report.html").read_text()
    )


def test_the_run_s_page_notes_the_same_individual(swapped):
    assert "B and C are the same strain" in (swapped[0] / "report.html").read_text()


def test_an_assembly_s_grade_reaches_the_page_and_the_summary(swapped):
    folder, rows = swapped
    assert (rows["B"]["qv"], float(rows["C"]["qv"])) == ("NA", pytest.approx(30, abs=0.6))
    assert float(rows["C"]["completeness"]) == pytest.approx(1 - 21 / 1000, abs=0.005)
    assert ['id="assembly"' in (folder / sample / "report.html").read_text() for sample in "BC"] == [
        False,
        True,
    ]


DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut after a line": lambda path: path.write_bytes(path.read_bytes()[:60].rpartition(b"\n")[0]),
    "one digit changed": lambda path: path.write_bytes(path.read_bytes().replace(b"1", b"2", 1)),
    "deleted": lambda path: path.unlink(),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
@pytest.mark.parametrize(
    ("folder", "arguments"),
    [
        ("b/21", ["fit", "copy", "-k21", "-o", "out"]),
        ("B21", ["sample", "copy", "-k21", "--name=B", "-o", "out"]),
    ],
)
def test_any_damaged_file_of_a_work_folder_is_refused_with_the_folder_to_delete(
    swapped, tmp_path, monkeypatch, capsys, folder, arguments, damage
):
    monkeypatch.chdir(tmp_path)
    names = [path.name for path in (swapped[0] / folder).iterdir()]
    assert len(names) >= 5
    for name in names:
        shutil.copytree(swapped[0] / folder, "copy", dirs_exist_ok=True)
        damage(tmp_path / "copy" / name)
        assert step(*arguments) == 1, name
        assert re.fullmatch(r"kmerlight: error: copy/.*`rm -r copy`.*\n", capsys.readouterr().err), name
    assert not (tmp_path / "out").exists()


def test_no_sketch_is_kept_if_the_audit_fails(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("kmerlight.sketch.table.CounterTable.retire", lambda self: None)
    reads = write_fastq(tmp_path / "a.fq", shotgun(random_bases(2000, 1), 3, 1))
    assert (
        step("sketch", reads, "-k21", "--engine=numpy", "-o", tmp_path / "a", "--audit", tmp_path / "b") == 1
    )
    assert "the numpy engine and the reference implementation differ" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [reads]
