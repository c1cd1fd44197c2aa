"""The workflow's own jobs. They are no part of the interface, and may change with any release."""

import argparse
import os
from pathlib import Path

from kmerlight.cli import options
from kmerlight.pipeline import steps


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="STEP", required=True)

    sketch = commands.add_parser("sketch", help="one read file to its audit and its sketches")
    sketch.add_argument("reads", metavar="READS")
    sketch.add_argument("--audit", metavar="FILE", type=Path, required=True)
    sketch.add_argument("--extract", metavar="FILE", type=Path)
    options.add_ks(sketch)
    options.add_output_folder(sketch)
    options.add_sketching(sketch)
    sketch.set_defaults(step=_sketch)

    fit = commands.add_parser("fit", help="sketches to histograms and their fits")
    fit.add_argument("sketches", metavar="SKETCH", nargs="+")
    fit.add_argument("--anchor", metavar="DIR", type=Path)
    options.add_output_folder(fit)
    options.add_ploidy(fit)
    options.add_estimator(fit)
    options.add_threads(fit)
    fit.set_defaults(step=_fit)

    refine = commands.add_parser("refine", help="fits to the k values of the second pass")
    refine.add_argument("profiles", metavar="PROFILE.json", type=Path, nargs="+")
    refine.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)
    refine.set_defaults(step=_refine)

    sample = commands.add_parser("sample", help="a sample's fits to its best k and its page")
    sample.add_argument("folder", metavar="DIR", type=Path)
    sample.add_argument("--name", required=True)
    sample.add_argument("-k", dest="ks", metavar="KS", type=options.k_list, required=True)
    sample.add_argument("--audit", dest="audits", metavar="FILE", type=Path, nargs="+", default=[])
    sample.add_argument("--anchor", metavar="DIR", type=Path)
    sample.set_defaults(step=_report_sample)

    whole_run = commands.add_parser("run", help="all samples to the run's table and page")
    whole_run.add_argument("folders", metavar="SAMPLE_DIR", nargs="+", help="or @FILE, which lists them")
    whole_run.add_argument("-o", "--output", metavar="DIR", type=Path, required=True)
    whole_run.set_defaults(step=_report_run)


def run(arguments: argparse.Namespace) -> int | None:
    return arguments.step(arguments)


def _sketch(arguments: argparse.Namespace) -> None:
    settings = options.run_settings(arguments)
    steps.sketch(arguments.reads, arguments.output, arguments.audit, arguments.extract, settings)


def _fit(arguments: argparse.Namespace) -> None:
    steps.fit(arguments.sketches, arguments.output, arguments.anchor, options.run_settings(arguments))


def _refine(arguments: argparse.Namespace) -> None:
    steps.refine(arguments.profiles, arguments.output)


def _report_sample(arguments: argparse.Namespace) -> None:
    steps.report_sample(arguments.name, arguments.folder, arguments.ks, arguments.audits, arguments.anchor)


def _report_run(arguments: argparse.Namespace) -> None:
    folders = [folder for argument in arguments.folders for folder in _listed_folders(argument)]
    steps.report_run(folders, arguments.output)


def _listed_folders(argument: str) -> list[Path]:
    """The folder itself, or those that @FILE lists, one a line."""
    if not argument.startswith("@") or os.path.isdir(argument):
        return [Path(argument)]
    return [Path(os.fsdecode(line)) for line in Path(argument[1:]).read_bytes().splitlines() if line]
