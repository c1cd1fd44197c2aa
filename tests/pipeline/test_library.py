"""The public functions, which must give what the commands give."""

import dataclasses
import json
import multiprocessing
from pathlib import Path

import pytest

import kmerlight
from tests.sequences import random_bases, shotgun, write_fastq

GENOME_SIZE = 30_000
SMALL = {"counters": 2**15, "threads": 1}


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    reads = shotgun(random_bases(GENOME_SIZE, 1), 40, 1, error_rate=0.003)
    (folder / "list.txt").write_text("r1.fq\nr2.fq\n")
    return [write_fastq(folder / "r1.fq", reads[::2]), write_fastq(folder / "r2.fq", reads[1::2])]


@pytest.fixture(scope="module")
def choice(pair):
    return kmerlight.choose_k(pair, k=[21, 31], **SMALL)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_choose_k_finds_the_genome(choice):
    assert (choice.status, choice.best_k, choice.findings) == ("ok", 31, [])
    assert choice.profile.genome_size == pytest.approx(GENOME_SIZE, rel=0.03)
    assert choice.histograms[21].total_kmers == 12_000 * 80
    assert repr(choice) == "<SampleResult 'r1.fq': best_k=31, ok, findings=[]>"


def test_write_gives_the_files_of_the_command(cli, pair, choice, tmp_path):
    choice.write(str(tmp_path / "library"))
    cli("choose-k", *pair, "-k", "21,31", "--counters", SMALL["counters"], "-o", tmp_path / "command")
    assert contents(tmp_path / "library") == contents(tmp_path / "command")


def test_a_list_file_and_the_text_of_the_k_option_do_as_well(pair, choice):
    listed = kmerlight.choose_k(pair[0].with_name("list.txt"), k="21:31:10", ploidy="auto", **SMALL)
    assert (listed.name, listed.profiles) == ("list.txt", choice.profiles)


def test_sketches_bring_their_own_k_values(cli, pair, choice, tmp_path):
    cli("sketch", *pair, "-k", "21,31", "--counters", SMALL["counters"], "-o", tmp_path)
    stored = kmerlight.choose_k(tmp_path.glob("*.sketch"), threads=1)
    assert (stored.best_k, list(stored.profiles)) == (choice.best_k, [21, 31])
    assert stored.profile.genome_size == pytest.approx(GENOME_SIZE, rel=0.03)


def _best_k(paths):
    return kmerlight.choose_k(paths, k=[21, 31], counters=2**12, threads=2, engine="numpy").best_k


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_choose_k_runs_inside_a_pool_whose_workers_may_not_have_children(pair):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(_best_k, [pair]) == 31


@pytest.mark.parametrize(
    "options",
    [
        {"k": 0},
        {"k": []},
        {"k": 21.5},
        {"k": "21;31"},
        {"ploidy": 0},
        {"ploidy": 9},
        {"ploidy": True},
        {"threads": 0},
        {"engine": "fast"},
        {"estimator": "best"},
        {"counters": 1},
        {"accuracy": (0.1, 0.1, 10), "counters": 100},
    ],
)
def test_a_bad_option_is_refused_before_any_file_is_opened(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        kmerlight.choose_k("absent.fq", **options)


def test_no_input_is_refused():
    with pytest.raises(kmerlight.KmerlightError, match="at least one input"):
        kmerlight.choose_k([])


def test_profile_genome_takes_a_histogram_or_its_path_and_gives_the_json_of_the_command(
    cli, choice, tmp_path
):
    choice.write(tmp_path)
    printed = json.loads(cli("profile", tmp_path / "k21.hist", "--ploidy", 2).out)
    for source in (kmerlight.read_histogram(tmp_path / "k21.hist"), tmp_path / "k21.hist"):
        assert (
            json.loads(json.dumps(dataclasses.asdict(kmerlight.profile_genome(source, ploidy=2)))) == printed
        )


def test_a_histogram_without_its_k_needs_one_and_may_not_be_contradicted(choice):
    bare = dataclasses.replace(choice.histograms[21], k=None)
    assert kmerlight.profile_genome(bare, k=21).genome_size == pytest.approx(GENOME_SIZE, rel=0.03)
    with pytest.raises(ValueError, match="does not state its k"):
        kmerlight.profile_genome(bare)
    with pytest.raises(ValueError, match="21-mers, not 31-mers"):
        kmerlight.profile_genome(choice.histograms[21], k=31)


def test_plot_spectrum_gives_axes_to_go_on_with(choice):
    ax = kmerlight.plot_spectrum(choice.histograms[21], choice.profile)
    low, high = ax.get_xlim()
    assert low < choice.profile.kmer_coverage < high


def test_each_plot_can_be_had_as_a_file(cli, choice, tmp_path):
    choice.write(tmp_path, plots="pdf")
    assert {"k31-log.pdf", "genomic-kmers.pdf"} <= contents(tmp_path / "plots").keys()
    cli("profile", tmp_path / "k21.hist", "--report", tmp_path / "genome.html", "--plots", "png")
    assert (tmp_path / "genome-k21-linear.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="png or pdf"):
        choice.write(tmp_path / "other", plots="gif")
    assert not (tmp_path / "other").exists()


def test_every_public_name_is_there_and_in_the_reference():
    reference = (Path(__file__).parents[2] / "docs/python.md").read_text()
    for name in kmerlight.__all__:
        assert getattr(kmerlight, name)
        assert f"`{name}" in reference
