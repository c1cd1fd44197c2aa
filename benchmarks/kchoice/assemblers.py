"""Runs an assembler's command line, and measures its contigs. Results are kept for the next run.

Needs Debian's abyss, megahit, minia, minimap2, spades and velvet-long.
"""

import hashlib
import itertools
import json
import os
import re
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from benchmarks.kchoice.read_sets import AnyReads

CONTIGS = {
    "SPAdes": "spades/contigs.fasta",
    "MEGAHIT": "megahit/final.contigs.fa",
    "Minia": "minia.contigs.fa",
    "Velvet": "velvet/contigs.fa",
    "ABySS": "abyss-contigs.fa",
}
SHORTEST_PIECE, MOST_SHIFT = 500, 1000  # bases, after QUAST's definition of an extensive misassembly


@dataclass(frozen=True)
class Contiguity:
    lengths: list[int]  # of the contigs, the longest first
    genome_size: int
    wrong_joins: int

    @property
    def ng50(self) -> int:
        totals = zip(self.lengths, itertools.accumulate(self.lengths), strict=True)
        # Minia can go round a circular genome several times.
        return min(
            next((each for each, total in totals if 2 * total >= self.genome_size), 0), self.genome_size
        )


def assemble(reads: AnyReads, assembler: str, command: str) -> Contiguity:
    """Run the command as it is, in an empty folder. One that fails has no contigs."""
    folder = reads.folder()
    assert folder
    kept = folder / f"{assembler}_{hashlib.sha256(command.encode()).hexdigest()[:12]}.json"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as scratch:
            environment = os.environ | {"OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"}
            run = subprocess.run(command, shell=True, cwd=scratch, env=environment, capture_output=True)
            if run.returncode in (126, 127):
                raise FileNotFoundError(run.stderr.decode())
            failed = Contiguity([], reads.size, 0)
            found = failed if run.returncode else measure(Path(scratch, CONTIGS[assembler]), reads)
        kept.write_text(json.dumps(vars(found)))
    return Contiguity(**json.loads(kept.read_text()))


def measure(fasta: Path, reads: AnyReads) -> Contiguity:
    """Scaffolds are cut at their gaps first."""
    records = ("".join(record.splitlines()[1:]) for record in fasta.read_text().split(">")[1:])
    contigs = sorted((piece for each in records for piece in re.split("N{10,}", each)), key=len, reverse=True)
    genome = (reads.folder() or Path()) / "genome.fa"
    wrong = wrong_joins(contigs, genome, reads.size) if genome.exists() else 0
    return Contiguity(list(map(len, contigs)), reads.size, wrong)


def wrong_joins(contigs: list[str], genome: Path, size: int) -> int:
    """Count the places where a contig turns round, or jumps by over a kilobase, on the circular genome."""
    text = "".join(
        f">{number}\n{each}\n" for number, each in enumerate(contigs) if len(each) >= SHORTEST_PIECE
    )
    options = ["-c", "-x", "asm20", "--secondary=no", "-g", str(MOST_SHIFT), "-r", f"500,{MOST_SHIFT}"]
    aligned = subprocess.run(
        ["minimap2", *options, genome, "-"], input=text, capture_output=True, text=True, check=True
    )
    pieces = defaultdict(list)
    for name, _, start, end, strand, _, _, low, high, *_ in map(str.split, aligned.stdout.splitlines()):
        if int(end) - int(start) >= SHORTEST_PIECE:
            # Where the contig's first base would lie, by the piece's start and by its end.
            ends = (int(low), int(high)) if strand == "+" else (-int(high), -int(low))
            pieces[name].append((int(start), strand, ends[0] - int(start), ends[1] - int(end)))
    return sum(
        left[1] != right[1] or MOST_SHIFT < (right[2] - left[3]) % size < size - MOST_SHIFT
        for own in pieces.values()
        for left, right in itertools.pairwise(sorted(own))
    )
