"""`kmerlight kmergenie`, called and read as nf-core's module does."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.sequences import random_bases, shotgun, write_fastq

GENOME_SIZE = 30_000


@pytest.fixture(autouse=True)
def _in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_reads(coverage):
    reads = shotgun(random_bases(GENOME_SIZE, 1), coverage, 1, error_rate=0.003)
    write_fastq(Path("r1.fq"), reads[::2])
    write_fastq(Path("r2.fq"), reads[1::2])
    Path("reads.txt").write_text("r1.fq\nr2.fq\n")


def ks_written(prefix):
    return sorted(
        int(re.search(r"-k(\d+)\.histo", path.name)[1]) for path in Path().glob(f"{prefix}-k*.histo")
    )


def test_the_module_finds_its_files_and_the_log_ends_with_the_cutoff_and_the_best_k():
    write_reads(25)
    script = '"$0" -m kmerlight kmergenie -k 81 -s 20 -o s1 -t 2 reads.txt 2>&1 | tee s1.kmergenie.log'
    subprocess.run(["bash", "-o", "pipefail", "-c", script, sys.executable], check=True, capture_output=True)
    *_, cutoff, best = Path("s1.kmergenie.log").read_text().splitlines()
    cutoff = re.fullmatch(r"recommended coverage cut-off for best k: (\d+)", cutoff)[1]
    best = re.fullmatch(r"best k: (\d+)", best)[1]
    assert 21 < int(best) < 61  # 25x of 100 bases leave k = 61 a coverage of 8

    header, *rows = [line.split(" ") for line in Path("s1.dat").read_text().splitlines()]
    assert header == ["k", "genomic.kmers", "cov.cutoff"]
    assert {k: cut for k, _, cut in rows}[best] == cutoff
    assert int(rows[0][1]) == pytest.approx(GENOME_SIZE, rel=0.02)
    assert {21, 41, 61, 81, int(best)} <= set(ks_written("s1")) <= set(range(15, 82))
    histogram = [tuple(map(int, line.split("\t"))) for line in Path("s1-k21.histo").read_text().splitlines()]
    assert [i for i, _ in histogram] == list(range(1, 10_001))
    assert sum(i * n for i, n in histogram) == pytest.approx(80 * 7500, rel=0.01)
    for name in ("s1.dat.pdf", *(f"s1-k{k}.histo.pdf" for k in ks_written("s1"))):
        assert Path(name).read_bytes().startswith(b"%PDF")
    assert "reads.txt" in Path("s1_report.html").read_text()


def test_no_k_is_tried_outside_the_limits(cli):
    write_reads(60)
    outcome = cli("kmergenie", "reads.txt", "-l", 31, "-k", 31, "-t", 1, "--diploid")
    assert (outcome.out.splitlines()[-1], ks_written("histograms")) == ("best k: 31", [31])


def test_without_a_best_k_it_fails_as_kmergenie_does_and_says_why(cli):
    write_reads(0.3)
    outcome = cli("kmergenie", "reads.txt", "-k", 21, "-o", "out/thin", "-t", 1)
    assert (outcome.status, outcome.out, outcome.err.splitlines()[-1]) == (1, "", "No best k found")
    assert "the status is no_fit" in outcome.err
    assert "# WARNING: the status is no_fit" in Path("out/thin.dat").read_text()


@pytest.mark.parametrize("flag", [["-e", 10], ["--debug"], ["--orig-hist"], ["-l", 131]])
def test_a_flag_that_cannot_be_honoured_is_refused_by_name(cli, flag):
    outcome = cli("kmergenie", "reads.txt", *flag)
    assert (outcome.status, flag[0] in outcome.err.splitlines()[-1]) == (2, True)


def test_the_version_says_what_ran(cli):
    assert re.fullmatch(r"Kmerlight \S+\n", cli("kmergenie", "--version").out)
