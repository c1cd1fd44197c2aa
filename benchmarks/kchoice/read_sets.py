"""The read sets that the advice is tried on: pairs from real genomes, with the errors of ART's profiles.

Needs Debian's art-nextgen-simulation-tools, ragout-examples and smalt-examples.
"""

import subprocess
import tempfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pysam

from benchmarks.common import WORK
from benchmarks.public.folder import gathered
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.reads import TRUSEQ, Codes, Simulator, around, gc_content, with_tails

HUMAN_LENGTH, BACTERIAL_LENGTH = 200_000, 300_000
UNUSED_HUMAN = 30_000, 54_000  # in kb: no listed read set starts here
GC_WINDOW = 300  # bases: about a fragment, which is what PCR amplifies or loses
SECOND_ADAPTER = "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGTAGATCTCGGTGGTCGCCGTATCATTAAAAAA"
PLATFORMS = {100: ("HS20", 300), 125: ("HS25", 350), 150: ("HS25", 400), 250: ("MSv3", 550)}  # and the insert
MATES = "r1.fq", "r2.fq"


class _Pairs:
    def folder(self) -> Path | None:
        raise NotImplementedError

    def files(self) -> list[Path]:
        folder = self.folder()
        assert folder
        return [folder / name for name in MATES]


@dataclass(frozen=True)
class ReadSet(_Pairs):
    """Simulated pairs from a stretch of a real genome, read as a circle."""

    source: str  # "human", or a strain of bacterium
    start: int  # in kb
    depth: int  # of all haplotypes together
    read_length: int
    heterozygosity: float = 0.0  # or how far the second strain differs
    at_bias: float = 0.0  # a stretch with 0.1 less GC than the mean is read e^-at_bias as often
    gc_bias: float = 0.0  # the same for one with 0.1 more
    second_strain: float = 0.0  # its share of the reads
    short_inserts: bool = False  # and so many reads run into the adapter

    @property
    def kind(self) -> str:
        if self.second_strain or self.short_inserts:
            return "mixed strains" if self.second_strain else "untrimmed"
        ploidy = "diploid" if self.heterozygosity else "haploid"
        if self.at_bias or self.gc_bias:
            return f"{ploidy}, GC bias"
        if self.heterozygosity:
            return f"diploid, {'0.1 to 0.3%' if self.heterozygosity <= 0.003 else '0.5 to 1%'}"
        return "haploid, 25x or less" if self.depth <= 25 else "haploid, over 25x"

    @property
    def name(self) -> str:
        return "_".join(f"{each:g}" if not isinstance(each, str) else each for each in vars(self).values())

    @property
    def size(self) -> int:
        return HUMAN_LENGTH if self.source == "human" else BACTERIAL_LENGTH

    def moved(self, seed: int) -> Self:
        """Return the same kind of reads from a random stretch of the same genome."""
        is_human = self.source == "human"
        low, high = UNUSED_HUMAN if is_human else (0, (len(bacterium(self.source)) - self.size) // 1000)
        return replace(self, start=int(Simulator([seed, self.start, self.depth]).rng.integers(low, high)))

    def folder(self) -> Path | None:
        """Return the folder with the two `MATES` and genome.fa, which are made on first use."""
        folder = WORK / "kchoice" / self.name
        if not (folder / "genome.fa").exists():
            start = 1000 * self.start
            genome = (human(self.size, start) if self.source == "human" else bacterium(self.source)[start:])[
                : self.size
            ]
            assert len(genome) == self.size
            folder.mkdir(parents=True, exist_ok=True)
            seed = zlib.crc32(self.name.encode()) >> 1
            _sequence(self._mates(Simulator(seed), genome), PLATFORMS[self.read_length][0], seed, folder)
            write_sequences(folder / "genome.fa", genome)
        return folder

    def _mates(self, lab: Simulator, genome: Codes) -> tuple[Codes, Codes]:
        """Both ends of each fragment, without errors."""
        random, length = lab.rng, self.read_length
        usual = 1.15 * length if self.short_inserts else PLATFORMS[length][1]
        count = self.size * self.depth // (2 * length)
        inserts = (
            random.normal(usual, usual * (0.3 if self.short_inserts else 0.12), count).astype(int).clip(30)
        )
        gc = np.roll(gc_content(genome, GC_WINDOW), GC_WINDOW // 2)
        excess = (gc - gc.mean()) / 0.1
        weights = np.exp(-np.where(excess < 0, self.at_bias, self.gc_bias) * excess**2)
        starts = random.choice(self.size, count, p=weights / weights.sum()) - inserts // 2
        one, other = (around(each, length) for each in (genome, lab.mutate(genome, self.heterozygosity)))
        from_other = random.random((count, 1)) < (self.second_strain or 0.5)
        forward, last = (
            np.where(from_other, other[at % self.size], one[at % self.size])
            for at in (starts, starts + inserts - length)
        )
        reverse, turned = 3 - last[:, ::-1], random.random((count, 1)) < 0.5
        return (
            with_tails(np.where(turned, reverse, forward), inserts, TRUSEQ),
            with_tails(np.where(turned, forward, reverse), inserts, SECOND_ADAPTER),
        )


def _sequence(mates: tuple[Codes, Codes], profile: str, seed: int, folder: Path) -> None:
    """In its amplicon mode ART reads both ends of each sequence, with a platform's errors and qualities."""
    with tempfile.TemporaryDirectory() as scratch:
        joined = write_sequences(Path(scratch, "joined.fa"), np.c_[mates[0], 3 - mates[1][:, ::-1]])
        options = f"-amp -p -na -c 1 -ss {profile} -l {mates[0].shape[1]} -rs {seed}".split()
        subprocess.run(
            ["art_illumina", *options, "-i", joined, "-o", f"{scratch}/r"], check=True, capture_output=True
        )
        for mate, name in enumerate(MATES, 1):
            lines = Path(scratch, name).read_text().splitlines()
            lines[::4] = (f"@r{number}/{mate}" for number in range(len(lines) // 4))
            (folder / name).write_text("\n".join(lines) + "\n")


class LongStretch(ReadSet):
    """A haploid has few breaks, and the NG50 of two or three contigs is a matter of chance."""

    size = 600_000


class Megabase(ReadSet):
    """The stretch on which Minia's k is swept.

    A shorter one gives so few contigs that their NG50 jumps by chance from one k to the next. The sweep's
    best is then the luckiest k, which would not be the best for other reads of the same genome.
    """

    size = 1_000_000

    @property
    def name(self) -> str:
        return f"{super().name}_1Mb"


class RealReads(_Pairs):
    """100 kb of the human NA12878, read by a HiSeq at 52x. It has no genome to count wrong joins against."""

    kind, name, size, depth = "real diploid", "na12878_hiseq", 100_145, 52

    def folder(self) -> Path | None:
        folder = WORK / "kchoice" / self.name
        if not (folder / MATES[1]).exists():
            if not (bam := gathered(f"reads/{self.name}/NA12878_S1.chr20.10_10p1mb.bam")):
                return None
            with pysam.AlignmentFile(str(bam)) as file:
                reads = {(each.query_name, each.is_read2): each for each in file if not each.flag & 0x900}
            paired = [name for name, second in reads if second and (name, False) in reads]
            folder.mkdir(parents=True, exist_ok=True)
            for second, mate in zip((False, True), MATES, strict=True):
                (folder / mate).write_text("".join(_as_fastq(reads[name, second]) for name in paired))
        return folder


def _as_fastq(read: pysam.AlignedSegment) -> str:
    qualities = "".join(chr(33 + each) for each in read.get_forward_qualities() or ())
    return f"@{read.query_name}/{1 + read.is_read2}\n{read.get_forward_sequence()}\n+\n{qualities}\n"


AnyReads = ReadSet | RealReads

# The rules were fitted to these.
SHAPING: list[AnyReads] = [
    ReadSet("G27", 100, 15, 150),
    ReadSet("N315", 300, 12, 250),
    ReadSet("DH1", 200, 20, 100),
    ReadSet("COL", 1000, 25, 150),
    ReadSet("SJM180", 100, 22, 250),
    ReadSet("G27", 800, 80, 150),
    ReadSet("COL", 300, 50, 250),
    ReadSet("Puno120", 900, 40, 150),
    ReadSet("SJM180", 800, 60, 100),
    ReadSet("N315", 1500, 120, 100),
    ReadSet("RF122", 300, 100, 250),
    ReadSet("human", 7000, 40, 150),
    ReadSet("human", 12000, 150, 150),
    ReadSet("human", 12500, 35, 100),
    ReadSet("N315", 900, 70, 150, at_bias=1.5),
    ReadSet("G27", 400, 40, 100, at_bias=0.7),
    ReadSet("COL", 2000, 40, 250, at_bias=1.0),
    ReadSet("human", 9000, 100, 150, gc_bias=1.0),
    ReadSet("human", 1000, 50, 150, 0.002),
    ReadSet("human", 1500, 40, 100, 0.001),
    ReadSet("human", 3500, 25, 150, 0.003),
    ReadSet("human", 5000, 100, 150, 0.001),
    ReadSet("human", 7500, 40, 250, 0.001),
    ReadSet("human", 13000, 80, 100, 0.002),
    ReadSet("human", 2500, 50, 150, 0.01),
    ReadSet("human", 4000, 50, 100, 0.005),
    ReadSet("human", 5500, 50, 250, 0.005),
    ReadSet("human", 15000, 110, 150, 0.007),
    ReadSet("human", 14500, 90, 100, 0.01),
    ReadSet("human", 8000, 30, 100, 0.003),
    ReadSet("human", 9500, 16, 150, 0.002),
    ReadSet("human", 10000, 36, 150, 0.005),
    ReadSet("human", 10500, 40, 100, 0.002),
    ReadSet("human", 11000, 36, 150, 0.003),
    ReadSet("human", 11500, 44, 100, 0.004),
    ReadSet("human", 3000, 60, 150, 0.002, gc_bias=0.5),
    ReadSet("human", 6000, 80, 100, 0.005, at_bias=0.5),
    ReadSet("G27", 1000, 80, 150, 0.002, second_strain=0.1),
    ReadSet("SJM180", 400, 60, 150, 0.005, second_strain=0.2),
    ReadSet("Puno120", 200, 80, 150, 0.002, second_strain=0.35),
    ReadSet("N315", 2100, 100, 100, 0.01, second_strain=0.05),
    ReadSet("COL", 1500, 50, 250, 0.01, second_strain=0.12),
    ReadSet("G27", 600, 60, 150, short_inserts=True),
    ReadSet("RF122", 1200, 40, 250, short_inserts=True),
    ReadSet("human", 16000, 70, 100, 0.002, short_inserts=True),
    ReadSet("human", 17000, 50, 150, 0.001, short_inserts=True),
    ReadSet("SJM180", 1200, 50, 150, short_inserts=True),
    ReadSet("JKD6008", 1800, 35, 250, short_inserts=True),
    ReadSet("human", 26500, 60, 100, 0.002, short_inserts=True),
    LongStretch("ELS37", 900, 12, 150),
]
# The rules are judged on these, `moved` to new stretches. One weight was fitted to the real set.
HELD_BACK: list[AnyReads] = [
    ReadSet("ELS37", 100, 80, 150, 0.002, second_strain=0.1),
    ReadSet("Gambia94_24", 100, 60, 100, 0.005, second_strain=0.2),
    ReadSet("JKD6008", 100, 50, 250, 0.003, second_strain=0.3),
    ReadSet("Gambia94_24", 500, 70, 150, 0.01, second_strain=0.05),
    ReadSet("human", 18500, 60, 150, 0.002),
    ReadSet("human", 19000, 40, 100, 0.001),
    ReadSet("human", 19500, 40, 250, 0.003),
    ReadSet("human", 25000, 24, 150, 0.0015),
    ReadSet("human", 25500, 50, 125, 0.003),
    ReadSet("human", 22000, 70, 150, 0.005),
    ReadSet("human", 22500, 50, 100, 0.007),
    ReadSet("human", 23000, 40, 150, 0.01),
    ReadSet("human", 26000, 150, 150),
    ReadSet("ELS37", 500, 45, 250),
    ReadSet("USA300_FPR3757", 100, 60, 100),
    LongStretch("O395", 500, 12, 150),
    LongStretch("Gambia94_24", 900, 18, 250),
    LongStretch("JKD6008", 500, 22, 100),
    ReadSet("USA300_FPR3757", 1600, 50, 150, at_bias=1.0),
    ReadSet("Puno120", 1250, 35, 100, at_bias=0.6),
    ReadSet("human", 18000, 50, 250, gc_bias=0.6),
    ReadSet("human", 23500, 60, 150, 0.002, at_bias=0.6),
    ReadSet("human", 24000, 60, 100, 0.004, gc_bias=0.5),
    ReadSet("human", 24500, 50, 150, 0.008, at_bias=0.4, gc_bias=0.4),
    ReadSet("Puno120", 600, 50, 150, short_inserts=True),
    ReadSet("USA300_FPR3757", 900, 35, 250, short_inserts=True),
    ReadSet("human", 27500, 60, 100, 0.002, short_inserts=True),
    RealReads(),
]
