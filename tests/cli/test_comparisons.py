"""`compare`, `assess` and the check of a sample's files, by the command and by the library."""

import json
import math
import random
from pathlib import Path

import pytest

import kmerlight
from kmerlight.pipeline import grading
from tests.sequences import random_bases, shotgun, write_fastq

GENOME = random_bases(40_000, 1)
QUICK = ["--counters", 2**15, "-t", 1]


def mutated(bases, sites, seed):
    letters = list(bases)
    for place in random.Random(seed).sample(range(50, len(bases) - 50, 50), sites):
        letters[place] = "CGTA"["ACGT".index(letters[place])]
    return "".join(letters)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("comparisons")
    for seed, (name, genome) in enumerate(
        {"a1": GENOME, "a2": GENOME, "b1": mutated(GENOME, 400, 1)}.items()
    ):
        write_fastq(folder / f"{name}.fq", shotgun(genome, 20, seed, error_rate=0.002))
    (folder / "a.txt").write_text("a1.fq\na2.fq\n")
    (folder / "contigs.fa").write_text(f">a\n{mutated(GENOME[:36_000], 36, 2)}\n")
    (folder / "hap2.fa").write_text(f">a\n{mutated(GENOME, 300, 3)}\n")
    (folder / "empty.fa").touch()
    for k in (21, 31):
        kmerlight.sketch_files(folder / "a.txt", [k], counters=2**15)[k].save(folder / f"k{k}.sketch")
    kmerlight.sketch_files(folder / "b1.fq", [21], counters=2**15, seed=7)[21].save(folder / "seed7.sketch")
    kmerlight.sketch_files(folder / "b1.fq", [21], counters=2**14)[21].save(folder / "small.sketch")
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def test_compare_takes_a_list_a_sketch_or_reads_for_each_sample(cli, tmp_path):
    outcome = cli("compare", "a.txt", "k21.sketch", "b1.fq", "--report", tmp_path / "page.html")
    printed = json.loads(outcome.out)
    identities = {(pair["a"], pair["b"]): pair["identity"] for pair in printed["pairs"]}
    expected = {("a.txt", "k21.sketch"): 1, ("a.txt", "b1.fq"): 0.99, ("k21.sketch", "b1.fq"): 0.99}
    assert identities == pytest.approx(expected, abs=0.0015)
    assert "b1.fq" in (tmp_path / "page.html").read_text()
    comparison = kmerlight.compare_samples([["a1.fq", "a2.fq"], Path("k21.sketch"), "b1.fq"])
    assert [pair.identity for pair in comparison.pairs] == list(identities.values())


def test_assess_gives_one_grade_from_reads_from_their_sketch_and_from_python(cli, tmp_path):
    printed = json.loads(cli("assess", "a1.fq", "a2.fq", "--assembly", "contigs.fa", *QUICK).out)
    assert printed["qv"] == pytest.approx(-10 * math.log10(36 / 36_000), abs=0.6)
    assert printed["completeness"] == pytest.approx((36_000 - 36 * 21) / 40_000, abs=0.01)
    stored = cli("assess", "k21.sketch", "--assembly", "contigs.fa", "--report", tmp_path / "page.html")
    assert json.loads(stored.out)["qv"] == printed["qv"]
    assert "contigs.fa" in (tmp_path / "page.html").read_text()
    assert kmerlight.assess_assembly("a.txt", "contigs.fa", counters=2**15).qv == printed["qv"]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["compare", "a1.fq"], 2, "at least two"),
        (["compare", "k21.sketch", "k31.sketch"], 1, "k31.sketch: made with k = 31"),
        (["compare", "k21.sketch", "a1.fq", "-k", 31], 1, "k21.sketch: made with k = 21"),
        (["compare", "k21.sketch", "a1.fq", "--seed", 1], 1, "made with seed 0"),
        (["compare", "k21.sketch", "seed7.sketch"], 1, "seed7.sketch: made with seed 7"),
        (["compare", "k21.sketch", "small.sketch"], 1, "small.sketch: made with counters 16384"),
        (["assess", "k21.sketch", "--assembly", "seed7.sketch"], 1, "seed7.sketch: made with seed 7"),
        (["compare", "a1.fq", "absent.fq"], 1, "absent.fq: no such file"),
        (["compare", "a1.fq", "a2.fq", "--report", "./a2.fq"], 2, "would overwrite"),
        (["compare", "a.txt", "b1.fq", "--report", "a1.fq"], 2, "would overwrite"),
        (["compare", "--report", "a1.fq", "a2.fq", "b1.fq"], 2, "would overwrite"),
        (["assess", "a1.fq", "--assembly", "contigs.fa", "--report", "."], 2, "names the folder"),
        (["assess", "a1.fq", "--assembly", "contigs.fa", "--no-canonical"], 1, "canonical"),
        (["assess", "k21.sketch", "--assembly", "empty.fa"], 1, "the assembly is empty"),
        (["assess", "contigs.fa", "--assembly", "a1.fq"], 1, "swapped"),
        (
            ["assess", "--assembly", "contigs.fa", "hap2.fa", "a1.fq"],
            1,
            "hap2.fa: this looks like an assembly",
        ),
        (["assess", "a1.fq", "--assembly", "contigs.fa", "--assembly", "contigs.fa"], 1, "given twice"),
    ],
)
def test_a_mistake_gets_a_clear_error(cli, arguments, status, words):
    outcome = cli(*arguments, *QUICK)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err


def test_a_stray_file_among_the_reads_is_named_and_not_held_against_the_assembly():
    grade = kmerlight.assess_assembly(["a1.fq", "b1.fq", "a2.fq"], "contigs.fa", counters=2**15)
    assert grade.findings == ("files_differ",) and grade.warnings[0].startswith("b1.fq")


def test_the_user_may_say_what_a_sample_is(cli):
    def kinds(*words):
        return [
            each["is_assembly"]
            for each in json.loads(cli("compare", "hap2.fa", "a1.fq", *words, *QUICK).out)["samples"]
        ]

    assert kinds() == [True, False]
    assert kinds("--reads", "hap2.fa", "--assembly", "a2.fq") == [False, False, True]


@pytest.mark.parametrize(
    ("bases", "memory", "counters"),
    [(5e4, 64e9, 2**20), (3e5, 64e9, 2**21), (12e6, 64e9, 2**23), (12e6, 2e9, 2**21)],
)
def test_assess_sizes_its_sketch_by_the_genome_and_the_machine(monkeypatch, bases, memory, counters):
    monkeypatch.setattr(grading, "usable_memory", lambda: memory)
    assert grading._counters_for(bases, haplotypes=1, instances=1) == counters


@pytest.mark.parametrize(("files", "findings"), [(["a1", "a2"], []), (["a1", "b1", "a2"], ["files_differ"])])
def test_choose_k_names_a_file_of_another_individual(files, findings):
    choice = kmerlight.choose_k([f"{name}.fq" for name in files], k=21, counters=2**15)
    assert [code for code in choice.findings if code == "files_differ"] == findings
    assert (choice.status == "ok", choice.findings) == (not findings, findings)
    said = [choice.reason, *choice.warnings]
    assert (said == ["b1.fq comes from another strain or individual. Remove it and run again."]) == bool(
        findings
    )
