"""What the workflow decides before any job starts, and how it fails."""

import os
import re
import shutil
import sys

import pytest

from kmerlight import snakefile
from tests.workflow.project import BIN, CHECKOUT, LIGHT

FAULTY_ENGINE = """
from kmerlight.cli.main import run
from kmerlight.sketch.table import CounterTable

CounterTable.retire = lambda self: None
run()
"""


@pytest.fixture
def one_sample(project):
    project.write_reads("a.fq", seed=1, coverage=1)
    project.write_sheet([("a", "a.fq")])
    return project


def replace_command(project, script):
    command = project / "bin/kmerlight"
    command.parent.mkdir()
    command.write_text(script)
    command.chmod(0o755)
    project.environment["PATH"] = f"{command.parent}{os.pathsep}{project.environment['PATH']}"


def test_the_command_prints_the_workflow_s_path(project):
    assert project.run(BIN / "kmerlight", "snakefile").said == f"{CHECKOUT / 'workflow/Snakefile'}\n"


def test_every_job_has_a_log_memory_disk_and_run_time(one_sample):
    plan = one_sample.workflow("k_per_job=4", options=["--dry-run"])
    assert plan.jobs == {
        "sketch": 3,
        "fit": 3,
        "publish": 1,
        "publish_k": 7,
        "refine": 1,
        "choose_k": 1,
        "summary": 1,
    }
    jobs = re.findall(r"^(?:local)?(?:rule|checkpoint) (?!all)\w+:\n((?: .*\n)+)", plan.said, re.MULTILINE)
    assert len(jobs) == sum(plan.jobs.values())
    for job in jobs:
        assert all(word in job for word in ("log: logs/", "mem_mb=", "disk_mb=", "runtime="))


def test_one_pass_leaves_out_the_second(one_sample):
    plan = one_sample.workflow("one_pass=true", options=["--dry-run"])
    assert plan.jobs == {"sketch": 1, "fit": 1, "publish": 1, "choose_k": 1, "summary": 1}


def test_a_pair_divides_the_cores_also_when_they_are_given_as_jobs(project):
    for name in ("r1.fq", "r2.fq"):
        with open(project / name, "wb") as file:
            file.truncate(10**10)
    project.write_sheet([("a", "r1.fq"), ("a", "r2.fq")])
    replace_command(project, "#!/bin/sh\nexit 1\n")  # a dry run would not take --jobs for cores
    plan = project.run(BIN / "snakemake", "-s", snakefile(), "-j6", "--config", "samples=my.tsv", check=False)
    assert re.findall(r"file=r[12].*\n +threads: (\d+)", plan.said) == ["3", "3"]


def test_a_list_of_files_is_planned_as_those_files_and_asks_for_little_disk(project):
    for name in ("r1.fq", "r2.fq"):
        with open(project / name, "wb") as file:
            file.truncate(10**10)
    (project / "lanes.txt").write_text("r1.fq\nr2.fq\n")
    project.write_sheet([("a", "lanes.txt")])
    plan = project.workflow(options=["--default-resources", "--dry-run"])
    assert [file for file, _ in plan.sketched] == ["r1.fq", "r2.fq"]
    assert re.findall(r"input: (r[12].fq)", plan.said)
    assert max(map(int, re.findall(r"disk_mb=(\d+)", plan.said))) < 300


def test_a_mistake_in_the_sheet_stops_the_run_before_any_job(one_sample):
    one_sample.write_sheet([("a", "a.fq"), ("b", "gone.fq")])
    outcome = one_sample.workflow(check=False)
    assert outcome.status == 1
    assert "my.tsv, row 3: there is no file gone.fq" in outcome.said
    assert "Traceback" not in outcome.said
    assert not (one_sample / "results").exists()


def test_the_shipped_config_is_not_used_outside_the_checkout(project):
    shutil.copytree(CHECKOUT / "config", project / "config")
    outcome = project.snakemake("-s", CHECKOUT / "Snakefile", check=False)
    assert "config key `samples` is not set" in outcome.said


def test_a_checkout_without_the_demo_s_samples_says_how_to_make_them(project):
    for name in ("config", "workflow"):
        shutil.copytree(CHECKOUT / name, project / name)
    outcome = project.snakemake(check=False)
    assert (outcome.status, outcome.jobs) == (1, {})
    assert "Run `make demo`" in outcome.said


def test_a_failed_audit_fails_the_run_and_leaves_no_histogram(one_sample):
    replace_command(one_sample, f"#!{sys.executable}\n{FAULTY_ENGINE}")
    outcome = one_sample.workflow(*LIGHT, "ks=21", options=["--keep-going"], check=False)
    assert (outcome.status, outcome.jobs) == (1, {"sketch": 1})
    assert "the reference implementation differ" in one_sample.summary()[0]["reason"]
    assert "the numpy engine and the reference implementation differ" in outcome.said
    assert not [*one_sample.folder.rglob("*.hist"), *one_sample.folder.rglob("*.sketch")]


def test_a_failed_run_ends_with_the_job_s_own_message(one_sample):
    (one_sample / "a.fq").write_text((one_sample / "a.fq").read_text()[:-150])
    outcome = one_sample.workflow(*LIGHT, "ks=21", check=False)
    assert outcome.status == 1
    assert any("kmerlight: error: a.fq" in line for line in outcome.said.splitlines()[-8:])


@pytest.mark.slow
def test_a_thousand_samples_are_planned(project):
    rows = [(f"s{i}", f"s{i}_{mate}.fq") for i in range(1000) for mate in (1, 2)]
    for _, name in rows:
        (project / name).touch()
    project.write_sheet(rows)
    jobs = project.snakemake("-s", snakefile(), "--dry-run", "--config", "samples=my.tsv").jobs
    assert jobs == {
        "sketch": 1000,
        "fit": 1000,
        "publish": 1000,
        "refine": 1000,
        "choose_k": 1000,
        "summary": 1,
    }
