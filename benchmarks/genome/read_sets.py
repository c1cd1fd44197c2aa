"""Simulated bacterial read sets. Needs Debian's art-nextgen-simulation-tools and ragout-examples."""

import gzip
import subprocess
from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import WORK, debian_file


@dataclass(frozen=True)
class ReadSet:
    species: str
    strain: str
    coverage: int
    read_length: int

    @property
    def folder(self) -> Path:
        return WORK / f"{self.strain}_{self.coverage}x_{self.read_length}"

    @property
    def fastq(self) -> Path:
        return self.folder / "reads.fq"

    def __str__(self) -> str:
        return f"*{self.species}* {self.strain}, {self.coverage}x, {self.read_length} bases"

    def make(self) -> None:
        if self.fastq.exists():
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        genome = debian_file("ragout-examples", f"references/{self.strain}.fasta.gz")
        (self.folder / "genome.fa").write_bytes(gzip.decompress(genome.read_bytes()))
        art = (
            f"art_illumina -ss HS25 -l {self.read_length} -f {self.coverage} -na -rs 1 -i genome.fa -o draft"
        )
        subprocess.run(art.split(), cwd=self.folder, check=True, capture_output=True)
        (self.folder / "draft.fq").rename(self.fastq)


READ_SETS = [
    ReadSet("H. pylori", "G27", 20, 100),
    ReadSet("S. aureus", "N315", 30, 150),
    ReadSet("H. pylori", "SJM180", 60, 150),
    ReadSet("H. pylori", "Puno120", 100, 100),
]
