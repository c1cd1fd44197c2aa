"""`kmerlight ntcard`, called and read as ntHits and ntEdit do."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from kmerlight_reference.exact import exact_histogram

from tests.sequences import random_bases, shotgun, write_fastq

READS = shotgun(random_bases(3000, 1), 12, 1, error_rate=0.003)


@pytest.fixture(autouse=True)
def _reads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_fastq(tmp_path / "r1.fq", READS[::2])
    write_fastq(tmp_path / "r2.fq", READS[1::2])
    (tmp_path / "reads.in").write_text("r1.fq\nr2.fq\n")


def by_position(path):
    """ntHits skips each label, and takes the values for F1, F0, f1, f2 and so on."""
    return [int(word) for word in Path(path).read_text().split()[1::2]]


def test_nthits_finds_f1_f0_and_every_bin_in_its_place(cli):
    assert cli("ntcard", "-k", 25, "-c", 64, "-p", "ntcard", "r1.fq", "r2.fq").status == 0
    total, distinct, *bins = by_position("ntcard_k25.hist")
    truth = exact_histogram(READS, 25)
    assert total == 76 * len(READS)
    assert distinct == pytest.approx(sum(truth.values()), rel=0.002)
    assert bins == pytest.approx([truth.get(i, 0) for i in range(1, 65)], abs=4)


def test_the_table_keeps_the_order_of_k_and_its_totals_go_to_stderr(cli):
    outcome = cli("ntcard", "-t2", "--kmer=31,21", "-k", 25, "-o", "table.tsv", "@reads.in")
    header, *rows = [line.split("\t") for line in Path("table.tsv").read_text().splitlines()]
    assert header == ["k", "f", "n"]
    assert [row[:2] for row in rows] == [[k, str(i)] for k in ("31", "21", "25") for i in range(1, 1001)]
    totals = {(k, name): int(n) for k, name, n in re.findall(r"^k=(\d+)\t(F[01])\t(\d+)$", outcome.err, re.M)}
    assert totals["21", "F1"] == 80 * len(READS)
    assert totals["31", "F0"] == pytest.approx(sum(exact_histogram(READS, 31).values()), rel=0.002)


def test_files_may_stand_between_the_options(cli):
    cli("ntcard", "r1.fq", "-k21", "r2.fq", "--pref=out/a", "--cov", 100_000)
    values = by_position("out/a_k21.hist")
    assert (values[0], len(values)) == (80 * len(READS), 2 + 65_535)


@pytest.mark.parametrize("flag", [["-g", 3], ["--gap=3"], ["-r", 20], ["-s7"], ["--sbit=7"], ["-x"]])
def test_a_flag_that_cannot_be_honoured_is_refused_by_name(cli, flag):
    outcome = cli("ntcard", "-k21", "-p", "a", *flag, "r1.fq")
    assert outcome.status == 2
    assert re.match(r"--[a-z]+|-[a-z]", flag[0])[0] in outcome.err.splitlines()[-1]
    assert not Path("a_k21.hist").exists()


def test_a_gap_of_zero_is_no_gap(cli):
    assert cli("ntcard", "-k21", "-g0", "-p", "a", "r1.fq").status == 0


def test_an_output_must_be_named(cli):
    outcome = cli("ntcard", "-k21", "r1.fq")
    assert (outcome.status, "-p PREFIX or -o FILE" in outcome.err) == (2, True)


def test_a_missing_list_is_named(cli):
    outcome = cli("ntcard", "-k21", "-p", "a", "@absent.in")
    assert (outcome.status, "absent.in" in outcome.err) == (1, True)


@pytest.mark.skipif(not shutil.which("ntcard"), reason="needs Debian's ntcard")
@pytest.mark.parametrize("output", ["-p", "-o"])
def test_ntcard_itself_has_the_same_layout_and_the_same_values_within_their_errors(cli, tmp_path, output):
    write_fastq(tmp_path / "deep.fq", shotgun(random_bases(200_000, 2), 8, 2, error_rate=0.003))
    arguments = ["-k", "21", "-c", "30", "deep.fq"]
    # -r only shrinks its table, which it takes seconds to sum at full size.
    theirs = subprocess.run(
        ["ntcard", "-r22", *arguments, output, "b"], capture_output=True, text=True
    ).stderr
    ours = cli("ntcard", *arguments, output, "a").err
    ending = "_k21.hist" if output == "-p" else ""
    ours, theirs = Path(f"a{ending}").read_text() + ours, Path(f"b{ending}").read_text() + theirs
    value = re.compile(r"[\d.]+$", re.M)
    assert value.sub("", ours) == value.sub("", theirs)
    for a, b in list(zip(value.findall(ours), value.findall(theirs), strict=True))[:-1]:
        assert abs(int(a) - int(b)) <= 4 * math.sqrt(64 * max(int(a), 64))  # ntCard keeps 1 k-mer in 64
    assert re.search(r"F1\t\d+", ours)[0] == re.search(r"F1\t\d+", theirs)[0]


@pytest.mark.parametrize("content", ["", "\n# none yet\n"])
def test_an_empty_list_is_named(cli, content):
    Path("empty.txt").write_text(content)
    outcome = cli("ntcard", "-k", 21, "-p", "x", "@empty.txt")
    assert (outcome.status, "empty.txt: the list names no read files" in outcome.err) == (1, True)


def test_the_bins_never_sum_to_more_than_f0(cli):
    ks = range(15, 40)
    write_fastq(Path("more.fq"), shotgun(random_bases(30_000, 2), 12, 1, error_rate=0.003))
    cli("ntcard", "-k", ",".join(map(str, ks)), "-p", "x", "more.fq")
    for k in ks:
        _, distinct, *bins = by_position(f"x_k{k}.hist")
        assert 0 <= distinct - sum(bins) <= 0.001 * distinct
