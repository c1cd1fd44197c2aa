"""Poly-G tails: a two-colour sequencer reads G once a cluster goes dark."""

import math

import numpy as np

from kmerlight.library import thresholds
from kmerlight.library.adapters import enough_reads
from kmerlight.library.read_sample import Places, ReadSample

C, G = 1, 2


def find_poly_g(sample: ReadSample, reads: Places) -> tuple[Places, Places]:
    """Return the length of each read's tail of G, and of its head of C. Both are 0 in a clean read.

    A run of G in the genome ends as many reads as it starts, as a run of C, on the other strand. So the heads
    of C tell how many of the tails are genome.
    """
    lengths = (sample.stops - sample.starts)[reads]
    tails = _run_lengths(sample, sample.stops[reads] - 1, -1, lengths, G)
    heads = _run_lengths(sample, sample.starts[reads], 1, lengths, C)
    found, natural = np.count_nonzero(tails), np.count_nonzero(heads)
    if found - natural < max(enough_reads(sample), thresholds.TAIL_EXCESS * math.sqrt(found + natural)):
        return np.zeros_like(tails), np.zeros_like(heads)
    return tails, heads


def _run_lengths(sample: ReadSample, ends: Places, direction: int, lengths: Places, base: int) -> Places:
    """Return how far a run of the base reaches from each end, errors included, by its highest score."""
    runs, score, best = np.zeros((3, len(ends)), np.int64)
    going, length = np.flatnonzero(lengths), 0
    while len(going):
        is_base = sample.codes[ends[going] + direction * length] == base
        length += 1
        score[going] += np.where(is_base, 1, -thresholds.OTHER_BASE_PENALTY)
        better = going[score[going] > best[going]]
        best[better], runs[better] = score[better], length
        going = going[(length < lengths[going]) & (score[going] >= best[going] - thresholds.TAIL_DROP)]
    return np.where(best >= thresholds.SHORTEST_TAIL, runs, 0)
