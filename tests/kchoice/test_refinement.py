"""The k of the second pass, against the choice among every odd k."""

import pytest
from scipy.stats import nbinom

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.refinement import refine_ks
from kmerlight.kchoice.rule import DEFAULT_KS, pick_k


def fit(k, coverage, length=150, unevenness=1e-6):
    """The profile of a haploid whose coverage is a negative binomial, with the highest harmless cut-off."""
    if k > length:
        return GenomeProfile(k, "no_fit", "empty")
    depth, shape = coverage * (length - k + 1) / length * 0.997**k, 1 / unevenness

    def gaps(cutoff):
        return (
            1e6 * nbinom.pmf(cutoff, shape, shape / (shape + depth)) * cutoff * (1 / (length - k + 1) + 0.003)
        )

    cutoff = next((cutoff for cutoff in (5, 4, 3) if gaps(cutoff) < 1), 2)
    figures = {"genome_size": 10**6, "genomic_kmers": 10**6, "kmer_coverage": depth, "ploidy": 1}
    return GenomeProfile(
        k, "ok", "", coverage_cutoff=cutoff, gaps_per_megabase=round(gaps(cutoff), 3), **figures
    )


@pytest.mark.parametrize("length", [100, 150])
@pytest.mark.parametrize("unevenness", [1e-6, 0.01, 0.04])
def test_one_more_k_does_about_as_well_as_trying_them_all(length, unevenness):
    shortfalls = []
    for coverage in range(30, 130, 7):
        sweep = [fit(k, coverage, length, unevenness) for k in DEFAULT_KS]
        further = [fit(k, coverage, length, unevenness) for k in refine_ks(sweep)]
        every = [fit(k, coverage, length, unevenness) for k in range(21, 128, 2)]
        assert len(further) <= 1
        shortfalls.append(pick_k(every).best_k - pick_k(sweep + further).best_k)
    assert set(shortfalls) <= {0, 2}
    assert shortfalls.count(0) >= 11


def test_thin_coverage_looks_below_the_sweep_and_deep_coverage_above_it():
    assert refine_ks([fit(k, 10) for k in DEFAULT_KS]) == [19]
    assert refine_ks([fit(k, 500) for k in DEFAULT_KS]) == [127]


def test_without_a_fit_there_is_nothing_to_refine():
    assert refine_ks([]) == refine_ks([fit(21, 30, length=20)]) == []


def test_with_one_fit_alone_the_step_is_halved():
    assert refine_ks([fit(21, 200, length=30), fit(31, 200, length=30)]) == [27]
