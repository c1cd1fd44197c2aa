"""Estimate how many distinct k-mers occur once, twice, and so on, for every k in one pass.

All inputs count as one sample. For each k it writes DIR/k21.hist (lines of `multiplicity count`, as jellyfish
writes and GenomeScope reads) and DIR/k21.json (totals and standard errors).

  kmerlight histogram reads_1.fq.gz reads_2.fq.gz -k 21 -o out
  kmerlight histogram lane1/k21.sketch lane2/k21.sketch -o out
"""

import argparse
from pathlib import Path

from kmerlight.cli import options
from kmerlight.errors import warn
from kmerlight.outputs import Content, check_folder, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser, "INPUT", also="sketches; ")
    options.add_ks(parser, default="those of the sketches; reads need it")
    options.add_output_folder(parser)
    options.add_evidence(parser)
    options.add_estimator(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.histogram.writing import histogram_files
    from kmerlight.pipeline.estimates import estimate_inputs
    from kmerlight.reads.lists import expand_lists
    from kmerlight.sites.stored import evidence_files

    check_folder(arguments.output)
    counts = estimate_inputs(expand_lists(arguments.inputs), options.run_settings(arguments))
    files: dict[Path, Content] = {}
    for histogram in counts.histograms:
        files |= histogram_files(histogram, arguments.output)
    if counts.evidence:
        files |= evidence_files(arguments.output, counts.evidence)
    elif arguments.evidence:
        warn("--evidence needs canonical k-mers, and sketches that were made with it. None was stored.")
    write_files(files)
