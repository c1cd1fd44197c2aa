"""A second strain or individual is told from a ploidy, and from errors."""

import numpy as np
import pytest

from benchmarks.genome import mixtures
from benchmarks.genome.grid import from_reads
from benchmarks.simulation.catalogue import SAMPLES
from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.grids import grid_of_reads
from benchmarks.simulation.libraries import two_individuals, two_strains
from benchmarks.simulation.reads import Simulator
from benchmarks.simulation.samples import Sample
from benchmarks.simulation.spectra import simulate
from kmerlight.findings.phrases import bases
from kmerlight.genome.inference import infer_genome
from kmerlight.genome.profiling import fit_profile
from kmerlight.genome.sample_genome import SampleGenome, SiteEstimates
from tests.genome.made_up import of_real_genomes, profile_reads, profile_with_reads

SIZE = 80_000


def mixed(make, *traits, ploidy=None):
    lab = Simulator(1)
    return profile_reads(make(lab, lab.genome(SIZE), *traits).files["reads.fq"], ploidy=ploidy)


@pytest.mark.parametrize(
    ("share", "rate", "ploidy"),
    [
        (0.05, 0.01, None),
        (0.2, 0.005, None),
        (0.4, 0.005, None),
        (0.3, 0.04, 1),
        (1 / 3, 0.005, 1),
        (0.5, 0.005, 1),
    ],
)
def test_a_second_strain_is_found_and_the_figures_are_the_main_ones(share, rate, ploidy):
    found = mixed(two_strains, share, rate, 60, ploidy=ploidy)
    assert (found.findings, found.ploidy, found.heterozygosity) == (["mixed_sample"], 1, 0)
    assert found.minor_share == pytest.approx(share, abs=0.03)
    assert found.genome_size == pytest.approx(SIZE, rel=0.02)
    assert found.error_rate == pytest.approx(0.003, rel=0.1)
    assert found.coverage_cutoff < 0.5 * (1 - share) * found.kmer_coverage


def test_the_cut_off_drops_a_thin_second_strain():
    found = mixed(two_strains, 0.1, 0.005, 60)
    assert found.coverage_cutoff > 1.5 * 0.1 * found.kmer_coverage


@pytest.mark.parametrize("share", [0.1, 0.25, 0.4])
def test_a_second_individual_is_found_in_a_diploid(share):
    found = mixed(two_individuals, share, 0.005)
    assert (found.findings, found.ploidy) == (["mixed_sample"], 2)
    assert found.minor_share == pytest.approx(share, abs=0.03)
    assert found.genome_size == pytest.approx(SIZE, rel=0.03)
    assert found.heterozygosity == pytest.approx(0.005, rel=0.2)


def test_two_diploids_at_three_to_two_are_no_tetraploid():
    found, _ = of_real_genomes(mixtures.mixed, 2031, 2, 0.4, 0.01)
    assert (found.ploidy, found.minor_share) == (2, pytest.approx(0.4, abs=0.02))


@pytest.mark.parametrize("ploidy", [2, 3, 4])
def test_a_share_that_is_a_ploidys_is_reported_as_that_with_a_word(ploidy):
    found = mixed(two_strains, 1 / ploidy, 0.005, 60)
    assert (found.ploidy, found.minor_share, found.findings) == (ploidy, None, [])
    assert f"mixed {ploidy - 1}:1" in found.reason


def test_a_doubt_quotes_the_size_and_the_heterozygosity_that_the_profile_gives():
    made_up = Sample(size=100_000, ploidy=2, heterozygosity=0.035)
    sites = SiteEstimates(0.5, heterozygosity=0.0123, missed_share=0.1)
    found = fit_profile(simulate(made_up)[0], genome=SampleGenome(sites=sites))
    assert (found.findings[0], found.heterozygosity) == ("ambiguous_size", 0.0123)
    assert f"of {bases(found.genome_size)} with 1.23% heterozygosity" in found.reason


