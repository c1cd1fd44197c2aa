"""The samples of sites and of reads, from the pass to the figures."""

import dataclasses
import json
import shutil

import pytest

import kmerlight
from benchmarks.simulation.reads import Simulator, letters
from kmerlight.genome.sample_genome import GenomeSummary, Rival
from kmerlight.outputs import write_files
from kmerlight.pipeline import fit
from kmerlight.pipeline.record import SampleFacts, SampleRecord
from kmerlight.pipeline.work_folders import RECORD_FILE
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
    asked, weigh = [], fit.infer_genome

    def spy(source, ploidy):
        asked.append(getattr(source, "k", None))
        return weigh(source, ploidy)

    monkeypatch.setattr(fit, "infer_genome", spy)
    kmerlight.choose_k(reads, k=[17, 25, 51], evidence=evidence, **SMALL)
    assert asked == [weighed_k]


def test_a_record_comes_back_from_its_folder_unchanged(reads, tmp_path):
    record = kmerlight.choose_k(reads, k=21, **SMALL)._record
    genome = dataclasses.replace(
        record.facts.genome, rivals=(Rival(GenomeSummary(2, 1e4, 0.01, 0), 0.5, False),)
    )
    record = dataclasses.replace(record, facts=dataclasses.replace(record.facts, genome=genome))
    write_files(record.files(tmp_path))
    loaded = SampleRecord.load([tmp_path], [21])
    assert (loaded.facts, loaded.profiles) == (record.facts, record.profiles)
    assert loaded.evidence.sites == record.evidence.sites
    (tmp_path / RECORD_FILE).write_text("[]")
    with pytest.raises(kmerlight.KmerlightError, match="is damaged"):
        SampleFacts.load(tmp_path)


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    """A diploid and a haploid with the same numbers of reads and bases."""
    folder, lab = tmp_path_factory.mktemp("twins"), Simulator(1)
    genomes = {"diploid": lab.haplotypes(lab.genome(SIZE), 0.01), "haploid": [lab.genome(SIZE)]}
    return [
        write_fastq(folder / f"{name}.fq", map(letters, lab.reads(each, 60)))
        for name, each in genomes.items()
    ]


def as_version_0_1_left_it(folder):
    for path in [folder / "library.json", *folder.glob("k??.json")]:
        fields = json.loads(path.read_text())
        path.write_text(json.dumps({key: fields[key] for key in fields.keys() - NEW_KEYS}))


NEW_KEYS = {"sites_checksum", "sites", "sketches", "findings"}
QUICK = "-k21", "--counters", 2**15


@pytest.mark.parametrize("old", [False, True])
def test_another_samples_sites_are_left_aside_though_the_totals_match(cli, twins, tmp_path, old):
    cli("histogram", twins[0], "--evidence", "-o", tmp_path, *QUICK)
    if old:
        as_version_0_1_left_it(tmp_path)
    own = json.loads(cli("profile", tmp_path / "k21.hist").out)
    assert (own["ploidy"], own["gc_content"]) == (2, pytest.approx(0.5, abs=0.01))
    cli("histogram", twins[1], "-o", tmp_path, *QUICK)
    outcome = cli("profile", tmp_path / "k21.hist")
    assert "comes from other reads" in outcome.err
    assert [json.loads(outcome.out)[key] for key in ("ploidy", "heterozygosity", "gc_content")] == [
        1,
        0,
        None,
    ]


@pytest.mark.parametrize("names", [["sample.sites"], ["library.json"], ["sample.sites", "library.json"]])
def test_files_copied_from_another_samples_folder_are_left_aside(cli, twins, tmp_path, names):
    for reads in twins:
        cli("histogram", reads, "--evidence", "-o", tmp_path / reads.stem, *QUICK)
    for name in names:
        shutil.copy(tmp_path / "diploid" / name, tmp_path / "haploid")
    assert kmerlight_profile(cli, tmp_path / "haploid")["gc_content"] is None


def kmerlight_profile(cli, folder):
    return json.loads(cli("profile", folder / "k21.hist").out)


@pytest.mark.parametrize("old", [False, True])
def test_a_sketch_and_its_histogram_keep_their_own_sites_and_no_others(cli, twins, tmp_path, old):
    sketch = tmp_path / "k21.sketch"
    cli("sketch", twins[0], "--evidence", "-o", tmp_path, *QUICK)
    if old:
        as_version_0_1_left_it(tmp_path)
    for flags in [], ["--evidence"], []:
        assert cli("histogram", sketch, "-o", tmp_path, *flags).err == ""
        assert kmerlight_profile(cli, tmp_path)["gc_content"]
    cli("sketch", twins[1], "-o", tmp_path, *QUICK)
    outcome = cli("choose-k", sketch, "-o", tmp_path / "out")
    assert "comes from other reads" in outcome.err
    assert "ploidy: 1" in outcome.out


@pytest.mark.parametrize("command", [["choose-k"], ["histogram", "--evidence"]], ids=str)
def test_profile_remembers_the_files_that_differ(cli, twins, tmp_path, command):
    cli(*command, *twins, "-o", tmp_path, *QUICK)
    profile = kmerlight_profile(cli, tmp_path)
    assert (profile["status"], profile["findings"]) == ("unreliable", ["files_differ"])
    assert profile["reason"].startswith(f"{twins[1]} comes from another species than {twins[0]}.")


@pytest.mark.parametrize("rates", [[], [0.01]], ids=["haploid", "diploid"])
def test_reads_with_many_ns_give_the_size_of_clean_ones(tmp_path, rates):
    lab = Simulator(2)
    rows = lab.reads(lab.haplotypes(lab.genome(SIZE), *rates), 80)
    rows[lab.rng.random(rows.shape) < 0.02] = 4
    path = write_fastq(tmp_path / "n.fq", [letters(row).replace(" ", "N") for row in rows])
    profiles = kmerlight.choose_k(path, k=[21, 41], **SMALL).profiles.values()
    assert {(each.status, each.ploidy) for each in profiles} == {("ok", 1 + len(rates))}
    assert [each.genome_size for each in profiles] == pytest.approx([SIZE] * 2, rel=0.03)
