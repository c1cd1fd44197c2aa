"""Adapters: those of the usual kits, and where reads run into one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmerlight.library import thresholds
from kmerlight.library.read_sample import Codes, Places, ReadSample, Words, words
from kmerlight.reads.alphabet import encode
from kmerlight.reads.batch import BREAK

COMPARED = 32  # bases of an adapter. Its index comes later, and all that follows it is technical too
SEED = 8
SEED_OFFSETS = (0, 4, 8, 16, 24)


@dataclass(frozen=True)
class Adapter:
    kit: str
    sequence: str  # as a read runs into it, with N for a base that varies
    is_junction: bool = False  # the read goes on into the genome after it

    @property
    def codes(self) -> Codes:
        """(COMPARED,), with BREAK where any base will do."""
        return np.frombuffer(encode(self.sequence[:COMPARED].ljust(COMPARED, "N").encode()), np.uint8)


# As their makers publish them for trimming: that of read 1, then that of read 2.
KITS = {
    "Illumina TruSeq": ("AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC", "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT"),
    "Illumina, before TruSeq": ("AGATCGGAAGAGCGGTTCAGCAGGAATGCCGAG", "AGATCGGAAGAGCTCGTATGCCGTCTTCTGCTTG"),
    "Illumina Nextera": ("CTGTCTCTTATACACATCTCCGAGCCCACGAGAC", "CTGTCTCTTATACACATCTGACGCTGCCGACGA"),
    "Illumina small RNA": ("TGGAATTCTCGGGTGCCAAGGAACTCCAGTCAC", "GATCGTCGGACTGTAGAACTCTGAACGTGTAGA"),
    "BGI/MGI": ("AAGTCGGAGGCCAAGCGGTCTTAGGAAGACAA", "AAGTCGGATCGTAGCCATGTCGTTCTGTGAGCC"),
    "Element AVITI": ("ATGTCGGAAGGTGTGCAGGCTACCGCTTGTCAACT", "ATGTCGGAAGGTGTCTGGTGAGCCAATCCAGCACG"),
    "Ion Torrent": ("ATCACCGACTGCCCATAGAGAGGCTGAGAC",),
}
LISTED = [Adapter(kit, sequence) for kit, sequences in KITS.items() for sequence in sequences]
LISTED.append(
    Adapter("Illumina Nextera mate-pair", "CTGTCTCTTATACACATCTAGATGTGTATAAGAGACAG", is_junction=True)
)


def enough_reads(sample: ReadSample) -> float:
    return max(thresholds.LEAST_READS, thresholds.LEAST_SHARE_OF_READS * len(sample.starts))


def find_adapters(sample: ReadSample, adapters: list[Adapter]) -> dict[Adapter, Places]:
    """Return, for each adapter in the library, where each read runs into it, or else the read's end.

    That place lies before the read's start if the read starts inside the adapter.
    """
    seeds = {adapter: _seeds(adapter) for adapter in adapters}
    is_seed = np.zeros(4**SEED, np.bool_)
    is_seed[[word for own in seeds.values() for word in own.values()]] = True
    places, found = _look_up(sample.codes, is_seed)
    reads = sample.read_at(places)
    places, found, reads = places[reads >= 0], found[reads >= 0], reads[reads >= 0]

    cuts = {}
    for adapter, own in seeds.items():
        ends, overlaps = sample.stops.copy(), np.zeros(len(sample.stops), np.int64)
        for offset, word in own.items():
            hits = np.flatnonzero(found == word)
            hits = hits[places[hits] - offset < ends[reads[hits]]]  # only what is not yet known
            at, read = places[hits] - offset, reads[hits]
            overlap = _overlaps(sample, adapter, at, read)
            np.minimum.at(ends, read[overlap > 0], at[overlap > 0])
            np.maximum.at(overlaps, read, overlap)
        # Kits of one maker start alike, and the genome may hold that start too. Most reads then part from it.
        proof = min(thresholds.PROVING_OVERLAP, int(np.count_nonzero(adapter.codes < BREAK)))
        starts = sample.windows(places[found == own.get(0, -1)], thresholds.SURE_OVERLAP)
        if (starts == adapter.codes[: thresholds.SURE_OVERLAP]).all(axis=1).sum() < 2 * np.sum(overlaps > 0):
            proof = 1
        if np.count_nonzero(overlaps >= proof) >= enough_reads(sample):
            cuts[adapter] = _with_short_overlaps(sample, adapter, ends)
    return cuts


def _seeds(adapter: Adapter) -> dict[int, int]:
    """Return words of the adapter by their offset. A read with a few errors still holds one of them."""
    codes = adapter.codes
    return {
        offset: int(words(codes, SEED)[offset])
        for offset in SEED_OFFSETS
        if codes[offset : offset + SEED].max() < BREAK and len(set(codes[offset : offset + SEED])) > 1
    }


def _look_up(codes: Codes, is_seed: NDArray[np.bool_]) -> tuple[Places, Words]:
    """Return the places of the seeds, and the seed at each."""
    places, found, piece = [], [], 2**16  # pieces that stay in the cache
    for start in range(0, len(codes), piece):
        seen = words(codes[start : start + piece + SEED - 1], SEED)
        at = np.flatnonzero(is_seed.take(seen))
        places.append(start + at)
        found.append(seen[at])
    return np.concatenate(places), np.concatenate(found)


def _overlaps(sample: ReadSample, adapter: Adapter, places: Places, reads: Places) -> Places:
    """Return how many bases of the adapter each read holds from that place on, or 0 if they do not match."""
    columns = np.arange(COMPARED)
    before, room = sample.starts[reads] - places, sample.stops[reads] - places
    seen = sample.windows(places, COMPARED)
    compared = (columns >= before[:, None]) & (columns < room[:, None]) & ((seen | adapter.codes) < BREAK)
    overlaps, mismatches = compared.sum(axis=1), (compared & (seen != adapter.codes)).sum(axis=1)
    matches = (overlaps >= thresholds.SURE_OVERLAP) & (mismatches <= thresholds.MISMATCH_RATE * overlaps)
    return np.where(matches & (adapter.is_junction | (before <= thresholds.MISSING_HEAD)), overlaps, 0)


def _with_short_overlaps(sample: ReadSample, adapter: Adapter, cuts: Places) -> Places:
    """Add the reads that end in the adapter's first few bases, down to the length that chance explains."""
    longest = thresholds.SURE_OVERLAP - 1
    last = sample.windows(sample.stops - longest, longest)
    for length in range(longest, 0, -1):
        ends_so = (last[:, -length:] == adapter.codes[:length]).all(axis=1) & (cuts == sample.stops)
        if len(cuts) / 4**length > thresholds.CHANCE_OVERLAPS * max(ends_so.sum(), 1):
            break
        cuts = cuts - length * ends_so
    return cuts