def test_one_ratio_proves_no_pentaploid_unless_that_is_given():
    bacterium = mixed(two_strains, 0.2, 0.005, 60)
    assert (bacterium.findings, "ploidy" in bacterium.warnings[0]) == (["mixed_sample"], False)
    given = mixed(two_strains, 0.2, 0.005, 60, ploidy=5)
    assert (given.status, given.ploidy, given.minor_share) == ("ok", 5, None)


@pytest.mark.parametrize(
    "traits",
    [
        {"coverage": 150, "prone_sites": 0.03, "prone_rate": 0.008},
        {"coverage": 60, "motif_errors": 0.15},
        {"coverage": 60, "duplicates": 0.4, "error_rate": 0.01, "seed": 1},
        {"coverage": 60, "repeats": 0.3, "repeat_divergence": 0.015, "gc_bias": 0.4},
        {"ploidy": 2, "heterozygosity": 0.015, "duplicates": 0.2, "unevenness": 0.25},
        {"ploidy": 4, "heterozygosity": 0.014},
    ],
    ids=str,
)
def test_a_pure_sample_is_never_called_mixed(traits):
    found = profile_with_reads(size=SIZE, **traits)
    assert found.minor_share is None
    assert found.ploidy == traits.get("ploidy", 1) or found.status == "unreliable"


@pytest.mark.parametrize("share", [0, 0.1])
def test_misread_copies_of_a_repeat_like_alu_are_no_second_strain_and_hide_none(share):
    lab = Simulator(2)
    copies = lab.mutate(np.tile(lab.genome(300), (200, 1)), 0.08)
    bases = np.c_[copies, lab.genome(200 * 500).reshape(200, -1)].ravel()
    parts = lab.fragments([bases], 70 * (1 - share)), lab.fragments([lab.mutate(bases, 0.003)], 70 * share)
    found = profile_reads(lab.sequenced(*parts, error=0.005))
    assert found.minor_share == (pytest.approx(share, abs=0.02) if share else None)


def test_errors_that_duplicates_repeat_are_no_thin_strain():
    made_up, second_strain, _ = mixtures.pure(3571, 160)
    assert (round(made_up.duplicates, 2), second_strain) == (0.35, None)


def test_a_tetraploid_is_refitted_at_the_depth_of_its_alleles_before_it_is_called_mixed():
    made_up, second_strain, _ = of_real_genomes(mixtures.pure, 3571, 89)  # the first fit is a hexaploid
    assert (made_up.ploidy, second_strain) == (4, None)


def test_a_lower_ploidy_that_leaves_out_the_last_peak_is_no_explanation():
    (pentaploid,) = (each for each in grid_of_reads(2031, 300) if each.seed == 4116038116)
    (outcome,) = from_reads(pentaploid).values()
    assert (outcome.profile.ploidy, outcome.held) == (5, True)


def test_a_male_stays_a_diploid_when_a_mixture_fits_its_alleles_only_just_better():
    genome = infer_genome(sample_reads(of_real_genomes(SAMPLES["male"], 3571).files["reads.fq"]))
    assert (genome.ploidy, genome.minor_share) == (2, None)


def test_a_few_divided_sites_are_no_second_strain():
    lab = Simulator(2)
    genome = lab.genome(40_000)
    other = genome ^ (np.arange(len(genome)) % 4000 == 2000).astype(np.uint8)
    reads = lab.sequenced(lab.fragments([genome], 80), lab.fragments([other], 20))
    assert profile_reads(reads).minor_share is None


def test_a_k_at_which_a_mixture_has_next_to_no_coverage_is_doubted_and_raises_nothing():
    histogram, _ = simulate(Sample(size=50_000, coverage=6))
    genome = SampleGenome(ploidy=1, minor_share=0.2, k=15)
    assert fit_profile(histogram, genome=genome, coverage_hint=0.03).status != "ok"
