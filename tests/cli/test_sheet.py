"""`kmerlight sheet`, on folders as sequencers and providers hand them over."""

import os
from pathlib import Path

import pytest

from kmerlight.plan.run import plan_run


def pair(pattern):
    return [pattern.format(mate) for mate in (1, 2)]


def lanes(name):
    return [f"{name}_L00{lane}_R{mate}_001.fastq.gz" for lane in (1, 2) for mate in (1, 2)]


def nanopore(folder, name):
    return [f"{folder}/FAX12345_pass_{name}_1a2b3c4d_5e6f7a8b_{piece}.fastq.gz" for piece in (0, 1, 2, 10)]


# The files of each sample. Those under None are left out, and named.
FOLDERS = {
    "bcl2fastq": {
        "E-coli_2": lanes("Project/E-coli_2_S2"),
        "E-coli_10": lanes("Project/E-coli_10_S10"),
        None: ["Project/E-coli_2_S2_L001_I1_001.fastq.gz", *lanes("Undetermined_S0")],
    },
    "no lanes": {"a": pair("a_S1_R{}_001.fastq.gz"), "b_R1": ["b_R1_S2_R1_001.fastq.gz"]},
    "BaseSpace": {"a": [f"a_L00{n}_ds.{n}f/a_S1_L00{n}_R1_001.fastq.gz" for n in (1, 2)]},
    "older Illumina": {"a": [f"Sample_a/a_ACGTAC_L001_R{m}_00{n}.fastq.gz" for m in (1, 2) for n in (1, 2)]},
    "plain mates": {
        "a": pair("a_R{}.fq.gz"),
        "b": pair("b.{}.fastq"),
        "c.clean": pair("c_{}.clean.fq.bz2"),
        "d": ["d_forward.FASTQ", "d_reverse.FASTQ"],
        "e": ["e_R1.fq"],
        "iso_1": pair("iso_1_{}.fq"),
        "iso_2": pair("iso_2_{}.fq"),
        "WT_R1": pair("WT_R1_{}.fq"),
        None: ["a_I1.fq.gz"],
    },
    "numbers that are no mates": {f"strain_{n}": [f"strain_{n}.fq"] for n in (1, 2, 3)},
    "the archive": {"SRR1": ["SRR1.fastq.gz", *pair("SRR1_{}.fastq.gz")], "SRR2": ["SRR2_1.fastq.gz"]},
    "a provider": {
        name: [
            *pair(f"01.RawData/{name}/{name}_FDSW220012345-1r_HJKLMDSX3_L1_{{}}.fq.gz"),
            *pair(f"01.RawData/{name}/{name}_FDSW220012345-1r_22FGHKLT3_L4_{{}}.fq.gz"),
        ]
        for name in ("oak", "oak_2")
    },
    "a folder for each": {
        "ash": pair("ash/reads_{}.fq"),
        "elm": [*pair("elm/fastq/lane1_R{}.fq"), *pair("elm/fastq/lane2_R{}.fq")],
        "fir": [*pair("fir/ERR5_{}.fq"), *pair("fir/ERR6_{}.fq")],
        "oak": pair("oak/trimmed_{}.fq"),
        "yew": pair("yew/trimmed_{}.fq"),
    },
    "two runs": {"a": [*pair("run1/a_S1_R{}_001.fq"), *pair("run2/a_S7_R{}_001.fq")]},
    "nanopore": {
        "barcode01": nanopore("fastq_pass/barcode01", "barcode01"),
        "my_alias": nanopore("fastq_pass/my_alias", "my_alias"),
        None: ["fastq_fail/barcode01/x.fq", "fastq_pass/unclassified/y.fq", "bam_pass/barcode01/z.bam"],
    },
    "one barcode in two runs": {
        f"{run}_barcode01": nanopore(f"{run}/fastq_pass/barcode01", "barcode01") for run in ("june", "may")
    },
    "PacBio": {"fly": ["fly.hifi_reads.bam"], None: ["fly.fail_reads.bam", "fly.hifi_reads.unassigned.bam"]},
    "the same reads twice": {"a": ["a.fq"], None: ["a.fq.gz", "a.bam", "reference.fa"]},
    "odd names": {"_#1": ["#1.fq"], "_=1+1": ["=1+1.fq"], 'zoé, "the" 2nd': pair('zoé, "the" 2nd_R{}.fq')},
}


@pytest.fixture(autouse=True)
def _in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(*names):
    for name in names:
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).write_text("@r\nACGT\n+\nIIII\n")


def planned(sheet):
    Path("my.tsv").write_text(sheet, encoding="utf-8")
    return {
        sample.name: sorted(os.path.relpath(file.path, "in") for file in sample.files.values())
        for sample in plan_run({"samples": "my.tsv"}).samples
    }


@pytest.mark.parametrize("samples", FOLDERS.values(), ids=FOLDERS)
def test_the_workflow_gets_each_sample_s_files_and_the_rest_are_named(cli, samples):
    make(*(name for names in samples.values() for name in names), "md5.txt", "._a_R1.fq.gz")
    outcome = cli("sheet", "in")
    assert planned(outcome.out) == {name: sorted(files) for name, files in samples.items() if name}
    assert all(f"in/{name}" in outcome.err for name in samples.get(None, []))
    assert ("left out" in outcome.err) == (None in samples)


def test_samples_come_in_the_order_of_their_numbers(cli):
    make("s10.fq", "s9.fq")
    assert list(planned(cli("sheet", "in").out)) == ["s9", "s10"]


def test_folders_may_be_the_samples_overlap_or_link_in_a_circle(cli):
    make(*pair("ash/R{}.fq"), *pair("elm/R{}.fq"))
    Path("in/ash/back").symlink_to("../ash")
    Path("in/elm/gone.fq").symlink_to("nowhere")
    outcome = cli("sheet", "in/ash", "in/elm/", "in")
    assert planned(outcome.out) == {"ash": pair("ash/R{}.fq"), "elm": pair("elm/R{}.fq")}
    assert "gone.fq: links that lead to no file" in outcome.err


def test_files_of_one_name_in_one_sample_may_be_copies(cli):
    make("raw/a_S1_R1_001.fq", "trimmed/a_S1_R1_001.fq")
    assert "a has files of one name in in/raw, in/trimmed" in cli("sheet", "in").err


@pytest.mark.parametrize(("folder", "words"), [("in", "no sample's reads"), ("nowhere", "is no folder")])
def test_no_reads_give_an_error_and_no_sheet(cli, folder, words):
    make("Undetermined_S0_R1_001.fq")
    outcome = cli("sheet", folder)
    assert (outcome.status, outcome.out, words in outcome.err) == (1, "", True)
