"""K-mers so short that a genome holds them by chance."""

import math

from kmerlight.compare import thresholds


def short_k_warning(k: int, distinct_kmers: float) -> str | None:
    """For a genome with so many distinct k-mers, on either strand."""
    chance = 2 * distinct_kmers / 4**k
    if chance <= thresholds.MOST_CHANCE:
        return None
    # Once it holds most k-mers, their number no longer shows how large the genome is.
    needed = math.ceil(math.log(2 * distinct_kmers / thresholds.SMALL_CHANCE, 4))
    return (
        f"k = {k} is too short for this genome, which holds {min(chance, 1):.0%} of all possible k-mers. "
        f"Many then match by chance, so the figures are too high. Use k = {max(needed, thresholds.USUAL_K)}."
    )
