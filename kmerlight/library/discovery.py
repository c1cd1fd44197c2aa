"""Finding an adapter that is not listed, from the reads alone.

A repeat, a plasmid or a telomere is as common as an adapter. But it is read from both strands, and reads
start inside it. An amplicon or a restriction tag is neither, but its library is not a shotgun one. A linker
is neither, but genome follows it. Nor is the end of a linear genome, but that has no other end in the read.
"""

import re

import numpy as np
from numpy.typing import NDArray

from kmerlight.library import thresholds
from kmerlight.library.adapters import COMPARED, LISTED, Adapter
from kmerlight.library.cut_sites import find_cut_site
from kmerlight.library.read_sample import Codes, Places, ReadSample, Words, letters, words
from kmerlight.reads.batch import BREAK

WORD = 16
SEARCHED = 1_500_000  # bases: an adapter in one read in 250 shows in 40 of their reads
CONTEXT = 100  # bases on each side of a common word; an adapter with its index is shorter
MOST_TRIES = 8
RAGGED_START = 2  # bases that a dimer may lack, and so seem to start inside its adapter
INDEXED = re.compile(r"[ACGT]*(?:.{1,14}?[ACGT]{8,})*")  # known bases, also beyond an index that varies
DARK = ("G" * 12, "A" * 12)  # what a sequencer reads past the end of the molecule


class _Census:
    """The words of every `step`-th read, up to its cut."""

    def __init__(self, sample: ReadSample, cuts: Places) -> None:
        self.step = int((cuts - sample.starts).sum()) // SEARCHED + 1
        starts, stops = sample.starts[:: self.step], np.minimum(cuts, sample.stops - WORD + 1)[:: self.step]
        lengths = np.maximum(stops - starts, 0)
        spans = lengths + WORD - 1
        places = np.arange(spans.sum()) + np.repeat(starts - np.cumsum(spans) + spans, spans)
        whole = (places < np.repeat(starts + lengths, spans))[: 1 - WORD]
        self.reads = len(starts)
        self._seen, self._places = words(sample.codes[places], WORD)[whole], places[: 1 - WORD][whole]
        self._ordered = np.sort(self._seen)

    def common(self, least: int) -> Codes:
        """Return the words that were seen at least so often, as (words, WORD)."""
        later = self._ordered[least - 1 :]
        common = np.unique(later[later == self._ordered[: 1 - least]])
        return (common[:, None] >> np.arange(2 * WORD - 2, -1, -2, dtype=np.uint32) & 3).astype(np.uint8)

    def copies(self, bases: Codes) -> Places:
        """Return how often each of these words was seen. `bases` is (words, WORD)."""
        wanted = words(bases, WORD)[:, 0]
        return np.searchsorted(self._ordered, wanted, "right") - np.searchsorted(self._ordered, wanted)

    def twins(self, bases: Codes) -> Places:
        """Return the copies of each word's reverse complement."""
        return self.copies(3 - bases[:, ::-1])

    def places(self, word: np.uint32) -> Places:
        return self._places[self._seen == word]


def discover_adapters(sample: ReadSample, cuts: Places) -> list[Adapter]:
    """Return the adapters in what lies before each read's cut."""
    census = _Census(sample, cuts)
    adapters: list[Adapter] = []
    candidates = _one_stranded(census)
    for _ in range(MOST_TRIES):
        if not len(candidates):
            break
        copies = census.places(candidates[0])
        context = _consensus(sample, copies)
        first = CONTEXT - _match_length(letters(context[:CONTEXT])[::-1])
        last = CONTEXT + _match_length(letters(context[CONTEXT:]))
        sequence = context[first:last]
        if (
            np.count_nonzero(sequence[:COMPARED] < BREAK) >= thresholds.LEAST_KNOWN_BASES
            and not _may_be_genome(sample, census, sequence)
            and _ends_reads(sample, census, cuts, sequence, copies + first - CONTEXT)
        ):
            adapters.append(_named(letters(sequence)[:COMPARED].rstrip("N")))
        candidates = candidates[1:][~_is_near(candidates[1:], words(context, WORD))]
    return adapters


def _match_length(text: str) -> int:
    match = INDEXED.match(text)
    return match.end() if match else 0


def _one_stranded(census: _Census) -> Words:
    """Return the words that outnumber their reverse complement beyond chance, the commonest first."""
    least = max(thresholds.STRAND_EXCESS**2, thresholds.LEAST_SHARE_OF_READS * census.reads)
    bases = census.common(int(least))
    forward, reverse = census.copies(bases), census.twins(bases)
    kept = forward - reverse >= thresholds.STRAND_EXCESS * np.sqrt(forward + reverse)
    kept &= (forward > thresholds.STRAND_RATIO * reverse) & ~_is_simple(bases)
    return words(bases[kept], WORD)[np.argsort(-forward[kept], kind="stable"), 0]


