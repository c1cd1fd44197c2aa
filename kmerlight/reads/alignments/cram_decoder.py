"""A program: CRAM on standard input, uncompressed BAM on standard output.

Its arguments are the reference, the number of threads and a scratch folder.
It imports nothing of Kmerlight's, so it starts quickly. Its own lines on standard error start with
`unreadable:` or `mismatch:`, about the reference, with `failed:`, or at the end with `records:`.
"""

import hashlib
import os
import shutil
import signal
import sys
from typing import Any

import pysam

_STRETCH = 1 << 22


class UnreadableReference(Exception):
    pass


def decode(reference: str, threads: int, folder: str) -> None:
    cram = pysam.AlignmentFile("-", "rc", check_sq=False, threads=threads, format_options=["decode_md=0"])
    contigs = _contigs(str(cram.header))
    reference = reference or _local_reference(contigs)
    fasta = None
    if reference:
        link, fasta = _open_reference(reference, folder)
        cram.add_hts_options([f"reference={link}"])
    unchecked, records = set(range(len(contigs))), 0
    with pysam.AlignmentFile("-", "wbu", template=cram) as bam:
        for record in cram.fetch(until_eof=True):
            if record.reference_id in unchecked and fasta is not None:
                unchecked.remove(record.reference_id)
                _check_contig(contigs[record.reference_id], fasta, reference)
            bam.write(record)
            records += 1
    print(f"records: {records}", file=sys.stderr)


def _contigs(header: str) -> list[dict[str, str]]:
    lines = (line.split("\t") for line in header.split("\n") if line.startswith("@SQ\t"))
    return [{field[:2]: field[3:] for field in fields[1:]} for fields in lines]


def _local_reference(contigs: list[dict[str, str]]) -> str:
    """The file that the header names, if it is here."""
    paths = dict.fromkeys(contig.get("UR", "").removeprefix("file:") for contig in contigs)
    return next(filter(os.path.isfile, paths), "")


def _open_reference(path: str, folder: str) -> tuple[str, Any]:
    """Open it through a link in `folder`, so that a missing index is built there and not beside it."""
    if not os.path.isfile(path):
        raise UnreadableReference(f"the reference {path} is not a file")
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
        raise UnreadableReference(
            f"the reference {path} cannot be read as FASTA, plain or bgzipped"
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
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("failed: terminated"))
    try:
        decode(sys.argv[1], int(sys.argv[2]), sys.argv[3])
    except UnreadableReference as error:
        sys.exit(f"unreadable: {error}")
    except Exception as error:
        sys.exit(f"failed: {error!r}")
    finally:
        shutil.rmtree(sys.argv[3], ignore_errors=True)
