"""Text files that list read files, as KmerGenie takes them."""

import codecs
import os
from collections.abc import Iterable

from kmerlight.errors import KmerlightError
from kmerlight.reads.streams.files import STDIN

MAX_LIST_SIZE = 16 << 20
_HEAD_SIZE = 8192


def expand_lists(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """Replace each list by the files it names, one a line, and leave every other path as it is.

    A list is a regular text file whose first entry is an existing path, or looks like a read file's name.
    """
    expanded = []
    for path in (os.fspath(given) for given in paths):
        expanded += _listed_files(path) if _is_list(path) else [path]
    return expanded


def _is_list(path: str) -> bool:
    if path == STDIN or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            entries = _entries(file.read(_HEAD_SIZE))
    except OSError:
        return False
    if not entries:
        return False
    first = entries[0][1]
    if first.startswith((">", "@", "<")) or any(character < " " for character in first):
        return False
    suffixes = set(first.lower().split(".")[1:][-2:])
    return bool(
        _candidates(path, first) or suffixes & {"fq", "fastq", "fa", "fasta", "fna", "sam", "bam", "cram"}
    )


def _listed_files(path: str) -> list[str]:
    with open(path, "rb") as file:
        content = file.read(MAX_LIST_SIZE + 1)
    if len(content) > MAX_LIST_SIZE:
        raise KmerlightError(f"{path}: a list of read files may be up to {MAX_LIST_SIZE >> 20} MiB. Split it")
    files = []
    for number, entry in _entries(content):
        found = _candidates(path, entry)
        if not found:
            raise KmerlightError(
                f"{path}: line {number}: no file {entry!r} beside the list or in the working directory. "
                "Correct the path"
            )
        if not os.path.samefile(found[0], found[-1]):
            raise KmerlightError(
                f"{path}: line {number}: {entry!r} names one file beside the list and another in the "
                "working directory. Write its full path"
            )
        files.append(found[0])
    return files


def _entries(content: bytes) -> list[tuple[int, str]]:
    """Each line's number and path, without blank lines and # comments."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    lines = (os.fsdecode(line.strip()) for line in content.removeprefix(codecs.BOM_UTF8).splitlines())
    return [(number, line) for number, line in enumerate(lines, 1) if line and not line.startswith("#")]


def _candidates(list_path: str, entry: str) -> list[str]:
    if len(entry) > 2 and entry[0] == entry[-1] == '"':  # as Windows copies a path
        entry = entry[1:-1]
    entry = os.path.expanduser(entry) if "\0" not in entry else entry
    beside = os.path.join(os.path.dirname(list_path), entry)
    return [candidate for candidate in (beside, entry) if os.path.exists(candidate)]
