"""One run on awkward names and paths, looked at from several sides."""

import json
import shutil
import zipfile

import pytest

from benchmarks.simulation import nanopore
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import Simulator
from kmerlight import choose_k, snakefile
from tests.workflow.project import BIN, GENOME, LIGHT, Project

AWKWARD = "-a 'b' \"c\" $(touch oops) é=1,2"
BRACED = "{sample}<b>"
ROWS = [
    (AWKWARD, 'my reads/it\'s "1".fq', "-{half} $1.fa"),
    (AWKWARD, "-{lane} $2.fq"),
    (BRACED, "few.fq", "-{half} $1.fa"),
]
CONFIG = (*LIGHT, "ks=21,31")


def write_awkward_samples(project):
    project.write_reads(ROWS[0][1], seed=1)
    project.write_reads(ROWS[1][1], seed=2)
    project.write_reads(ROWS[2][1], seed=3, coverage=0.2)
    (project / ROWS[0][2]).write_text(f">half\n{GENOME[:10_000]}\n")
    project.write_sheet(ROWS)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("a project"))
    write_awkward_samples(project)
    jobs = project.workflow(*CONFIG).jobs
    assert jobs == {"sketch": 2, "fit": 2, "publish": 2, "assess": 2, "choose_k": 2, "summary": 1}
    return project


def test_every_output_is_written_under_the_sample_s_own_name(finished):
    promised = {
        "k21.hist",
        "k21.json",
        "k31.hist",
        "histograms.dat",
        "best_k.txt",
        "report.html",
        "audit.json",
        "sample.sites",
        "sample.reads",
        "library.json",
    }
    for name in (AWKWARD, BRACED):
        assert promised <= {path.name for path in (finished / "results/samples" / name).iterdir()}
        assert json.loads((finished / "results/samples" / name / "choice.json").read_text())["sample"] == name
    assert (finished / "results/report.html").exists()
    assert not list(finished.folder.rglob("oops"))


def test_a_sample_s_lanes_give_the_histogram_of_one_pass(finished):
    merged = (finished / "results/samples" / AWKWARD / "k31.hist").read_text()
    assert merged == finished.histogram(31, ROWS[0][1], ROWS[1][1])


def test_a_sample_that_cannot_be_fitted_does_not_stop_the_others(finished):
    fitted, too_few = finished.summary()
    assert fitted["status"] == "ok"
    assert int(fitted["genome_size"]) == pytest.approx(20_000, rel=0.03)
    assert (too_few["status"], too_few["best_k"]) == ("no_fit", "NA")
    assert (finished / "results/samples" / BRACED / "best_k.txt").read_text() == "NA\n"


def test_the_summary_has_the_grade_of_an_assembly(finished):
    half, without = finished.summary()
    assert (float(half["completeness"]), without["completeness"]) == (pytest.approx(0.5, abs=0.01), "NA")


def test_each_input_is_audited(finished):
    audit = json.loads((finished / "results/samples" / AWKWARD / "audit.json").read_text())
    assert audit["passed"]
    assert sorted(entry["path"] for entry in audit["inputs"]) == sorted([ROWS[0][1], ROWS[1][1]])


def test_a_sample_too_thin_to_grade_its_assembly_gets_a_reason_and_the_run_goes_on(finished):
    thin = finished.summary()[1]
    assert (thin["qv"], "no_grade" in thin["findings"]) == ("NA", True)
    assert "far too few" in thin["warnings"]


def test_a_second_run_has_nothing_to_do(finished):
    assert "Nothing to be done" in finished.workflow(*CONFIG).said


def test_snakemake_s_own_report_holds_the_pages(finished):
    config = ["--config", "samples=my.tsv", *CONFIG]
    finished.run(BIN / "snakemake", "-s", snakefile(), "--report", "all.zip", *config)  # without --cores
    names = zipfile.ZipFile(finished / "all.zip").namelist()
    assert sum(name.endswith("report.html") and "/data/" in name for name in names) == 3
    assert any(name.endswith("summary.tsv") for name in names)


@pytest.mark.slow
def test_awkward_names_and_paths_survive_a_cluster(finished, project):
    write_awkward_samples(project)
    assert project.on_cluster(*CONFIG) == ["assess"] * 2 + ["fit"] * 2 + ["sketch"] * 2
    assert project.summary() == finished.summary()


@pytest.mark.slow
def test_a_change_to_a_file_that_snakemake_cannot_name_is_noticed(project):
    project.write_reads("{lane}.fq", seed=1)
    project.write_sheet([("a", "{lane}.fq")])
    project.workflow(*LIGHT, "ks=21")
    project.write_reads("{lane}.fq", seed=2)
    project.workflow(*LIGHT, "ks=21")
    assert (project / "results/samples/a/k21.hist").read_text() == project.histogram(21, "{lane}.fq")


@pytest.mark.slow
def test_a_lane_under_the_wrong_sample_is_sent_to_the_right_one(project):
    for seed, name in enumerate(["a1.fq", "a2.fq", "b1.fq", "b2.fq"]):
        project.write_reads(name, seed, genome=GENOME if name[0] == "a" else GENOME[::-1])
    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq"), ("a", "b1.fq"), ("b", "b2.fq")])
    assert "warning: a: b1.fq comes from another species" in project.workflow(*LIGHT).said
    a, b = project.summary()
    assert (a["status"], "files_differ" in a["findings"], b["status"]) == ("unreliable", True, "ok")
    assert "b1.fq fits the sample “b” better." in a["reason"]
    project.assert_agrees_with_choose_k("a1.fq", "a2.fq", "b1.fq")

    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq"), ("b", "b1.fq"), ("b", "b2.fq")])
    project.workflow(*LIGHT)
    assert [row["status"] for row in project.summary()] == ["ok", "ok"]


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="without sha256sum, Python makes the copies")
def test_a_sample_starts_python_three_times(project):
    project.write_reads("a.fq", seed=1, coverage=60)
    project.write_sheet([("a", "a.fq")])
    (project / "bin").mkdir()
    (project / "bin/kmerlight").write_text(
        f'#!/bin/sh\necho "$2" >>started.txt\nexec "{BIN}/kmerlight" "$@"\n'
    )
    (project / "bin/kmerlight").chmod(0o755)
    project.environment["PATH"] = f"{project / 'bin'}:{project.environment['PATH']}"
    assert {"refine", "publish"} <= project.workflow(*LIGHT).jobs.keys()
    assert (project / "started.txt").read_text().split() == ["sketch", "fit", "sample", "run"]
    project.assert_agrees_with_choose_k("a.fq")


@pytest.mark.slow
def test_noisy_long_reads_get_their_shorter_k_as_from_the_command(project):
    lab = Simulator(1)
    known = nanopore.long_read_genome(lab, lab.genome(60_000), 0.93, 40)
    reads = write_sequences(project / "reads.fa", known.files["reads.fa"])
    project.write_sheet([("a", "reads.fa")])
    project.run(BIN / "snakemake", "-s", snakefile(), "--cores=1", "--config", "samples=my.tsv")
    choice, alone = json.loads((project / "results/samples/a/choice.json").read_text()), choose_k(reads)
    assert (choice["profile"]["k"], choice["profile"]["genome_size"]) == (15, alone.profile.genome_size)
    assert choice["commands"] == alone.commands and choice["profile"]["read_n50"] == alone.profile.read_n50
