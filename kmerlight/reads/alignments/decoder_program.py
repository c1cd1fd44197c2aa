"""A program: BAM or CRAM on standard input, its primary reads as FASTA on standard output.

Its arguments are a scratch folder; for CRAM, the number of threads; and if it takes a reference, that file
or "" to look for one. It imports nothing of Kmerlight's, so it starts quickly. Its own lines on standard
error start with `using:`, `unreadable:` or `mismatch:`, about the reference, or at the end with `records:` or
`damaged:`.
"""

import hashlib
import os
import re
import shutil
import signal
import sys
from collections.abc import Iterator
from typing import Any

import pysam

_STRETCH = 1 << 22
_NOT_PRIMARY, _REVERSE = 0x900, 0x10
_COMPLEMENTS = str.maketrans("ACGT", "TGCA")


class Diagnosis(Exception):
    """What is wrong with the user's files, as the line to end with. Any other exception is our own fault."""


def decode(folder: str, threads: str | None = None, reference: str | None = None) -> None:
    pysam.set_encoding_error_handler("surrogateescape")  # headers may hold any bytes
    # Before pysam 0.24, htslib's options must be bytes.
    options: dict[str, Any] = {"threads": int(threads), "format_options": [b"decode_md=0"]} if threads else {}
    try:
        file = pysam.AlignmentFile("-", check_sq=False, **options)
    except (OSError, ValueError) as error:
        raise _damage(error) from None
    unchecked: dict[int, dict[str, str]] = {}
    if reference is not None:
        unchecked, reference, fasta = _set_reference(file, reference, folder)
    records = 0
    with open(sys.stdout.fileno(), "w", buffering=1 << 16, encoding="ascii", closefd=False) as out:
        for record in _records(file):
            records += 1
            if unchecked and (contig := unchecked.pop(record.reference_id, None)):
                _check_contig(contig, fasta, reference or "")
            if not (flag := record.flag) & _NOT_PRIMARY:
                letters = record.query_sequence or ""
                out.write(f">\n{letters.translate(_COMPLEMENTS)[::-1] if flag & _REVERSE else letters}\n")
    print(f"records: {records}", file=sys.stderr)


def _records(file: Any) -> Iterator[Any]:
    try:
        yield from file.fetch(until_eof=True)
    except (OSError, ValueError) as error:
        raise _damage(error) from None


def _damage(error: Exception) -> Exception:
    return error if isinstance(error, UnicodeError) else Diagnosis(f"damaged: {error}")


def _set_reference(cram: Any, path: str, folder: str) -> tuple[dict[int, dict[str, str]], str, Any]:
    """Follow samtools: the given file, then REF_CACHE and REF_PATH, then the file that the header names.

    Returns the contigs that will come from a file, by number, then that file's path, and the file.
    """
    lines = (line.split("\t") for line in str(cram.header).split("\n") if line.startswith("@SQ\t"))
    contigs = dict(enumerate({field[:2]: field[3:] for field in fields[1:]} for fields in lines))
    wanted = {number: contig for number, contig in contigs.items() if path or not _is_cached(contig)}
    named = dict.fromkeys(contig.get("UR", "").removeprefix("file:") for contig in wanted.values())
    source = path or next(filter(os.path.isfile, named), "")
    if not source:
        return {}, "", None
    try:
        link, fasta = _open_reference(source, folder)
    except Diagnosis:
        if wanted == contigs:
            raise
        return {}, "", None  # the cache may well hold every contig that has reads
    if wanted == contigs:  # or else htslib would pass over the cache
        print(f"using: {source}", file=sys.stderr, flush=True)
        cram.add_hts_options([os.fsencode(f"reference={link}")])
    return wanted, source, fasta


def _is_cached(contig: dict[str, str]) -> bool:
    """Return whether htslib finds it by its checksum.

    In a pattern, %2s takes two more digits and %s the rest.
    """
    patterns = [os.environ.get("REF_CACHE", ""), *os.environ.get("REF_PATH", "").split(":")]
    for pattern in filter(None, patterns if "M5" in contig else []):
        path, rest = pattern, contig["M5"]
        while field := re.search(r"%(\d*)s", path):
            width = int(field[1] or len(rest))
            path, rest = path.replace(field[0], rest[:width], 1), rest[width:]
        path = os.path.join(path, rest) if rest else path
        if os.path.isfile(path):
            return True
    return False


def _open_reference(path: str, folder: str) -> tuple[str, Any]:
    """Open it through a link in `folder`, so that a missing index is built there and not beside it."""
    if not os.path.isfile(path):
        raise Diagnosis(f"unreadable: the reference {path} is not a file")
    link = os.path.join(folder, "reference")
    os.symlink(os.path.abspath(path), link)
    indexes = [".fai"]
    try:
        with open(path, "rb") as file:
            indexes += [".gzi"] * (file.read(2) == b"\x1f\x8b")
        if all(os.access(path + suffix, os.R_OK) for suffix in indexes):
            for suffix in indexes:
                os.symlink(os.path.abspath(path + suffix), link + suffix)
        return link, pysam.FastaFile(link)
    except (OSError, ValueError):
        raise Diagnosis(
            f"unreadable: the reference {path} cannot be read as FASTA, plain or bgzipped"
        ) from None


def _check_contig(contig: dict[str, str], fasta: Any, path: str) -> None:
    """Report a contig that differs, and go on: the stretches that the reads use may still be right."""
    name = contig["SN"]
    if "M5" not in contig or name not in fasta:
        return
    digest = hashlib.md5(usedforsecurity=False)
    for start in range(0, fasta.get_reference_length(name), _STRETCH):
        digest.update(fasta.fetch(name, start, start + _STRETCH).upper().encode())
    if digest.hexdigest() != contig["M5"].lower():
        message = f"mismatch: {path} is the wrong reference for this CRAM: the checksum of {name} differs"
        print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
    try:
        decode(*sys.argv[1:])
    except Diagnosis as diagnosis:
        sys.exit(str(diagnosis))
    finally:
        shutil.rmtree(sys.argv[1], ignore_errors=True)
