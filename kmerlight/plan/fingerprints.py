"""A cheap test of whether a file is still the one that was read."""

import functools
import hashlib
import os

BLOCKS, BLOCK_SIZE = 8, 16 << 10


@functools.cache
def fingerprint(path: str) -> str:
    """Return the file's size and a hash of a few evenly spread blocks, from its first to its last.

    Dates and inodes play no part: an older file can be moved into place, and a copied project has new inodes.
    """
    digest = hashlib.sha256()
    try:
        with open(path, "rb", buffering=0) as file:
            size = os.fstat(file.fileno()).st_size
            last = max(size - BLOCK_SIZE, 0)
            for start in sorted({last * block // (BLOCKS - 1) for block in range(BLOCKS)}):
                file.seek(start)
                digest.update(file.read(BLOCK_SIZE))
    except OSError:  # it lies in storage, or the job that reads it will say what is wrong
        return ""
    return f"{size}-{digest.hexdigest()[:16]}"
