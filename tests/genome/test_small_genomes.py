"""Organelles, viruses and slices: few regions, few reads, and composition that differs along them."""

import os

import numpy as np
import pytest

from benchmarks.baselines import KNOWN_FAILURES
from benchmarks.genome import real_reads
from benchmarks.genome.from_reads import profile_files
from benchmarks.public.folder import table
from benchmarks.simulation.libraries import mitochondrion, plastome
from benchmarks.simulation.reads import Simulator
from kmerlight import choose_k
from tests.genome.made_up import profile_reads


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(("make", "findings"), [(plastome, []), (mitochondrion, ["gc_bias"])])
def test_an_organelle_whose_gc_content_differs_along_it_is_one_genome(make, findings, seed):
    known = make(Simulator(seed))
    found = profile_reads(known.files["reads.fq"])
    assert (found.status, found.ploidy, found.findings) == ("ok", 1, findings)
    assert found.genome_size == pytest.approx(known.size, rel=0.02)


def test_deeply_read_ends_of_a_virus_leave_its_size_in_the_interval():
    lab = Simulator(1)
    weights = 1 + 1.6 * np.linspace(-1, 1, 19_000) ** 4 + 0.25 * np.sin(np.arange(19_000) / 700)
    found = profile_reads(lab.sequenced(lab.fragments([lab.genome(19_000)], 90, weights=weights)))
    assert found.genome_size_low <= 19_000 <= found.genome_size_high
    assert found.status != "ok" or found.genome_size == pytest.approx(19_000, rel=0.05)


@pytest.mark.parametrize("size", [16_000, 130_000])
def test_a_few_long_reads_give_a_size(size):
    lab = Simulator(1)
    found = profile_files({"reads.fa": lab.reads([lab.genome(size)], 45, 14_000, 0.002)})
    assert found.genome_size_low <= size <= found.genome_size_high


def test_the_mates_of_amplicons_share_nothing_and_do_not_differ():
    lab = Simulator(1)
    genome, starts = lab.genome(40_000), 1000 * lab.rng.integers(40, size=(8000, 1))
    files = {f"r{n}.fa": lab.mutate(genome[starts + 300 * n + np.arange(150)], 0.003) for n in (1, 2)}
    assert "files_differ" not in [finding.code for finding in profile_files(files).finding_details]


@pytest.mark.parametrize("facts", table("reads.tsv"), ids=lambda facts: facts["name"])
def test_published_reads_give_their_expected_result(facts):
    if not (files := real_reads.files_of(facts["name"])):
        pytest.skip("needs the public reads")
    expected = real_reads.is_expected(facts, choose_k(files, k=21, threads=1).profiles[21])
    assert expected == (facts["name"] not in KNOWN_FAILURES.get("real_reads", ()))


def test_a_real_mixture_is_no_diploid():
    path = "/usr/share/doc/seqkit-examples/tests/Illimina1.8.fq.gz"
    if not os.path.exists(path):
        pytest.skip("needs Debian's seqkit-examples")
    found = choose_k(path, k=21, threads=1).profiles[21]
    assert (found.ploidy, found.findings) == (1, ["mixed_sample"])
