"""An engine's sample of sites, held against the reference's."""

from collections.abc import Iterator, Sequence

from kmerlight_reference import sites as reference

from kmerlight.reads.sequences import batch_sequences
from kmerlight.sites.counting import COUNTERS
from kmerlight.sites.hashing import SITE_LENGTH
from kmerlight.sites.site_sample import SiteSample
from kmerlight.sketch.audit import BATCH_SIZE

SMALL_SAMPLE = 128  # alleles: few enough that even a short input halves the share several times


def site_differences(reads: Sequence[str], engine: str, capacity: int = SMALL_SAMPLE) -> Iterator[str]:
    """Yield where the two differ on these reads, in words."""
    counter, twin = COUNTERS[engine](capacity), reference.Sites(capacity)
    for batch in batch_sequences(reads, overlap=SITE_LENGTH - 1, batch_size=BATCH_SIZE):
        counter.add(counter.find(batch.codes, counter.level))
    for read in reads:
        twin.add_read(read)
    sites = counter.finish()
    if sites.level != twin.level:
        yield f"keeps one site in {2**sites.level}, the reference implementation one in {2**twin.level}"
    elif alleles_of(sites) != twin.counts:
        yield "the sampled sites have other counts than the reference implementation's"


def alleles_of(sites: SiteSample) -> dict[tuple[str, str], int]:
    """Return the counts by flanks and middle base, as the reference keeps them."""
    return {
        ("".join("ACGT"[flanks >> shift & 3] for shift in range(38, -1, -2)), middle): count
        for flanks, counts in zip(sites.flanks.tolist(), sites.counts.tolist(), strict=True)
        for middle, count in zip("ACGT", counts, strict=True)
        if count
    }