def _is_simple(bases: Codes) -> NDArray[np.bool_]:
    """Return for each word whether it is mostly one base, as the edge of a tail is."""
    return np.max([(bases == base).sum(axis=1) for base in range(4)], axis=0) > WORD * 0.6


def _is_near(candidates: Words, known: Words) -> NDArray[np.bool_]:
    """Return whether either half of a word is known: it then overlaps the known sequence, or has an error."""
    halves = np.concatenate([known >> WORD, known & 0xFFFF])
    return np.isin(candidates >> WORD, halves) | np.isin(candidates & 0xFFFF, halves)


def _consensus(sample: ReadSample, copies: Places) -> Codes:
    """Return the bases that the reads agree on around a word, with BREAK where they do not."""
    copies = copies[:: len(copies) // 500 + 1]
    reads, places = sample.read_at(copies), copies[:, None] + np.arange(-CONTEXT, CONTEXT)
    inside = (places >= sample.starts[reads, None]) & (places < sample.stops[reads, None])
    votes = np.array([((sample.codes[places] == base) & inside).sum(axis=0) for base in range(4)])
    agreed = votes.max(axis=0) >= np.maximum(thresholds.CONSERVED * votes.sum(axis=0), thresholds.LEAST_READS)
    return np.where(agreed, votes.argmax(axis=0), BREAK).astype(np.uint8)


def _may_be_genome(sample: ReadSample, census: _Census, sequence: Codes) -> bool:
    """Return whether the sequence is also read from the other strand, or reads start inside it.

    Both sides of each test count exact words, so it does not matter how far a repeat's copies have diverged.
    """
    inner = np.lib.stride_tricks.sliding_window_view(sequence, WORD)[RAGGED_START:]
    inner = np.unique(inner[(inner.max(axis=1) < BREAK) & ~_is_simple(inner)], axis=0)
    copies = census.copies(inner).sum()
    if copies <= thresholds.STRAND_RATIO * census.twins(inner).sum():
        return True
    in_genome = copies * census.step / np.mean(sample.stops - sample.starts)
    inside = np.isin(_heads(sample), words(inner, WORD)).sum()
    return bool(in_genome < thresholds.EXPECTED_STARTS or inside >= thresholds.STARTS_INSIDE * in_genome)


def _ends_reads(sample: ReadSample, census: _Census, cuts: Places, sequence: Codes, copies: Places) -> bool:
    """Return whether it follows inserts or is a dimer, not a tag, a linker or an amplicon.

    It starts at `copies`.
    """
    heads, reads = _heads(sample), np.searchsorted(sample.stops, copies, "right")
    others = ~np.isin(heads, heads[reads]) & (cuts - sample.starts > COMPARED)
    if _is_directional(census, sample.windows(sample.starts[others] + WORD, WORD)) or find_cut_site(
        sample, others
    ):
        return False
    offsets = copies - sample.starts[reads]
    if letters(sequence).endswith(DARK):
        return True
    room = np.median(sample.stops[reads] - copies)
    if np.mean(abs(offsets - np.median(offsets)) <= WORD) < thresholds.ONE_PLACE:
        inserts = heads[reads[offsets >= WORD]]  # of all lengths, and unlike each other, unlike amplicons
        differ = len(np.unique(inserts)) > thresholds.DIFFERENT_STARTS * len(inserts)
        return differ and bool(len(sequence) >= min(COMPARED, room))
    if len(sequence) < min(thresholds.SHORTEST_DIMER, room):
        return False  # a linker or a primer, with genome after it
    if np.median(offsets) < WORD and len(sequence) >= min(room - RAGGED_START, CONTEXT):
        return False  # reads pile up at the end of a linear genome too, but a dimer comes to an end
    return bool(len(np.unique(heads[others])) > thresholds.DIFFERENT_STARTS * max(others.sum(), len(reads)))


def _is_directional(census: _Census, bases: Codes) -> bool:
    """Return whether the reads with these words come from one strand too, as transcripts and amplicons do."""
    bases = bases[:: len(bases) // 2000 + 1] & np.uint8(3)
    copies, twins = census.copies(bases), census.twins(bases)
    common = copies >= thresholds.STRAND_RATIO
    one_stranded = np.sum(common & (copies > thresholds.STRAND_RATIO * twins))
    return bool(one_stranded > max(common.sum() / 2, thresholds.DIRECTIONAL_SHARE * len(bases)))


def _heads(sample: ReadSample) -> Words:
    """Return the first word of each read."""
    return words(sample.windows(sample.starts, WORD), WORD)[:, 0]


def _named(sequence: str) -> Adapter:
    """Return the adapter with this sequence. A variant of a listed adapter keeps its kit's name."""
    pieces = [sequence[at : at + thresholds.SURE_OVERLAP - 1] for at in range(WORD // 2)]
    kits = (each.kit for each in LISTED if any(piece in each.sequence for piece in pieces))
    return Adapter(next(kits, f"unlisted ({sequence})"), sequence)
