"""Files that are replaced, cut or damaged, between runs."""

import gzip
import os
import re
import shutil

import pytest

from tests.workflow.project import GENOME, LIGHT, Project

CONFIG = (*LIGHT, "ks=21")


@pytest.mark.slow
def test_an_older_file_moved_into_place_is_read_but_a_copied_project_is_not(project, tmp_path_factory):
    for seed, name in enumerate(["right.fq", "x.fq"]):
        project.write_reads(name, seed)
    project.write_sheet([("a", "x.fq")])
    project.workflow(*CONFIG)
    copy = Project(shutil.copytree(project.folder, tmp_path_factory.mktemp("elsewhere") / "copy"))
    assert copy.workflow(*CONFIG, options=["--dry-run"]).jobs == {}

    assert (project / "right.fq").stat().st_size == (project / "x.fq").stat().st_size
    os.replace(project / "right.fq", project / "x.fq")
    project.workflow(*CONFIG)
    assert (project / "results/samples/a/k21.hist").read_text() == project.histogram(21, "x.fq")


def test_a_cut_file_costs_only_its_own_row_and_a_rerun_finishes_it(project):
    for seed, name in enumerate(["a.fq", "b.fq", "c.fq"]):
        project.write_reads(name, seed)
    whole = {
        "b.fq.gz": gzip.compress((project / "b.fq").read_bytes()),
        "c.fa.gz": gzip.compress(f">c\n{GENOME}\n".encode()),
    }
    for name, content in whole.items():
        (project / name).write_bytes(content[: len(content) // 2])
    project.write_sheet([("b", "b.fq.gz"), ("a", "a.fq"), ("c", "c.fq", "c.fa.gz")])

    assert project.workflow(*CONFIG, options=["--keep-going"], check=False).status == 1
    b, a, c = project.summary()
    assert [(row["status"], row["findings"]) for row in (a, b, c)] == [
        ("ok", "NA"),
        *[("no_fit", "failed")] * 2,
    ]
    assert re.match(r"b\.fq\.gz: .*truncated", b["reason"]) and re.match(
        r"c\.fa\.gz: .*truncated", c["reason"]
    )
    page = (project / "results/report.html").read_text()
    assert "b.fq.gz: " in page and "samples/a/report.html" in page and "samples/b/" not in page

    for name, content in whole.items():
        (project / name).write_bytes(content)
    assert [file for file, _ in project.workflow(*CONFIG).sketched] == ["b.fq.gz"]
    assert [row["status"] for row in project.summary()] == ["ok"] * 3


@pytest.mark.slow
@pytest.mark.parametrize("as_module", [False, True])
def test_a_failed_sample_shows_no_earlier_result_and_leaves_the_table_with_its_row(project, as_module):
    (project / "Snakefile").write_text(
        "import kmerlight\nmodule km:\n    snakefile: kmerlight.snakefile()\n    config: config\n"
        "use rule * from km\n"
    )

    def run():
        if as_module:
            return project.snakemake("all", "-k", "--config", "samples=my.tsv", *CONFIG, check=False).status
        return project.workflow(*CONFIG, options=["-k"], check=False).status

    for seed, name in enumerate(["a.fq", "b.fq"]):
        project.write_reads(name, seed)
    project.write_sheet([("a", "a.fq"), ("b", "b.fq")])
    assert run() == 0
    (project / "b.fq").write_text((project / "b.fq").read_text()[:-150])
    assert (run(), [row["genome_size"] == "NA" for row in project.summary()]) == (1, [False, True])
    project.write_sheet([("a", "a.fq")])
    assert (run(), [row["sample"] for row in project.summary()]) == (0, ["a"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["k21.sketch", "k31.sketch", "k21.hist", "k31.hist", "k21.profile.json"])
def test_the_cure_for_a_damaged_work_file_works(project, name):
    config = (*LIGHT, "ks=21,31")
    project.take_files_for_large()
    project.write_reads("a.fq", seed=1)
    project.write_sheet([("a", "a.fq")])
    project.workflow(*config)
    expected = project.summary()
    [path] = project.folder.glob(f"results/work/**/{name}")
    path.write_bytes(b"" if "sketch" in name else b"".join(path.read_bytes().splitlines(True)[:3])[:200])
    shutil.rmtree(project / "results/samples")

    outcome = project.workflow(*config, options=["--forcerun", "fit"] * ("sketch" in name), check=False)
    [cure] = set(re.findall(rf"{name}: this file is damaged.*`(rm -r .*)`", outcome.said))
    assert (outcome.status, "Traceback" in outcome.said) == (1, False)
    assert not (project / "results/samples/a/k21.hist").exists()
    project.run("sh", "-c", cure)
    project.workflow(*config)
    assert project.summary() == expected
