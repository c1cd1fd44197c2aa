"""Read genome size, heterozygosity, coverage and error rate from a k-mer histogram, and print them as JSON.

The histogram may come from Kmerlight, jellyfish, KMC, meryl, FastK or ntCard. Look at `status` first: `ok`,
`unreliable` or `no_fit`; `reason` says why. The exit status is 0 for all three.

example:
  kmerlight profile k21.hist -k 21 --ploidy 2 --report profile.html
"""

import argparse
import dataclasses
import json
from pathlib import Path

from kmerlight.cli import options
from kmerlight.errors import warn
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.settings import checked_ploidy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "histogram", metavar="HIST", help="lines of `multiplicity count`; - is standard input"
    )
    parser.add_argument("-k", type=int, help="the k-mer length (needed unless the histogram states it)")
    options.add_ploidy(parser)
    parser.add_argument(
        "--read-length", type=float, metavar="L", help="mean read length, to give base coverage"
    )
    options.add_no_evidence(parser, "leave aside the sampled sites and reads beside the histogram")
    options.add_report(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.evidence.evidence_files import beside_histogram
    from kmerlight.genome.inference import infer_genome
    from kmerlight.pipeline.one_histogram import histogram_with_k, profile_histogram

    histogram = histogram_with_k(arguments.histogram, arguments.k)
    options.check_report(arguments.report, [arguments.histogram])
    evidence = beside_histogram(histogram) if arguments.evidence else None
    ploidy, sites = checked_ploidy(arguments.ploidy), evidence.sites if evidence else None
    genome = infer_genome(evidence, ploidy) if evidence else None
    cloud = genome.read_cloud if genome else None
    profile = profile_histogram(
        histogram, ploidy, read_length=arguments.read_length, evidence=evidence, genome=genome
    )
    for message in profile.warnings:
        warn(message)
    files: dict[Path, Content] = {}
    if arguments.report:
        from kmerlight.report.command_pages import profile_page

        files[arguments.report] = profile_page(
            Path(arguments.histogram).name, histogram, profile, sites, cloud
        )
    if arguments.plots:
        from kmerlight.pipeline.plot_files import plot_files_beside
        from kmerlight.report.plots.catalogue import profile_plots

        plots = profile_plots(histogram, profile, sites, cloud)
        files |= plot_files_beside(arguments.report, plots, arguments.plots)
    write_files(files, [arguments.histogram])
    # One field a line, so that the long curves do not push the answer off the screen.
    fields = (f'  "{name}": {json.dumps(value)}' for name, value in dataclasses.asdict(profile).items())
    print("{\n" + ",\n".join(fields) + "\n}")
