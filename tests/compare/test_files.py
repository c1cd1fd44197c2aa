"""Files that do not belong together, within a sample and across a run."""

import numpy as np
import pytest

from benchmarks.compare import files as benchmark
from benchmarks.simulation.counting import sample_reads
from benchmarks.simulation.reads import Simulator
from kmerlight.compare.stray_files import check_files, files_differ
from kmerlight.compare.whole_run import compare_run
from kmerlight.outputs import write_files
from kmerlight.sites.hashing import COUNT_BITS, FLANKS_SHIFT
from kmerlight.sites.site_sample import SiteSample
from kmerlight.sites.sites_file import encode_sites

GENOME = Simulator(0).genome(40_000)
RELATIVE = Simulator(1).mutate(GENOME, 0.003)
STRANGER = Simulator(2).genome(40_000)


@pytest.mark.parametrize(("seed", "heterozygosity"), [(1, None), (2, 0.005)])
@pytest.mark.parametrize("case", [*benchmark.SILENT, *benchmark.CAUGHT])
def test_only_files_of_different_individuals_raise_an_alarm(case, seed, heterozygosity):
    reads = (benchmark.SILENT | benchmark.CAUGHT)[case]
    assert benchmark.raises_alarm(reads, GENOME, heterozygosity, seed, "numpy") == (case in benchmark.CAUGHT)


def lanes(*plan, seed=3):
    simulator = Simulator(seed)
    return [sample_reads(simulator.reads([genome], depth), "numpy").sites for genome, depth in plan]


def odd_files(*plan, **options):
    return check_files(dict(zip("abcde", lanes(*plan), strict=False)), **options)


def test_errors_that_recur_do_not_make_a_library_that_drops_alleles_another_individual():
    flanks = np.arange(3000, dtype=np.uint64) * np.uint64(65537)
    shotgun, hic = counts = np.zeros((2, 3000, 4), np.uint64)
    counts[:, :2000, 0] = Simulator(4).rng.poisson(30, (2, 2000))
    counts[:, 2000:, 0] = 1
    shotgun[:200, 1], hic[20:200, 1] = 30, 30  # the second library lacks one haplotype at 20 variants
    shotgun[-4:, 0], hic[-4:] = 2, (0, 2, 0, 0)
    entries = flanks[:, None] << FLANKS_SHIFT | np.arange(4, dtype=np.uint64) << COUNT_BITS | counts
    files = {
        name: SiteSample(each[own > 0], 0) for name, each, own in zip("ab", entries, counts, strict=True)
    }
    assert check_files(files) == []


def test_the_files_named_are_the_lesser_part_even_beside_the_deepest():
    odd = odd_files((RELATIVE, 18), (GENOME, 12), (GENOME, 12), (STRANGER, 3), (GENOME, 12))
    assert [(each.name, each.differs_from) for each in odd] == [("a", "b"), ("d", "b")]
    assert odd[0].identity == pytest.approx(np.mean(GENOME == RELATIVE), abs=0.0005)
    assert str(files_differ(odd[1:], 5).words) == "d comes from another species. Remove it and run again."
    assert files_differ(odd, 5).words.cause == "a and d come from another strain or individual."
    assert files_differ(odd[:1], 2).words.cause == "a comes from another strain or individual than b."


@pytest.mark.parametrize(
    "plan", [[(GENOME, 0.2), (STRANGER, 0.2)], [(GENOME, 0), (GENOME, 20)], [(GENOME, 0)] * 2]
)
def test_nothing_is_said_where_depth_is_too_low(plan):
    assert odd_files(*plan) == []


@pytest.mark.parametrize("depth", [0.2, 0.5, 2, 10])
def test_duplicates_are_not_taken_for_depth_or_for_alleles(depth):
    simulator, diploid = Simulator(4), [GENOME, Simulator(5).mutate(GENOME, 0.02)]
    molecules = [simulator.fragments(diploid, depth, 150) for _ in "ab"]
    files = [np.repeat(rows, simulator.rng.geometric(0.4, len(rows)), axis=0) for rows in molecules]
    extracts = [sample_reads(simulator.mutate(rows, 0.003), "numpy").sites for rows in files]
    assert check_files(dict(zip("ab", extracts, strict=True))) == []


def test_a_relative_is_caught_among_ten_times_as_many_heterozygous_sites():
    genome = Simulator(6).genome(70_000)
    assert benchmark.raises_alarm(benchmark.relative([0.002], 15), genome, 0.02, 7, "numpy")


def test_the_mates_of_restriction_tags_may_share_nothing():
    plan = (GENOME[:20_000], 15), (GENOME[20_000:], 15)
    assert odd_files(*plan) and not odd_files(*plan, shotgun=False)


def run_of(folder, **samples):
    stored = {}
    for seed, (sample, plan) in enumerate(samples.items(), 10):
        extracts = {f"{sample}{n}": sites for n, sites in enumerate(lanes(*plan, seed=seed))}
        write_files({folder / name: encode_sites(sites) for name, sites in extracts.items()})
        findings = [files_differ(odd, len(plan))] if (odd := check_files(extracts)) else []
        stored[sample] = {name: folder / name for name in extracts}, findings
    return compare_run(stored | {"old": ({}, [])})


def test_a_run_shows_where_a_stray_lane_belongs_and_who_was_sequenced_twice(tmp_path):
    run = run_of(
        tmp_path,
        a=[(GENOME, 20), (RELATIVE, 15)],
        b=[(RELATIVE, 20)],
        c=[(STRANGER, 20)],
        d=[(GENOME, 10), (GENOME, 10)],
        e=[(GENOME, 0.01)],
    )
    assert {sample: str(finding.words) for sample, finding in run.stray_files.items()} == {
        "a": "a1 comes from another strain or individual. "
        "a1 fits the sample “b” better. Move it and run again."
    }
    assert (run.names, run.same_individual) == (tuple("abcde"), (("a", "d"),))
    assert run.identities[0] == pytest.approx([1, 0.997, 0, 1, np.nan], abs=0.001, nan_ok=True)


def test_the_stray_lane_is_the_one_that_fits_elsewhere_even_if_it_is_the_deeper(tmp_path):
    run = run_of(tmp_path, a=[(RELATIVE, 25), (GENOME, 15)], b=[(RELATIVE, 20)])
    assert [
        (odd["name"], odd["differs_from"], odd["fits"]) for odd in run.stray_files["a"].values["files"]
    ] == [("a0", "a1", "b")]
    assert run.same_individual == ()


def test_a_run_without_extracts_compares_nothing(tmp_path):
    assert run_of(tmp_path).names == ()
