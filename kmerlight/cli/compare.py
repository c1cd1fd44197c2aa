"""Tell how alike samples are, and print it as JSON.

Each input is one sample: reads, an assembly, a sketch, or a text file that lists a sample's files. For each
pair it gives the share of each one's k-mers that the other holds, and the identity that this implies.

  kmerlight compare lane1.fq.gz lane2.fq.gz lane3/k21.sketch --report likeness.html
"""

import argparse
import json

from kmerlight.cli import options
from kmerlight.errors import warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser, "SAMPLE", also="a sketch; ")
    for flag, kind in ("--assembly", "an assembly"), ("--reads", "reads"):
        text = f"take this one of the samples for {kind}, whatever it looks like; may be repeated"
        parser.add_argument(flag, metavar="SAMPLE", action="append", default=[], help=text)
    options.add_compared_k(parser)
    options.add_report(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.comparison_results import write_page_and_plots
    from kmerlight.pipeline.comparisons import compare_inputs

    said = dict.fromkeys(arguments.assembly, True) | dict.fromkeys(arguments.reads, False)
    paths = [*arguments.inputs, *(path for path in said if path not in arguments.inputs)]
    options.check_report(arguments.report, paths)
    settings = options.run_settings(arguments)
    comparison = compare_inputs([[path] for path in paths], settings, list(map(said.get, paths)))
    for message in comparison.warnings:
        warn(message)
    write_page_and_plots(comparison, arguments.report, arguments.plots, paths)
    print(json.dumps(comparison.as_dict(), indent=2))
