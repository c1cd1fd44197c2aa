"""Results with known values, made without the sketch or the fit."""

import dataclasses
import itertools
import math

import numpy as np

from kmerlight.compare.comparison import ComparedSample, Likeness, PairwiseLikeness
from kmerlight.compare.grade import Grade, HaplotypeGrade
from kmerlight.findings.finding import Finding
from kmerlight.findings.version_0_1 import choice_from_v0_1, profile_from_v0_1
from kmerlight.genome.genome_profile import Element, FittedCurves, GenomeProfile
from kmerlight.histogram.histogram import Histogram
from kmerlight.json_files import read_json, restore
from kmerlight.kchoice.k_choice import KChoice
from kmerlight.outputs import write_files
from kmerlight.report.sample_page import sample_files
from kmerlight.report.summary import SampleSummary
from kmerlight.sites.site_sample import SiteSample

GENOME_SIZE = 4_640_000
SETTINGS = {"seed": 7, "counters": 2**20, "instances": 1, "canonical": True, "estimator": "pooled"}
SIZE_IN_DOUBT = {"status": "unreliable", "reason": "The tail is cut off.", "doubtful": ["genome_size"]}
COMMAND = "ln -sf '/a  <b>&amp;.fq' r.fq && spades.py -s r.fq -o spades"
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


FROM_THE_READS = {
    "elements": [Element(5012, 40.04), Element(150_000, 8.5)],
    "gc_content": 0.41,
    "unpaired_length": 450_000,
    "genome_size_with_unpaired": 4_865_000,
    "foreign_length": 520_000,
    "technical_share": 0.161,
    "findings": ["high_copy_element", "unpaired_sequence", "other_organism", "poly_g"],
}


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
        return histogram, changed(GenomeProfile(k, status, "There is no peak."))
    profile = GenomeProfile(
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
    return histogram, changed(profile)


def empty(k=21):
    nothing = np.zeros(0)
    histogram = Histogram(
        k, nothing.astype(np.int64), nothing, nothing, 0, reads=0, bases=0, settings=SETTINGS
    )
    return histogram, changed(GenomeProfile(k, "no_fit", "There are no k-mers."))


def unfitted_choice(reason):
    return restore(KChoice, choice_from_v0_1({"status": "no_fit", "reason": reason}))


def chosen(profiles, status="ok"):
    """The second k as the best, with the figures of the first."""
    if status == "no_fit":
        return unfitted_choice("No k could be fitted.")
    best = profiles[:2][-1]
    reason = "Coverage supports this k." if status == "ok" else profiles[0].reason
    plateau = (profiles[0].k, profiles[-1].k)
    quoted = profiles[0]
    choice = KChoice(status, reason, best.k, plateau, profiles[-1].k, quoted, best.coverage_cutoff)
    return choice.judged_by(quoted.finding_details)


def audit(passed=True, path="reads.fq", k=21):
    differences = [] if passed else [f"k = {k}: 3 counters differ"]
    checked = {"path": path, "reads": 200, "bases": 30_000, "passed": passed, "differences": differences}
    return {"passed": passed, "engine": "numba", "version": "0.1.0", "k": [k], "inputs": [checked]}


def sites(ploidy=2, coverage=30):
    """Of 20,000 sites, 1,000 have a second allele on one haplotype, and 5,000 an error. GC is 25%."""
    random = np.random.default_rng(0)
    counts = np.zeros((20_000, 4), np.uint32)
    counts[:, 2] = random.poisson(ploidy * coverage, 20_000)
    counts[:1000, [2, 0]] = random.poisson([(ploidy - 1) * coverage, coverage], (1000, 2))
    counts[-5000:, 3] = 1
    flanks = random.choice(4, (20_000, 20), p=[3 / 8, 1 / 8, 1 / 8, 3 / 8]) @ 4 ** np.arange(20)
    site, base = np.nonzero(counts)
    return SiteSample(np.sort(flanks[site] << 24 | base << 22 | counts[site, base]).astype(np.uint64))


def grade(**changes):
    """An assembly that lacks a tenth of the genome, holds a twentieth twice, and has 9,000 wrong k-mers."""
    multiplicities = np.arange(150)
    spectrum = np.outer([0.1, 0.85, 0.05, 0, 0, 0], GENOME_SIZE * poisson(30, multiplicities)).round()
    spectrum[0, 1:3] += [2e7, 1e6]
    spectrum[1, 0] = 9000
    figures = {"qv": 40.3, "qv_is_lower_bound": False, "completeness": 0.9, "false_duplication": 0.05}
    whole = Grade(
        k=21,
        qv_low=40.1,
        qv_high=40.6,
        completeness_se=0.0002,
        trusted_count=5,
        sampled_wrong_kmers=1200,
        counters_needed=None,
        haplotypes=(HaplotypeGrade("<contigs>.fa", **figures),),
        copy_spectrum=spectrum,
        **figures,
    )
    whole = dataclasses.replace(whole, **changes)
    if whole.finding_details:
        return whole
    stored = choice_from_v0_1({"status": "ok", "assembly": whole.as_dict()})["assembly"]
    return dataclasses.replace(whole, finding_details=restore(tuple[Finding, ...], stored["finding_details"]))


def comparison(names, identities):
    """`identities` has one for each pair, in the order of `itertools.combinations`."""
    pairs = [
        Likeness(a, b, *[identity and identity**21, identity and 0.001] * 2, identity, identity and 5e-5)
        for (a, b), identity in zip(itertools.combinations(names, 2), identities, strict=True)
    ]
    joint = None
    if len(names) == 2:
        first, second = poisson(30, range(90)), poisson(100, range(300))
        joint = 4e6 * np.outer(first, second)
        joint[:, 0] += 1e6 * first
        joint[1, 0] = joint[0, 1] = 2e7
    samples = tuple(ComparedSample(name, 4, False) for name in names)
    return PairwiseLikeness(21, samples, tuple(pairs), joint_spectrum=joint)


def families(samples, size):
    """Identities of samples in shuffled families of that size: 99.5% within one, and 70 to 90% between."""
    random = np.random.default_rng(0)
    family = random.permutation(samples) // size
    identities = np.triu(
        np.where(family == family[:, None], 0.995, random.uniform(0.7, 0.9, (samples,) * 2)), 1
    )
    return identities + identities.T + np.eye(samples)


def changed(profile, **changes):
    """With other fields, whose words then stand for its findings."""
    fields = profile_from_v0_1(vars(profile) | {"finding_details": [], "doubtful": [], **changes})
    details = changes.get("finding_details") or restore(list[Finding], fields["finding_details"])
    return GenomeProfile(**fields | {"finding_details": details})


def read_summary(path):
    return read_json(path, SampleSummary.from_dict)


def write_sample(
    folder,
    name="ecoli",
    status="ok",
    ks=(21, 31, 41),
    audit=None,
    changes=None,
    sites=None,
    grade=None,
    commands=(),
    **genome,
):
    """Write a sample's files. `changes` replaces fields of every profile."""
    histograms, profiles = zip(*(fitted(k, status, **genome) for k in ks), strict=True)
    profiles = [changed(profile, **changes or {}) for profile in profiles]
    choice = dataclasses.replace(chosen(profiles, status), commands=dict(commands))
    write_files(sample_files(name, folder, histograms, profiles, choice, audit, sites=sites, grade=grade))
    return folder
