"""The files of both samples: those of a release open for ever, and damaged ones are refused in words."""

import dataclasses
import hashlib
import json
import shutil
import struct
from pathlib import Path

import pytest
from kmerlight_reference import sites as reference

from benchmarks.simulation.counting import sample_reads
from kmerlight.errors import KmerlightError
from kmerlight.evidence.evidence_files import evidence_files, load_evidence
from kmerlight.outputs import write_files
from kmerlight.sites.audit import alleles_of
from kmerlight.sites.sites_file import encode_sites
from tests.sequences import random_bases

FORMAT_1 = Path(__file__).parents[1] / "sites" / "formats" / "1"  # never to be made again
CAPACITY = 100
TRUSEQ = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC"
READS = [random_bases(80, n) for n in range(80)] + [random_bases(46, 80 + n) + TRUSEQ for n in range(20)]


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FORMAT_1, tmp_path / "stored"))


def test_format_1_opens_and_holds_what_its_reads_do():
    evidence, twin = load_evidence(FORMAT_1), reference.Sites(CAPACITY)
    for read in READS:
        twin.add_read(read)
    assert (evidence.sites.level, alleles_of(evidence.sites)) == (twin.level, twin.counts)
    library = evidence.library
    assert (library.reads, library.bases, library.adapters) == (100, 8000, ("Illumina TruSeq",))
    assert library.technical_share(21) == pytest.approx(20 * 14 / (100 * 60))


def test_the_same_reads_still_give_format_1s_bytes_so_old_and_new_samples_merge():
    assert (
        encode_sites(sample_reads(READS, "numpy", CAPACITY).sites) == (FORMAT_1 / "sample.sites").read_bytes()
    )


@pytest.mark.parametrize("reads", [READS, ["ACGT"], []], ids=["reads", "no site", "no read"])
def test_evidence_comes_back_from_its_files(reads, tmp_path):
    evidence = sample_reads(reads, "numpy")
    write_files(evidence_files(tmp_path, evidence))
    assert load_evidence(tmp_path) == dataclasses.replace(evidence, extracts={})


@pytest.mark.parametrize("name", ["sample.sites", "library.json"])
def test_one_sample_without_the_other_is_no_evidence(name, folder):
    (folder / name).unlink()
    assert load_evidence(folder) is None


def resealed(data, at, new):
    content = data[:at] + new + data[at + len(new) : -32]
    return content + hashlib.sha256(content).digest()


SITE_DAMAGE = {
    "empty": (lambda data: b"", "does not start as one does"),
    "another file": (lambda data: b">contig\n" + b"ACGT" * 20, "does not start as one does"),
    "line ends changed": (lambda data: data.replace(b"\r\n", b"\n"), "does not start as one does"),
    "cut short": (lambda data: data[:-9], r"has \d+ bytes, not \d+"),
    "twice": (lambda data: data * 2, r"has \d+ bytes, not \d+"),
    "a flipped bit": (lambda data: data[:50] + bytes([data[50] ^ 1]) + data[51:], "checksum"),
    "a newer format": (lambda data: resealed(data, 14, struct.pack("<H", 2)), "format 2.*Upgrade"),
    "no such level": (lambda data: resealed(data, 16, struct.pack("<I", 41)), "impossible"),
    "out of order": (lambda data: resealed(data, 24, b"\xff" * 8), "impossible"),
    "a count of 0": (lambda data: resealed(data, 24, bytes(8)), "impossible"),
}


@pytest.mark.parametrize("damage", SITE_DAMAGE)
def test_a_damaged_sample_of_sites_is_named(damage, folder):
    change, message = SITE_DAMAGE[damage]
    path = folder / "sample.sites"
    path.write_bytes(change(path.read_bytes()))
    with pytest.raises(KmerlightError, match=f"sample.sites: .*{message}"):
        load_evidence(folder)


@pytest.mark.parametrize(
    "change",
    [
        {"reads": -1},
        {"bases": "many"},
        {"kmers": [1, 2]},
        {"adapter_reads": []},
        {"format": None},
        {"findings": [{"code": "new"}]},
    ],
    ids=str,
)
def test_a_library_profile_with_a_wrong_field_is_named(change, folder):
    path = folder / "library.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(KmerlightError, match=r"library.json: not the profile of a library.*run on the reads"):
        load_evidence(folder)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "not the profile"), (b"\xff\x00", "not the profile"), (b'{"format": 2}', "format 2.*Upgrade")],
)
def test_a_library_profile_that_cannot_be_read_is_named(content, message, folder):
    (folder / "library.json").write_bytes(content)
    with pytest.raises(KmerlightError, match=f"library.json: .*{message}"):
        load_evidence(folder)
