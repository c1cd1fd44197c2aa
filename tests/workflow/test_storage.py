"""The workflow with a storage plugin, as on a cloud."""

import shutil

import pytest

from kmerlight import snakefile
from tests.workflow.project import BIN, LIGHT

pytestmark = pytest.mark.skipif(not shutil.which("rsync"), reason="the fs plugin needs rsync")

# A node starts in an empty folder, and gets the Snakefile and config files that Snakemake would send it.
NODE = """
basename "$1" >>submitted.txt
node=$(mktemp -d node.XXXXXX) && cp -r --parents Snakefile .snakemake/kmerlight "$node"
cd "$node" && sh "$1" >&2 && echo "$node"
"""
OWN_SNAKEFILE = """
import kmerlight

module km:
    snakefile: kmerlight.snakefile()
    config: config

use rule * from km
"""


def storage(project, *options):
    return ["--default-storage-provider=fs", f"--default-storage-prefix={project / 'bucket'}", *options]


def test_a_new_k_leaves_the_stored_ones_alone(project):
    project.write_reads("bucket/a.fq", seed=1, coverage=2)
    project.write_sheet([("a", "a.fq")])
    project.workflow(*LIGHT, "ks=21", options=storage(project))
    assert (project / "bucket/results/samples/a/k21.hist").exists() and not (project / "results").exists()
    plan = project.workflow(*LIGHT, "ks=21,25", options=storage(project, "--dry-run"))
    assert plan.sketched == [("a.fq", "25")]


@pytest.mark.slow
def test_both_passes_run_on_nodes_that_share_nothing_and_need_no_second_run(project):
    project.write_reads("bucket/reads/stored.fq", seed=1, coverage=4)
    project.write_reads("sheets/here.fq", seed=2, coverage=5)
    (project / "sheets/my.tsv").write_text("sample\treads\na\treads/stored.fq\na\there.fq\n")
    (project / "submit.sh").write_text(NODE)
    (project / "Snakefile").write_text(OWN_SNAKEFILE)
    project.environment["PATH"] = f"{BIN}:{project.environment['PATH']}"  # as a node's container would
    options = storage(project, "--shared-fs-usage=none", "--jobs=2", "--seconds-between-status-checks=1")
    options += ["--executor=cluster-generic", "--cluster-generic-submit-cmd=sh submit.sh"]
    options += ["--cluster-generic-status-cmd=echo success #"]
    options += ["--config", *LIGHT, "samples=sheets/my.tsv"]
    project.snakemake(*options)

    # The file that is not in storage was sketched where it lies.
    submitted = sorted(script.split(".")[1] for script in (project / "submitted.txt").read_text().split())
    assert submitted == ["fit", "fit", "sketch", "sketch"]
    folder = "bucket/results/samples/a"
    project.assert_agrees_with_choose_k("bucket/reads/stored.fq", "sheets/here.fq", folder=folder)
    assert project.snakemake(*options).jobs == {}


@pytest.mark.slow
def test_a_module_reads_what_its_parent_stores(project):
    project.write_reads("bucket/a.fq", seed=1, coverage=9)
    (project / "Snakefile").write_text(f"""
module km:
    snakefile: {str(snakefile())!r}
    config: {{"samples": {{"a": "copy.fq"}}, "engine": "numpy", "counters": 65536, "ploidy": 1}}
    prefix: "km"

use rule * from km as km_*

rule copy:
    input: "a.fq"
    output: "copy.fq"
    shell: "cp {{input}} {{output}}"
""")
    assert project.snakemake("km_all", *storage(project)).jobs["km_sketch"] == 2
    project.assert_agrees_with_choose_k("bucket/copy.fq", folder="bucket/km/results/samples/a")
    assert project.snakemake("km_all", *storage(project)).jobs == {}
