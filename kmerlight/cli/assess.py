"""Grade an assembly against its reads, and print the grade as JSON.

It gives the consensus quality (QV), the share of the reads' trusted k-mers that the assembly holds, and the
share that it holds twice by mistake, and says what to do next. All inputs count as one sample.

  kmerlight assess reads_1.fq.gz reads_2.fq.gz --assembly contigs.fa --report grade.html
  kmerlight assess k21.sketch --assembly hap1.fa --assembly hap2.fa
"""

import argparse
import json
import os

from kmerlight.cli import options
from kmerlight.errors import warn
from kmerlight.outputs import write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser, "INPUT", also="sketches; ")
    options.add_assemblies(parser)
    options.add_compared_k(parser)
    options.add_ploidy(parser)
    options.add_report(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.grading import assess_inputs

    options.check_report(arguments.report, [*arguments.inputs, *arguments.assemblies])
    grade = assess_inputs(arguments.inputs, arguments.assemblies, options.run_settings(arguments))
    for message in grade.warnings:
        warn(message)
    if arguments.report:
        from kmerlight.report.command_pages import assembly_page

        name = " and ".join(map(os.path.basename, arguments.assemblies))
        write_files({arguments.report: assembly_page(name, grade)})
    print(json.dumps(grade.as_dict(), indent=2))
