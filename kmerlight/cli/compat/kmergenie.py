"""Take KmerGenie's command line, and write its files.

It writes PREFIX.dat, PREFIX_report.html, PREFIX-k21.histo for each k, and their plots as PDF. The last two
lines that it prints give the coverage cut-off and the best k. Where there is none, the exit status is 1.

  kmerlight kmergenie list_of_files.txt -k 81 -t 8 -o sample
"""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from kmerlight.cli import options
from kmerlight.cli.compat import flags
from kmerlight.errors import UsageError, warn
from kmerlight.outputs import Content, check_folder, write_files
from kmerlight.pipeline.settings import RunSettings
from kmerlight.sketch.settings import MAX_K

if TYPE_CHECKING:
    from kmerlight.pipeline.sample_result import SampleResult

HIGHEST_BIN = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    k = options.number_from(1, MAX_K)
    parser.add_argument("input", metavar="READS", help="a read file, or a text file that lists read files")
    parser.add_argument("-k", dest="largest", metavar="K", type=k, help="default: 121")
    parser.add_argument("-l", dest="smallest", metavar="K", type=k, help="default: 15")
    parser.add_argument(
        "-s",
        dest="step",
        metavar="N",
        type=k,
        help="from -k down to -l in such steps (default: 10)",
    )
    options.add_threads(parser)
    parser.add_argument(
        "-o", dest="prefix", metavar="PREFIX", default="histograms", help="default: histograms"
    )
    parser.add_argument("--diploid", action="store_true", help="without it, the ploidy is inferred")
    parser.add_argument("--one-pass", action="store_true", help="skip the second pass")
    flags.refuse(parser, "-e", because="its sketch sets its own sampling rate")
    flags.refuse(parser, "--debug", because="it runs no R scripts")
    flags.refuse(parser, "--orig-hist", because="it has one way to estimate histograms")
    flags.add_version(parser)


def run(arguments: argparse.Namespace) -> int:
    from kmerlight.kchoice.sweep import LIGHT_KS
    from kmerlight.pipeline.choose_k import analyse_sample

    prefix, smallest, largest = arguments.prefix, arguments.smallest or 15, arguments.largest or 121
    if largest < smallest:
        raise UsageError(f"the largest k (-k {largest}) is below the smallest (-l {smallest}).")
    check_folder(Path(os.path.dirname(prefix)))
    settings = RunSettings(
        ks=tuple(reversed(range(largest, smallest - 1, -(arguments.step or 10)))),
        light_ks=() if arguments.smallest or arguments.largest or arguments.step else LIGHT_KS,
        own_sweep=not arguments.largest,
        second_pass=range(0) if arguments.one_pass else range(smallest, largest + 1),
        ploidy=2 if arguments.diploid else None,
        evidence=True,
        threads=arguments.threads,
    )
    result = analyse_sample([arguments.input], settings)
    write_files(
        {Path(prefix + ending): content for ending, content in _files(result, arguments.threads).items()},
        result._record.inputs,
    )
    for message in result.warnings:
        warn(message)
    if result.status != "ok":
        warn(f"the status is {result.status}. {result.reason}")
    if result.best_k is None:
        print("No best k found", file=sys.stderr)
        return 1
    print(f"table of predicted num. of genomic k-mers: {prefix}.dat")
    print(f"recommended coverage cut-off for best k: {result.coverage_cutoff}")
    print(f"best k: {result.best_k}")
    return 0


def _files(result: "SampleResult", threads: int) -> dict[str, Content]:
    """Return each file's content by what follows the prefix in its name."""
    from kmerlight.histogram.writing import every_bin
    from kmerlight.pipeline.plot_files import plot_files
    from kmerlight.pipeline.sample_result import report_files
    from kmerlight.report.plots.spectrum import spectrum_plot
    from kmerlight.report.plots.sweep import genomic_kmers_plot
    from kmerlight.report.tables import kmergenie_table

    profiles = list(result.profiles.values())
    table = kmergenie_table([profile for profile in profiles if profile.genomic_kmers])
    if result.status != "ok":
        table += f"# WARNING: the status is {result.status}. The report says why.\n"
    files: dict[str, Content] = {
        ".dat": table,
        "_report.html": report_files(result, Path())[Path("report.html")],
    }
    plots = {".dat": genomic_kmers_plot(profiles, result)}
    for k, histogram in result.histograms.items():
        files[f"-k{k}.histo"] = every_bin(histogram, HIGHEST_BIN)
        plots[f"-k{k}.histo"] = spectrum_plot(histogram, result.profiles[k])
    return files | {path.name: pdf for path, pdf in plot_files(plots, "pdf", Path(), threads=threads).items()}
