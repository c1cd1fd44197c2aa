"""The samples of sites and of reads, from the pass to the figures."""

import dataclasses
import json
import shutil

import pytest

import kmerlight
from kmerlight.genome.analysis import Rival
from kmerlight.pipeline import fits
from kmerlight.pipeline.weighed import WEIGHED_FILE, load_weighed, weighed_files
from kmerlight.sites.stored import load_evidence
from tests.sequences import random_bases, shotgun, write_fastq

SIZE, DIMERS, READS = 30_000, 1200, 12_000
DIMER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATTACTCGATCTCGTATGCCGTCTTCTGCTTGAAAA".ljust(100, "G")
SMALL = {"counters": 2**15, "threads": 1}


@pytest.fixture(scope="module")
def reads(tmp_path_factory):
    genomic = shotgun(random_bases(SIZE, 1), 40, 1, error_rate=0.003)
    return write_fastq(tmp_path_factory.mktemp("evidence") / "reads.fq", genomic + [DIMER] * DIMERS)


@pytest.fixture(scope="module")
def out(reads):
    kmerlight.choose_k(reads, k=[21, 41], **SMALL).write(reads.with_name("out"))
    return reads.with_name("out")


@pytest.mark.parametrize("k", [21, 41])
def test_profile_uses_the_evidence_beside_a_histogram_and_gives_the_figures_of_choose_k(cli, out, k):
    printed = json.loads(cli("profile", out / f"k{k}.hist").out)
    assert printed == json.loads((out / f"k{k}.profile.json").read_text())
    assert printed == dataclasses.asdict(
        kmerlight.profile_genome(kmerlight.read_histogram(out / f"k{k}.hist"))
    )
    assert printed["technical_share"] == pytest.approx(DIMERS / (DIMERS + READS), rel=0.02)
    assert printed["gc_content"] == pytest.approx(0.5, abs=0.01)
    assert printed["genome_size"] == pytest.approx(SIZE, rel=0.03)


def test_a_histogram_alone_is_profiled_as_with_no_evidence(cli, out, tmp_path):
    for name in ("k21.hist", "k21.json"):
        shutil.copy(out / name, tmp_path)
    alone = json.loads(cli("profile", tmp_path / "k21.hist").out)
    assert (alone["gc_content"], alone["technical_share"], alone["ploidy"]) == (None, None, 1)
    assert alone == json.loads(cli("profile", out / "k21.hist", "--no-evidence").out)
    assert alone == dataclasses.asdict(kmerlight.profile_genome(out / "k21.hist", evidence=False))


def test_the_evidence_of_other_reads_is_left_aside_with_a_warning(cli, out, tmp_path):
    other = write_fastq(tmp_path / "other.fq", shotgun(random_bases(10_000, 2), 30, 2))
    shutil.copytree(out, tmp_path / "out")
    cli("histogram", other, "-k", 21, "-o", tmp_path / "out", "--counters", 2**14)
    outcome = cli("profile", tmp_path / "out" / "k21.hist")
    assert "comes from other reads" in outcome.err
    assert json.loads(outcome.out)["technical_share"] is None


def test_the_terminal_and_the_page_of_profile_show_what_the_reads_add(cli, reads, out, tmp_path):
    outcome = cli("choose-k", reads, "-k", 21, "-o", tmp_path, "--counters", 2**15)
    assert {"ploidy: 1", "adapter and poly-G: 9.09%", "findings: adapters"} < set(outcome.out.splitlines())
    assert "Trim the reads" in outcome.err
    cli("profile", out / "k21.hist", "--report", tmp_path / "page.html")
    assert 'data-name="gc"' in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(("evidence", "weighed_k"), [(True, None), (False, 25)])
def test_the_ploidy_is_weighed_once_for_a_sample(reads, monkeypatch, evidence, weighed_k):
    asked, weigh = [], fits.weigh_evidence

    def spy(histogram, **given):
        asked.append(histogram and histogram.k)
        return weigh(histogram, **given)

    monkeypatch.setattr(fits, "weigh_evidence", spy)
    kmerlight.choose_k(reads, k=[17, 25, 51], evidence=evidence, **SMALL)
    assert asked == [weighed_k]


def test_what_was_weighed_comes_back_from_its_file_unchanged(out, tmp_path):
    weighed = fits.weigh_sample([], load_evidence(out), None)
    weighed = dataclasses.replace(weighed, rivals=(Rival(2, 0.5, "a diploid", close=False),))
    (tmp_path / WEIGHED_FILE).write_text(weighed_files(tmp_path, weighed)[tmp_path / WEIGHED_FILE])
    assert load_weighed(tmp_path) == weighed
    (tmp_path / WEIGHED_FILE).write_text("{}")
    with pytest.raises(kmerlight.KmerlightError, match="is damaged"):
        load_weighed(tmp_path)
