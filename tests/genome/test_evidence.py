"""What the samples of sites and reads add to a histogram."""

import numpy as np
import pytest

from benchmarks.simulation.spectra import simulate
from kmerlight.genome.inference import infer_genome
from kmerlight.genome.profiling import fit_profile
from tests.genome.made_up import profile_reads, profile_with_reads, reads_of, sample

LINKED = {"indels": 0.12, "clustering": 0.5}


@pytest.mark.parametrize(
    ("ploidy", "rate", "traits"),
    [
        (2, 0.002, {"size": 150_000, "coverage": 12}),
        (2, 0.005, {"size": 200_000, "coverage": 5.5}),
        (2, 0.035, {"coverage": 20}),
        (2, 0.08, {"coverage": 20}),
        (2, 0.08, {"coverage": 12, **LINKED}),
        (3, 0.01, {"coverage": 12, **LINKED}),
        (4, 0.03, {"coverage": 12}),
    ],
    ids=str,
)
def test_ploidy_and_heterozygosity_are_measured(ploidy, rate, traits):
    found = profile_with_reads(ploidy=ploidy, heterozygosity=rate, **traits)
    assert (found.status, found.ploidy, found.findings) == ("ok", ploidy, [])
    assert found.genome_size == pytest.approx(traits.get("size", 60_000), rel=0.03)
    assert found.heterozygosity == pytest.approx(rate, rel=0.2)


def test_a_haploid_that_holds_part_of_itself_twice_is_no_diploid():
    genome = np.random.default_rng(1).integers(0, 4, 50_000, np.uint8)
    found = profile_reads(reads_of(np.append(genome, genome[:15_000]), size=65_000))
    assert (found.status, found.ploidy, found.findings) == ("ok", 1, [])
    assert found.genome_size == pytest.approx(65_000, rel=0.02)


def test_one_stray_pair_of_alleles_leaves_no_doubt_of_a_haploid():
    genome = np.random.default_rng(1).integers(0, 4, 50_000, np.uint8)
    stray = genome[30_000:30_200].copy()
    stray[100] ^= 1
    reads = reads_of(np.append(genome, genome[:15_000]), size=65_000, error_rate=0)
    found = profile_reads(reads, np.tile(stray[25:175], (6, 1)))
    assert (found.status, found.ploidy, found.findings) == ("ok", 1, [])


def test_diverged_repeats_are_not_the_variants_of_a_polyploid():
    found = profile_with_reads(size=150_000, repeats=0.15, repeat_divergence=0.04)
    assert (found.status, found.ploidy) == ("ok", 1)


def test_a_males_x_is_unpaired_and_not_heterozygous():
    found = profile_with_reads(size=200_000, ploidy=2, heterozygosity=0.002, coverage=15, unpaired=0.3)
    assert (found.status, found.findings) == ("ok", ["unpaired_sequence"])
    assert found.heterozygosity == pytest.approx(0.002, rel=0.2)
    assert found.unpaired_length == pytest.approx(60_000, rel=0.1)
    assert (found.genome_size, found.genome_size_with_unpaired) == pytest.approx((170_000, 200_000), rel=0.02)


def test_another_organism_at_one_haplotypes_depth_is_left_out():
    found = profile_with_reads(
        contaminant_gc=0.62, ploidy=2, heterozygosity=0.005, contaminant_size=0.3, contaminant_depth=0.5
    )
    assert found.genome_size == pytest.approx(60_000, rel=0.03)
    assert found.foreign_length == pytest.approx(18_000, rel=0.2)
    assert found.gc_content == pytest.approx(0.5, abs=0.01)


def test_another_organism_that_merges_with_the_genomes_peak_shows_in_its_flanks():
    found = profile_with_reads(coverage=15, contaminant_size=0.9, contaminant_depth=0.65, contaminant_gc=0.7)
    assert (found.status, "other_organism" in found.findings) == ("unreliable", True)


@pytest.mark.parametrize(("depth", "rate", "share"), [(1, 0.03, 1.0), (2, 0.005, 0.15)])
def test_another_organism_at_the_genomes_depth_or_twice_that_shows_in_its_gc_content(depth, rate, share):
    traits = {"ploidy": 2, "heterozygosity": rate, "contaminant_size": share, "contaminant_depth": depth}
    assert profile_with_reads(contaminant_gc=0.65, **traits).status == "unreliable"
    assert "other_organism" in profile_with_reads(contaminant_gc=0.65, **traits).findings


def test_another_organism_of_the_same_gc_content_shows_in_its_neighbouring_bases():
    random = np.random.default_rng(1)
    stranger = random.integers(0, 4, 15_000, np.uint8).repeat(random.geometric(0.85, 15_000))
    host = reads_of(ploidy=2, heterozygosity=0.005)
    assert "other_organism" in profile_reads(host, reads_of(stranger, size=len(stranger))).findings


@pytest.mark.parametrize("fault", ["adapters", "poly_g"])
def test_untrimmed_reads_give_the_trimmed_reads_answer(fault):
    untrimmed, trimmed = profile_with_reads(**{fault: 0.2}), profile_with_reads(coverage=27)
    assert (untrimmed.status, untrimmed.findings) == ("ok", [fault])
    assert untrimmed.genome_size == pytest.approx(60_000, rel=0.02)
    assert untrimmed.technical_share == pytest.approx(0.1, rel=0.15)
    assert abs(untrimmed.coverage_cutoff - trimmed.coverage_cutoff) <= 1


def test_the_ploidy_is_decided_once_and_holds_at_a_long_k():
    short, long = (simulate(sample(ploidy=2, heterozygosity=0.02, coverage=90, k=k))[0] for k in (21, 121))
    assert fit_profile(long).ploidy == 1
    found = fit_profile(long, genome=infer_genome(short))
    assert (found.ploidy, found.genome_size) == (2, pytest.approx(60_000, rel=0.03))


def test_pairs_at_half_depth_mark_thinly_read_loci_and_not_unpaired_sequence():
    usual = reads_of(size=150_000, ploidy=2, heterozygosity=0.004, coverage=30)
    thin = reads_of(size=30_000, ploidy=2, heterozygosity=0.004, coverage=15, seed=1)
    found = profile_reads(usual, thin)
    assert (found.status, found.findings) == ("ok", [])
    assert found.genome_size == pytest.approx(180_000, rel=0.03)
    assert found.heterozygosity == pytest.approx(0.004, rel=0.3)
