"""A sample's files in a form that every assembler takes: FASTQ or FASTA, plain or gzipped, with a plain name.

Quoting alone is not enough. SPAdes splits a path at a space, Minia at a comma, and MEGAHIT and ABySS hand it
to a shell of their own. So any other file is first linked or converted in the working directory.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from shlex import quote

from kmerlight.reads.mates import FileLayout, pair_up

_ENDINGS = {"FASTQ": ("fq", "fastq"), "FASTA": ("fa", "fasta")}


@dataclass
class ReadArguments:
    """Paths that need no quotes, and the commands that must run before they exist."""

    preparation: list[str] = field(default_factory=list)
    pairs: list[tuple[str, str]] = field(default_factory=list)
    interleaved: list[str] = field(default_factory=list)
    singles: list[str] = field(default_factory=list)
    has_qualities: bool = True
    needs_phred_33: bool = False

    @property
    def paired(self) -> list[str]:
        return [*(path for pair in self.pairs for path in pair), *self.interleaved]


def read_arguments(files: Sequence[FileLayout]) -> ReadArguments:
    reads = ReadArguments(
        has_qualities=all(file.format != "FASTA" for file in files),
        needs_phred_33=any(file.needs_phred_33 for file in files),
    )
    for number, group in enumerate(pair_up(files), 1):
        first, stem = group[0], f"kmerlight_reads{number}"
        if first.format not in _ENDINGS:
            _convert_alignments(first, stem, reads)
        elif len(group) == 2:
            reads.pairs.append((_usable(first, f"{stem}_1", reads), _usable(group[1], f"{stem}_2", reads)))
        else:
            (reads.interleaved if first.holds_pairs else reads.singles).append(_usable(first, stem, reads))
    return reads


def _usable(file: FileLayout, stem: str, reads: ReadArguments) -> str:
    """Return the file's own path if that will do, or else that of a link or an unpacked copy."""
    path, endings = os.path.abspath(file.path), _ENDINGS[file.format]
    if file.compression not in ("", "gzip"):
        reads.preparation.append(f"{file.compression} -dc <{quote(path)} >{stem}.{endings[0]}")
        return f"{stem}.{endings[0]}"
    packed = ".gz" if file.compression else ""
    if re.fullmatch(r"[\w./+-]+", path, re.ASCII) and path.endswith(tuple(f".{e}{packed}" for e in endings)):
        return path
    reads.preparation.append(f"ln -sf {quote(path)} {stem}.{endings[0]}{packed}")
    return f"{stem}.{endings[0]}{packed}"


def _convert_alignments(file: FileLayout, stem: str, reads: ReadArguments) -> None:
    reference = f"--reference {quote(os.path.abspath(file.cram_reference))} " if file.cram_reference else ""
    source = reference + quote(os.path.abspath(file.path))
    if file.holds_pairs:
        outputs = f"-1 {stem}_1.fq -2 {stem}_2.fq -0 /dev/null -s /dev/null"
        reads.preparation.append(f"samtools collate -Ou {source} {stem} | samtools fastq -N {outputs} -")
        reads.pairs.append((f"{stem}_1.fq", f"{stem}_2.fq"))
    else:
        reads.preparation.append(f"samtools fastq {source} >{stem}.fq")
        reads.singles.append(f"{stem}.fq")
