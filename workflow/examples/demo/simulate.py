"""Generate the demo's seeded samples, and truth.tsv with what they really are.

python workflow/examples/demo/simulate.py resources/demo
"""

import sys
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
import pysam
from isal import igzip
from numpy.typing import NDArray

READ_LENGTH = 150
FRAGMENT_LENGTH = 400
ERROR_RATE = 0.005
REPEAT_LENGTH = 1000
LETTERS = np.frombuffer(b"ACGT", np.uint8)
QUALITY = "8" * READ_LENGTH  # Phred 23, which is ERROR_RATE

Bases = NDArray[np.uint8]  # A, C, G, T as 0 to 3, so that 3 - x is the complement of x


@dataclass(frozen=True)
class Genome:
    """The truth about a sample."""

    sample: str
    genome_size: int  # of one haplotype
    ploidy: int
    heterozygosity: float
    coverage: int  # of one haplotype


BACTERIUM = Genome("bacterium", 400_000, 1, 0.0, 50)
DIPLOID = Genome("diploid", 250_000, 2, 0.01, 35)
PLASTID = Genome("plastid", 150_000, 1, 0.0, 90)


def substitute(bases: Bases, rate: float, random: np.random.Generator) -> Bases:
    changed = bases.copy()
    places = random.random(bases.shape, np.float32) < rate
    changed[places] = (bases[places] + random.integers(1, 4, places.sum(), np.uint8)) % 4
    return changed


def haplotypes(genome: Genome, random: np.random.Generator) -> Bases:
    """(ploidy, genome_size). One stretch in fifty is a copy of the one before it."""
    first = random.integers(0, 4, genome.genome_size, np.uint8)
    stretches = first.reshape(-1, REPEAT_LENGTH)
    stretches[25::50] = stretches[24::50]
    others = [substitute(first, genome.heterozygosity, random) for _ in range(1, genome.ploidy)]
    return np.stack([first, *others])


def sequence(genome: Genome, strands: Bases, starts: NDArray[np.int64], random: np.random.Generator) -> Bases:
    """(reads, READ_LENGTH), with errors, from each haplotype in turn."""
    windows = np.lib.stride_tricks.sliding_window_view(strands, READ_LENGTH, axis=1)
    return substitute(windows[np.arange(len(starts)) % genome.ploidy, starts], ERROR_RATE, random)


def read_count(genome: Genome) -> int:
    return genome.genome_size * genome.ploidy * genome.coverage // READ_LENGTH


def spell(bases: Bases) -> str:
    return LETTERS[bases].tobytes().decode()


def write_fastq_pair(genome: Genome, folder: Path, random: np.random.Generator) -> None:
    strands = haplotypes(genome, random)
    starts = random.integers(0, genome.genome_size - FRAGMENT_LENGTH + 1, read_count(genome) // 2)
    forward = sequence(genome, strands, starts, random)
    reverse = 3 - sequence(genome, strands, starts + FRAGMENT_LENGTH - READ_LENGTH, random)[:, ::-1]
    for mate, reads in enumerate([forward, reverse], 1):
        text = "".join(f"@read{i}/{mate}\n{spell(read)}\n+\n{QUALITY}\n" for i, read in enumerate(reads))
        (folder / f"{genome.sample}_{mate}.fastq.gz").write_bytes(igzip.compress(text.encode(), mtime=0))


def write_alignments(genome: Genome, path: Path, random: np.random.Generator) -> None:
    """A BAM, or a CRAM with its reference beside it."""
    strands = haplotypes(genome, random)
    starts = np.sort(random.integers(0, genome.genome_size - READ_LENGTH + 1, read_count(genome)))
    reference = None
    if path.suffix == ".cram":
        reference = str(path.with_suffix(".fasta"))
        Path(reference).write_text(f">genome\n{spell(strands[0])}\n")
        pysam.faidx(reference)
    header = {"HD": {"VN": "1.6", "SO": "coordinate"}, "SQ": [{"SN": "genome", "LN": genome.genome_size}]}
    with pysam.AlignmentFile(
        str(path), "wc" if reference else "wb", header=header, reference_filename=reference
    ) as file:
        for i, (start, read) in enumerate(
            zip(starts, sequence(genome, strands, starts, random), strict=True)
        ):
            place = f"{i % 2 * 16}\tgenome\t{start + 1}\t60\t{READ_LENGTH}M"
            line = f"read{i}\t{place}\t*\t0\t0\t{spell(read)}\t{QUALITY}"
            file.write(pysam.AlignedSegment.fromstring(line, file.header))


def simulate(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_fastq_pair(BACTERIUM, folder, np.random.default_rng(1))
    write_alignments(DIPLOID, folder / "diploid.bam", np.random.default_rng(2))
    write_alignments(PLASTID, folder / "plastid.cram", np.random.default_rng(3))
    # Last, so that make takes it as the sign that all are whole.
    rows = [tuple(vars(BACTERIUM)), *map(astuple, (BACTERIUM, DIPLOID, PLASTID))]
    (folder / "truth.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    simulate(Path(sys.argv[1]))
