"""Which sites are kept, and how an allele and its count share 64 bits. Both are part of the file format.

A site is a 21-mer without its middle base, on the strand where those 20 bases, its flanks, sort first. An
allele is a site with its middle base. From the top, an entry holds 40 bits of flanks, 2 of the middle base
and 22 of count.
"""

from typing import Any

import numpy as np

SITE_LENGTH = 21
FLANK_BASES = SITE_LENGTH - 1
COUNT_BITS = np.uint64(22)
FLANKS_SHIFT = np.uint64(24)
MAX_COUNT = np.uint64(2**22 - 1)  # the mask, and where a count stops

RANK_BITS = 40
QUICK_BITS = 8  # the top of the rank, which the scan finds for 16 windows at once
OUTER, INNER, OFFSET = np.uint16(0x9E37), np.uint16(0x6A0B), np.uint16(0xB504)
MIXER = np.uint64(0x9E3779B97F4A7C15)

FIVE_BASES = np.uint64(4**5 - 1)
REVERSED = np.array(sum((3 - (np.arange(4**5) >> 2 * j & 3)) << 2 * (4 - j) for j in range(5)), np.uint64)
"""The reverse complement of each word of five bases."""


def outward_flanks(flanks: Any) -> Any:
    """Return the two flanks of each site as rows, each read from the middle outwards, on its own strand.

    A flank then has the same number whichever strand its site is stored on.
    """
    left = REVERSED[flanks >> np.uint64(20) & FIVE_BASES] << np.uint64(10) | REVERSED[flanks >> np.uint64(30)]
    return np.stack([left, flanks & np.uint64(4**10 - 1)])


def rank(flanks: Any) -> Any:
    """Return a site's place in the order of sampling, under 2^40. Takes a uint64, or an array of them.

    Each word of five bases is added to the reverse complement of its mirror image in the site. The sums are
    the same on both strands, so the scan can turn most windows away before it knows their strand.
    """
    outer = (flanks >> np.uint64(30)) + REVERSED[flanks & FIVE_BASES]
    inner = (flanks >> np.uint64(20) & FIVE_BASES) + REVERSED[flanks >> np.uint64(10) & FIVE_BASES]
    quick = (outer * OUTER + inner * INNER + OFFSET) >> np.uint64(8) & np.uint64(255)
    mixed = flanks * MIXER
    return quick << np.uint64(32) | (mixed ^ mixed >> np.uint64(32)) * MIXER >> np.uint64(32)


def rank_limit(level: int) -> np.uint64:
    """Return the rank under which a site is kept at this level, so that one site in 2^level is."""
    return np.uint64(2 ** (RANK_BITS - level))


def quick_limit(level: int) -> np.uint16:
    """Return the highest 16-bit sum that a kept site can have."""
    return np.uint16(0xFFFF >> min(level, QUICK_BITS))
