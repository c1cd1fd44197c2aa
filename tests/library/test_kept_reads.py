"""The kept reads: a fair sample that merges in any order, and its file."""

import itertools
import shutil
from pathlib import Path

import numpy as np
import pytest

from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.reads import TRUSEQ, Simulator, codes, letters
from kmerlight.errors import KmerlightError
from kmerlight.evidence.evidence_files import evidence_files, load_evidence
from kmerlight.library import kept_reads
from kmerlight.library.kept_reads import KeptReads
from kmerlight.library.reads_file import load_reads
from kmerlight.outputs import write_files
from tests.sequences import random_bases

FORMAT_1 = Path(__file__).parent / "formats" / "1" / "sample.reads"  # never to be made again
JUNCTION = "CTGTCTCTTATACACATCTAGATGTGTATAAGAGACAG"
INSERTS = [random_bases(50 + n, n) for n in range(30)]


def texts(kept):
    return sorted(letters(np.frombuffer(read, np.uint8)) for read in kept.reads)


def test_reads_are_kept_without_their_adapters():
    assert texts(sample_reads([each + TRUSEQ[:40] for each in INSERTS]).reads) == sorted(INSERTS)


def test_files_merge_to_the_same_reads_in_any_order_and_each_keeps_its_share(monkeypatch):
    monkeypatch.setattr(kept_reads, "KEPT_BASES", 100_000)
    lab, files = Simulator(1), []
    for length, reads, share in (100, 3000, 1), (101, 600, 1), (102, 1500, 0.25):
        starts = np.arange(reads) * length
        files.append(KeptReads.of(lab.genome(reads * length), starts, starts + length, share))
    whole = KeptReads.merged(files)
    assert {KeptReads.merged([KeptReads.merged([a, b]), c]) for a, b, c in itertools.permutations(files)} == {
        whole
    }
    assert 99_800 < whole.lengths.sum() <= 100_000
    shares = np.bincount(whole.lengths)[100:] / len(whole.reads)
    assert shares == pytest.approx(np.array([3000, 600, 6000]) / 9600, abs=0.01)


def test_format_1_opens_and_holds_its_reads():
    assert texts(load_reads(FORMAT_1)) == sorted(INSERTS)


@pytest.mark.parametrize("length", [0, 20, 400, -1])
def test_a_cut_file_is_refused_by_its_name(length, tmp_path):
    (tmp_path / "sample.reads").write_bytes(FORMAT_1.read_bytes()[:length])
    with pytest.raises(KmerlightError, match=r"sample\.reads: the file of sampled reads is corrupt"):
        load_reads(tmp_path / "sample.reads")


@pytest.mark.parametrize(
    "spoil", [Path.unlink, lambda path: shutil.copy(FORMAT_1, path)], ids=["gone", "another's"]
)
def test_the_rest_of_the_evidence_serves_without_its_own_reads(spoil, tmp_path):
    evidence = sample_reads(INSERTS[:20])
    write_files(evidence_files(tmp_path, evidence))
    spoil(tmp_path / "sample.reads")
    assert (load_evidence(tmp_path).sites, load_evidence(tmp_path).reads) == (evidence.sites, None)


def test_a_mate_pair_junction_is_technical_and_the_genome_after_it_is_not():
    lab = Simulator(2)
    rows = lab.fragments([lab.genome(20_000)], 15)
    for row in rows[::4]:
        at = lab.rng.integers(25, 85)
        row[at : at + len(JUNCTION)] = codes(JUNCTION)
    library = sample_reads(rows).library
    assert library.adapters == ("Illumina Nextera mate-pair",)
    assert library.adapter_bases == pytest.approx(38 / 150 / 4, rel=0.02)
    assert library.technical_share(21) == pytest.approx(18 / 130 / 4, rel=0.02)
    assert library.junction_share(21) == pytest.approx(40 / 130 / 4, rel=0.02)
