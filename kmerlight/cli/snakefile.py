"""Print the path of the installed workflow.

example:
  snakemake -s "$(kmerlight snakefile)" --cores 16 --config samples=my.tsv
"""

import argparse

from kmerlight.workflow_path import snakefile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command takes none."""


def run(arguments: argparse.Namespace) -> None:
    print(snakefile())
