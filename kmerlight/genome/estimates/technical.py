"""Counts the k-mers of adapters and poly-G tails in a histogram, from what the sampled reads show."""

import math
from dataclasses import dataclass

from scipy.special import gammaincc

from kmerlight.genome.spectrum.prepared import Spectrum
from kmerlight.library.library_profile import LibraryProfile

USUAL_SHARED_BASES = 3  # of the insert, in a k-mer that many junctions share


@dataclass(frozen=True)
class TechnicalKmers:
    """K-mer instances that trimming would have removed."""

    k: int
    within: float  # wholly in technical sequence
    across: float  # across its junction with an insert
    long_tails: float  # the reads whose technical sequence is nearly k bases or longer

    @property
    def junctions(self) -> float:
        return self.across / max(self.k - 1, 1)

    def abundant(self, least: float, kmer_error_rate: float) -> float:
        """Return the instances at a multiplicity of `least` or more. The rest already count as errors.

        A k-mer with j bases of insert before the adapter is one of 4**j, which all junctions share. Only a
        read that holds the other k - j bases of the adapter has one. A misread copy is rare, unless so many
        reads hold the adapter that each of its errors recurs `least` times.
        """
        junctions = min(self.junctions, self.long_tails)
        lengths = max(math.log(max(junctions / least, 1), 4) - 0.5, 0)  # j is whole, so it rounds down
        shared = self.within + min(junctions * lengths, self.across)
        rare = float(gammaincc(least, junctions * kmer_error_rate / (3 * self.k)))
        return shared * (1 - rare * kmer_error_rate)


def technical_kmers(library: LibraryProfile | None, spectrum: Spectrum) -> TechnicalKmers | None:
    """Return the k-mers of adapters and tails at the spectrum's k, or None if the reads were not seen."""
    if not library:
        return None
    k, total = spectrum.k, spectrum.total_kmers
    within, across = library.technical_share(k) * total, library.junction_share(k) * total
    return TechnicalKmers(k, within, across, library.tails(max(k - USUAL_SHARED_BASES, 1)))
