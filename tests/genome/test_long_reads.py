"""Long reads, from their files to the genome's size, the page and the assembler's command."""

import html
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from benchmarks.genome.from_reads import profile_files
from benchmarks.genome.real_reads import files_of
from benchmarks.simulation import nanopore
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.known import ACCUSATIONS
from benchmarks.simulation.reads import Simulator, letters
from kmerlight import choose_k, profile_genome
from kmerlight.findings.finding import found
from kmerlight.kchoice.sweep import DEFAULT_KS
from kmerlight.report.run_page import run_files
from kmerlight.report.summary import SampleSummary

SIZE = 120_000
LAMBDA = Path("/usr/share/doc/qcat/examples/qcat/test/data/nobarcode_1k.fastq.gz")


def isolate(identity, depth, size=SIZE, heterozygosity=0):
    lab = Simulator(1)
    return nanopore.long_read_genome(lab, lab.genome(size), identity, depth, heterozygosity).files


def beside(length, depth, identity=0.93, size=300_000):
    """An isolate at 40x, and a second sequence."""
    lab = Simulator(2)
    return nanopore.sequencing_run(lab, [(lab.genome(size), 40), (lab.genome(length), depth)], identity)


@pytest.fixture(scope="module")
def noisy(tmp_path_factory):
    folder, [reads] = tmp_path_factory.mktemp("noisy"), isolate(0.93, 40).values()
    result = choose_k(write_sequences(folder / "reads.fa", reads), threads=1)
    result.write(folder)
    return result, folder, sorted(map(len, reads), reverse=True)


def test_a_noisy_isolate_gets_a_trusted_size_its_depth_its_accuracy_and_its_n50(noisy):
    result, _, lengths = noisy
    profile = result.profile
    assert (profile.status, profile.ploidy, profile.findings) == ("ok", 1, ["long_reads"])
    assert profile.genome_size_low < SIZE < profile.genome_size_high
    assert profile.genome_size == pytest.approx(SIZE, rel=0.05)
    assert profile.base_coverage == pytest.approx(sum(lengths) / SIZE, rel=0.05)
    assert profile.error_rate == pytest.approx(0.07, abs=0.015)
    n50 = next(length for n, length in enumerate(lengths, 1) if 2 * sum(lengths[:n]) >= sum(lengths))
    assert profile.read_n50 == pytest.approx(n50, rel=0.05)


def test_noisy_reads_get_a_shorter_k_for_their_size_and_keep_the_sweep_s_files(noisy):
    result, folder, _ = noisy
    assert list(result.profiles) == [15, *DEFAULT_KS] and result.profile.k == 15
    assert all((folder / f"k{k}.hist").exists() for k in result.profiles)
    assert int((folder / "best_k.txt").read_text()) in DEFAULT_KS
    assert profile_genome(folder / "k15.hist") == result.profile


def test_a_histogram_alone_gives_the_size_too(noisy):
    profile = profile_genome(noisy[1] / "k15.hist", evidence=False)
    assert profile.status == "ok" and profile.genome_size == pytest.approx(SIZE, rel=0.05)


def test_the_page_leads_with_the_genome_and_does_not_advise_a_k(noisy):
    result, folder, _ = noisy
    page = html.unescape(re.sub("<.*?>", "", (folder / "report.html").read_text().split("</style>")[1]))
    lead = r"The genome is about 1\d\d.kb .*cover it 4\d\.\d. and are about 9\d% accurate, with an N50 of \d"
    assert re.search(lead, page)
    assert result.commands["Flye"] in page
    assert not re.search("Assemble with|Choice of k|the best|was chosen|Warning\\.|more reads help", page)


def test_being_long_is_no_warning_on_the_run_s_page(noisy, tmp_path):
    summary = SampleSummary("a", noisy[0], [])
    assert "long_reads" in summary.verdict.findings and not summary.verdict.warnings
    assert "has a warning" not in run_files({tmp_path: summary}, tmp_path, None)[tmp_path / "report.html"]


def test_accurate_reads_need_no_second_pass_and_get_hifiasm(tmp_path):
    path = write_sequences(tmp_path / "reads.fa", isolate(0.999, 120, 40_000)["reads.fa"])
    result = choose_k(path, threads=1)
    assert tuple(result.profiles) == DEFAULT_KS and result.profile.heterozygosity == 0
    options = f"--genome-size {result.profile.genome_size} --asm-coverage 50"
    assert result.commands == {
        "Flye": f"flye --pacbio-hifi {path} {options} --out-dir flye",
        "hifiasm": f"hifiasm -o hifiasm -f0 -l0 {path}",
    }


@pytest.mark.parametrize(
    ("identity", "name", "kind"),
    [(0.98, "0a1b-2c", "nano-hq"), (0.9, "0a1b-2c", "nano-raw"), (0.9, "m54006_1/7/0_900", "pacbio-raw")],
)
def test_flye_is_told_the_kind_of_read(tmp_path, identity, name, kind):
    reads = isolate(identity, 40, 40_000)["reads.fa"]
    (tmp_path / "reads.fa").write_text("".join(f">{name}\n{letters(read)}\n" for read in reads))
    [command] = choose_k(tmp_path / "reads.fa", k=21, threads=1).commands.values()
    assert command.startswith(f"flye --{kind} ")


