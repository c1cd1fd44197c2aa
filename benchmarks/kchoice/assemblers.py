"""The NG50 that Minia and Velvet reach at one k and cut-off. Needs Debian's minia and velvet-long."""

import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks.kchoice.read_sets import AnyReads

FOR_SPEED = "-nb-cores 1 -max-memory 2000 -minimizer-size 8 -nb-glue-partitions 4 -verbose 0"
# Each one's commands, and the file of its contigs.
ASSEMBLERS = {
    "Minia": (
        f"minia -in reads.fa -kmer-size {{k}} -abundance-min {{cutoff}} -out a {FOR_SPEED}",
        "a.contigs.fa",
    ),
    "Velvet": (
        "velveth_{most} a {k} -fasta -short reads.fa && velvetg_{most} a -cov_cutoff {cutoff}",
        "a/contigs.fa",
    ),
}


def ng50(reads: AnyReads, assembler: str, k: int, cutoff: int) -> int:
    missing = reads.size / 2
    for length in contig_lengths(reads, assembler, k, cutoff):
        if (missing := missing - length) <= 0:
            return min(length, reads.size)  # Minia can go round a circular genome several times
    return 0


def contig_lengths(reads: AnyReads, assembler: str, k: int, cutoff: int) -> list[int]:
    """The longest first. They are kept beside the reads, so only the first run is slow."""
    fasta = reads.fasta()
    assert fasta
    kept = fasta.with_name(f"{assembler}_{k}_{cutoff}.lengths")
    if not kept.exists():
        commands, contigs = ASSEMBLERS[assembler]
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "reads.fa").symlink_to(fasta)
            line = commands.format(k=k, cutoff=cutoff, most=63 if k <= 63 else 127)
            environment = os.environ | {"OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"}
            subprocess.run(line, shell=True, cwd=scratch, env=environment, check=True, capture_output=True)
            records = Path(scratch, contigs).read_text().split(">")[1:]
        kept.write_text(" ".join(str(len("".join(record.splitlines()[1:]))) for record in records))
    return sorted(map(int, kept.read_text().split()), reverse=True)
