"""How a sample's files are laid out, as an assembler must be told: their formats, and which are mates."""

import contextlib
import os
import re
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from kmerlight.text import PathLike

# A header's first word, and the mate's number as old and new Illumina software and the archives write it.
_HEADER = re.compile(
    rb"[@>](?P<name>\S*?)(?:(?:/|(?<=\.\d)\.)(?P<old>[1-4]))?(?:\s(?P<new>[1-4]):[YN]:|\s|$)"
)
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_FIRST_MATE = re.compile(r"(?<![a-z0-9])(?:(?:r|read)?1(?![0-9])|forward|fwd|left)", re.IGNORECASE)
_SECOND_MATE = {"forward": "reverse", "fwd": "rev", "left": "right"}
_UNIQUE_NAME = 12  # characters; a sequencer's read names are longer, and a simulator's r0 is in every file


@dataclass(frozen=True)
class FileLayout:
    path: str
    format: str  # FASTQ, FASTA, SAM, BAM or CRAM
    compression: str = ""  # the program that undoes it
    first_read: str = ""  # its name
    mate: int = 0  # the first read's number in its pair, where its header says so
    holds_pairs: bool = False  # both mates are in this one file
    cram_reference: str | None = None
    needs_phred_33: bool = False  # its qualities are Phred + 33, but may be too even for a program to tell

    def moved(self, places: Mapping[str, str]) -> "FileLayout":
        """Return the layout with its paths replaced by their new places, where they have one."""
        new = {os.path.abspath(old): place for old, place in places.items()}
        reference = self.cram_reference and new.get(os.path.abspath(self.cram_reference), self.cram_reference)
        return replace(self, path=new.get(os.path.abspath(self.path), self.path), cram_reference=reference)


def layouts_of(paths: Sequence[str], cram_reference: PathLike | None = None) -> tuple[FileLayout, ...]:
    """Return the layouts of all files that hold reads, or none if any is a pipe."""
    if not all(map(os.path.isfile, paths)):
        return ()
    reference = os.fspath(cram_reference) if cram_reference else None
    return tuple(filter(None, (layout_of(path, reference) for path in sorted(paths))))


def layout_of(path: str, cram_reference: str | None = None) -> FileLayout | None:
    """Return what the file's start shows. None for a pipe, an empty file, or what holds no reads."""
    from kmerlight.reads.faults import Fault
    from kmerlight.reads.formats import HEAD_SIZE, Format, detect_format
    from kmerlight.reads.streams.compression import unwrap
    from kmerlight.reads.streams.files import open_stream

    if not os.path.isfile(path):
        return None
    with contextlib.ExitStack() as cleanup, contextlib.suppress(Fault):
        stored = open_stream(path, lambda _: None, threading.Event(), cleanup)
        compression = next(
            (name for magic, name in _COMPRESSIONS.items() if stored.peek(8).startswith(magic)), ""
        )
        content = unwrap(stored)
        kind = detect_format(content)
        if kind in (Format.SAM, Format.BAM, Format.CRAM):
            reference = cram_reference if kind is Format.CRAM else None
            return FileLayout(
                path,
                kind.value,
                holds_pairs=_starts_with_a_mate(path),
                cram_reference=reference,
                needs_phred_33=True,
            )
        lines = content.peek(HEAD_SIZE).splitlines()
        headers = lines[::4] if kind is Format.FASTQ else [line for line in lines if line.startswith(b">")]
        if reads := [match for match in map(_HEADER.match, headers[:3]) if match]:
            names = [match["name"].decode("latin-1") for match in reads]
            interleaved = len(names) == 3 and names[0] == names[1] != names[2]
            mate = int(reads[0]["old"] or reads[0]["new"] or 0)
            qualities = b"".join(lines[3::4]) if kind is Format.FASTQ else b""
            even = bool(re.fullmatch(rb"[;-K]+", qualities))  # Phred + 64 reaches higher, and most runs lower
            return FileLayout(path, kind.value, compression, names[0], mate, interleaved, needs_phred_33=even)
    return None


def pair_up(files: Sequence[FileLayout]) -> list[tuple[FileLayout, ...]]:
    """Group the files into pairs of mates and single files, in the order of their paths."""
    waiting = {file.path: file for file in sorted(files, key=lambda file: file.path)}
    pairs: list[tuple[FileLayout, ...]] = []
    for first in [file for file in waiting.values() if file.first_read and not file.holds_pairs]:
        if first.path in waiting and (second := _mate_by_file_name(first, waiting)):
            pairs.append((waiting.pop(first.path), waiting.pop(second.path)))
    by_read: dict[str, list[FileLayout]] = defaultdict(list)
    for file in waiting.values():
        by_read[file.first_read].append(file)
    for name, alike in by_read.items():
        marked = sorted(file.mate for file in alike) == [1, 2]
        if len(alike) == 2 and (marked or len(name) >= _UNIQUE_NAME) and not alike[0].holds_pairs:
            pairs.append(tuple(waiting.pop(file.path) for file in sorted(alike, key=lambda file: file.mate)))
    return sorted([*pairs, *((file,) for file in waiting.values())], key=lambda group: group[0].path)


def start_with_mates(paths: Sequence[str]) -> bool:
    """Return False if the files' first reads differ in name."""
    return len({layout.first_read for layout in map(layout_of, paths) if layout}) <= 1


def _mate_by_file_name(first: FileLayout, others: dict[str, FileLayout]) -> FileLayout | None:
    """Return the file that has R2 where this one has R1.

    A bare 1 and 2 count only if the first reads agree.
    """
    start = len(first.path) - len(os.path.basename(first.path))
    for word in reversed(list(_FIRST_MATE.finditer(first.path, start))):
        partner = _SECOND_MATE.get(word[0].lower(), word[0][:-1] + "2")
        second = others.get(first.path[: word.start()] + partner + first.path[word.end() :])
        if second and second.first_read and (word[0] != "1" or second.first_read == first.first_read):
            return second
    return None


def _starts_with_a_mate(path: str) -> bool:
    """Return whether the first record is paired. Only flags are decoded, so CRAM needs no reference."""
    import pysam

    options: list[Any] = [b"required_fields=2"]
    verbosity = pysam.set_verbosity(0)
    try:
        with pysam.AlignmentFile(path, check_sq=False, format_options=options) as file:
            return any(record.is_paired for record in file.head(1, multiple_iterators=False))
    except (OSError, ValueError, NotImplementedError):
        return False
    finally:
        pysam.set_verbosity(verbosity)
