"""What is decided once for a sample, and then holds at every k: its genome, and how that was read."""

from dataclasses import dataclass

from kmerlight.findings.finding import Finding
from kmerlight.genome import thresholds
from kmerlight.genome.sequencing import Sequencing
from kmerlight.library.library_profile import LibraryProfile


@dataclass(frozen=True)
class Outline:
    """A genome as a sentence gives it."""

    ploidy: int
    size: float
    heterozygosity: float
    two_copy: float  # the share of its length


@dataclass(frozen=True)
class Rival:
    """Another hypothesis that the data allow."""

    genome: Outline
    size_ratio: float  # its genome size over that of the best
    close: bool  # near enough to leave the ploidy open

    @property
    def same_size(self) -> bool:
        return 1 / thresholds.OTHER_SIZE < self.size_ratio < thresholds.OTHER_SIZE


@dataclass(frozen=True)
class SiteEstimates:
    """Shares are of the size with everything counted."""

    gc_content: float
    heterozygosity: float | None = None  # None where alleles cannot be told from errors
    unpaired_share: float | None = None
    foreign_share: float = 0.0  # another organism at the depth of one haplotype, which can be left out
    foreign_gc: float | None = None  # also of one at the genome's depth or twice that, which cannot
    missed_share: float = 0.0  # to be added, for thinly read loci that the fit took for variants


@dataclass(frozen=True)
class SampleGenome:
    """The sample's ploidy and which peak is which, with the rivals that are left."""

    ploidy: int | None = None
    coverage_per_instance: float | None = None  # one haplotype's coverage, over the k-mers past the errors
    rivals: tuple[Rival, ...] = ()
    alleles_agree: bool | None = None  # with the ploidy; None where none were counted
    sites: SiteEstimates | None = None
    library: LibraryProfile | None = None
    k: int | None = None  # of the spectrum that decided
    sequencing: Sequencing | None = None  # how evenly it was read
    read_length: float | None = None
    doubts: tuple[Finding, ...] = ()  # of whether these peaks are one genome's
    thin_stretch: bool = False  # one of extreme GC content, which is read less than the rest
    minor_share: float | None = None  # of a second strain or individual; None where none was found
    minor_variants: float = 0.0  # for each base, where only that one has another allele
    may_be_mixed: bool = False  # its one ratio of alleles is also that of two haploid strains
