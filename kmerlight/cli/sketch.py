"""Sketch reads into DIR/k21.sketch, a file for each k, in one pass.

Lanes or files can be sketched apart, on any machines, with the same settings. `kmerlight merge` and
`kmerlight histogram` then give exactly what one pass over all of them would.

  kmerlight sketch lane1.fq.gz -k 21,31 -o lane1
"""

import argparse

from kmerlight.cli import options
from kmerlight.outputs import check_folder, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser)
    options.add_ks(parser)
    options.add_output_folder(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.passes import sketch_reads, warn_of_empty
    from kmerlight.reads.lists import expand_lists
    from kmerlight.sketch.sketch_file import encode

    settings = options.run_settings(arguments)
    check_folder(arguments.output)
    states = sketch_reads(expand_lists(arguments.inputs), settings.ks, settings.sketch, settings)
    warn_of_empty(states)
    write_files({arguments.output / f"k{state.k}.sketch": encode(state) for state in states})
