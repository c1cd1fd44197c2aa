"""The file of the kept reads. docs/formats.md gives the layout; a released format must open for ever."""

import hashlib
import itertools
import struct
from pathlib import Path

import numpy as np

from kmerlight.errors import KmerlightError
from kmerlight.library.kept_reads import KeptReads
from kmerlight.sites.sites_file import CHECKSUM_SIZE, CURE, read_stored, refuse_newer

MAGIC = b"\x89KMERREADS\r\n\x1a\n"
READS_FORMAT = 1
PREAMBLE = struct.Struct(f"<{len(MAGIC)}sHId")  # the magic, the format, the number of reads, their share
SHIFTS = np.array([6, 4, 2, 0], np.uint8)  # of the four bases in a byte


def encode_reads(kept: KeptReads) -> bytes:
    joined = b"".join(kept.reads)
    a, b, c, d = np.frombuffer(joined + bytes(-len(joined) % 4), np.uint8).reshape(-1, 4).T
    parts = np.array(kept.keys, "<f8"), kept.lengths.astype("<u2"), a << 6 | b << 4 | c << 2 | d
    content = PREAMBLE.pack(MAGIC, READS_FORMAT, len(kept.reads), kept.share)
    content += b"".join(part.tobytes() for part in parts)
    return content + hashlib.sha256(content).digest()


def load_reads(path: Path) -> KeptReads:
    data = read_stored(path)
    content, checksum = data[:-CHECKSUM_SIZE], data[-CHECKSUM_SIZE:]
    corrupt = KmerlightError(f"{path}: the file of sampled reads is corrupt. {CURE}")
    if not content.startswith(MAGIC) or len(content) < PREAMBLE.size:
        raise corrupt
    _, version, count, share = PREAMBLE.unpack_from(content)
    refuse_newer(path, version, READS_FORMAT)
    first_base = PREAMBLE.size + 10 * count
    if hashlib.sha256(content).digest() != checksum or len(content) < first_base:
        raise corrupt
    keys = np.frombuffer(content, "<f8", count, PREAMBLE.size)
    lengths = np.frombuffer(content, "<u2", count, PREAMBLE.size + 8 * count)
    text = (np.frombuffer(content[first_base:], np.uint8)[:, None] >> SHIFTS & 3).tobytes()
    places = itertools.pairwise(itertools.accumulate(lengths.tolist(), initial=0))
    return KeptReads(tuple(text[start:stop] for start, stop in places), tuple(keys.tolist()), share)
