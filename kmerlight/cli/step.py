"""The workflow's own jobs. They are no part of the interface, and may change with any release."""

import argparse
import json
import os
from pathlib import Path

from kmerlight.cli import step_fit
from kmerlight.cli.options import parse_ks
from kmerlight.outputs import write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    steps = parser.add_subparsers(metavar="STEP", required=True)

    fit = steps.add_parser("fit", help="sketches to histograms and their fits")
    step_fit.add_arguments(fit)
    fit.set_defaults(step=step_fit.run)

    refine = steps.add_parser("refine", help="fits to the k values of the second pass")
    refine.add_argument("profiles", metavar="PROFILE.json", type=Path, nargs="+")
    refine.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)
    refine.set_defaults(step=_refine)

    sample = steps.add_parser("sample", help="a sample's fits to its best k and its page")
    sample.add_argument("folder", metavar="DIR", type=Path)
    sample.add_argument("--name", required=True)
    sample.add_argument("-k", dest="ks", metavar="KS", type=parse_ks, required=True)
    sample.add_argument("--audit", dest="audits", metavar="FILE", type=Path, nargs="+", default=[])
    sample.set_defaults(step=_report_sample)

    whole_run = steps.add_parser("run", help="all samples to the run's table and page")
    whole_run.add_argument("folders", metavar="SAMPLE_DIR", nargs="+", help="or @FILE, which lists them")
    whole_run.add_argument("-o", "--output", metavar="DIR", type=Path, required=True)
    whole_run.set_defaults(step=_report_run)


def run(arguments: argparse.Namespace) -> int | None:
    return arguments.step(arguments)


def _refine(arguments: argparse.Namespace) -> None:
    from kmerlight.kchoice.choice import refine_ks
    from kmerlight.report.stored import read_profile

    profiles = sorted(map(read_profile, arguments.profiles), key=lambda profile: profile.k)
    write_files({arguments.output: "".join(f"{k}\n" for k in refine_ks(profiles))})


def _report_sample(arguments: argparse.Namespace) -> None:
    from kmerlight.histogram.reading import read_histogram
    from kmerlight.kchoice.choice import choose_k
    from kmerlight.report.sample import sample_files
    from kmerlight.report.stored import read_audits, read_profile

    folder, ks = arguments.folder, sorted(arguments.ks)
    histograms = [read_histogram(folder / f"k{k}.hist", k) for k in ks]
    profiles = [read_profile(folder / f"k{k}.profile.json") for k in ks]
    audit = read_audits(arguments.audits) if arguments.audits else None
    files = sample_files(arguments.name, folder, histograms, profiles, choose_k(profiles), audit)
    if audit:
        files[folder / "audit.json"] = json.dumps(audit, indent=2) + "\n"
    write_files(files)


def _report_run(arguments: argparse.Namespace) -> None:
    from kmerlight.report.run import run_files
    from kmerlight.report.stored import read_summary

    folders = [folder for argument in arguments.folders for folder in _listed_folders(argument)]
    samples = {folder: read_summary(folder / "choice.json") for folder in folders}
    write_files(run_files(samples, arguments.output))


def _listed_folders(argument: str) -> list[Path]:
    """The folder itself, or those that @FILE lists, one a line."""
    if not argument.startswith("@") or os.path.isdir(argument):
        return [Path(argument)]
    return [Path(os.fsdecode(line)) for line in Path(argument[1:]).read_bytes().splitlines() if line]
