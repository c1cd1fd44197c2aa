"""Reads that start at fixed places, as amplicons and restriction tags do, and the cut site there."""

import math

import numpy as np
from numpy.typing import NDArray

from kmerlight.library import thresholds
from kmerlight.library.read_sample import Codes, ReadSample, letters, words
from kmerlight.library.tails import G

HEAD = 16  # bases in which the site lies, after any inline barcode
SHORTEST_MOTIF = 3  # what MspI and MseI leave
LONGEST_LINKER = 48
MOST_READS = 10_000  # plenty for a share


def piled_up(sample: ReadSample, reads: NDArray[np.bool_]) -> bool:
    """Return whether these reads meet their like at the same place.

    In a shotgun library any other is as likely.
    """
    lengths = (sample.stops - sample.starts)[reads]
    if len(lengths) < thresholds.LEAST_READS or (room := int(np.median(lengths)) - HEAD) < HEAD:
        return False
    starts = sample.starts[reads][lengths >= room + HEAD]
    here, later = (
        words(sample.windows(starts + at, HEAD), HEAD)[:, 0] for at in (room * 3 // 5, room * 9 // 10)
    )
    same, elsewhere = (
        np.searchsorted(ordered, here, "right") - np.searchsorted(ordered, here)
        for ordered in map(np.sort, (here, later))
    )
    return bool(np.mean(same >= thresholds.PILE * (1 + elsewhere)) >= thresholds.PILED_SHARE)


def find_cut_site(sample: ReadSample, reads: NDArray[np.bool_]) -> str | None:
    """Return the motif near the start of many of these reads, if their starts also pile up as tags do."""
    starts = sample.starts[reads & (sample.stops - sample.starts >= 2 * HEAD)]
    if len(starts) < thresholds.LEAST_READS or len(sample.starts) < thresholds.SHORT_READS * sample.all_reads:
        return None
    bases = sample.windows(starts, 2 * HEAD) & np.uint8(3)
    some = bases[:: len(bases) // MOST_READS + 1]
    some = np.unique(some, axis=0)  # each tag once, or a few abundant transcripts would set the motif
    some[(some[:, :3] == G).all(axis=1)] = G  # reverse transcriptase starts a cDNA so, and no enzyme a tag
    motifs = [
        _commonest(some, length) for length in range(SHORTEST_MOTIF, thresholds.LONGEST_SHOWN_MOTIF + 1)
    ]
    best = max(share for share, _ in motifs)
    if best < thresholds.MOTIF_SHARE:
        return None
    # A barcode or a linker before a shotgun read is a motif too, but what follows it differs in every read.
    later = min(LONGEST_LINKER, max(int(np.median(sample.stops - sample.starts)) - HEAD, HEAD))
    _, copies = np.unique(words(sample.windows(starts + later, HEAD), HEAD), return_counts=True)
    at_tags = -math.expm1(-thresholds.TAG_DEPTH * sample.share) * best * len(bases)
    if copies[copies > 1].sum() < max(at_tags, thresholds.LEAST_READS):
        return None
    return [motif for share, motif in motifs if share >= thresholds.LONGER_MOTIF * best][-1]


def _commonest(bases: Codes, length: int) -> tuple[float, str]:
    """Return the share of reads, beyond chance, that start with the commonest word, and that word.

    The later bases of the reads show how often chance gives it.
    """
    shares = []
    for part in (bases[:, :HEAD], bases[:, HEAD:]):
        seen = np.sort(words(np.pad(part, ((0, 0), (8 - length, 0))), 8) & (4**length - 1), axis=1)
        once = np.diff(seen.astype(np.int32), axis=1, prepend=-1) > 0
        shares.append(np.bincount(seen[once], minlength=4**length) / len(bases))
    head, chance = shares
    word = int(np.argmax(head - chance))
    motif = letters((word >> 2 * np.arange(length)[::-1] & 3).astype(np.uint8))
    return float((head[word] - chance[word]) / max(1 - chance[word], 1 / len(bases))), motif
