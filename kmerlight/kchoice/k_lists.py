"""The list of k for SPAdes, which carries its contigs from each k to the next.

MEGAHIT gets no list: none that was tried beat its own.
"""

from kmerlight.kchoice import thresholds
from kmerlight.kchoice.carried import CarriedGenome

SPADES_KS = 21, 33, 55, 77, 99, 127
SPADES_STEPS = {
    250: 6,
    150: 4,
    0: 3,
}  # how many of those SPAdes takes, from this length of the longest read on


def spades_ks(carried: CarriedGenome) -> tuple[list[int], bool]:
    """Return the list, and whether it should beat SPAdes's own.

    One step more lets SPAdes merge longer runs of variants, which helps a diploid with few of them. It did
    nothing for haploids, and did as much harm as good where variants are dense.
    """
    longest_read = max((k for k, kmers in enumerate(carried.kmers) if kmers > 0), default=0)
    steps = next(steps for length, steps in SPADES_STEPS.items() if longest_read >= length)
    own, longer = [k for k in SPADES_KS[:steps] if k < longest_read], list(SPADES_KS[: steps + 1])
    helps = (
        longer != own
        and carried.profile.ploidy == 2
        and 0 < carried.variants <= thresholds.SPARSE_VARIANTS
        and 2 * carried.coverage(longer[-1]) >= thresholds.LEAST_LAST_COVERAGE
    )
    return (longer, True) if helps else (own or [SPADES_KS[0]], False)
