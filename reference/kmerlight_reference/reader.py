"""A plain reader of well-formed FASTA, FASTQ, GFA, SAM, BAM and CRAM. Finding damage is not its job."""

import io
import itertools
import os
import re
from collections.abc import Iterator

from kmerlight_reference.containers import Path, alignments, decompressed

COMPLEMENT = str.maketrans("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb")
REVERSE, SECONDARY, SUPPLEMENTARY = 0x10, 0x100, 0x800
# A header line that no sequence follows, or a record.
SAM_START = re.compile(r"@(\w\w\t\w\w:|CO\t).*\n\s*(@|.*\t\d|\Z)|[^@\t][^\t]*\t\d+\t")
# A segment or a link with a number for its name. The third field of a SAM record is followed by two numbers.
GFA_START = re.compile(r"[A-Z]\t\d+\t[^\t]*(?:\n|\t(?!\d+\t\d+\t))")


def read_sequences(path: Path, cram_reference: Path | None = None) -> Iterator[str]:
    """The letters of each read in a file."""
    with open(path, "rb") as stored:
        content = decompressed(stored)
        if content.peek().startswith((b"BAM\x01", b"CRAM")):
            yield from as_sequenced(alignments(os.fspath(path), content, cram_reference))
            return
        encoding = "utf-16" if content.peek().startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        text = io.TextIOWrapper(content, encoding, errors="replace")
        lines: Iterator[str] = (line for line in text if line.strip(" \t\v\f\n"))
        first_two = list(itertools.islice(lines, 2))
        start, lines = "".join(first_two).lstrip(), itertools.chain(first_two, lines)
        if start.startswith(">"):
            yield from read_fasta(without_blanks(lines))
        elif SAM_START.match(start) and not GFA_START.match(start):
            yield from as_sequenced(read_sam(lines))
        elif not start.startswith("@"):
            yield from read_gfa(lines)
        else:
            yield from read_fastq(without_blanks(lines))


def without_blanks(lines: Iterator[str]) -> Iterator[str]:
    return (re.sub(r"[ \t\v\f\n]", "", line) for line in lines)


def read_fasta(lines: Iterator[str]) -> Iterator[str]:
    next(lines)
    parts: list[str] = []
    for line in itertools.chain(lines, [">"]):
        if line.startswith(">"):
            yield "".join(parts)
            parts = []
        else:
            parts.append(line)


def read_fastq(lines: Iterator[str]) -> Iterator[str]:
    for _name in lines:
        sequence = "".join(itertools.takewhile(lambda line: not line.startswith("+"), lines))
        qualities = 0
        while qualities < len(sequence):  # a quality line may start with @ or +, so only its length ends it
            qualities += len(next(lines))
        yield sequence


def read_gfa(lines: Iterator[str]) -> Iterator[str]:
    """Each segment's sequence. In GFA 2 its length comes first, and a * stands for none."""
    for kind, *fields in (line.rstrip("\n").split("\t") for line in lines):
        if kind == "S" and (sequence := fields[2] if fields[1].isdigit() else fields[1]) != "*":
            yield sequence


def read_sam(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Each record's flag and stored sequence."""
    for line in lines:
        if not line.lstrip().startswith("@"):
            fields = line.split("\t")
            yield int(fields[1]), "" if fields[9] == "*" else fields[9]


def as_sequenced(records: Iterator[tuple[int, str]]) -> Iterator[str]:
    """The read of each primary record, in its own orientation."""
    for flag, sequence in records:
        if not flag & (SECONDARY | SUPPLEMENTARY):
            yield sequence.translate(COMPLEMENT)[::-1] if flag & REVERSE else sequence
