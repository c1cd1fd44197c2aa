"""What a library holds that is not genome."""

import dataclasses
from collections import Counter
from dataclasses import dataclass, field

from kmerlight.library import thresholds
from kmerlight.sketch.settings import MAX_K

NO_KMERS = (0,) * MAX_K


@dataclass(frozen=True)
class LibraryCounts:
    """Whole numbers, scaled from each file's sample to the file, so that files simply add up."""

    reads: int = 0
    bases: int = 0
    sampled_reads: int = 0
    adapter_reads: dict[str, int] = field(default_factory=dict)  # by kit; dimers too
    adapter_bases: int = 0  # from the adapter's first base to the read's end
    dimer_reads: int = 0
    poly_g_reads: int = 0  # with a tail and no adapter
    poly_g_bases: int = 0
    emptied_reads: int = 0  # that trimming would leave nothing of
    cut_site_reads: dict[str, int] = field(default_factory=dict)  # by motif: all reads of the files with it
    kmers: tuple[int, ...] = NO_KMERS  # for k from 1 on
    technical_kmers: tuple[int, ...] = NO_KMERS
    junction_kmers: tuple[int, ...] = NO_KMERS
    piled_reads: int = 0  # all reads of the files whose reads start at fixed places
    converted_reads: int = 0  # all reads of the files whose C was converted to T
    long_read_bases: dict[str, int] = field(default_factory=dict)  # by the reads' length, to two digits


@dataclass(frozen=True)
class LibraryProfile:
    """Adapters, poly-G tails and cut sites in a set of reads. Shares run from 0 to 1."""

    counts: LibraryCounts = field(default_factory=LibraryCounts)

    @property
    def reads(self) -> int:
        return self.counts.reads

    @property
    def bases(self) -> int:
        return self.counts.bases

    @property
    def adapters(self) -> tuple[str, ...]:
        """The kits, the commonest first."""
        return _commonest_first(self.counts.adapter_reads)

    @property
    def dimer_reads(self) -> float:
        return _share(self.counts.dimer_reads, self.reads)

    @property
    def adapter_bases(self) -> float:
        return _share(self.counts.adapter_bases, self.bases)

    @property
    def poly_g_bases(self) -> float:
        return _share(self.counts.poly_g_bases, self.bases)

    @property
    def technical_bases(self) -> float:
        return min(self.adapter_bases + self.poly_g_bases, 1)

    @property
    def cut_site(self) -> str | None:
        """The motif that the reads start at, where they are restriction tags."""
        motifs = self.counts.cut_site_reads
        if _share(sum(motifs.values()), self.reads) < thresholds.MOTIF_SHARE:
            return None
        return _commonest_first(motifs)[0]

    @property
    def is_shotgun(self) -> bool:
        """Or else two files may cover different parts of one genome, as the mates of an amplicon do."""
        return not self.cut_site and _share(self.counts.piled_reads, self.reads) < thresholds.MOTIF_SHARE

    @property
    def converted_share(self) -> float:
        return _share(self.counts.converted_reads, self.reads)

    @property
    def read_n50(self) -> int | None:
        """Half of the bases are in reads of at least this length. None unless those are long reads."""
        left = self.bases / 2
        for length in sorted(map(int, self.counts.long_read_bases), reverse=True):
            if (left := left - self.counts.long_read_bases[str(length)]) <= 0:
                return length
        return None

    def technical_share(self, k: int) -> float:
        """Return the share of all k-mers, repeats included, that lie wholly in adapters and tails."""
        return _share(self.counts.technical_kmers[k - 1], self.counts.kmers[k - 1])

    def junction_share(self, k: int) -> float:
        """Return the share that span an insert's end.

        They are rare k-mers, and look like sequencing errors.
        """
        return _share(self.counts.junction_kmers[k - 1], self.counts.kmers[k - 1])

    def tails(self, length: int) -> int:
        """Return how many reads end in at least so many bases of adapter or poly-G."""
        technical, length = self.counts.technical_kmers, min(length, MAX_K - 1)
        return max(technical[length - 1] - technical[length], 0)

    def merge(self, other: "LibraryProfile") -> "LibraryProfile":
        """Return the profile of both sets of reads."""
        sums = dataclasses.asdict(self.counts)
        for name, theirs in vars(other.counts).items():
            if isinstance(theirs, dict):
                sums[name] = dict(sorted((Counter(sums[name]) + Counter(theirs)).items()))
            elif isinstance(theirs, tuple):
                sums[name] = tuple(map(sum, zip(sums[name], theirs, strict=True)))
            else:
                sums[name] += theirs
        return LibraryProfile(LibraryCounts(**sums))


def _share(part: int, whole: int) -> float:
    return min(part / whole, 1.0) if whole else 0.0


def _commonest_first(reads: dict[str, int]) -> tuple[str, ...]:
    return tuple(sorted(reads, key=lambda name: (-reads[name], name)))
