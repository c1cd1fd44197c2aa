"""Read genome size, heterozygosity, coverage and error rate from a k-mer histogram, and print them as JSON.

The histogram may come from Kmerlight, jellyfish, KMC, meryl, FastK or ntCard. Look at `status` first: `ok`,
`unreliable` or `no_fit`; `reason` says why. The exit status is 0 for all three.

example:
  kmerlight profile k21.hist -k 21 --ploidy 2 --report profile.html
"""

import argparse
import dataclasses
import json
import math
import warnings
from pathlib import Path

from kmerlight.errors import KmerlightWarning, UsageError
from kmerlight.outputs import write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "histogram", metavar="HIST", help="lines of `multiplicity count`; - is standard input"
    )
    parser.add_argument("-k", type=int, help="the k-mer length (needed unless the histogram states it)")
    parser.add_argument(
        "--ploidy",
        choices=["auto", *"123456"],
        default="auto",
        help="haplotypes in the sample (default: auto)",
    )
    parser.add_argument(
        "--read-length", type=float, metavar="L", help="mean read length, to give base coverage"
    )
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a page with the plots")


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.genome.profile import profile_genome
    from kmerlight.histogram.reading import read_histogram

    if arguments.k is not None and not 1 <= arguments.k <= 255:
        raise UsageError(f"-k must be 1 to 255, not {arguments.k}.")
    histogram = read_histogram(arguments.histogram, arguments.k)
    if histogram.k is None:
        raise UsageError(f"{arguments.histogram} does not state its k-mer length: give it with -k.")
    if arguments.read_length is not None and not histogram.k <= arguments.read_length < math.inf:
        raise UsageError(f"--read-length must be at least k ({histogram.k}), not {arguments.read_length:g}.")
    if arguments.report and arguments.report.resolve() == Path(arguments.histogram).resolve():
        raise UsageError(
            f"--report would overwrite the histogram {arguments.histogram}: choose another name."
        )

    ploidy = None if arguments.ploidy == "auto" else int(arguments.ploidy)
    profile = profile_genome(histogram, ploidy=ploidy, read_length=arguments.read_length)
    for message in profile.warnings:
        warnings.warn(message, KmerlightWarning, stacklevel=1)
    if arguments.report:
        from kmerlight.report.profile import profile_page

        write_files({arguments.report: profile_page(Path(arguments.histogram).name, histogram, profile)})
    # One field a line, so that the long curves do not push the answer off the screen.
    fields = (f'  "{name}": {json.dumps(value)}' for name, value in dataclasses.asdict(profile).items())
    print("{\n" + ",\n".join(fields) + "\n}")
