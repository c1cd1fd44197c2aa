"""Warns of a k so short that two unrelated genomes share k-mers by chance."""

import math

from kmerlight.compare import thresholds
from kmerlight.findings.finding import Finding, found


def short_k_findings(k: int, distinct_kmers: float) -> list[Finding]:
    """Return `k_too_short` if a genome with so many distinct k-mers holds too many of all 4^k."""
    chance = 2 * distinct_kmers / 4**k
    if chance <= thresholds.MOST_CHANCE:
        return []
    # Once it holds most k-mers, their number no longer shows how large the genome is.
    needed = math.ceil(math.log(2 * distinct_kmers / thresholds.SMALL_CHANCE, 4))
    return [
        found("k_too_short", "serious", k=k, share=min(chance, 1), needed=max(needed, thresholds.USUAL_K))
    ]
