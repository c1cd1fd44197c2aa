"""Merge sketches of parts into exactly the sketch of the whole.

All must have the same k, seed and size. The output may be one of them. If it is any other sketch that
differs from the result, that one is kept beside it, under a name that ends in .bak.

  kmerlight merge lane1/k21.sketch lane2/k21.sketch -o k21.sketch
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sketches", metavar="SKETCH", nargs="+", help="files from `kmerlight sketch`")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help="the merged sketch")


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.sketch.merging import merge_files, write_merged

    write_merged(merge_files(arguments.sketches), arguments.output, arguments.sketches)
