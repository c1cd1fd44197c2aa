import gzip
import os

import pytest

from kmerlight.errors import KmerlightError
from kmerlight.reads.lists import expand_lists
from tests.reads.support import fasta, fastq, unaligned_sam


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A run's folder with two lanes, seen from another working directory that has a third."""
    for name in ("run/lane 1.fq", "run/lane2", "work/lane3.fq"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(fastq(["ACGT"]))
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "run"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_paths_resolve_from_the_list_or_the_working_directory(encoding, end, folder):
    lines = ["# lanes", "lane 1.fq ", "", f'"{folder}/lane2"', "lane3.fq"]
    (folder / "list").write_bytes(end.join(lines).encode(encoding))
    assert expand_lists(["-", folder / "list"]) == ["-", f"{folder}/lane 1.fq", f"{folder}/lane2", "lane3.fq"]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b">lane.fq\nACGT\n",
        fastq(["AC"]),
        unaligned_sam(["AC"]),
        gzip.compress(fasta(["AC"])),
        b"\x89KMERLIGHT\r\n\x1a\n",
        b"Not found",
        b"\0",
    ],
)
def test_other_files_are_left_alone(content, write):
    path = write(content)
    assert expand_lists([path]) == [str(path)]


def test_pipes_and_missing_files_are_left_alone(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    paths = [f"{tmp_path}/fifo", f"{tmp_path}/absent"]
    assert expand_lists(paths) == paths


@pytest.mark.parametrize(("text", "line"), [("lane2\n\nlane4.fq\n", 3), ("lane4.fastq.gz\nlane2\n", 1)])
def test_a_missing_entry_names_its_line(text, line, folder):
    (folder / "list").write_text(text)
    with pytest.raises(KmerlightError, match=f"list: line {line}: no file 'lane4"):
        expand_lists([folder / "list"])


def test_an_entry_that_names_two_files_is_refused(folder):
    (folder / "lane3.fq").write_bytes(fastq(["GG"]))
    (folder / "list").write_text("lane3.fq\n")
    with pytest.raises(KmerlightError, match=r"line 1: .*Give the full path"):
        expand_lists([folder / "list"])
