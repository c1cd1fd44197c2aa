"""`kmerlight sheet`, on folders as sequencers and providers hand them over."""

import os
import random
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
        "fir": pair("fir/ERR5_{}.fq"),
        "oak": pair("oak/trimmed_{}.fq"),
        "yew": pair("yew/trimmed_{}.fq"),
    },
    "two runs": {"run1_a": pair("run1/a_S1_R{}_001.fq"), "run2_a": pair("run2/a_S1_R{}_001.fq")},
    "two projects": {"ProjA_1": lanes("ProjA/1_S1"), "ProjB_1": lanes("ProjB/1_S9")},
    "one name twice in a run": {"a_S1": lanes("a_S1"), "a_S2": lanes("a_S2")},
    "two stages": {f"{stage}_a": [f"{stage}/a_S1_R1_001.fq"] for stage in ("raw", "trimmed")},
    "six numbered samples": {f"sample_{n}": [f"sample_{n}.fq.gz"] for n in range(1, 7)},
    "replicates": {f"WT_R{n}": [f"WT_R{n}.fq"] for n in (1, 2, 3)},
    "a sample beside a pair": {"oak_1": pair("oak_{}.fq"), "oak_2": ["oak.fq"]},
    "MGI, single": {f"V350012345_{n}": [f"V350012345_L01_{n}.fq.gz"] for n in range(1, 6)},
    "MGI, two barcodes": {f"V350012345_{n}": [f"V350012345_L01_{n}.fq.gz"] for n in (1, 2)},
    "MGI, two flow cells": {
        **{
            f"{cell}_{n}": [
                f"{cell}/L0{lane}/{cell}_L0{lane}_{n}_{mate}.fq.gz" for lane in (1, 2) for mate in (1, 2)
            ]
            for cell in ("V350012345", "V350067890")
            for n in (1, 2)
        },
        None: pair("V350012345/L01/V350012345_L01_undecoded_{}.fq.gz"),
    },
    "accessions beside a subfolder": {
        **{f"SRR10{n}": pair(f"SRR10{n}_{{}}.fq") for n in (1, 2, 3)},
        **{f"ERR{n}": pair(f"more/ERR{n}_{{}}.fq") for n in (5, 6)},
    },
    "two Revio cells": {
        f"m84001_230101_12000{cell}_s1.bc200{n}": [
            f"1_A0{cell}/hifi_reads/m84001_230101_12000{cell}_s1.hifi_reads.bc200{n}.bam"
        ]
        for cell in (1, 2)
        for n in (1, 2)
    },
    "wells": {f"x_{row}{n}": [f"x_{row}{n}_R1.fq"] for row in "IKLM" for n in (1, 2)},
    "wells of single reads": {
        f"x_{well}": [f"x_{well}.fq"] for well in ("I1", "I2", "L01", "L02", "1P", "1A")
    },
    "names like lanes": {name: pair(name + "_R{}.fq") for name in ("L1", "L2", "L001", "L002")},
    "lines": {f"line_L{n:03}": pair(f"line_L{n:03}_R{{}}.fq") for n in (1, 2, 30)},
    "lanes": {"oak": [f"oak_{lane}_R1.fq" for lane in ("L001", "L002")], "elm": pair("lane{}/elm.fq")},
    "a sign at the end": {"Dox": ["Dox_R1.fq"], "Dox-": ["Dox-_R1.fq"]},
    "trimmed": {
        "a": ["a_1P.fq", "a_1U.fq", "a_2P.fq", "a_2U.fq"],
        "b_val": ["b_R1_val_1.fq", "b_R2_val_2.fq"],
    },
    "subreads": {
        "m64001_200101_120000": ["ccs/m64001_200101_120000.hifi_reads.bam"],
        "old": ["raw/old.subreads.bam"],
        None: ["raw/m64001_200101_120000.subreads.bam"],
    },
    "Dorado": {f"r1_barcode0{n}": [f"r1_barcode0{n}.bam"] for n in (1, 2)} | {None: ["r1_unclassified.bam"]},
    "formats to convert": {"a": ["a.fq"], None: ["b_S1_R1_001.fastq.ora", "SRR1.sra"]},
    "nanopore": {
        "barcode01": nanopore("fastq_pass/barcode01", "barcode01"),
        "my_alias": nanopore("fastq_pass/my_alias", "my_alias"),
        None: [
            *("fastq_fail/barcode01/x.fq", "fastq_pass/unclassified/y.fq", "bam_pass/barcode01/z.bam"),
            "FAX12345_fail_barcode01_1a2b3c4d_5e6f7a8b_0.fastq.gz",
        ],
    },
    "one barcode in two runs": {
        f"{run}_barcode01": nanopore(f"{run}/fastq_pass/barcode01", "barcode01") for run in ("june", "may")
    }
    | {None: [f"{run}/bam_pass/barcode01/reads_0.bam" for run in ("june", "may")]},
    "one run as FASTQ, and one as BAM": {
        "may_barcode01": ["may/fastq_pass/barcode01/a.fq"],
        "june_barcode01": ["june/bam_pass/barcode01/a.bam"],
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


@pytest.mark.filterwarnings("ignore:.*differ only in the punctuation")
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


def test_samples_of_one_name_and_samples_in_several_folders_are_named(cli):
    make("raw/a_S1_R1_001.fq", "trimmed/a_S1_R1_001.fq", *pair("lane{}/b.fq"), "c.fq")
    notes = cli("sheet", "in").err.splitlines()[:-1]
    assert len(notes) == 2
    assert "all are called a: raw_a, trimmed_a" in notes[0]
    assert "b joins the lanes in in/lane1, in/lane2" in notes[1]


@pytest.mark.parametrize(
    ("headers", "warned"),
    [(("r7/1", "r7/2"), False), (("M:1:7 1:N", "M:1:7 2:N"), False), (("5d1f-aa07", "90c3-41be"), True)],
)
def test_two_numbered_files_whose_reads_are_no_mates_get_a_warning(cli, headers, warned):
    Path("in").mkdir()
    for name, header in zip(pair("in/x_{}.fq"), headers, strict=True):
        Path(name).write_text(f"@{header}\nACGT\n+\nIIII\n")
    assert ("named like mates" in cli("sheet", "in").err) == warned


NAME_PARTS = [
    "x",
    "Dox",
    "Dox-",
    "#",
    "_#",
    "L1",
    "L2",
    "L01",
    "K1",
    "R1",
    "R2",
    "I1",
    "S1",
    "1",
    "2",
    "3",
    "é",
]
NAME_PARTS += ["e\u0301", "reads", "sample", "barcode01", "SRR1", "run1", "a b", "a ", "pass"]
LAYOUTS = [
    lambda name, number: lanes(f"{name}_S{number}"),
    lambda name, number: lanes(f"project{number}/{name}_S1"),
    lambda name, _: pair(name + "_R{}.fq.gz"),
    lambda name, _: pair(name + "_{}.fq.gz"),
    lambda name, _: [f"{name}_R1.fq"],
    lambda name, _: [f"{name}.hifi_reads.bam"],
    lambda name, _: pair(name + "/reads_{}.fq"),
    lambda name, _: pair(f"{name}/{name}_FDSW220012345-1r_HJKLMDSX3_L1_{{}}.fq.gz"),
    lambda name, number: nanopore(f"run{number % 2}/fastq_pass/{name}", name),
]


@pytest.mark.filterwarnings("ignore::kmerlight.KmerlightWarning")
@pytest.mark.parametrize("seed", range(90))
def test_distinct_sample_names_never_end_in_one_sample(cli, seed):
    draw, layout = random.Random(seed), LAYOUTS[seed % len(LAYOUTS)]
    names = {draw.choice("_-.").join(draw.choices(NAME_PARTS, k=draw.randint(1, 3))) for _ in range(40)}
    samples = [sorted(layout(name, number)) for number, name in enumerate(sorted(names), 1)]
    make(*(name for files in samples for name in files))
    assert sorted(planned(cli("sheet", "in").out).values()) == sorted(samples)


def test_barcodes_get_the_aliases_of_minknow_s_sample_sheet(cli):
    files = {n: nanopore(f"fastq_pass/barcode0{n}", f"barcode0{n}") for n in (1, 2, 3, 4)}
    make(*(name for names in files.values() for name in names))
    Path("in/sample_sheet_FAX12345_20240101_1200_1a2b3c4d.csv").write_text(
        "flow_cell_id,barcode,alias\r\nFAX12345,barcode01,oak\r\nFAY99999,barcode01,elm\r\n"
        "FAX12345,barcode02,twice\r\nFAX12345,barcode03,twice\r\n"
    )
    names = {"oak": 1, "barcode02": 2, "barcode03": 3, "barcode04": 4}
    assert planned(cli("sheet", "in/fastq_pass").out) == {name: sorted(files[n]) for name, n in names.items()}


def test_formats_that_cannot_be_read_come_with_their_cure(cli):
    make("a.fastq.ora", "SRR1.sra")
    outcome = cli("sheet", "in")
    assert (outcome.status, "`orad`" in outcome.err, "`fasterq-dump`" in outcome.err) == (1, True, True)


def test_a_link_to_itself_and_a_folder_that_cannot_be_read_get_a_note(cli, monkeypatch):
    make("a.fq", "locked/b.fq")
    for name in ("loop", "loop.fq"):
        Path("in", name).symlink_to(name)
    listdir = os.listdir

    def refusing(folder):  # permissions would not stop root
        if Path(folder).name == "locked":
            raise PermissionError(13, "Permission denied")
        return listdir(folder)

    monkeypatch.setattr(os, "listdir", refusing)
    outcome = cli("sheet", "in")
    assert planned(outcome.out) == {"a": ["a.fq"]}
    assert "in/locked: folders that cannot be read" in outcome.err
    assert "in/loop, in/loop.fq: links that lead to no file, or in a circle" in outcome.err


@pytest.mark.parametrize(("folder", "words"), [("in", "no sample's reads"), ("nowhere", "is no folder")])
def test_no_reads_give_an_error_and_no_sheet(cli, folder, words):
    make("Undetermined_S0_R1_001.fq")
    outcome = cli("sheet", folder)
    assert (outcome.status, outcome.out, words in outcome.err) == (1, "", True)
