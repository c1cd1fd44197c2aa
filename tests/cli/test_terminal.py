"""What someone at a terminal sees."""

import io
import re
import sys
import time

import pytest

from kmerlight.pipeline import progress
from tests.sequences import random_bases, shotgun, write_fastq

GENOME = random_bases(5000, 1)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def _reads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_fastq(tmp_path / "reads.fq", shotgun(GENOME, 40, 1))
    (tmp_path / "contigs.fa").write_text(f">c\n{GENOME}\n")


def test_choose_k_says_what_it_does_and_where_its_report_is_and_nothing_of_its_own_long_k(cli, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    lines = cli("choose-k", "reads.fq", "-o", "out", "--counters", 4096, "-t1").out.splitlines()
    assert "report: out/report.html" in lines
    assert re.fullmatch(r"best k: \d+", lines[-1])
    assert re.search(r"(?s)reads\.fq: .*fitting the genome.*drawing the report", terminal.getvalue())
    assert "empty" not in terminal.getvalue()


def test_a_k_that_was_asked_for_and_is_too_long_is_warned_of(cli):
    assert "empty for k = 101" in cli("choose-k", "reads.fq", "-k", "21,101", "-o", "out").err


@pytest.mark.parametrize("command", [["compare", "reads.fq"], ["assess", "reads.fq", "--assembly"]])
def test_the_bar_names_each_file(cli, monkeypatch, command):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert cli(*command, "contigs.fa").status == 0
    assert {"reads.fq", "contigs.fa"} <= set(re.findall(r"\r([\w.]+): ", terminal.getvalue()))


def test_the_bar_foretells_no_time_from_its_first_bytes(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with progress.reading(["reads.fq"]) as advance:
        for size in (10, 100_000, 100_000):
            assert "<" not in terminal.getvalue()
            time.sleep(0.11)  # the bar is drawn ten times a second
            advance(size)
    assert re.search(r"\d%.*<", terminal.getvalue())
