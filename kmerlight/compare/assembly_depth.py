"""The depth at which an assembly's sequence is read."""

from dataclasses import dataclass

import numpy as np

from kmerlight.compare import thresholds
from kmerlight.compare.depth import Counts
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.model.haplotypes import rate_per_base
from kmerlight.genome.thresholds import LEAST_ELEMENT_COPIES


@dataclass(frozen=True)
class AssemblyDepth:
    depth: float  # the reads' count of a k-mer that all haplotypes hold once
    ploidy: int
    error_rate: float  # of the reads, per base
    elements: tuple[float, ...] = ()  # the depths of plasmids and organelles

    @classmethod
    def of(cls, profile: GenomeProfile, in_reads: Counts, copies: Counts) -> "AssemblyDepth":
        """Take the depth from the genome profile, if the assembly's k-mers lie in its homozygous peak.

        An organelle, or one member of a community, lies elsewhere. It gets the median depth of its own
        k-mers, and counts as a haploid.
        """
        held = in_reads[(copies > 0) & (in_reads > 0)]
        error_rate = profile.error_rate
        if error_rate is None:
            error_rate = rate_per_base(np.count_nonzero(in_reads == 1) / max(in_reads.sum(), 1), profile.k)
        ploidy = profile.ploidy or 1
        depth = ploidy * (profile.kmer_coverage or 0)
        homozygous = np.count_nonzero((held > 0.75 * depth) & (held < 1.5 * depth))
        if depth and homozygous >= thresholds.LEAST_HOMOZYGOUS * len(held):
            return cls(depth, ploidy, error_rate, tuple(depth * each.copies for each in profile.elements))
        own = float(np.median(held)) if len(held) else 1.0
        # A plasmid may outweigh a small genome, and is then the peak that the model describes.
        return cls(own, 1, error_rate, (depth,) if depth > LEAST_ELEMENT_COPIES * own else ())

    @property
    def error_depth(self) -> float:
        """How often the reads hold one particular wrong base at one position, on average."""
        return self.depth * self.error_rate / 3
