"""The workflow's job from a sample's sketches to a histogram and a fit for each k."""

import argparse
import functools
from pathlib import Path

from kmerlight.cli import options
from kmerlight.outputs import write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sketches", metavar="SKETCH", nargs="+")
    options.add_output_folder(parser)
    options.add_ploidy(parser)
    options.add_estimator(parser)
    options.add_threads(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.cli.fits import fit_sketches
    from kmerlight.cli.workers import map_in_processes
    from kmerlight.sketch.stored import group_by_k

    fit = functools.partial(fit_sketches, estimator=arguments.estimator, ploidy=options.ploidy_of(arguments))
    files: dict[Path, str] = {}
    for result in map_in_processes(fit, list(group_by_k(arguments.sketches).values()), arguments.threads):
        files |= result.files(arguments.output)
    write_files(files)
