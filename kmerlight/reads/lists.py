"""Text files that list read files, as KmerGenie takes them."""

import os
from collections.abc import Iterable

from kmerlight.errors import KmerlightError
from kmerlight.reads.limits import MAX_LIST_SIZE
from kmerlight.reads.streams.files import STDIN
from kmerlight.text import decode, locate

_HEAD_SIZE = 8192
_READ_SUFFIXES = {"fq", "fastq", "fa", "fasta", "fna", "sam", "bam", "cram"}


def expand_lists(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """Replace each list by the files it names, one a line, and leave every other path as it is.

    A list is a regular text file whose first entry is an existing path, or looks like a read file's name.
    """
    expanded = []
    for path in (os.fspath(given) for given in paths):
        expanded += listed_files(path) if _is_list(path) else [path]
    return expanded


def listed_files(path: str) -> list[str]:
    """Return the files that a list names. All must exist."""
    with open(path, "rb") as file:
        content = file.read(MAX_LIST_SIZE + 1)
    if len(content) > MAX_LIST_SIZE:
        raise KmerlightError(f"{path}: a list of read files may be up to {MAX_LIST_SIZE >> 20} MiB. Split it")
    files = []
    for number, entry in _entries(content, path):
        files.append(locate(entry, os.path.dirname(path), f"{path}: line {number}"))
        if not os.path.exists(files[-1]):
            raise KmerlightError(
                f"{path}: line {number}: no file {entry!r} beside the list or in the working directory. "
                "Correct the path"
            )
    if not files:
        raise KmerlightError(f"{path}: the list names no read files. Write one path on each line")
    return files


def _is_list(path: str) -> bool:
    if path == STDIN or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            entries = _entries(file.read(_HEAD_SIZE), path)
    except (OSError, KmerlightError):
        return False
    first = entries[0][1] if entries else ""
    if not first or first.startswith((">", "@", "<")) or any(character < " " for character in first):
        return False
    if _READ_SUFFIXES.intersection(first.lower().strip('"').split(".")[1:][-2:]):
        return True
    try:
        return os.path.exists(locate(first, os.path.dirname(path), path))
    except KmerlightError:  # no path at all, or one that names two files
        return os.path.exists(first)


def _entries(content: bytes, origin: str) -> list[tuple[int, str]]:
    """Return each line's number and path, without blank lines and # comments."""
    lines = (line.strip() for line in decode(content, origin, stray="keep").split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line and not line.startswith("#")]
