"""Print the path of the installed workflow.

example:
  snakemake -s "$(kmerlight snakefile)" --cores 16 --config samples=my.tsv
"""

import argparse

from kmerlight.workflow_path import snakefile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add nothing, since this command takes no arguments."""


def run(arguments: argparse.Namespace) -> None:
    print(snakefile())
