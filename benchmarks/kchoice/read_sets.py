"""The read sets that the choice of k is assembled from. Needs Debian's ragout-examples and smalt-examples."""

import os
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pysam

from benchmarks.common import WORK
from benchmarks.public.folder import gathered
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.reads import Simulator, gc_content

HUMAN_LENGTH, BACTERIAL_LENGTH = 200_000, 350_000
ERROR_RATE = 0.003
GC_WINDOW = 300  # bases: about a fragment, which is what PCR amplifies or loses


@dataclass(frozen=True)
class ReadSet:
    """Simulated reads of a stretch of a real genome."""

    source: str  # "human", or a strain of bacterium
    start: int  # in kb
    depth: int  # of all haplotypes together
    read_length: int
    heterozygosity: float = 0.0
    at_bias: float = 0.0  # a stretch with 0.1 less GC than the mean is read e^-at_bias as often
    gc_bias: float = 0.0  # the same for one with 0.1 more

    @property
    def kind(self) -> str:
        ploidy = "haploid" if not self.heterozygosity else "diploid"
        if self.at_bias or self.gc_bias:
            return f"{ploidy}, GC bias"
        return (
            f"diploid, {'0.1 to 0.3%' if self.heterozygosity <= 0.003 else '0.5 to 1%'}"
            if self.heterozygosity
            else ploidy
        )

    @property
    def name(self) -> str:
        return "_".join(map(str, vars(self).values()))

    @property
    def size(self) -> int:
        return HUMAN_LENGTH if self.source == "human" else BACTERIAL_LENGTH

    def fasta(self) -> Path | None:
        path = WORK / "kchoice" / self.name / "reads.fa"
        if not path.exists():
            lab, start = Simulator(zlib.crc32(self.name.encode())), 1000 * self.start
            genome = (
                human(self.size, start)
                if self.source == "human"
                else bacterium(self.source)[start:][: self.size]
            )
            gc = np.roll(gc_content(genome, GC_WINDOW), (GC_WINDOW - self.read_length) // 2)
            excess = (gc - gc.mean()) / 0.1
            weights = np.exp(-np.where(excess < 0, self.at_bias, self.gc_bias) * excess**2)
            haplotypes = lab.haplotypes(genome, *filter(None, [self.heterozygosity]))
            fragments = lab.fragments(haplotypes, self.depth, self.read_length, weights=weights)
            reads = lab.mutate(fragments, ERROR_RATE * np.linspace(0.4, 1.6, self.read_length))
            path.parent.mkdir(parents=True, exist_ok=True)
            os.replace(write_sequences(path.with_name("draft.fa"), lab.rng.permutation(reads)), path)
        return path


class LongStretch(ReadSet):
    """A haploid has few breaks, and the NG50 of two or three contigs is a matter of chance."""

    size = 900_000


class RealReads:
    """100 kb of the human NA12878, read by a HiSeq at 52x."""

    kind, name, size = "real diploid", "na12878_hiseq", 100_145

    def fasta(self) -> Path | None:
        path = WORK / "kchoice" / self.name / "reads.fa"
        if not path.exists():
            if not (bam := gathered(f"reads/{self.name}/NA12878_S1.chr20.10_10p1mb.bam")):
                return None
            with pysam.AlignmentFile(str(bam)) as file:
                reads = [each.get_forward_sequence() for each in file if not each.flag & 0x900]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("".join(f">r\n{read}\n" for read in reads))
        return path


AnyReads = ReadSet | RealReads

# The rule was fitted to these.
SHAPING: list[AnyReads] = [
    ReadSet("human", 1000, 60, 150, 0.002),
    ReadSet("N315", 300, 70, 150, at_bias=1.5),
    ReadSet("human", 1500, 40, 100, 0.001),
    ReadSet("human", 2500, 70, 150, 0.01),
    ReadSet("G27", 400, 40, 150, at_bias=0.7),
    ReadSet("human", 3000, 60, 150, 0.002, gc_bias=0.5),
    ReadSet("human", 3500, 30, 150, 0.003),
    ReadSet("human", 4000, 50, 100, 0.005),
    ReadSet("human", 4500, 60, 150, at_bias=0.5, gc_bias=0.5),
    ReadSet("human", 5000, 100, 150, 0.001),
    ReadSet("human", 5500, 50, 250, 0.005),
    ReadSet("DH1", 500, 50, 100, at_bias=0.6),
    ReadSet("human", 6000, 80, 100, 0.005, at_bias=0.5),
    ReadSet("COL", 900, 40, 250, at_bias=1.0),
    ReadSet("human", 7000, 40, 150),
    ReadSet("human", 7500, 40, 250, 0.001),
    ReadSet("human", 9000, 100, 150, gc_bias=1.0),
    ReadSet("SJM180", 100, 20, 100),
    ReadSet("Puno120", 900, 60, 150),
    ReadSet("human", 12000, 35, 250),
    ReadSet("human", 12500, 50, 150, 0.001),
    ReadSet("human", 13000, 80, 100, 0.002),
    ReadSet("human", 13500, 30, 250, 0.003),
    ReadSet("human", 14000, 60, 150, 0.005),
    ReadSet("human", 14500, 40, 100, 0.01),
    ReadSet("human", 15000, 90, 150, 0.007),
    ReadSet("RF122", 1200, 70, 150, at_bias=1.2),
    ReadSet("SJM180", 800, 30, 100, at_bias=0.5),
    ReadSet("human", 15500, 50, 250, gc_bias=0.7),
    ReadSet("human", 16000, 70, 150, 0.003, gc_bias=0.4),
    ReadSet("human", 16500, 50, 100, 0.001, at_bias=0.6),
    ReadSet("human", 17000, 100, 150, 0.008, at_bias=0.4, gc_bias=0.4),
]
# First assembled once the rule was fixed, but for the one real set, which had a say in one weight.
HELD_BACK: list[AnyReads] = [
    LongStretch("G27", 700, 50, 150),
    LongStretch("N315", 1500, 25, 100),
    LongStretch("SJM180", 200, 30, 250),
    LongStretch("COL", 1600, 60, 150, at_bias=1.0),
    LongStretch("Puno120", 100, 35, 100, at_bias=0.6),
    ReadSet("human", 18000, 50, 250, gc_bias=0.6),
    ReadSet("human", 18500, 60, 150, 0.002),
    ReadSet("human", 19000, 40, 100, 0.001),
    ReadSet("human", 19500, 40, 250, 0.003),
    ReadSet("human", 22000, 100, 150, 0.005),
    ReadSet("human", 22500, 50, 100, 0.007),
    ReadSet("human", 23000, 40, 150, 0.01),
    ReadSet("human", 23500, 60, 150, 0.002, at_bias=0.6),
    ReadSet("human", 24000, 70, 100, 0.004, gc_bias=0.5),
    ReadSet("human", 24500, 50, 150, 0.008, at_bias=0.4, gc_bias=0.4),
    RealReads(),
]
