"""The demo as a new user meets it, and on a cluster."""

import csv
import sys

import pytest

from tests.workflow.project import CHECKOUT, Project


def assert_sizes_are_true_and_shown(project, said):
    with open(project / "resources/demo/truth.tsv", newline="") as table:
        truth = list(csv.DictReader(table, delimiter="\t"))
    last_lines, (*wells, blank) = [line.split() for line in said.splitlines()[-8:]], project.summary()
    for row, true in zip(wells, truth, strict=True):
        assert int(row["genome_size"]) == pytest.approx(int(true["genome_size"]), rel=0.02)
        qc = "fail" if row["sample"] == "tainted" else "pass"
        assert [
            true["sample"],
            qc,
            "ok",
            row["best_k"],
            row["genome_size"],
            true["genome_size"],
        ] in last_lines
    assert (blank["qc"], blank["likely_source"], wells[-1]["likely_source"]) == (
        "pass",
        "bacterium",
        "bacterium",
    )
    assert last_lines[-1] == ["Report:", str(project / "results/report.html")]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """A clone after `make demo`, and what that printed."""
    clone = Project(tmp_path_factory.mktemp("clone")).clone()
    return clone, clone.run("make", "--no-print-directory", "demo", f"PYTHON={sys.executable}").said


@pytest.mark.slow
def test_the_demo_prints_each_sample_s_best_k_and_true_size(demo):
    assert_sizes_are_true_and_shown(*demo)
    lines = [
        line for line in demo[1].splitlines() if line and not line.startswith(("WARNING", "[notice]"))
    ]  # pip's
    assert [line.split()[0] for line in lines[:3]] == ["Installing", "Simulating", "Running"]
    assert len(lines) < 17


@pytest.mark.slow
def test_after_the_demo_the_shipped_config_has_nothing_to_do(demo):
    clone, _ = demo
    assert "Nothing to be done" in clone.run(".venv/bin/snakemake", "--cores", "16").said
    assert clone.run("git", "status", "--short").said == ""


@pytest.mark.slow
def test_a_cluster_gives_the_demo_s_histograms(demo, project):
    clone, _ = demo
    (project / "resources").symlink_to(clone / "resources")
    (project / "my.tsv").write_text((CHECKOUT / "config/samples.tsv").read_text())
    assert set(project.on_cluster()) == {"fit", "sketch"}

    def histograms(run):
        return {
            path.relative_to(run.folder): path.read_text()
            for path in run.folder.glob("results/samples/*/*.hist")
        }

    assert len(histograms(clone)) >= 33
    assert histograms(project) == histograms(clone)
    assert project.summary() == clone.summary()
