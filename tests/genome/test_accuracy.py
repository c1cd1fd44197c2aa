"""Spectra of reads from real genomes, where the folder of them is at hand, and the whole grid."""

import dataclasses
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.common import stated
from benchmarks.genome import field, grid
from benchmarks.genome.genomescope import GENOMESCOPE, agrees
from benchmarks.public.folder import FOLDER as DATA
from benchmarks.public.folder import gathered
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
def test_a_grid_fails_on_a_step_back_from_the_manual(change, behind):
    summary = {
        measure: (int(stated(measure)[0].split()[0]) + change, 300) for measure in (grid.WRONG, grid.HELD)
    }
    failed = grid.steps_back(grid.MODES[0], summary)
    assert [measure for measure in summary if any(measure in each for each in failed)] == behind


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
def test_the_grid_keeps_the_figures_that_the_manual_states(flags):
    result = subprocess.run(
        [sys.executable, "-m", "benchmarks.genome.grid", *flags], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
