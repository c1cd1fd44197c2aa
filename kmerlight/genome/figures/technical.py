"""The k-mers of adapters and poly-G tails, which a sample of the reads measures and the histogram holds."""

import math
from dataclasses import dataclass

from kmerlight.genome.spectrum.prepared import Spectrum
from kmerlight.library.library_profile import LibraryProfile


@dataclass(frozen=True)
class TechnicalKmers:
    """K-mer instances that trimming would have removed."""

    k: int
    within: float  # wholly in technical sequence
    across: float  # across its junction with an insert

    @property
    def junctions(self) -> float:
        return self.across / max(self.k - 1, 1)

    def abundant(self, least: float) -> float:
        """The instances at a multiplicity of `least` or more. The rest already count as errors.

        A k-mer with j bases of insert before the adapter is one of 4**j, which all junctions share.
        """
        lengths = math.log(max(self.junctions / least, 1), 4)
        return self.within + min(lengths * self.junctions, self.across)


def technical_kmers(library: LibraryProfile | None, spectrum: Spectrum) -> TechnicalKmers | None:
    """None where the reads were not seen."""
    if not library:
        return None
    k, total = spectrum.k, spectrum.total_kmers
    return TechnicalKmers(k, library.technical_share(k) * total, library.junction_share(k) * total)
