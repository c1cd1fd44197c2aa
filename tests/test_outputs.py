"""No command and no function replaces an input, or a file that holds reads."""

import bz2
import gzip
import shutil
from pathlib import Path

import pytest

import kmerlight
from kmerlight.outputs import write_files
from tests.sequences import random_bases, shotgun, write_fastq

SMALL = "--counters 4096 --engine numpy"
FASTQ = b"@r\nACGT\n+\nIIII\n"


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    for name in "ab":
        reads = write_fastq(folder / f"{name}.fq", shotgun(random_bases(3000, 1), 20, ord(name)))
        kmerlight.sketch_files(reads, [21], counters=4096)[21].save(folder / f"{name}.sketch")
    kmerlight.choose_k(reads, k=21, counters=4096, threads=1).write(folder / "out")
    (folder / "c.fq.gz").write_bytes(gzip.compress(FASTQ))
    (folder / "list.txt").write_text("a.fq\n")
    (folder / "link").symlink_to("a.sketch")
    for name in "d/k21.hist", "d/k21.sketch", "d/summary.txt", "d/s.dat", "d/s_k21.hist":
        (folder / "d").mkdir(exist_ok=True)
        (folder / name).write_bytes(FASTQ)
    (folder / "lists").mkdir()
    (folder / "lists/best_k.txt").write_text("../a.fq\n")
    return folder


@pytest.fixture
def folder(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "copy", symlinks=True))
    return Path()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "ntcard -k 21 -o c.fq.gz b.fq",
        "ntcard -k 21 -o list.txt @list.txt",
        "ntcard -k 21 -o link a.sketch",
        "ntcard -k 21 -p d/s a.fq",
        "profile out/k21.hist --report a.fq",
        "profile out/k21.hist --report out/k21.json",
        f"audit a.fq -k 21 --json b.fq {SMALL}",
        f"audit list.txt -k 21 --json list.txt {SMALL}",
        "merge a.sketch b.sketch -o a.fq",
        f"histogram a.fq -k 21 -o d {SMALL}",
        f"sketch a.fq -k 21 -o d {SMALL}",
        f"choose-k a.fq -k 21 -o d {SMALL}",
        f"choose-k lists/best_k.txt -k 21 -o lists {SMALL}",
        "genomescope -i out/k21.hist -o d -p 1",
        "kmergenie a.fq -k 21 -l 21 -o d/s --one-pass",
    ],
)
def test_a_command_refuses_and_changes_nothing(cli, folder, line):
    before, outcome = contents(folder), cli(*line.split())
    assert (outcome.status, "would overwrite" in outcome.err) == (2, True)
    assert contents(folder) == before


def test_the_functions_refuse_too(folder):
    with pytest.raises(kmerlight.KmerlightError, match=r"would overwrite a\.fq"):
        kmerlight.Sketch.load("a.sketch").save("a.fq")
    with pytest.raises(kmerlight.KmerlightError, match="would overwrite"):
        kmerlight.choose_k("a.fq", k=21, counters=4096, threads=1).write("d")


def test_sketches_may_be_merged_into_one_of_them(cli, folder):
    assert cli("merge", "a.sketch", "b.sketch", "-o", "a.sketch").status == 0
    assert (
        kmerlight.Sketch.load("a.sketch") == kmerlight.sketch_files(["a.fq", "b.fq"], [21], counters=4096)[21]
    )


@pytest.mark.parametrize(
    "content",
    [
        b"\n>contig\nACGT\n",
        b"\xef\xbb\xbf" + FASTQ,
        FASTQ.decode().encode("utf-16"),
        bz2.compress(FASTQ),
        gzip.compress(FASTQ)[:12],
        b"r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n",
        b"CRAM\x03\x00",
        b"NCBI.sra",
        b"\x8bPOD\r\n",
    ],
)
def test_reads_are_known_by_their_content_whatever_the_name(tmp_path, content):
    (tmp_path / "out.txt").write_bytes(content)
    with pytest.raises(kmerlight.KmerlightError, match="would overwrite"):
        write_files({tmp_path / "out.txt": "new"})


@pytest.mark.parametrize(
    "content", [b"", b"\n", b"1 20\n2 5\n", b"k\tf\tn\n", b"{}", b"<!doctype html>", b"\x89PNG\r\n"]
)
def test_earlier_results_are_replaced(tmp_path, content):
    (tmp_path / "out.fq").write_bytes(content)
    write_files({tmp_path / "out.fq": "new"})
    assert (tmp_path / "out.fq").read_text() == "new"
