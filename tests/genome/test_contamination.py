"""Foreign reads are measured and left out, and each explanation of a sample wins where it is the true one."""

import numpy as np
import pytest

from benchmarks.genome.from_reads import profile_files
from benchmarks.simulation import isolates, libraries, nanopore
from benchmarks.simulation.catalogue import SAMPLES
from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import Simulator, gc_content
from kmerlight import choose_k
from kmerlight.findings.finding import found
from kmerlight.genome.inference import infer_genome
from tests.genome.made_up import of_real_genomes, profile_reads, profile_with_reads, reads_of

SIZE = 100_000


def species(lab, length, blandness=20):
    """A random genome with habits of its own: each base depends on the three before it."""
    habits = lab.rng.dirichlet([blandness] * 4, 64).cumsum(axis=1)
    rows = np.zeros((100, length // 100), np.uint8)
    for at in range(3, rows.shape[1]):
        word = rows[:, at - 3 : at] @ [16, 4, 1]
        rows[:, at] = (lab.rng.random((100, 1)) > habits[word, :3]).sum(axis=1)
    return rows.ravel()


def faults(known):
    return known.faults(profile_reads(known.files["reads.fq"], ploidy=known.given_ploidy))


@pytest.mark.parametrize(
    ("share", "length", "depth", "ploidy"),
    [(0.11, 3, 60, None), (0.02, 1, 120, None), (0.2, 1, 60, None), (0.33, 1, 60, 1)],
    ids=["thin", "trace", "lower peak", "half the depth"],
)
def test_a_second_species_gets_its_share_and_the_figures_are_the_main_genomes(share, length, depth, ploidy):
    lab = Simulator(3)
    main, other = species(lab, 2 * SIZE), species(lab, 2 * length * SIZE)
    assert faults(isolates.second_species(lab, main, other, share, depth, ploidy)) == []


def test_two_species_in_one_wide_peak_are_told_apart_by_their_words():
    lab = Simulator(3)
    known = isolates.second_species(lab, species(lab, SIZE), species(lab, SIZE), 0.4)
    profile = profile_reads(known.files["reads.fq"])
    assert (profile.status, profile.findings[0]) == ("unreliable", "other_organism")
    assert profile.foreign_share == pytest.approx(0.4, rel=0.2)
    assert profile.genome_size_low < SIZE < profile.genome_size_high


@pytest.mark.parametrize("length", [0.45, 0.54, 0.7], ids=["deeper", "as deep", "shallower"])
def test_two_bacteria_in_one_peak_are_told_apart_by_the_words_of_their_reads(length, tmp_path):
    lab = Simulator(3)
    known = isolates.second_species(lab, lab.genome(SIZE, 0.33), lab.genome(int(length * SIZE), 0.51), 0.35)
    result = choose_k(write_sequences(tmp_path / "reads.fq", known.files["reads.fq"]), k=[21, 61], threads=1)
    for profile in result.profiles.values():
        assert (profile.status, profile.findings[0]) == ("unreliable", "other_organism")
        assert profile.foreign_share == pytest.approx(0.35, rel=0.1)
        assert profile.genome_size == pytest.approx(SIZE, rel=0.05)


def test_two_bacteria_of_one_depth_and_one_gc_content_are_told_apart_by_the_words_of_their_reads():
    lab = Simulator(3)
    main, other = species(lab, 2 * SIZE, blandness=6), species(lab, 133_000, blandness=6)
    assert np.isin(main, (1, 2)).mean() == pytest.approx(np.isin(other, (1, 2)).mean(), abs=0.04)
    known = isolates.second_species(lab, main, other, 0.4, 50)
    profile = profile_reads(known.files["reads.fq"])
    assert (profile.status, profile.findings[0]) == ("unreliable", "other_organism")
    assert profile.foreign_share == pytest.approx(0.4, rel=0.1)


@pytest.mark.parametrize("size", [3000, 15_000, 50_000])
def test_the_few_stretches_of_a_small_genome_make_no_second_cloud(size):
    lab = Simulator(3)
    profile = profile_reads(lab.sequenced(lab.library(species(lab, size), 1e6 / size + 30)))
    assert "other_organism" not in profile.findings


def test_a_bacteriums_at_rich_islands_are_no_organism():
    lab = Simulator(3)
    genome = np.r_[lab.genome(85_000, 0.53), lab.genome(15_000, 0.38)]
    profile = profile_reads(lab.sequenced(lab.library(genome, 50)))
    assert (profile.status, profile.findings) == ("ok", [])


def test_a_hosts_repeats_are_neither_genome_nor_variants():
    lab = Simulator(4)
    unit = lab.genome(300)
    host = np.concatenate([np.r_[lab.genome(2700), lab.mutate(unit, 0.1)] for _ in range(4000)])
    assert faults(isolates.second_species(lab, lab.genome(SIZE), host, 0.4, 66)) == []


@pytest.mark.slow
def test_the_genomes_own_misread_reads_are_not_taken_for_a_real_hosts_repeats():
    known = of_real_genomes(SAMPLES["host_dna"], 4421)
    profile = profile_files(known.files)
    assert profile.foreign_share == pytest.approx(0.4, abs=0.007)
    assert known.faults(profile) == []


def test_a_contaminated_sample_is_told_the_share_and_the_depth_at_every_k(tmp_path):
    lab = Simulator(5)
    known = isolates.second_species(lab, lab.genome(SIZE), lab.genome(3 * SIZE), 0.11)
    result = choose_k(write_sequences(tmp_path / "reads.fq", known.files["reads.fq"]), k=[21, 61], threads=1)
    assert result.warnings[0].startswith(
        "About 11% of the reads come from another organism (contamination), at about 2."
    )
    assert [known.faults(each) for each in result.profiles.values()] == [[], []]
    result.write(tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert all(
        words in page
        for words in ("reads by GC content and depth", 'aria-controls="k21" aria-pressed="true"')
    )


@pytest.mark.parametrize(
    "traits",
    [
        {"error_rate": 0.02},
        {"adapters": 0.4, "coverage": 60},
        {"gc_bias": 0.4, "duplicates": 0.3},
        {"element_size": 0.03, "element_copies": 20},
        {"ploidy": 2, "heterozygosity": 0.03, "repeats": 0.4, "repeat_divergence": 0.05},
    ],
    ids=str,
)
def test_a_pure_sample_has_no_foreign_reads(traits):
    profile = profile_with_reads(**traits)
    assert (profile.foreign_share < 0.003, "other_organism" in profile.findings) == (True, False)


def test_a_plasmid_that_few_cells_keep_is_no_organism():
    lab = Simulator(6)
    reads = lab.sequenced(lab.library(lab.genome(SIZE), 80), lab.library(lab.genome(4000, 0.35), 12))
    assert "other_organism" not in profile_reads(reads).findings


@pytest.mark.parametrize("seed", [4, 7])  # which give 2.2% and 1.9% without PRIOR_HITS
def test_a_small_share_is_not_swollen_by_the_genomes_worst_reads_where_reads_hold_few_sites(seed):
    lab = Simulator(seed)
    known = isolates.second_species(lab, lab.genome(2 * SIZE), lab.genome(40 * SIZE), 0.015, 30)
    evidence = sample_reads(lab.rng.permutation(known.files["reads.fq"]), capacity=2**14)
    assert infer_genome(evidence).foreign_share == pytest.approx(0.015, rel=0.2)


def test_the_share_is_unknown_where_reads_hold_too_few_sampled_sites():
    reads = reads_of(size=300_000, coverage=20, error_rate=0.001)
    assert infer_genome(sample_reads(reads, capacity=2**16)).foreign_share < 0.003
    assert infer_genome(sample_reads(reads, capacity=2**9)).foreign_share is None


@pytest.mark.parametrize(
    ("make", "traits", "gc"),
    [(isolates.trisomy, {"tripled": 3}, None), (isolates.dikaryon, {}, None), (isolates.tagmented, {}, 0.35)],
    ids=["aneuploid", "dikaryon", "GC bias"],
)
def test_an_odd_but_pure_sample_gets_its_own_figures(make, traits, gc):
    lab = Simulator(7)
    assert faults(make(lab, lab.genome(3 * SIZE, gc), **traits)) == []


@pytest.mark.slow
def test_the_copies_of_a_real_repeat_that_gc_bias_thins_out_are_no_alleles():
    assert faults(of_real_genomes(SAMPLES["tagmented"], 5903)) == []


def test_what_gc_bias_moves_into_a_diploid_s_heterozygous_peak_is_no_sign_of_an_organism():
    lab = Simulator(4)
    bases = np.concatenate([lab.genome(500, gc) for gc in lab.rng.normal(0.44, 0.08, 300)])
    weights = np.exp(-60 * np.minimum(gc_content(bases, 150) - 0.44, 0) ** 2)
    found = profile_reads(lab.sequenced(lab.fragments(lab.haplotypes(bases, 0.002), 60, weights=weights)))
    assert found.ploidy == 2 and "other_organism" not in found.findings


def test_a_thinly_read_and_very_heterozygous_triploid_is_no_aneuploid_diploid():
    found = profile_with_reads(ploidy=3, heterozygosity=0.02, coverage=14, size=3 * SIZE)
    assert (found.status, found.ploidy) == ("ok", 3)


def test_the_interval_of_a_bacterium_allows_for_large_plasmids():
    lab = Simulator(8)
    parts = [lab.library(lab.genome(length), depth) for length, depth in ((200_000, 50), (9000, 100))]
    profile = profile_reads(lab.sequenced(*parts))
    assert profile.genome_size_low <= 209_000 < profile.genome_size


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (libraries.rna_beside, "rna.fq"),
        (libraries.amplified_beside, "amplified.fq"),
        (libraries.hic_beside, "hic.fq"),
        (libraries.methylated, None),
    ],
)
def test_another_kind_of_library_is_no_other_individual_and_is_named_if_uneven(make, named, tmp_path):
    lab = Simulator(9)
    files = make(lab, lab.genome(3 * SIZE), **({"genes": 30} if named == "rna.fq" else {})).files
    paths = [write_sequences(tmp_path / name, reads) for name, reads in files.items()]
    details = {each.code: each.values for each in choose_k(paths, k=21, threads=1).finding_details}
    assert "files_differ" not in details
    assert details.get("uneven_file", {}).get("names") == (named and [str(tmp_path / named)])


def test_a_misread_motif_is_no_haplotype(tmp_path):
    lab = Simulator(10)
    known = nanopore.modified_motif(lab, lab.genome(2 * SIZE))
    path = write_sequences(tmp_path / "reads.fq", known.files["reads.fq"])
    assert known.faults(choose_k(path, k=21, threads=1).profile) == []


def test_a_multiplicity_is_quoted_with_its_k_and_findings_stored_without_one_still_speak():
    values = {"length": 9000, "position": 12, "main": 56, "ploidy_given": False}
    assert "12 and 56 at k = 21." in str(found("lower_peak", **values, k=21).words)
    assert "12 and 56. One" in str(found("lower_peak", **values).words)
    assert "60% GC" in str(found("other_organism", length=0, gc=0.6, own_gc=0.4).words)
