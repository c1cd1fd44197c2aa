"""Print a sample sheet for the read files in and under some folders.

Lanes and mates become one sample, by the names that sequencers and providers give their files and folders.
Standard error says what was left out. Look the sheet over before you run it.

  kmerlight sheet reads > my.tsv
"""

import argparse
import csv
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from kmerlight.errors import KmerlightError, warn
from kmerlight.plan.folders import find_samples

MOST_NAMED = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", metavar="FOLDER", nargs="+", help="with FASTQ, BAM or CRAM files")


def run(arguments: argparse.Namespace) -> None:
    found = find_samples(arguments.folders)
    for why, paths in found.left_out.items():
        if paths:
            print(f"kmerlight: left out {_named(paths)}: {why}.", file=sys.stderr)
    if not found.files:
        raise KmerlightError(
            f"{', '.join(arguments.folders)}: no sample's reads are there. Give a folder with files that end "
            "in .fastq, .fq, .bam or .cram, compressed or not."
        )
    for sample, paths in found.files.items():
        if len({path.name for path in paths}) < len(paths):
            folders = _named(list(dict.fromkeys(path.parent for path in paths)))
            warn(f"{sample} has files of one name in {folders}. If they are copies, keep the rows of one.")
    rows = [(sample, str(path)) for sample, paths in found.files.items() for path in paths]
    sheet = io.StringIO()
    csv.writer(sheet, delimiter="\t", lineterminator="\n").writerows([("sample", "reads"), *rows])
    sys.stdout.buffer.write(sheet.getvalue().encode())
    print(f"kmerlight: samples: {len(found.files)}, read files: {len(rows)}", file=sys.stderr)


def _named(paths: Sequence[Path]) -> str:
    more = f" and {len(paths) - MOST_NAMED} more" if paths[MOST_NAMED:] else ""
    return ", ".join(map(os.path.relpath, paths[:MOST_NAMED])) + more
