"""Grade an assembly against its reads, and print the grade as JSON.

It gives the consensus quality (QV), the share of the reads' trusted k-mers that the assembly holds, and the
share that it holds twice by mistake, and says what to do next. All inputs count as one sample.

  kmerlight assess reads_1.fq.gz reads_2.fq.gz --assembly contigs.fa --report grade.html
  kmerlight assess k21.sketch --assembly hap1.fa --assembly hap2.fa
"""

import argparse
import json

from kmerlight.cli import options
from kmerlight.errors import warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser, "INPUT", also="sketches; ")
    options.add_assemblies(parser)
    options.add_compared_k(parser)
    options.add_ploidy(parser)
    options.add_report(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.comparison_results import write_page_and_plots
    from kmerlight.pipeline.grading import assess_inputs

    options.check_report(arguments.report, [*arguments.inputs, *arguments.assemblies])
    grade = assess_inputs(arguments.inputs, arguments.assemblies, options.run_settings(arguments))
    for message in grade.warnings:
        warn(message)
    write_page_and_plots(grade, arguments.report, arguments.plots, [*arguments.inputs, *arguments.assemblies])
    print(json.dumps(grade.as_dict(), indent=2))
