"""A change redoes what depends on it, and no more."""

import json
import shutil

import pytest

from tests.workflow.project import CHECKOUT, GENOME, LIGHT

LAST_RELEASE = "d5b2a59"


def start(project, *config, coverage=30):
    for seed, name in enumerate(["a1.fq", "a2.fq", "b.fq"]):
        project.write_reads(name, seed, coverage)
    project.write_sheet([("a", "a1.fq")])
    return project.workflow(*LIGHT, *config)


@pytest.mark.slow
def test_adding_a_k_a_lane_or_a_sample_redoes_only_what_depends_on_it(project):
    project.take_files_for_large()
    assert start(project, "ks=21,31").sketched == [("a1.fq", "21_31")]
    histograms = project.stamps("results/samples/a/k[23]1.*")

    new_k = project.workflow(*LIGHT, "ks=21,25,31")
    assert new_k.sketched == [("a1.fq", "25")]
    assert new_k.jobs == {"sketch": 1, "fit": 1, "publish_k": 1, "choose_k": 1, "summary": 1}
    assert project.stamps("results/samples/a/k[23]1.*") == histograms

    project.write_sheet([("b", "b.fq"), ("a", "a1.fq")])
    new_sample = project.workflow(*LIGHT, "ks=21,25,31", options=["--dry-run"])
    assert new_sample.sketched == [("b.fq", "21_25_31")]
    assert new_sample.jobs == {
        "sketch": 1,
        "fit": 1,
        "publish": 1,
        "publish_k": 1,
        "choose_k": 1,
        "summary": 1,
    }

    project.write_sheet([("a", "a2.fq"), ("a", "a1.fq")])
    assert project.workflow(*LIGHT, "ks=21,25,31").sketched == [("a2.fq", "21_31"), ("a2.fq", "25")]
    assert (project / "results/samples/a/k25.hist").read_text() == project.histogram(25, "a1.fq", "a2.fq")


def test_small_files_are_read_together_and_leave_no_sketch_and_one_sample_of_sites(project):
    for seed, name in enumerate(["a1.fq", "a2.fq"]):
        project.write_reads(name, seed)
    project.write_sheet([("a", "a2.fq"), ("a", "a1.fq")])
    config = [*LIGHT, "ks=21,31"]
    assert project.workflow(*config).sketched == [("a1.fq_and_1_more", "21_31")]
    assert (project / "results/samples/a/k31.hist").read_text() == project.histogram(31, "a1.fq", "a2.fq")
    assert not list(project.folder.glob("results/**/*.sketch"))
    assert len({path.stat().st_ino for path in project.folder.glob("results/**/sample.sites")}) == 1
    assert project.workflow(*config, options=["--dry-run"]).jobs == {}


@pytest.mark.slow
def test_a_small_sample_is_read_again_when_its_sketches_are_needed(project):
    start(project, "ks=21,31")
    config = [*LIGHT, "ks=21,31"]
    for change in ("ploidy=2", "estimator=paper", "seed=1"):
        assert project.workflow(*config, change, options=["--dry-run"]).sketched == [("a1.fq", "21_31")]
    assert project.workflow(*LIGHT, "ks=21,25,31", options=["--dry-run"]).sketched == [("a1.fq", "25")]
    shutil.rmtree(project / "results/samples")
    assert project.workflow(*config).sketched == []

    (project / "a.fa").write_text(f">a\n{GENOME}\n")
    project.write_sheet([("a", "a1.fq", "a.fa")])
    assert project.workflow(*config).sketched == [("a1.fq", "21_31")]
    assert float(project.summary()[0]["completeness"]) > 0.99
    assert project.workflow(*config).jobs == {}


@pytest.mark.slow
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("options", [[], ["--rerun-triggers", "mtime"]], ids=["all triggers", "dates"])
def test_a_folder_of_the_last_release_upgrades(project, large, options):
    release = project / "release"
    release.mkdir()
    if project.run(
        "git", "-C", CHECKOUT, "archive", "-o", release / "all.tar", LAST_RELEASE, check=False
    ).status:
        pytest.skip("this checkout lacks the history")
    project.run("tar", "-xf", release / "all.tar", "-C", release)
    for seed, name in enumerate(["a1.fq", "a2.fq", "a3.fq"]):
        project.write_reads(name, seed)
    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq")])
    project.environment["PYTHONPATH"] = str(release)
    project.snakemake("-s", release / "Snakefile", "--config", "samples=my.tsv", *LIGHT)
    assert "commands" not in json.loads((project / "results/samples/a/choice.json").read_text())

    del project.environment["PYTHONPATH"]
    if large:
        project.take_files_for_large()
    # By dates alone only the summary is made again, since that release wrote no passed.tsv.
    assert (project.workflow(*LIGHT, options=options).jobs == {"summary": 1}) == bool(options)
    assert (project / "results/passed.tsv").read_text().count("\na\t") == 2
    project.write_reads("a3.fq", seed=2)
    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq"), ("a", "a3.fq")])
    project.workflow(*LIGHT, options=options)
    assert (project / "results/samples/a/k31.hist").read_text() == project.histogram(
        31, "a1.fq", "a2.fq", "a3.fq"
    )
    assert project.summary()[0]["status"] == "ok"


