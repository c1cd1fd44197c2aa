"""Check that an engine gives exactly the counters and estimates of the reference implementation.

Both read the start of each input, each with its own reader, into a sketch of the given size and into one so
small that levels retire. It prints their histograms side by side, and exits with 0 only if they agree.

  kmerlight audit reads.fq.gz -k 21,31 --reads 2000
"""

import argparse
import json
from pathlib import Path

from kmerlight.cli import options
from kmerlight.outputs import protect, write_files
from kmerlight.pipeline.settings import COMPARED_K


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser)
    options.add_ks(parser, default=str(COMPARED_K))
    parser.add_argument(
        "--reads",
        metavar="N",
        type=options.number_from(1, 2**63 - 1),
        help="audit the first N reads of each input (default: about a second's worth)",
    )
    parser.add_argument("--json", metavar="FILE", type=Path, help="also write the result here")
    options.add_sketching(parser)
    parser.set_defaults(evidence=True, ks=[COMPARED_K])


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.audit_result import audit_with_bins
    from kmerlight.pipeline.audits import require_passed
    from kmerlight.reads.lists import expand_lists

    paths = expand_lists(arguments.inputs)
    protect(filter(None, [arguments.json]), [*arguments.inputs, *paths])
    audit = audit_with_bins(paths, options.run_settings(arguments), arguments.reads)
    print(audit)
    if arguments.json:
        write_files({arguments.json: json.dumps(audit.as_dict(), indent=2) + "\n"})
    require_passed(audit.as_dict())