@pytest.mark.slow
def test_flye_accepts_its_command_and_finds_the_depth_that_we_give(tmp_path):
    if not (shutil.which("flye") and LAMBDA.exists()):
        pytest.skip("needs Debian's flye and qcat-examples")
    result = choose_k(LAMBDA)
    # Debian's Flye cannot polish, since it gives Debian's minimap2 an option that this lacks.
    command = f"{result.commands['Flye']} --stop-after configure"
    said = subprocess.run(
        command, shell=True, check=True, cwd=tmp_path, capture_output=True, text=True
    ).stderr
    depth, n50 = re.search(r"coverage: (\d+).*N50/N90: (\d+)", said, re.DOTALL).groups()
    assert (result.profile.base_coverage, result.profile.read_n50) == pytest.approx(
        (int(depth), int(n50)), 0.02
    )


def test_heterozygosity_is_given_only_where_the_reads_can_measure_it():
    noisy, accurate = (profile_files(isolate(each, 60, heterozygosity=0.004), 2) for each in (0.93, 0.99))
    assert noisy.heterozygosity is None and "cannot measure heterozygosity" in noisy.reason
    assert noisy.genome_size == pytest.approx(SIZE, rel=0.05)
    assert accurate.heterozygosity == pytest.approx(0.004, rel=0.25)


def test_real_nanopore_reads_of_a_human_get_no_heterozygosity():
    if not (files := files_of("hg002_r9")):
        pytest.skip("needs the public reads")
    profile = choose_k(files, k=21, threads=1).profile
    assert profile.genome_size and profile.heterozygosity is None


@pytest.mark.parametrize("platform", [nanopore.old_nanopore, nanopore.modified_motif])
def test_a_platform_s_own_errors_are_no_second_genome(platform):
    lab = Simulator(1)
    known = platform(lab, lab.genome(60_000))
    assert not known.faults(profile_files(known.files))


def test_a_second_strain_in_accurate_reads_is_found():
    lab = Simulator(1)
    known = nanopore.long_read_strains(lab, lab.genome(200_000))
    assert not known.faults(profile_files(known.files))


def test_a_thin_second_species_in_noisy_reads_gets_its_share():
    profile = profile_files(beside(400_000, 4))
    assert "other_organism" in profile.findings
    assert 0.6 < profile.foreign_share / (1.6 / 13.6) < 1.1  # its deepest places pass for the genome's
    assert profile.genome_size_low < 300_000 < profile.genome_size_high


def test_two_species_at_two_to_one_in_noisy_reads_get_no_trusted_size():
    assert profile_files(beside(400_000, 20, size=400_000)).status == "unreliable"


@pytest.mark.parametrize("identity", [0.93, 0.99])
def test_a_plasmid_in_many_copies_counts_once(identity):
    profile = profile_files(beside(4000, 800, identity))
    assert profile.genome_size == pytest.approx(304_000, rel=0.05)
    assert [each.copies for each in profile.elements] == [pytest.approx(20, rel=0.25)]
    assert not set(ACCUSATIONS) & set(profile.findings)


@pytest.mark.parametrize(
    "library", [nanopore.long_read_rna, nanopore.long_read_amplicons, nanopore.long_read_metagenome]
)
def test_rna_amplicons_and_a_metagenome_get_no_trusted_size(library):
    lab = Simulator(1)
    assert profile_files(library(lab, lab.genome(600_000)).files).status != "ok"


def test_more_reads_are_advised_only_where_they_would_narrow_the_interval():
    thin, more, deep = (profile_files(isolate(0.87, depth, 40_000)) for depth in (15, 100, 500))
    assert "Sequence about" in thin.reason
    assert more.genome_size_high / more.genome_size_low < thin.genome_size_high / thin.genome_size_low
    assert not re.search("[Ss]equence (about|to)|smaller k", " ".join([deep.reason, *deep.warnings]))


def test_a_plasmid_is_not_sent_to_flow_cytometry():
    def cure(size):
        genome = {"ploidy": 1, "size": size, "heterozygosity": 0, "two_copy": 0}
        return found("ambiguous_size", genome=genome, rival=genome, ploidy_given=True).words.cure

    assert "cytometry" in cure(500e6) and "cytometry" not in cure(13_000)


def test_a_second_peak_that_the_model_cannot_explain_is_a_doubt(noisy, tmp_path):
    histogram = noisy[0].histograms[15]
    places, depth = histogram.multiplicities, noisy[0].profile.kmer_coverage
    for height, status in (0, "ok"), (SIZE / 10, "unreliable"):
        counts = 50 * (histogram.counts + height * np.exp(-((places - 1.5 * depth) ** 2) / 2))
        np.savetxt(tmp_path / "k21.hist", np.c_[places, counts], "%d")
        profile = profile_genome(tmp_path / "k21.hist", k=21, read_length=8000)
        assert (profile.status, "unexplained_kmers" in profile.findings) == (status, bool(height))
