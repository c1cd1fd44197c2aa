"""A few megabases of trimmed reads, kept so that they can be looked up in the sample of sites."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kmerlight.library.read_sample import Codes, Places

KEPT_BASES = 2**22  # 28,000 reads of 150 bases, among which a contaminant of 0.5% has 140
GOLDEN_RATIO = 0.6180339887498949  # its multiples spread evenly between whole numbers


@dataclass(frozen=True)
class KeptReads:
    """A fair sample of the reads of some files. An N cuts a read in two, and a long read gives only a piece.

    Each read of a file has a key between 0 and 1, and those with a key under `share` are kept. So samples
    merge to the same reads, in whatever order.
    """

    reads: tuple[bytes, ...] = ()  # the codes 0 to 3
    keys: tuple[float, ...] = ()  # rising
    share: float = 1.0

    @classmethod
    def of(cls, codes: Codes, starts: Places, stops: Places, share: float) -> Self:
        """Keep the reads at these places, which are the given share of their file."""
        text = codes.tobytes()
        keys = share * ((np.arange(len(starts)) * GOLDEN_RATIO + zlib.crc32(text[: 2**16]) / 2**32) % 1)
        kept, share = _lowest_keys(keys, stops - starts, share)
        places = zip(starts[kept].tolist(), stops[kept].tolist(), strict=True)
        return cls(tuple(text[start:stop] for start, stop in places), tuple(keys[kept].tolist()), share)

    @classmethod
    def merged(cls, parts: Iterable[Self]) -> Self:
        parts = list(parts)
        pairs = sorted(pair for part in parts for pair in zip(part.keys, part.reads, strict=True))
        keys, lengths = np.array([key for key, _ in pairs]), np.array([len(read) for _, read in pairs])
        kept, share = _lowest_keys(keys, lengths, min((part.share for part in parts), default=1.0))
        return cls(tuple(read for _, read in pairs[: len(kept)]), tuple(keys[kept].tolist()), share)

    @property
    def lengths(self) -> Places:
        return np.fromiter(map(len, self.reads), np.int64, len(self.reads))


def _lowest_keys(keys: NDArray[np.float64], lengths: Places, share: float) -> tuple[Places, float]:
    """Return the reads under `share` that fit in KEPT_BASES, by rising key, and the share that they are."""
    order = np.argsort(keys, kind="stable")
    fitting = np.searchsorted(np.cumsum(lengths[order]), KEPT_BASES, "right")
    share = float(np.append(keys[order[fitting:]], share).min())
    return order[keys[order] < share], share
