"""The folder that the public files were gathered into.

python -m benchmarks.public.folder [FOLDER] lists those that it lacks, with where to get each.
"""

import csv
import functools
import gzip
import hashlib
import os
import sys
from pathlib import Path

HERE = Path(__file__).parent
FOLDER = Path(os.environ.get("KMERLIGHT_PUBLIC_DATA") or HERE.parents[2] / "shared" / "data")


@functools.cache
def table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((HERE / name).read_text().splitlines(), delimiter="\t"))


def gathered(file: str, folder: Path = FOLDER) -> Path | None:
    """A file of files.tsv, as it is or gzipped. Says so if it is absent, and stops if it differs."""
    (row,) = (row for row in table("files.tsv") if row["file"] == file)
    for path, unpack in (folder / file, bytes), (folder / f"{file}.gz", gzip.decompress):
        if path.is_file():
            if hashlib.sha256(unpack(path.read_bytes())).hexdigest() != row["sha256"]:
                sys.exit(f"{path} is not the file that was measured: its SHA-256 should be {row['sha256']}.")
            return path
    print(f"skipped {file}: it is not in {folder}. It is {row['path']} of {row['repository']} on GitHub.")
    return None


if __name__ == "__main__":
    found = [gathered(row["file"], *map(Path, sys.argv[1:2])) for row in table("files.tsv")]
    print(f"{sum(map(bool, found))} of {len(found)} files are there.")