@pytest.mark.slow
def test_other_changes_redo_what_they_must(project):
    project.take_files_for_large()
    start(project, "ks=21,31")
    config = [*LIGHT, "ks=21,31"]

    def planned(*changes):
        return project.workflow(*config, *changes, options=["--dry-run"]).jobs

    assert planned("k_per_job=1") == {}
    # The larger new batch takes over the job that publishes several k, which must not disturb the old.
    new_ks = {"sketch": 1, "fit": 1, "publish": 1, "choose_k": 1, "summary": 1}
    assert planned("ks=21,31,41,51,61") == new_ks
    assert planned("ks=21") == {"choose_k": 1, "summary": 1}
    for refit in ("ploidy=2", "estimator=paper"):
        assert planned(refit) == {"fit": 1, "publish": 1, "choose_k": 1, "summary": 1}
    assert planned("seed=1")["sketch"] == 1

    (project / "results/samples/a/k21.hist").unlink()
    assert project.workflow(*config).jobs == {"publish": 1, "choose_k": 1, "summary": 1}

    # Sketches may be deleted for their space. They come back when they are needed.
    for sketches in project.folder.glob("results/work/*/*/sketches"):
        shutil.rmtree(sketches)
    assert planned() == {}
    assert planned("seed=1")["sketch"] == 1
    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq")])
    assert project.workflow(*config).sketched == [("a1.fq", "21_31"), ("a2.fq", "21_31")]

    project.write_sheet([("a", "a2.fq")])
    assert project.workflow(*config).sketched == []
    assert (project / "results/samples/a/k21.hist").read_text() == project.histogram(21, "a2.fq")


@pytest.mark.slow
def test_both_passes_agree_with_choose_k_also_after_a_lane_is_added(project):
    first = start(project, coverage=9)
    assert first.jobs["sketch"] == 2
    project.assert_agrees_with_choose_k("a1.fq")
    assert project.workflow(*LIGHT).jobs == {}

    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq")])
    project.workflow(*LIGHT)
    project.assert_agrees_with_choose_k("a1.fq", "a2.fq")
    assert project.workflow(*LIGHT).jobs == {}

    project.write_sheet([("a", "a1.fq"), ("a", "a2.fq"), ("b", "b.fq")])
    before = project.stamps("results/samples/a/*")
    assert {file for file, _ in project.workflow(*LIGHT).sketched} == {"b.fq"}
    assert project.stamps("results/samples/a/*") == before


@pytest.mark.slow
def test_the_default_sweep_is_the_commands_and_a_listed_file_that_changes_is_read_again(project):
    for seed, name in enumerate(["a1.fq", "a2.fq"]):
        project.write_reads(name, seed)
    (project / "lanes.txt").write_text("a1.fq\na2.fq\n")
    project.write_sheet([("a", "lanes.txt")])
    project.take_files_for_large()
    assert project.workflow("engine=numpy").jobs["sketch"] == 2
    project.write_reads("a2.fq", seed=5)
    assert [file for file, _ in project.workflow("engine=numpy").sketched] == ["a2.fq"]
    project.assert_agrees_with_choose_k("lanes.txt", config=["engine=numpy"])


@pytest.mark.slow
def test_evidence_is_taken_once_and_serves_every_k(project):
    start(project, "ks=31")
    assert project.workflow(*LIGHT, "ks=21,31").sketched == [("a1.fq", "21")]
    assert [path.parts[-3] for path in project.folder.glob("results/work/a/*/fits/sample.sites")] == ["k31"]
    assert json.loads((project / "results/samples/a/k21.profile.json").read_text())["gc_content"]
    assert project.workflow(*LIGHT, "ks=21,31").jobs == {}

    # Without its batch, another must take it.
    assert project.workflow(*LIGHT, "ks=21").sketched == [("a1.fq", "21")]
    assert project.workflow(*LIGHT, "ks=21,31").sketched == []


@pytest.mark.slow
def test_results_that_have_no_evidence_can_be_kept_and_added_to(project):
    """As the first release left them."""
    start(project, "ks=21")
    for name in ("sample.sites", "extract.sites", "library.json", "record.json"):
        for path in list(project.folder.glob(f"results/**/{name}")):
            path.unlink()
    keep = ["--rerun-triggers", "mtime"]
    assert project.workflow(*LIGHT, "ks=21", options=keep).jobs == {}

    project.write_sheet([("a", "a1.fq"), ("b", "b.fq")])
    assert project.workflow(*LIGHT, "ks=21,31", options=keep).sketched == [("a1.fq", "31"), ("b.fq", "21_31")]
    assert [row["status"] for row in project.summary()] == ["ok", "ok"]
