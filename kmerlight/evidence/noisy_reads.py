"""The depth of each kept piece of a noisy long read, which shows whether all are of one genome.

Most of such a read's sites are errors that occur once, so only those that recur are asked.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kmerlight.evidence.foreign_reads import FEWEST_TELLING_READS, SOLID_DEPTH, Floats, ForeignReads
from kmerlight.evidence.read_depths import ReadDepths

TELLING_RECURRENCES = 8  # sites of a piece; fewer may all be errors
POOR_READS = 0.03  # the share of a pure sample's long reads that are too poor to show the genome's depth


@dataclass(frozen=True, eq=False)
class PieceDepths:
    reads: ReadDepths
    depths: Floats  # (pieces,): how many other reads hold its right k-mers, or NaN where that cannot be told
    ends: float  # the reads' N50 over the genome's size

    @classmethod
    def of(cls, reads: ReadDepths, peak: float, ends: float) -> Self | None:
        """Take each piece's weighted median, in which one right k-mer outweighs many recurring errors.

        Return None where few pieces can be told, as in a large genome, or at a depth that is mostly chance.
        """
        is_telling = reads.count(reads.depth > 1) >= TELLING_RECURRENCES
        if np.count_nonzero(is_telling) < max(FEWEST_TELLING_READS, len(is_telling) / 4) or peak < 6:
            return None
        others = (np.sort(reads.read << 32 | reads.depth) & 2**32 - 1) - 1
        weights = np.minimum(others, peak / 2)
        totals = np.bincount(np.sort(reads.read), weights, len(is_telling))
        middles = np.searchsorted(np.cumsum(weights), np.cumsum(totals) - totals / 2)
        return cls(reads, np.where(is_telling, np.append(others, 0)[middles], np.nan), ends)

    @property
    def variation(self) -> float:
        """The standard deviation of their log depth."""
        return float(np.nanstd(np.log(self.depths)))

    @property
    def most_ends(self) -> float:
        """The most loci over which depth may fall to nothing, as a share.

        A share s of such loci puts s / 8 of the reads under half the depth. This allows twice what was seen.
        """
        return min(0.02 + 2 * 8 * self.share_under(1 / 2)[0], 0.95)

    def share_under(self, fraction: float) -> tuple[float, float]:
        """Return the share of the pieces under this fraction of the median depth, and a pure sample's share.

        Depth falls away over about two read lengths at each end of a linear sequence.
        """
        share = float(self._under(fraction).sum() / np.isfinite(self.depths).sum())
        return share, POOR_READS + 4 * fraction**2 * self.ends

    def foreign(self, peak: float) -> ForeignReads | None:
        """Return the pieces far under the genome's depth, if they are more than a pure sample has."""
        (share, usual), is_foreign = self.share_under(SOLID_DEPTH), self._under(SOLID_DEPTH)
        if share <= 2 * usual:
            return None
        error = float(np.sqrt(share / np.isfinite(self.depths).sum()))
        # A median of k-mers that recur is at least 1, and overstates a depth near that.
        depth, gc = float(np.median(self.depths[is_foreign])) - 0.5, float(self.reads.gc[is_foreign].mean())
        return ForeignReads(self.reads, peak, is_foreign.astype(float), share, error, depth, gc)

    def _under(self, fraction: float) -> NDArray[np.bool_]:
        return np.less(self.depths, fraction * np.nanmedian(self.depths))
