"""Grades, comparisons and audits as a notebook uses them."""

import gzip
import json
import re
import subprocess
import sys

import pytest
from kmerlight_reference.exact import exact_histogram
from matplotlib.figure import Figure

import kmerlight
from tests.sequences import random_bases, shotgun, write_fastq

GENOME, PLASMID = random_bases(30_000, 1), random_bases(2000, 2)
SMALL = {"counters": 2**16, "threads": 1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebook")
    write_fastq(folder / "reads.fq", [*shotgun(GENOME, 40, 1), *shotgun(PLASMID, 200, 2)])
    write_fastq(folder / "other.fq", shotgun(random_bases(20_000, 3), 20, 3))
    (folder / "contigs.fa").write_text(f">chromosome\n{GENOME}\n")
    return folder


@pytest.fixture(scope="module")
def grade(folder):
    return kmerlight.assess_assembly(folder / "reads.fq", folder / "contigs.fa", **SMALL)


@pytest.fixture(scope="module")
def comparison(folder):
    samples = {"isolate": folder / "reads.fq", "contigs": [folder / "contigs.fa"]}
    return kmerlight.compare_samples(samples, **SMALL)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def names_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.*"))


def test_a_grade_draws_its_copy_number_spectrum_on_the_given_axes(grade):
    ax = Figure().add_subplot()
    assert isinstance(grade, kmerlight.AssemblyGrade) and grade.plot(ax) is ax
    assert legend(ax) == ["not in the assembly", "once"]


def test_a_dict_names_the_samples_and_their_number_decides_the_plot(folder, comparison):
    assert isinstance(comparison, kmerlight.Comparison) and comparison.names == ("isolate", "contigs")
    assert comparison.plot(Figure().add_subplot()).get_title("left") == "Shared 21-mers"
    three = kmerlight.compare_samples(sorted(folder.glob("*.f?")), **SMALL)
    assert three.plot(Figure().add_subplot()).get_title("left") == "Sequence identity"


def test_write_gives_the_json_the_page_and_the_plots(grade, comparison, tmp_path):
    grade.write(tmp_path / "grade", plots="pdf")
    comparison.write(tmp_path / "likeness")
    comparison.write(tmp_path / "alone.html", plots="png")
    assert names_in(tmp_path) == [
        *("alone-identity.png", "alone-shared-kmers.png", "alone.html"),
        *("grade/grade.json", "grade/plots/copies.pdf", "grade/report.html"),
        *("likeness/comparison.json", "likeness/report.html"),
    ]
    assert json.loads((tmp_path / "grade/grade.json").read_text())["qv"] == grade.qv
    assert (tmp_path / "grade/plots/copies.pdf").read_bytes().startswith(b"%PDF")


def test_the_page_leads_with_a_lost_plasmid(grade, tmp_path):
    grade.write(tmp_path / "grade.html")
    lead = re.search(r'class="lead">(.*?)</p>', (tmp_path / "grade.html").read_text())[1]
    assert re.match(r"The assembly lacks (1\.9|2\.0)\d*.kb that the reads hold in about 5", lead)


def test_the_commands_write_their_plots_beside_the_page(cli, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reads, contigs, small = folder / "reads.fq", folder / "contigs.fa", "--counters=65536"
    assert cli("assess", reads, "--assembly", contigs, small, "--plots=png", "--report=a/b.html").status == 0
    assert cli("compare", reads, contigs, small, "--plots=pdf").status == 0
    assert names_in(tmp_path) == ["a/b-copies.png", "a/b.html", "identity.pdf", "shared-kmers.pdf"]


def test_plot_spectrum_takes_a_result_or_a_path_and_every_result_prints_briefly(
    folder, grade, comparison, tmp_path
):
    result = kmerlight.choose_k(folder / "reads.fq", k="21,31", **SMALL)
    result.write(tmp_path)
    fitted = kmerlight.plot_spectrum(result, ax=Figure().add_subplot())
    longer = kmerlight.plot_spectrum(result, result.profiles[31], ax=Figure().add_subplot())
    plain = kmerlight.plot_spectrum(tmp_path / "k31.hist", ax=Figure().add_subplot())
    assert [ax.get_title("left")[:6] for ax in (fitted, longer, plain)] == ["k = 21", "k = 31", "k = 31"]
    assert "whole model" in legend(fitted) and legend(plain) == ["observed"]
    audit = kmerlight.audit(folder / "reads.fq", reads=5)
    for each in result, result.profile, result.histograms[21], grade, comparison, audit:
        assert repr(each).startswith(f"<{type(each).__name__}") and len(repr(each)) < 150


def test_the_audit_shows_the_bins_of_both_implementations(tmp_path):
    reads = shotgun(GENOME[:600], 5, 1)
    audit = kmerlight.audit(write_fastq(tmp_path / "reads.fq", reads), k=15, engine="numpy")
    assert audit.passed
    exact = dict(sorted(exact_histogram(reads, 15).items()))
    for column in 1, 2:
        assert {row[0]: row[column] for row in audit.inputs[0].bins} == pytest.approx(exact, rel=0.02)
    title, first = (line.split() for line in str(audit).splitlines()[1:3])
    assert title[-2:] == ["numpy", "reference"]
    assert list(map(float, first)) == pytest.approx([1, exact[1], exact[1]], rel=0.02)


@pytest.mark.parametrize("text", ["1 900\n2 30\n", "F1\t960\nF0\t930\n1\t900\n2\t30\n", "1 900\r\n2 30\r\n"])
def test_a_histogram_given_to_the_audit_is_told_what_to_do(cli, tmp_path, text):
    (tmp_path / "k21.hist").write_bytes(text.encode())
    outcome = cli("audit", tmp_path / "k21.hist")
    assert outcome.status == 1
    assert "is a k-mer histogram, not reads. Give the read files that it was counted from" in outcome.err


def test_a_homopolymer_compressed_graph_is_named_and_no_one_is_blamed(folder, tmp_path):
    compressed = re.sub(r"(.)\1+", r"\1", GENOME)
    (tmp_path / "graph.gfa").write_text(f"S\tutig1\t{compressed}\n")
    (tmp_path / "stranger.fa").write_text(f">a\n{random_bases(30_000, 9)}\n")
    graph, stranger = (
        kmerlight.assess_assembly(folder / "reads.fq", tmp_path / name, **SMALL)
        for name in ("graph.gfa", "stranger.fa")
    )
    assert (graph.findings, stranger.findings) == (("homopolymers_compressed",), ("assembly_unrelated",))


def test_the_bound_on_a_qv_is_the_same_however_the_assembly_comes(folder, tmp_path):
    # The size of the sketch follows that of the assembly, so the smallest sketch is lowered for this one.
    script = (
        "import sys, kmerlight, kmerlight.pipeline.grading as grading; grading.FEWEST_COUNTERS = 256; "
        "grading.COUNTERS_PER_BASE = 0.05; print(kmerlight.assess_assembly(*sys.argv[1:], threads=1).qv)"
    )
    text = (folder / "contigs.fa").read_bytes()
    (tmp_path / "contigs.fa.gz").write_bytes(gzip.compress(text))
    bounds = {
        subprocess.run(
            [sys.executable, "-c", script, folder / "reads.fq", path],
            input=text,
            capture_output=True,
            check=True,
        ).stdout
        for path in (folder / "contigs.fa", tmp_path / "contigs.fa.gz", "-")
    }
    assert len(bounds) == 1
