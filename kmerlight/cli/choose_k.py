"""Recommend the k and the coverage cut-off to assemble with, and profile the genome.

Without -k it sweeps 21 to 121 by 10, then reads the input again for a few k near the best. It writes
DIR/report.html, histograms.dat, best_k.txt and each k's histogram and fit. The last line it prints is
`best k: N`, or `best k: NA` where the data cannot say.

  kmerlight choose-k reads_1.fq.gz reads_2.fq.gz -o out
"""

import argparse
import functools
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from kmerlight.cli import options
from kmerlight.errors import KmerlightWarning
from kmerlight.outputs import check_folder, write_files

if TYPE_CHECKING:
    from kmerlight.cli.fits import Fit
    from kmerlight.kchoice.results import KChoice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser)
    options.add_output_folder(parser)
    options.add_ks(parser, default="a sweep, then a second pass")
    ploidy = parser.add_mutually_exclusive_group()
    options.add_ploidy(ploidy)
    ploidy.add_argument("--diploid", dest="ploidy", action="store_const", const="2", help="as --ploidy 2")
    parser.add_argument("--one-pass", action="store_true", help="skip the second pass")
    options.add_estimator(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.kchoice.choice import DEFAULT_KS, choose_k, refine_ks
    from kmerlight.reads.lists import expand_lists
    from kmerlight.report.sample import sample_files

    folder = arguments.output
    check_folder(folder)
    inputs = expand_lists(arguments.inputs)
    fits = _fit(inputs, arguments.ks or list(DEFAULT_KS), arguments)
    if not (arguments.ks or arguments.one_pass) and (nearby := refine_ks([fit.profile for fit in fits])):
        if all(map(_can_be_read_again, inputs)):
            fits = sorted(fits + _fit(inputs, nearby, arguments), key=lambda fit: fit.profile.k)
        else:
            message = "a pipe can be read only once, so there is no second pass near the best k."
            warnings.warn(message, KmerlightWarning, stacklevel=1)

    profiles = [fit.profile for fit in fits]
    choice = choose_k(profiles)
    name = "standard input" if inputs[0] == "-" else os.path.basename(arguments.inputs[0])
    files = sample_files(name, folder, [fit.histogram for fit in fits], profiles, choice, None)
    for fit in fits:
        files |= fit.files(folder)
    write_files(files)
    _print_choice(choice)


def _fit(inputs: Sequence[str], ks: Sequence[int], arguments: argparse.Namespace) -> list["Fit"]:
    from kmerlight.cli.estimates import estimate_inputs
    from kmerlight.cli.fits import fit_histogram
    from kmerlight.cli.workers import map_in_processes

    fit = functools.partial(fit_histogram, ploidy=options.ploidy_of(arguments))
    return map_in_processes(fit, estimate_inputs(inputs, ks, arguments), arguments.threads)


def _can_be_read_again(path: str) -> bool:
    return path != "-" and os.path.isfile(path)


def _print_choice(choice: "KChoice") -> None:
    print(f"status: {choice.status}\n{choice.reason}")
    profile = choice.profile
    if profile and profile.genome_size:
        interval = f"{profile.genome_size_low} to {profile.genome_size_high}"
        doubt = "" if profile.status == "ok" else f", {profile.status}"
        print(f"genome size: {profile.genome_size} ({interval}{doubt})")
    print(f"coverage cut-off: {choice.coverage_cutoff or 'NA'}")
    print(f"best k: {choice.best_k or 'NA'}")
