"""The profiles that a sweep of k would give of a made-up sample, without noise."""

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.kchoice.sweep import DEFAULT_KS
from tests.report.made_up import changed


def fit(k, coverage=40, variants=0.0, repeats=0.0, **changes):
    """Of 150-base reads. `coverage` is of one haplotype, and `repeats` the share in short ones at k = 21."""
    figures = {
        "status": "ok",
        "reason": f"as seen at {k}",
        "genome_size": 10**6,
        "genomic_kmers": 10**6,
        "genomic_kmers_se": 1000,
        "ploidy": 2 if variants else 1,
        "variant_site_rate": variants,
        "repeat_length": round(1e6 * repeats * (21 / k) ** 3),
        "base_coverage": coverage,
        "kmer_coverage": coverage * (151 - k) / 150 * 0.997**k,
        "error_rate": 0.003,
        "coverage_cutoff": 200 // k + 1,
    }
    return changed(GenomeProfile(k, **figures | changes), **changes)


def sweep(ks=DEFAULT_KS, **sample):
    return [fit(k, **sample) for k in ks]


def failed(k):
    return changed(GenomeProfile(k, "no_fit", "No peak."))
