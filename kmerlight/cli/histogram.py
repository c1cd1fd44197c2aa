"""Estimate how many distinct k-mers occur once, twice, and so on, for every k in one pass.

All inputs count as one sample. For each k it writes DIR/k21.hist (lines of `multiplicity count`, as jellyfish
writes and GenomeScope reads) and DIR/k21.json (totals and standard errors).

  kmerlight histogram reads_1.fq.gz reads_2.fq.gz -k 21 -o out
  kmerlight histogram lane1/k21.sketch lane2/k21.sketch -o out
"""

import argparse

from kmerlight.cli import options
from kmerlight.errors import warn
from kmerlight.outputs import check_folder, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser, "INPUT", also="sketches; ")
    options.add_ks(parser, default="those of the sketches; reads need it")
    options.add_output_folder(parser)
    options.add_evidence(parser)
    options.add_estimator(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.count import count
    from kmerlight.reads.lists import expand_lists

    check_folder(arguments.output)
    record = count(expand_lists(arguments.inputs), options.run_settings(arguments))
    if arguments.evidence and not record.evidence:
        warn("--evidence needs canonical k-mers, and sketches that were made with it. None was stored.")
    write_files(record.result_files(arguments.output), [*arguments.inputs, *record.inputs])
