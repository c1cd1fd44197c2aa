"""The file of a sample of sites. docs/formats.md gives the layout; a released format must open for ever."""

import hashlib
import os
import struct

import numpy as np

from kmerlight.errors import KmerlightError
from kmerlight.sites.hashing import COUNT_BITS, MAX_COUNT, RANK_BITS
from kmerlight.sites.site_sample import CAPACITY, SiteSample

MAGIC = b"\x89KMERSITES\r\n\x1a\n"
SITES_FORMAT = 1
PREAMBLE = struct.Struct(f"<{len(MAGIC)}sHII")  # the magic, the format, the level, the number of alleles
CHECKSUM_SIZE = hashlib.sha256().digest_size
LARGEST_FILE = PREAMBLE.size + 8 * CAPACITY + CHECKSUM_SIZE
CURE = "Copy it again, or delete it and run on the reads again."


def encode_sites(sample: SiteSample) -> bytes:
    entries = sample.entries.astype("<u8", copy=False)
    content = PREAMBLE.pack(MAGIC, SITES_FORMAT, sample.level, len(entries)) + entries.data
    return content + hashlib.sha256(content).digest()


def load_sites(path: str | os.PathLike[str]) -> SiteSample:
    data = memoryview(read_stored(path))

    def corrupt(damage: str) -> KmerlightError:
        return KmerlightError(f"{path}: the file of sampled sites is corrupt: {damage}. {CURE}")

    if data[: len(MAGIC)] != MAGIC or len(data) < PREAMBLE.size:
        raise corrupt("it does not start as one does")
    _, version, level, alleles = PREAMBLE.unpack_from(data)
    refuse_newer(path, version, SITES_FORMAT)
    if len(data) != (size := PREAMBLE.size + 8 * alleles + CHECKSUM_SIZE):
        raise corrupt(f"it has {len(data)} bytes, not {size}")
    if hashlib.sha256(data[:-CHECKSUM_SIZE]).digest() != data[-CHECKSUM_SIZE:]:
        raise corrupt("its checksum does not match")
    entries = np.frombuffer(data, "<u8", alleles, PREAMBLE.size).astype(np.uint64, copy=False)
    rising = (entries[1:] >> COUNT_BITS > entries[:-1] >> COUNT_BITS).all()
    if not (version and level <= RANK_BITS and rising and (entries & MAX_COUNT).all()):
        raise corrupt("it holds impossible counts")
    return SiteSample(entries, level)


def read_stored(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise KmerlightError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error


def refuse_newer(path: str | os.PathLike[str], version: int, known: int) -> None:
    if version > known:
        raise KmerlightError(
            f"{path}: it has format {version}, newer than the format {known} that this Kmerlight reads "
            "(or it is corrupt). Upgrade Kmerlight."
        )
