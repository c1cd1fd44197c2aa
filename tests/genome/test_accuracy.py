"""Spectra of reads from real genomes, where the folder of them is at hand, and the whole grid."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.genome.spectra import GENOMESCOPE
from kmerlight.genome.profile import profile_genome
from kmerlight.histogram.reading import read_histogram

ROOT = Path(__file__).parents[2]
DATA = ROOT.parent / "shared" / "data"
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
    found, (size, heterozygosity) = profile(f"real/{name}", ploidy), GENOMESCOPE[name]
    assert (found.status, found.ploidy) == ("ok", 2)
    assert found.genome_size == pytest.approx(size, rel=0.05)
    assert found.heterozygosity == pytest.approx(heterozygosity, rel=0.15)


@needs_data
@pytest.mark.parametrize("ploidy", [2, None])
def test_the_real_spectrum_of_too_little_coverage_is_not_ok(ploidy):
    assert profile("real/lowcoverage", ploidy).status != "ok"


@pytest.mark.slow
def test_the_grid_meets_its_targets():
    result = subprocess.run(
        [sys.executable, "-m", "benchmarks.genome.grid"], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
