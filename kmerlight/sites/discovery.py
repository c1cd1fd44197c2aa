"""Finding an adapter that is not listed, from the reads alone.

A plasmid, a satellite or a telomere is as common as an adapter. But it is read from both strands, and reads
start inside it. An amplicon or a restriction tag is neither, but its library is not a shotgun one.
"""

import re

import numpy as np
from numpy.typing import NDArray

from kmerlight.reads.alphabet import reverse_complement
from kmerlight.reads.batch import BREAK
from kmerlight.sites import thresholds
from kmerlight.sites.adapters import COMPARED, LISTED, Adapter
from kmerlight.sites.cut_sites import find_cut_site
from kmerlight.sites.read_sample import Codes, Places, ReadSample, letters, words

WORD = 16
SEARCHED = 1_500_000  # bases: an adapter in one read in 500 shows in 20 of their reads
CONTEXT = 100  # bases on each side of a common word; an adapter with its index is shorter
MOST_TRIES = 8
INDEXED = re.compile(r"[ACGT]*(?:.{1,14}?[ACGT]{8,})*")  # known bases, also beyond an index that varies
DARK = ("G" * 12, "A" * 12)  # what a sequencer reads past the end of the molecule


def discover_adapters(sample: ReadSample, cuts: Places) -> list[Adapter]:
    """The adapters in what lies before each read's cut."""
    step = int((cuts - sample.starts).sum()) // SEARCHED + 1
    starts, stops = sample.starts[::step], np.minimum(cuts, sample.stops - WORD + 1)[::step]
    lengths = np.maximum(stops - starts, 0)
    spans = lengths + WORD - 1
    places = np.arange(spans.sum()) + np.repeat(starts - np.cumsum(spans) + spans, spans)
    whole = (places < np.repeat(starts + lengths, spans))[: 1 - WORD]
    seen, places = words(sample.codes[places], WORD)[whole], places[: 1 - WORD][whole]
    least = max(thresholds.LEAST_READS, int(thresholds.LEAST_SHARE_OF_READS * len(starts)))

    adapters: list[Adapter] = []
    candidates = _one_stranded(seen, least)
    for _ in range(MOST_TRIES):
        if not len(candidates):
            break
        copies = places[seen == candidates[0]]
        context = _consensus(sample, copies)
        first = CONTEXT - _match_length(letters(context[:CONTEXT])[::-1])
        last = CONTEXT + _match_length(letters(context[CONTEXT:]))
        if _is_adapter(sample, cuts, context[first:last], copies + first - CONTEXT, step):
            adapters.append(_named(letters(context[first:last])[:COMPARED].rstrip("N")))
        candidates = candidates[1:][~_is_near(candidates[1:], words(context, WORD))]
    return adapters


def _match_length(text: str) -> int:
    match = INDEXED.match(text)
    return match.end() if match else 0


def _one_stranded(seen: NDArray[np.uint16 | np.uint32], least: int) -> NDArray[np.uint32]:
    """Common words whose reverse complement is rare, the commonest first."""
    ordered = np.sort(seen)
    common = np.unique(ordered[least - 1 :][ordered[least - 1 :] == ordered[: 1 - least]]).astype(np.uint32)
    bases = (common[:, None] >> np.arange(2 * WORD - 2, -1, -2, dtype=np.uint32) & 3).astype(np.uint8)
    backwards = np.frombuffer(reverse_complement(bases.tobytes()), np.uint8).reshape(-1, WORD)[::-1]
    forward, reverse = (
        np.searchsorted(ordered, word, "right") - np.searchsorted(ordered, word)
        for word in (common, words(backwards, WORD)[:, 0])
    )
    kept = (forward > thresholds.STRAND_RATIO * reverse) & ~_is_simple(bases)
    return common[kept][np.argsort(-forward[kept], kind="stable")]


def _is_simple(bases: Codes) -> NDArray[np.bool_]:
    """(words,), from (words, WORD): whether it is mostly one base, as the edge of a tail is."""
    return np.max([(bases == base).sum(axis=1) for base in range(4)], axis=0) > WORD * 0.6


def _is_near(candidates: NDArray[np.uint32], known: NDArray[np.uint16 | np.uint32]) -> NDArray[np.bool_]:
    """Whether either half of a word is known: it then overlaps the known sequence, or has an error."""
    halves = np.concatenate([known >> WORD, known & 0xFFFF])
    return np.isin(candidates >> WORD, halves) | np.isin(candidates & 0xFFFF, halves)


def _consensus(sample: ReadSample, copies: Places) -> Codes:
    """(2 * CONTEXT,): the bases that the reads agree on around a word, and BREAK where they do not."""
    copies = copies[:: len(copies) // 500 + 1]
    reads, places = sample.read_at(copies), copies[:, None] + np.arange(-CONTEXT, CONTEXT)
    inside = (places >= sample.starts[reads, None]) & (places < sample.stops[reads, None])
    votes = np.array([((sample.codes[places] == base) & inside).sum(axis=0) for base in range(4)])
    agreed = votes.max(axis=0) >= np.maximum(thresholds.CONSERVED * votes.sum(axis=0), thresholds.LEAST_READS)
    return np.where(agreed, votes.argmax(axis=0), BREAK).astype(np.uint8)


def _is_adapter(sample: ReadSample, cuts: Places, sequence: Codes, copies: Places, step: int) -> bool:
    """`copies` are where the sequence starts in every `step`-th read."""
    if np.count_nonzero(sequence[:COMPARED] < BREAK) < thresholds.LEAST_KNOWN_BASES:
        return False
    heads = words(sample.windows(sample.starts, WORD), WORD)[:, 0]
    inner = np.lib.stride_tricks.sliding_window_view(sequence, WORD)[2:]
    inner = inner[(inner.max(axis=1) < BREAK) & ~_is_simple(inner)]
    in_genome = len(inner) * len(copies) * step / np.mean(sample.stops - sample.starts)
    if np.isin(heads, words(inner, WORD)).sum() >= thresholds.STARTS_INSIDE * in_genome:
        return False

    reads = np.searchsorted(sample.stops, copies, "right")
    others = ~np.isin(heads, heads[reads]) & (cuts - sample.starts > COMPARED)
    if find_cut_site(sample, others):  # tags are read from one strand, and always from the same place
        return False
    offsets = copies - sample.starts[reads]
    if np.mean(abs(offsets - np.median(offsets)) <= WORD) < thresholds.ONE_PLACE:
        return True  # it follows inserts of all lengths
    is_shotgun = len(np.unique(heads[others])) > thresholds.DIFFERENT_STARTS * max(others.sum(), len(reads))
    return is_shotgun or letters(sequence).endswith(DARK)  # a dimer, and no amplicon


def _named(sequence: str) -> Adapter:
    """A variant of a listed adapter keeps its kit's name."""
    kits = (each.kit for each in LISTED if each.sequence[1 : thresholds.SURE_OVERLAP] in sequence[:WORD])
    return Adapter(next(kits, f"unlisted ({sequence})"), sequence)
