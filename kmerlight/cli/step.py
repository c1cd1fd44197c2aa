"""The workflow's own jobs. They are no part of the interface, and may change with any release."""

import argparse
import os
import sys
from pathlib import Path

from kmerlight.cli import options
from kmerlight.pipeline import steps


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="STEP", required=True)

    sketch = commands.add_parser("sketch", help="one read file to its audit and its sketches")
    sketch.add_argument("reads", metavar="READS")
    sketch.add_argument("--audit", metavar="FILE", type=Path, required=True)
    options.add_ks(sketch)
    options.add_output_folder(sketch)
    options.add_evidence(sketch)
    options.add_sketching(sketch)
    sketch.set_defaults(step=_sketch)

    fit = commands.add_parser("fit", help="sketches to histograms and their fits")
    fit.add_argument("sketches", metavar="SKETCH", nargs="+")
    fit.add_argument("--name", dest="names", action="append", default=[], help="of each file of reads")
    fit.add_argument("--anchor", metavar="FITS", type=Path)
    options.add_output_folder(fit)
    options.add_ploidy(fit)
    options.add_estimator(fit)
    options.add_threads(fit)
    fit.set_defaults(step=_fit)

    refine = commands.add_parser("refine", help="fits to the k values of the second pass")
    _add_fits(refine)
    refine.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)
    refine.set_defaults(step=_refine)

    assess = commands.add_parser("assess", help="an assembly and the sketches of its reads to its grade")
    assess.add_argument("sketches", metavar="SKETCH", nargs="+")
    assess.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)
    options.add_assemblies(assess)
    options.add_sketching(assess)
    assess.set_defaults(step=_assess)

    sample = commands.add_parser("sample", help="a sample's fits to its best k and its page")
    _add_fits(sample)
    sample.add_argument("--name", required=True)
    sample.add_argument("--anchor", metavar="FITS", type=Path, required=True)
    sample.add_argument("--audit", dest="audits", metavar="FILE", type=Path, action="append", default=[])
    sample.add_argument("--grade", metavar="FILE", type=Path)
    options.add_output_folder(sample)
    options.add_threads(sample)
    sample.set_defaults(step=_report_sample)

    whole_run = commands.add_parser(
        "run",
        help="all samples to the run's table and page",
        description="Standard input has two lines for each sample: its choice.json, and its anchor.",
    )
    options.add_output_folder(whole_run)
    whole_run.set_defaults(step=_report_run)


def _add_fits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fits", metavar="FITS", type=Path, nargs="+", help="the folders of `step fit`")
    options.add_ks(parser)


def run(arguments: argparse.Namespace) -> int | None:
    return arguments.step(arguments)


def _sketch(arguments: argparse.Namespace) -> None:
    steps.sketch(arguments.reads, arguments.output, arguments.audit, options.run_settings(arguments))


def _fit(arguments: argparse.Namespace) -> None:
    settings = options.run_settings(arguments)
    steps.fit(arguments.sketches, arguments.names, arguments.output, arguments.anchor, settings)


def _refine(arguments: argparse.Namespace) -> None:
    steps.refine(arguments.ks, arguments.fits, arguments.output)


def _assess(arguments: argparse.Namespace) -> None:
    steps.assess(arguments.sketches, arguments.assemblies, arguments.output, options.run_settings(arguments))


def _report_sample(arguments: argparse.Namespace) -> None:
    steps.report_sample(
        arguments.name,
        arguments.ks,
        arguments.fits,
        arguments.output,
        anchor=arguments.anchor,
        audits=arguments.audits,
        grade_file=arguments.grade,
        threads=arguments.threads,
    )


def _report_run(arguments: argparse.Namespace) -> None:
    """Thousands of samples would not fit on a command line."""
    paths = [Path(os.fsdecode(line)) for line in sys.stdin.buffer.read().splitlines()]
    steps.report_run(dict(zip(paths[::2], paths[1::2], strict=True)), arguments.output)
