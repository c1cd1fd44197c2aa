"""Generate the demo's seeded samples, and truth.tsv with what they really are. It runs in a checkout.

python workflow/examples/demo/simulate.py resources/demo
"""

import sys
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
import pysam
from isal import igzip

sys.path.append(
    str(Path(__file__).resolve().parents[3])
)  # the simulator is in the checkout, and is not installed
from benchmarks.simulation.files import as_text
from benchmarks.simulation.reads import READ_LENGTH, Codes, Simulator, letters

FRAGMENT_LENGTH = 400
ERROR_RATE = 0.005
REPEAT_LENGTH = 1000
QUALITY = "8" * READ_LENGTH  # Phred 23, which is ERROR_RATE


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
TAINTED = Genome("tainted", 200_000, 1, 0.0, 40)
LEAKED_READS = {"tainted": 7000, "blank": 300}  # of the bacterium


def haplotypes(genome: Genome, lab: Simulator) -> Codes:
    """(ploidy, genome_size). One stretch in fifty is a copy of the one before it."""
    first = lab.genome(genome.genome_size)
    stretches = first.reshape(-1, REPEAT_LENGTH)
    stretches[25::50] = stretches[24::50]
    return np.stack(lab.haplotypes(first, *[genome.heterozygosity] * (genome.ploidy - 1)))


def read_count(genome: Genome) -> int:
    return genome.genome_size * genome.ploidy * genome.coverage // READ_LENGTH


def write_fastq_pair(genome: Genome, folder: Path, lab: Simulator) -> None:
    _, fragments = lab.placed_fragments(haplotypes(genome, lab), read_count(genome) // 2, FRAGMENT_LENGTH)
    forward, reverse = (
        lab.mutate(each[:, :READ_LENGTH], ERROR_RATE) for each in (fragments, 3 - fragments[:, ::-1])
    )
    for mate, reads in enumerate([forward, reverse], 1):
        text = "".join(f"@read{i}/{mate}\n{letters(read)}\n+\n{QUALITY}\n" for i, read in enumerate(reads))
        (folder / f"{genome.sample}_{mate}.fastq.gz").write_bytes(igzip.compress(text.encode(), mtime=0))


def write_alignments(genome: Genome, path: Path, lab: Simulator) -> None:
    """A BAM, or a CRAM with its reference beside it."""
    strands = haplotypes(genome, lab)
    starts, fragments = lab.placed_fragments(strands, read_count(genome), READ_LENGTH)
    reads = lab.mutate(fragments, ERROR_RATE)
    reference = None
    if path.suffix == ".cram":
        reference = str(path.with_suffix(".fasta"))
        Path(reference).write_text(f">genome\n{letters(strands[0])}\n")
        pysam.faidx(reference)
    header = {"HD": {"VN": "1.6", "SO": "coordinate"}, "SQ": [{"SN": "genome", "LN": genome.genome_size}]}
    with pysam.AlignmentFile(
        str(path), "wc" if reference else "wb", header=header, reference_filename=reference
    ) as file:
        for i in np.argsort(starts, kind="stable"):
            start, read = starts[i], reads[i]
            place = f"{i % 2 * 16}\tgenome\t{start + 1}\t60\t{READ_LENGTH}M"
            line = f"read{i}\t{place}\t*\t0\t0\t{letters(read)}\t{QUALITY}"
            file.write(pysam.AlignedSegment.fromstring(line, file.header))


def write_leaks(folder: Path, lab: Simulator) -> None:
    """An isolate and a blank, into which some of the bacterium has leaked."""
    source = haplotypes(BACTERIUM, Simulator(1))
    own = lab.placed_fragments(haplotypes(TAINTED, lab), read_count(TAINTED), READ_LENGTH)[1]
    for sample, count in LEAKED_READS.items():
        leaked = lab.placed_fragments(source, count, READ_LENGTH)[1]
        reads = lab.sequenced(leaked, *[own] * (sample == TAINTED.sample), error=ERROR_RATE)
        (folder / f"{sample}.fastq.gz").write_bytes(igzip.compress(as_text(reads, fastq=True), mtime=0))


def simulate(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_fastq_pair(BACTERIUM, folder, Simulator(1))
    write_alignments(DIPLOID, folder / "diploid.bam", Simulator(2))
    write_alignments(PLASTID, folder / "plastid.cram", Simulator(3))
    write_leaks(folder, Simulator(4))
    # Last, so that make takes it as the sign that all are whole.
    rows = [tuple(vars(BACTERIUM)), *map(astuple, (BACTERIUM, DIPLOID, PLASTID, TAINTED))]
    (folder / "truth.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    simulate(Path(sys.argv[1]))
