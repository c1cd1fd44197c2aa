"""Every code has data that raise it, a near miss that does not, and an entry in the manual."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import poisson

from benchmarks.simulation.isolates import dikaryon, tagmented, trisomy
from benchmarks.simulation.libraries import bisulfite, two_strains
from benchmarks.simulation.reads import Simulator
from benchmarks.simulation.spectra import added, peak, simulate
from kmerlight import profile_genome
from kmerlight.findings.catalogue import CATALOGUE
from kmerlight.kchoice.rule import pick_k
from tests.genome.made_up import (
    pooled_at,
    profile,
    profile_counts,
    profile_reads,
    profile_with_reads,
    reads_of,
    sample,
    spectrum,
)
from tests.kchoice import sweeps

MANUAL = Path(__file__).parents[2] / "docs" / "findings.md"
# tests/cli and tests/compare have their cases.
RAISED_OUTSIDE_THE_MODEL = {
    "failed",
    "homopolymers_compressed",
    "missing_element",
    "files_differ",
    "uneven_file",
    "k_too_short",
    "assembly_unrelated",
    "qv_lower_bound",
    "shallow_sample",
    *("no_grade", "incomplete_assembly", "haplotigs_kept", "collapsed_repeats", "low_qv"),
    *("reads_share_errors", "reads_skip_sequence"),
}


def varying(trait, ploidy_given=None, **traits):
    return lambda value: profile(sample(**{trait: value}, **traits), ploidy=ploidy_given)


def varying_reads(trait, **traits):
    return lambda value: profile_with_reads(**{trait: value}, **traits)


def edited(**traits):
    return lambda changes: profile_genome(dataclasses.replace(simulate(sample(**traits))[0], **changes))


def counted_times(times):
    counts = spectrum()
    return profile_counts(np.bincount(times * np.arange(len(counts)), counts))


def in_buckets(width):
    counts = spectrum(coverage=100)
    return profile_counts(np.bincount(1 + (np.arange(len(counts) - 1) // width) * width, counts[1:]))


def starting_at(lowest):
    counts = spectrum(coverage=12)
    counts[:lowest] = 0
    return profile_counts(counts)


def tagged(starts):
    """Reads that all begin with the same six bases, at so many places in the genome."""
    tags = reads_of()[:starts]
    tags[:, :6] = 1, 3, 2, 1, 0, 2
    return profile_reads(tags.repeat(9000 // starts, axis=0))


def with_second_strain(share):
    lab = Simulator(0)
    return profile_reads(two_strains(lab, lab.genome(60_000), share).files["reads.fq"])


def simulated(make, *traits, size=60_000, gc=None):
    lab = Simulator(0)
    known = make(lab, lab.genome(size, gc), *traits)
    return profile_reads(known.files["reads.fq"], ploidy=known.given_ploidy)


def sweep(ks=(21, 31), coverage=40, last_size=1e6):
    return pick_k(
        [*sweeps.sweep(ks[:-1], coverage=coverage), sweeps.fit(ks[-1], coverage, genome_size=last_size)]
    )


# For each code: what makes a result from a value, the value that raises it, and the near miss.
CASES = {
    "empty_histogram": (profile_counts, [0], [0, 1]),
    "too_few_kmers": (lambda n: profile_counts([0, n]), 1500, 2500),
    "mostly_singletons": (lambda n: profile_counts([0, 90_000, n, n // 4]), 8000, 20_000),
    "no_peak": (lambda depth: profile_counts(added(peak(60_000, depth), [0, 60_000])), 1.5, 6),
    "too_deep": (lambda depth: profile_counts(peak(5000, depth, 0.05)), 2e6, 2e5),
    "bucketed": (in_buckets, 5, 1),
    "reads_repeated": (counted_times, 2, 1),
    "strands_apart": (edited(), {"settings": {"canonical": False}}, {"settings": {"canonical": True}}),
    "restriction_sites": (tagged, 300, 9000),
    "thin_coverage": (varying("coverage", 1, error_rate=0.001), 4, 6),
    "mostly_errors": (varying("error_rate", coverage=100), 0.04, 0.02),
    "lower_peak": (varying("contaminant_size", 1, coverage=100, contaminant_depth=0.3), 0.2, 0.05),
    "higher_peak": (varying("contaminant_size", 1, coverage=100, contaminant_depth=2.5), 0.1, 0.01),
    "unexplained_kmers": (varying("contaminant_size", 1, contaminant_depth=1.5), 0.2, 0.02),
    "uneven_coverage": (varying("unevenness", 1, coverage=60), 0.3, 0.18),
    "few_single_copies": (varying("repeats", 1, size=300_000, repeat_decay=0.3), 0.96, 0.7),
    "ambiguous_size": (varying("heterozygosity", ploidy=2), 0.035, 0.02),
    "unproven_polyploid": (varying("coverage", ploidy=3, heterozygosity=0.01, size=400_000), 9, 14),
    "capped": (
        lambda cap: profile_counts(pooled_at(spectrum(size=400_000, repeats=0.1, repeat_decay=1.5), cap)),
        255,
        10**5,
    ),
    "wide_interval": (varying("coverage", 1, duplicates=0.3), 6, 14),
    "total_unknown": (edited(sampling_rate=0.01), {"total_kmers": None}, {}),
    "high_copy_element": (varying("element_copies", size=200_000, element_size=0.01), 20, 1.5),
    "deep_tail": (lambda n: profile_counts(added(spectrum(), peak(n, 9000, 0.5))), 40, 1),
    "other_organism": (
        varying_reads(
            "contaminant_gc", ploidy=2, heterozygosity=0.005, contaminant_size=0.3, contaminant_depth=0.5
        ),
        0.62,
        0.52,
    ),
    "unpaired_sequence": (varying_reads("unpaired", ploidy=2, heterozygosity=0.002, coverage=20), 0.2, 0.01),
    "adapters": (varying_reads("adapters"), 0.2, 0.0005),
    "poly_g": (varying_reads("poly_g"), 0.2, 0.0005),
    "ploidy_uncertain": (varying("heterozygosity", ploidy=2, size=200_000), 0.0006, 0.003),
    "haploid_or_inbred": (
        lambda size: profile_counts(poisson.pmf(np.arange(99), 30) * size // 1),
        550e6,
        40e6,
    ),
    "mixed_sample": (with_second_strain, 0.15, 0.015),
    "converted_bases": (lambda kept: simulated(bisulfite, 0.003, kept), 0.1, 0.7),
    "aneuploid": (lambda tripled: simulated(trisomy, tripled, 0.01, size=200_000), 2, 0),
    "unequal_haplotypes": (lambda share: simulated(dikaryon, share), 0.35, 0.5),
    "gc_bias": (lambda slope: simulated(tagmented, slope, gc=0.35), 12, 1),
    "hidden_diploid": (varying("k", coverage=50), 61, 31),
    "leaning_peak": (varying("gc_bias", 2, ploidy=2, heterozygosity=0.002, size=300_000), 0.4, 0.05),
    "first_bin_missing": (starting_at, 2, 1),
    "long_reads": (lambda length: pick_k([profile(sample(), read_length=length)]), 15_000, 300),
    "coverage_gaps": (lambda coverage: sweep(coverage=coverage), 10, 15),
    "even_k": (sweep, (22, 32), (21, 32)),
    "sizes_disagree": (lambda size: sweep(last_size=size), 1.2e6, 1.1e6),
}


@pytest.mark.parametrize("code", CASES)
def test_a_finding_is_raised_and_its_near_miss_is_not(code):
    result_of, raising, near_miss = CASES[code]
    raised = result_of(raising)
    assert code in raised.findings
    assert not re.search(
        r"[{}]|  | [,.]|\.\.", " ".join([raised.reason, *raised.warnings]).replace(" .json", "")
    )
    assert code not in result_of(near_miss).findings


def test_every_code_has_a_case():
    assert CASES.keys() | RAISED_OUTSIDE_THE_MODEL == CATALOGUE.keys()


def test_the_manual_has_every_code_with_the_figures_that_it_affects():
    rows = re.findall(r"^\| `(\w+)` \| ([^|]+) \|", MANUAL.read_text(encoding="utf-8"), re.MULTILINE)
    words = {"genome_size": "size", "error_rate": "error rate", "best_k": "k", "qv": "QV"}
    expected = {
        code: ", ".join(words.get(figure, figure) for figure in entry.get("affects", ["all"]))
        for code, entry in CATALOGUE.items()
    }
    assert dict(rows) == expected


def test_only_a_serious_finding_changes_the_status_and_it_names_its_figures():
    counts = spectrum(size=400_000, repeats=0.5, repeat_decay=1.0)
    mild, serious = (profile_counts(pooled_at(counts, cap)) for cap in (5000, 150))
    assert (mild.status, mild.findings, mild.doubtful, len(mild.warnings)) == ("ok", ["capped"], [], 1)
    assert (serious.status, serious.doubtful) == ("unreliable", ["genome_size"])
    assert "capped" in serious.reason
