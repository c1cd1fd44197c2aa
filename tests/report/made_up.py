"""Results with known values, made without the sketch or the fit."""

import dataclasses
import math

import numpy as np

from kmerlight.genome.results import FittedCurves, GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.results import KChoice
from kmerlight.outputs import write_files
from kmerlight.report.sample import sample_files

GENOME_SIZE = 4_640_000
SETTINGS = {"seed": 7, "counters": 2**20, "instances": 1, "canonical": True, "estimator": "pooled"}
SIZE_IN_DOUBT = {"status": "unreliable", "reason": "The tail is cut off.", "doubtful": ["genome_size"]}
AWKWARD_NAMES = [
    "001",
    "NA",
    "1e5",
    "=cmd",
    "<b>bold",
    "<img src=x onerror=alert(1)>",
    'say "hi"',
    "O'Brien",
    "a&amp;b",
    "#1",
    "50%25 off?",
    "two  spaces",
    "Ærø 菌",
    "{{ 7 * 7 }}",
    "wt",
    "wt_trimmed",
]


def poisson(mean, multiplicities):
    return np.exp([i * math.log(mean) - mean - math.lgamma(i + 1) for i in multiplicities])


def fitted(k=21, status="ok", coverage=30.0, ploidy=1, genome_size=GENOME_SIZE, sampling_rate=1.0):
    """A histogram of errors, Poisson peaks and a sparse tail of repeats, and the profile that made it."""
    multiplicities = np.arange(1, int(coverage * (ploidy + 4)))
    parts = {"errors": 5 * genome_size * poisson(0.2, multiplicities) / (1 - math.exp(-0.2))}
    for haplotypes in range(1, ploidy + 1):
        label = "homozygous" if haplotypes == ploidy else f"in {haplotypes} of {ploidy} haplotypes"
        parts[label] = genome_size / ploidy * poisson(haplotypes * coverage, multiplicities)
    parts["repeats"] = 0.01 * genome_size * poisson((ploidy + 1) * coverage, multiplicities)
    tail = np.arange(multiplicities[-1] + 1, 20_000)
    expected = np.append(sum(parts.values()), 1e3 * (tail / tail[0]) ** -2.5)
    sampled = np.random.default_rng(k).poisson(expected * sampling_rate)
    seen = np.flatnonzero(sampled)
    histogram = Histogram(
        k=k,
        multiplicities=seen + 1,
        counts=sampled[seen] / sampling_rate,
        standard_errors=np.sqrt(sampled[seen] * (1 - sampling_rate)) / sampling_rate,
        distinct_kmers=sampled.sum() / sampling_rate,
        total_kmers=round((seen + 1) @ sampled[seen] / sampling_rate),
        sampling_rate=sampling_rate,
        reads=1_000_000,
        bases=150_000_000,
        settings=SETTINGS,
    )
    if status == "no_fit":
        return histogram, GenomeProfile(k, status, "There is no peak.")
    return histogram, GenomeProfile(
        k=k,
        status=status,
        reason="The model fits." if status == "ok" else "The genome could be twice as large.",
        ploidy=ploidy,
        genome_size=genome_size,
        genome_size_low=round(0.99 * genome_size),
        genome_size_high=round(1.01 * genome_size),
        unique_length=round(0.95 * genome_size),
        repeat_length=round(0.05 * genome_size),
        heterozygosity=0.0104 if ploidy > 1 else None,
        kmer_coverage=coverage,
        base_coverage=1.25 * coverage,
        error_rate=0.002,
        coverage_cutoff=max(2, round(coverage / 6)),
        gaps_per_megabase=0.5 if k < 41 else 5000.0,
        genomic_kmers=genome_size + 100 * k,
        genomic_kmers_se=4000.0,
        repeat_spectrum={"1": round(0.98 * genome_size), "2": 46_400, "3": 0, "4": 900},
        curves=FittedCurves(multiplicities.tolist(), {label: part.tolist() for label, part in parts.items()}),
    )


def empty(k=21):
    nothing = np.zeros(0)
    histogram = Histogram(
        k, nothing.astype(np.int64), nothing, nothing, 0, reads=0, bases=0, settings=SETTINGS
    )
    return histogram, GenomeProfile(k, "no_fit", "There are no k-mers.")


def chosen(profiles, status="ok"):
    """The second k as the best, with the figures of the first."""
    if status == "no_fit":
        return KChoice(status, "No k could be fitted.")
    best = profiles[:2][-1]
    reason = "Coverage supports this k." if status == "ok" else profiles[0].reason
    plateau = (profiles[0].k, profiles[-1].k)
    quoted = profiles[0]
    return KChoice(
        status, reason, best.k, plateau, profiles[-1].k, quoted, best.coverage_cutoff, quoted.findings
    )


def audit(passed=True, path="reads.fq", k=21):
    differences = [] if passed else [f"k = {k}: 3 counters differ"]
    checked = {"path": path, "reads": 200, "bases": 30_000, "passed": passed, "differences": differences}
    return {"passed": passed, "engine": "numba", "version": "0.1.0", "k": [k], "inputs": [checked]}


def write_sample(folder, name="ecoli", status="ok", ks=(21, 31, 41), audit=None, changes=None, **genome):
    """Write a sample's files. `changes` replaces fields of every profile."""
    histograms, profiles = zip(*(fitted(k, status, **genome) for k in ks), strict=True)
    profiles = [dataclasses.replace(profile, **changes or {}) for profile in profiles]
    write_files(sample_files(name, folder, histograms, profiles, chosen(profiles, status), audit))
    return folder
