"""The facts that are inferred once for a sample, and then hold at every k."""

from dataclasses import dataclass

from kmerlight.findings.finding import Finding
from kmerlight.genome import thresholds
from kmerlight.genome.sequencing import Sequencing
from kmerlight.library.library_profile import LibraryProfile


@dataclass(frozen=True)
class GenomeSummary:
    """The few figures by which a message describes a genome."""

    ploidy: int
    size: float
    heterozygosity: float | None  # None where the reads cannot measure it
    two_copy: float  # the share of its length
    beside_another: bool = False  # a second organism has a peak of its own


@dataclass(frozen=True)
class Rival:
    """Another hypothesis that the data allow."""

    genome: GenomeSummary
    size_ratio: float  # its genome size over that of the best
    close: bool  # near enough to leave the ploidy open

    @property
    def same_size(self) -> bool:
        return 1 / thresholds.OTHER_SIZE < self.size_ratio < thresholds.OTHER_SIZE


@dataclass(frozen=True)
class SiteEstimates:
    """What the sampled sites measure. Shares are of the genome size with every copy counted."""

    gc_content: float
    heterozygosity: float | None = None  # None where alleles cannot be told from errors
    unpaired_share: float | None = None
    missed_share: float = 0.0  # low-coverage loci that the fit took for variants, to be added to the size


@dataclass(frozen=True)
class OtherPeak:
    """A peak that the genome's ploidy does not explain. A field that is None is fitted."""

    ratio: float | None = None  # its depth over the homozygous peak's
    share: float | None = None  # of the k-mer instances past the errors, which is the same at every k
    aneuploid: bool = False  # it is a diploid's chromosomes in three copies, and not another organism


@dataclass(frozen=True)
class LowDepthReads:
    """Foreign reads whose depth is so low that their k-mers lie among the errors."""

    share: float
    peak: float  # where the main peak stands; in a `SampleGenome`, in units of one haplotype's coverage
    error_rate: float | None  # of the genome's own reads, by the wrong middle bases of its sites
    repeats: list[float]  # the foreign share of the k-mers in each of DEPTH_CLASSES, or none


@dataclass(frozen=True)
class OtherOrganism:
    """A second organism in the sample. A field is None where it could not be measured."""

    share: float | None  # of the reads
    ratio: float | None  # its depth over the genome's
    length: float | None
    gc: float | None
    own_gc: float | None  # the genome's, where the other's peak lies among its own


@dataclass(frozen=True)
class GcBias:
    spread: float  # the standard deviation of log depth that goes with GC content
    explained: float  # its share of the variance of log depth
    worst_gc: float  # of the reads with the lowest depth
    best_gc: float
    ratio: float  # between their depths
    in_repeats: float  # at most: the share of the reads that are much deeper than others of their GC content

    @property
    def is_notable(self) -> bool:
        return self.spread > thresholds.NOTABLE_UNEVENNESS / 2


@dataclass(frozen=True)
class ReadCloud:
    """How many of the kept reads have each GC content and depth."""

    gc: list[float]  # the two ends of even columns
    depth: list[float]  # the two ends of rows that are even in log depth
    counts: list[list[int]]  # (columns, rows)


@dataclass(frozen=True)
class SampleGenome:
    """A sample's ploidy, coverage and contaminants, with the rival genomes that the data also allow."""

    ploidy: int | None = None
    coverage_per_instance: float | None = None  # one haplotype's coverage, over the k-mers past the errors
    rivals: tuple[Rival, ...] = ()
    alleles_agree: bool | None = None  # with the ploidy; None where none were counted
    sites: SiteEstimates | None = None
    library: LibraryProfile | None = None
    k: int | None = None  # of the spectrum that decided
    sequencing: Sequencing | None = None  # how evenly it was read
    read_length: float | None = None
    doubts: tuple[Finding, ...] = ()  # signs that the peaks are not those of one genome
    thin_stretch: bool = False  # a stretch of extreme GC content has lower coverage than the rest
    minor_share: float | None = None  # of a second strain or individual; None where none was found
    minor_variants: float = 0.0  # for each base, where only that one has another allele
    may_be_mixed: bool = False  # its one ratio of alleles is also that of two haploid strains
    unequal_haplotypes: bool = False  # `minor_share` is that of a given diploid's second haplotype
    misread_share: float = 0.0  # of the reads at a motif that the platform often misreads
    other_peak: OtherPeak | None = None
    low_depth_reads: LowDepthReads | None = None
    foreign_share: float | None = None  # of the reads; None where it cannot be measured
    other_organism: OtherOrganism | None = None
    gc_bias: GcBias | None = None
    read_cloud: ReadCloud | None = None
    long_reads: bool = False  # the model of long reads explains it best
    most_ends: float = 0.95  # see `Spectrum`
    total_kmers: float = 0.0  # in the reads, at `k` or at the k that showed no genome
