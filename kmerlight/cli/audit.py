"""Check that an engine gives exactly the counters and estimates of the pure-Python reference.

Both read the start of each input, each with its own reader, into a sketch of the given size and into one so
small that levels retire. The exit status is 0 only if they agree.

  kmerlight audit reads.fq.gz -k 21,31 --reads 2000
"""

import argparse
import json
from pathlib import Path

from kmerlight.cli import options
from kmerlight.outputs import protect, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser)
    options.add_ks(parser)
    parser.add_argument(
        "--reads",
        metavar="N",
        type=options.number_from(1, 2**63 - 1),
        help="audit the first N reads of each input (default: about a second's worth)",
    )
    parser.add_argument("--json", metavar="FILE", type=Path, help="also write the result here")
    options.add_sketching(parser)
    parser.set_defaults(evidence=True)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.pipeline.audits import audit_inputs, require_passed
    from kmerlight.reads.lists import expand_lists

    paths = expand_lists(arguments.inputs)
    protect(filter(None, [arguments.json]), [*arguments.inputs, *paths])
    audit = audit_inputs(paths, options.run_settings(arguments), arguments.reads)
    for checked in audit["inputs"]:
        verdict = "agrees with" if checked["passed"] else "DIFFERS from"
        size = f"{checked['reads']} reads, {checked['bases']} bases sketched"
        print(f"{checked['path']}: {audit['engine']} {verdict} the reference ({size})")
        for difference in checked["differences"]:
            print(f"  {difference}")
    if arguments.json:
        write_files({arguments.json: json.dumps(audit, indent=2) + "\n"})
    require_passed(audit)
