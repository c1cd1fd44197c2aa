"""Spectra of reads from real genomes, where the folder of them is at hand, and the whole grid."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.baselines import BASELINES, KNOWN_FAILURES, check_at_most, check_cases
from benchmarks.genome import field, genomescope, grid, real_reads
from benchmarks.genome.genomescope import GENOMESCOPE, agrees
from benchmarks.public.folder import FOLDER as DATA
from benchmarks.public.folder import gathered
from benchmarks.simulation import isolates, libraries, nanopore
from benchmarks.simulation.catalogue import SAMPLES
from benchmarks.simulation.known import KnownSample
from kmerlight import profile_genome
from kmerlight.histogram.reading import read_histogram

ROOT = Path(__file__).parents[2]
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the shared spectra are not beside this checkout")


def profile(name, ploidy):
    return profile_genome(read_histogram(DATA / f"{name}.hist", 21), ploidy=ploidy)


def simulated():
    truth = DATA / "simulated" / "truth.tsv"
    return [line.split("\t")[:4] for line in truth.read_text().splitlines()[1:]] if truth.exists() else []


@needs_data
@pytest.mark.parametrize(("name", "ploidy", "size", "rate"), simulated())
def test_simulated_spectra_give_their_truth(name, ploidy, size, rate):
    given, inferred = profile(f"simulated/{name}", int(ploidy)), profile(f"simulated/{name}", None)
    assert given.status == "ok"
    assert given.genome_size == pytest.approx(int(size), rel=0.02)
    assert given.heterozygosity == pytest.approx(float(rate), rel=0.1)
    if float(rate) <= 0.02 or inferred.status == "ok":
        assert (inferred.status, inferred.ploidy) == ("ok", int(ploidy))
        assert inferred.genome_size == pytest.approx(int(size), rel=0.02)


@needs_data
@pytest.mark.parametrize("ploidy", [2, None])
@pytest.mark.parametrize("name", GENOMESCOPE)
def test_real_spectra_agree_with_genomescope(name, ploidy):
    found = profile(f"real/{name}", ploidy)
    assert agrees(name, found), found.reason
    for factor in 0, 0.8, 2.5:
        assert not agrees(name, dataclasses.replace(found, heterozygosity=factor**3 * found.heterozygosity))


@needs_data
def test_the_field_spectra_meet_their_targets():
    results = field.profile_all()
    assert len(results) == 23
    assert {target: names for target, names in field.misses(results).items() if names} == {}


def test_a_public_file_that_is_absent_is_named_and_one_that_differs_is_refused(tmp_path, capsys):
    assert gathered("real/seabass.hist", tmp_path) is None
    assert "skipped real/seabass.hist" in capsys.readouterr().out
    (tmp_path / "real").mkdir()
    (tmp_path / "real/seabass.hist").write_text("1 2\n")
    with pytest.raises(SystemExit, match="SHA-256"):
        gathered("real/seabass.hist", tmp_path)


@pytest.mark.parametrize(("change", "behind"), [(0, []), (2, [grid.WRONG]), (-2, [grid.HELD])])
def test_a_grid_fails_on_a_step_back_from_its_baseline(change, behind):
    summary = {
        measure: (BASELINES["grid"][grid.MODES[0]][measure] + change, 300)
        for measure in (grid.WRONG, grid.HELD)
    }
    failed = grid.steps_back(grid.MODES[0], summary)
    assert [measure for measure in summary if any(measure in each for each in failed)] == behind


def test_a_new_failure_fails_a_benchmark_and_a_known_one_is_printed(capsys, monkeypatch):
    monkeypatch.setitem(KNOWN_FAILURES, "made up", {"hard": "It is hard."})
    assert check_cases("made up", {"hard": ["ploidy 4"], "easy": []})
    assert "known   hard: ploidy 4. It is hard." in capsys.readouterr().out
    assert not check_cases("made up", {"hard": ["ploidy 4"], "easy": ["size +9%"]})
    share = "the worst error of a share"
    assert [check_at_most("mixtures", share, error) for error in (0.01, 0.02)] == [True, False]


def test_the_manual_states_exactly_the_known_failures():
    section = (ROOT / "docs/accuracy.md").read_text().split("## Known failures")[1].split("\n## ")[0]
    listed = {name: why for cases in KNOWN_FAILURES.values() for name, why in cases.items()}
    assert dict(re.findall(r"^\| `(.+?)` \| (.+) \|$", section, re.MULTILINE)) == listed


def test_every_simulated_sample_is_in_the_catalogue():
    modules = isolates, libraries, nanopore
    makers = [each for module in modules for each in vars(module).values() if inspect.isfunction(each)]
    named = {each.__name__ for each in makers if each.__annotations__["return"] is KnownSample}
    in_series = {each for each in named if each.startswith("long_read_")} | {"second_species"}
    assert named - set(SAMPLES) == in_series
    series = "".join(path.read_text() for path in (ROOT / "benchmarks/genome").glob("*.py"))
    assert all(name in series for name in in_series)


@pytest.mark.parametrize("benchmark", [field, genomescope, real_reads])
def test_a_benchmark_without_its_data_says_that_it_skipped(benchmark, monkeypatch, capsys):
    monkeypatch.setattr(benchmark, "gathered", lambda _: None)
    assert benchmark.main() == 0
    assert re.fullmatch(r"SKIPPED .*\n", capsys.readouterr().out)


@needs_data
@pytest.mark.parametrize("cap", [1000, 10_000])
def test_a_real_spectrum_cut_as_kmc_cuts_it_says_so_and_reaches_the_whole_size(tmp_path, cap):
    whole = read_histogram(DATA / "real" / "ara_F1.hist", 21)
    (tmp_path / "cut.hist").write_text("".join(f"{i}\t{whole[i]:.0f}\n" for i in range(1, cap + 1)))
    found = profile_genome(read_histogram(tmp_path / "cut.hist", 21))
    assert "capped" in found.findings
    assert found.genome_size_high > GENOMESCOPE["ara_F1"][0]


@needs_data
@pytest.mark.parametrize("ploidy", [2, None])
def test_the_real_spectrum_of_too_little_coverage_is_not_ok(ploidy):
    assert profile("real/lowcoverage", ploidy).status != "ok"


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--reads"]])
def test_the_grid_keeps_its_baseline(flags):
    result = subprocess.run(
        [sys.executable, "-m", "benchmarks.genome.grid", *flags], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
