"""The workflow inside a larger one."""

import json
import re
import shutil

import pytest

from tests.workflow.project import CHECKOUT, GENOME

PARENT = """
import kmerlight

INSTALLED = kmerlight.snakefile()
LIGHT = {"engine": "numpy", "counters": 65536, "ploidy": 1}

rule all:
    input: "assembly/a.txt", "other/results/summary.tsv"

module kmerlight:
    snakefile: INSTALLED
    config: {"samples": {"a": "trimmed/a.fq"}, "adapters": "the parent's own key", **LIGHT}
    pathvars: results="kmers", logs="kmers/logs"

use rule * from kmerlight as kmerlight_*

use rule choose_k from kmerlight as kmerlight_choose_k with:
    log: "kmers/changed/{sample}.log"

module checkout:
    snakefile: config["checkout"]
    config: {"samples": "my.tsv", "k": 25, "seed": 9, **LIGHT}
    prefix: "other"

use rule * from checkout as checkout_*

rule trim:
    input: "{sample}.fq"
    output: temp("trimmed/{sample}.fq")
    shell: "cut -c 1-90 {input} > {output}"

rule assemble:
    input: rules.kmerlight_choose_k.output.best_k
    output: "assembly/{sample}.txt"
    shell: "echo k=$(cat {input}) > {output}"
"""


@pytest.fixture
def parent(project):
    project.write_reads("a.fq", seed=1, coverage=12)
    project.write_sheet([("raw", "a.fq")])
    return project


@pytest.mark.slow
def test_a_list_that_a_rule_makes_is_waited_for_and_then_needs_no_second_run(parent):
    (parent / "Snakefile").write_text(
        "import kmerlight\nmodule km:\n    snakefile: kmerlight.snakefile()\n"
        '    config: {"samples": {"a": "list.txt"}, '
        '"k": 21, "engine": "numpy"}\nuse rule * from km\n'
        'rule listing:\n    output: "list.txt"\n    shell: "echo a.fq > {output}"\n'
    )
    assert parent.snakemake("all").jobs["listing"] == 1
    assert parent.snakemake("all", "--dry-run").jobs == {}


def test_a_parent_imports_the_workflow_twice_and_uses_the_best_k_of_reads_that_it_makes(parent):
    (parent / "Snakefile").write_text(PARENT)
    config = ["--config", f"checkout={CHECKOUT / 'Snakefile'}"]
    jobs = parent.snakemake(*config).jobs

    # The temporary reads outlast the second pass, and are made only once.
    assert (jobs["trim"], jobs["kmerlight_sketch"], jobs["checkout_sketch"]) == (1, 2, 1)
    assert not (parent / "trimmed/a.fq").exists()
    best_k = int((parent / "kmers/samples/a/best_k.txt").read_text())
    assert (parent / "assembly/a.txt").read_text() == f"k={best_k}\n"

    trimmed = json.loads((parent / "kmers/samples/a/k21.json").read_text())
    raw = json.loads((parent / "other/results/samples/raw/k25.json").read_text())
    assert (trimmed["total_kmers"], trimmed["settings"]["seed"]) == (2400 * (90 - 20), 0)
    assert (raw["total_kmers"], raw["settings"]["seed"]) == (2400 * (100 - 24), 9)
    assert (parent / "kmers/logs/refine/a.log").exists() and (parent / "kmers/changed/a.log").exists()
    assert not (parent / "results").exists() and not (parent / "logs").exists()
    assert parent.snakemake(*config).jobs == {}


RULES = ["sketch", "fit", "publish", "publish_k", "refine", "assess", "choose_k", "summary", "all"]


@pytest.mark.slow
@pytest.mark.parametrize("changed", [RULES, ["choose_k"], ["publish_k"], ["refine"]], ids=" ".join)
def test_every_rule_can_be_changed(parent, changed):
    lines = [
        "module km:",
        f"    snakefile: {str(CHECKOUT / 'Snakefile')!r}",
        "    config: {'samples': 'my.tsv', 'engine': 'numpy', 'counters': 65536, 'ploidy': 1}",
        "    prefix: 'km'",
        "use rule * from km as km_*",
        *(f"use rule {rule} from km as km_{rule} with:\n    resources: changed=1" for rule in changed),
    ]
    (parent / "Snakefile").write_text("\n".join(lines) + "\n")
    (parent / "a.fa").write_text(f">a\n{GENOME}\n")
    parent.write_reads("a.fq", seed=1, coverage=9)  # so thin that the best k lies in a second pass
    parent.write_sheet([("a", "a.fq", "a.fa")])
    outcome = parent.snakemake("km_all")
    assert outcome.jobs["km_sketch"] == 2
    jobs = re.findall(r"^(?:local)?(?:rule|checkpoint) km_(\w+):\n((?: .*\n)+)", outcome.said, re.MULTILINE)
    assert {rule for rule, job in jobs if "changed=1" in job} == set(changed)
    parent.assert_agrees_with_choose_k("a.fq", folder="km/results/samples/a")
    assert parent.snakemake("km_all").jobs == {}


def test_reads_that_no_rule_makes_are_refused_with_their_entry(parent):
    (parent / "Snakefile").write_text(PARENT.replace('"trimmed/a.fq"', '"trimed/a.fq"'))
    outcome = parent.snakemake("--config", f"checkout={CHECKOUT / 'Snakefile'}", check=False)
    assert (outcome.status, outcome.jobs) == (1, {})
    assert "sample 'a': there is no file trimed/a.fq" in outcome.said


@pytest.mark.slow
@pytest.mark.skipif(not all(map(shutil.which, ["seqkit", "minia"])), reason="needs seqkit and minia")
def test_the_example_trims_chooses_k_and_assembles_only_what_passes(parent):
    example = CHECKOUT / "workflow/examples/assembly"
    for mate in (1, 2):
        parent.write_reads(f"resources/demo/bacterium_{mate}.fastq.gz", seed=mate, coverage=25)
    parent.write_reads("resources/demo/tainted.fastq.gz", seed=3, coverage=15)
    parent.snakemake("-s", example / "Snakefile", "--configfile", example / "config.yaml")

    contigs = (parent / "results/assembly/bacterium.contigs.fa").read_text().splitlines()[1::2]
    # The genome is a circle, which Minia may follow past its start.
    kmers = {contig[i : i + 21] for contig in contigs for i in range(len(contig) - 20)}
    assert len(kmers) == pytest.approx(20_000, rel=0.05)
    assert max(map(len, contigs)) > 5_000
    grade = json.loads((parent / "results/assembly/bacterium.json").read_text())
    assert grade["completeness"] > 0.97 and grade["qv"] > 40
    assert [row["qc"] for row in parent.summary("results/kmers/trimmed")] == ["pass", "fail"]
    assert not list((parent / "results/assembly").glob("tainted*"))
