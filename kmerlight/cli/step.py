"""The workflow's own jobs. They are no part of the interface, and may change with any release."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

from kmerlight.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="STEP", required=True)

    def add(name: str, take: Callable[..., None], *adders: Callable[..., None]) -> Callable[..., object]:
        step = commands.add_parser(name)
        step.set_defaults(step=take)
        step.add_argument("inputs", nargs="*")
        step.add_argument("-o", "--output", type=Path, required=take is not _publish)
        for adder in adders:
            adder(step)
        return step.add_argument

    flag = add(
        "sketch", _sketch, options.add_ks, options.add_evidence, options.add_sketching, options.add_estimator
    )
    flag("--audit", type=Path)
    flag("--light", dest="light_ks", type=options.k_list)
    flag("--histograms", type=options.k_list, default=[], help="the k of which no sketch is needed")
    flag("--origin", nargs=2, action="append", default=[], help="a local copy, and where the file is stored")
    flag = add("fit", _fit, options.add_ks, options.add_ploidy, options.add_estimator, options.add_threads)
    flag("--own-sweep", action="store_true")
    flag("--record", type=Path, help="the fits of the first pass, to add to")
    add("publish", _publish)("--fits", type=Path, required=True)
    add("refine", _refine, options.add_ks)
    add("assess", _assess, options.add_assemblies, options.add_sketching)("--record", type=Path)
    flag = add("sample", _report_sample, options.add_ks, options.add_threads, options.add_limits)
    flag("--expected-sites", type=Path)
    flag("--name", required=True)
    flag("--audit", dest="audits", type=Path, action="append", default=[])
    flag("--grade", type=Path)
    add("expected", _expected, options.add_sketching)
    add("run", _report_run)


def run(arguments: argparse.Namespace) -> None:
    arguments.step(arguments)


def _sketch(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.jobs import sketch_group

    settings, origins = options.run_settings(arguments), dict(arguments.origin)
    sketch_group(arguments.inputs, settings, arguments.output, arguments.audit, arguments.histograms, origins)


def _fit(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.jobs import fit_batch

    fit_batch(_paths(arguments), options.run_settings(arguments), arguments.output, arguments.record)


def _publish(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.work_folders import publish

    publish(arguments.fits, _paths(arguments))


def _refine(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.jobs import list_second_pass

    list_second_pass(_paths(arguments), arguments.ks, arguments.output)


def _assess(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.jobs import grade_assembly

    settings = options.run_settings(arguments)
    grade_assembly(arguments.inputs, arguments.assemblies, settings, arguments.record, arguments.output)


def _report_sample(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.jobs import report_sample

    settings = options.run_settings(arguments)
    extras = arguments.audits, arguments.grade, arguments.expected_sites
    report_sample(arguments.name, _paths(arguments), settings, arguments.output, *extras)


def _expected(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.jobs import store_expected_genome

    store_expected_genome(arguments.inputs[0], options.run_settings(arguments), arguments.output)


def _report_run(arguments: argparse.Namespace) -> None:
    """Write the run's page. Standard input has a line of JSON for each sample, of any number."""
    from kmerlight.pipeline.jobs import report_run

    samples = map(json.loads, sys.stdin.buffer.read().splitlines())
    report_run(((Path(choice), Path(fits), row) for choice, fits, row in samples), arguments.output)


def _paths(arguments: argparse.Namespace) -> list[Path]:
    return list(map(Path, arguments.inputs))
