"""Print a sample sheet for the read files in and under some folders.

Lanes and mates become one sample, by the names that sequencers and providers give their files and folders.
All other files are kept apart. Standard error says what was left out.
Look the sheet over before you run it.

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
from kmerlight.reads.mates import start_with_mates

MOST_NAMED = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", metavar="FOLDER", nargs="+", help="with FASTQ, BAM or CRAM files")


def run(arguments: argparse.Namespace) -> None:
    found = find_samples(arguments.folders)
    for why, paths in found.left_out.items():
        if paths:
            _note(f"left out {_named(paths)}: {why}.")
    if not found.samples:
        raise KmerlightError(
            f"{', '.join(arguments.folders)}: no sample's reads are there. Give a folder with files that end "
            "in .fastq, .fq, .bam or .cram, compressed or not."
        )
    for name, samples in found.namesakes.items():
        _note(
            f"kept apart, though all are called {name}: {_listed(samples)}. If they are one, name them alike."
        )
    for name, sample in found.samples.items():
        folders = list(dict.fromkeys(file.path.parent for file in sample.files))
        if folders[1:]:
            _note(f"{name} joins the lanes in {_named(folders)}. If they are different samples, rename them.")
        if sample.convention.needs and not start_with_mates([str(file.path) for file in sample.files[:2]]):
            warn(
                f"{name}: {_named([file.path for file in sample.files[:2]])} are named like mates, but their "
                "first reads are not. If they are two samples, give each row its own name."
            )
    rows = [(name, str(file.path)) for name, sample in found.samples.items() for file in sample.files]
    sheet = io.StringIO()
    csv.writer(sheet, delimiter="\t", lineterminator="\n").writerows([("sample", "reads"), *rows])
    sys.stdout.buffer.write(sheet.getvalue().encode())
    _note(f"samples: {len(found.samples)}, read files: {len(rows)}")


def _note(message: str) -> None:
    print(f"kmerlight: {message}", file=sys.stderr)


def _named(paths: Sequence[Path]) -> str:
    return _listed(list(map(os.path.relpath, paths)))


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if names[MOST_NAMED:] else ""
    return ", ".join(names[:MOST_NAMED]) + more
