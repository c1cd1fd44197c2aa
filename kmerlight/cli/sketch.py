"""Sketch reads into DIR/k21.sketch, a file for each k, in one pass.

Lanes or files can be sketched apart, on any machines, with the same settings. `kmerlight merge` and
`kmerlight histogram` then give exactly what one pass over all of them would.

  kmerlight sketch lane1.fq.gz -k 21,31 -o lane1
"""

import argparse

from kmerlight.cli import options
from kmerlight.errors import UsageError
from kmerlight.outputs import check_folder, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser)
    options.add_ks(parser)
    options.add_output_folder(parser)
    options.add_evidence(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.passes import stored_sketches
    from kmerlight.reads.lists import expand_lists

    settings = options.run_settings(arguments)
    if settings.evidence and not settings.sketch.canonical:
        raise UsageError("--evidence needs canonical k-mers. Leave out it or --no-canonical.")
    check_folder(arguments.output)
    paths = expand_lists(arguments.inputs)
    write_files(stored_sketches(paths, arguments.output, settings), [*arguments.inputs, *paths])
