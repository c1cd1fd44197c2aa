"""Merge sketches of parts into exactly the sketch of the whole.

All must have the same k, seed and size. The output may be one of them.

  kmerlight merge lane1/k21.sketch lane2/k21.sketch -o k21.sketch
"""

import argparse
from pathlib import Path

from kmerlight.outputs import write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sketches", metavar="SKETCH", nargs="+", help="files from `kmerlight sketch`")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help="the merged sketch")


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.sketch.merging import merge_files
    from kmerlight.sketch.sketch_file import encode

    write_files({arguments.output: encode(merge_files(arguments.sketches))})
