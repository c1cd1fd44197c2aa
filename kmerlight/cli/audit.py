"""Check that an engine gives exactly the counters and estimates of the pure-Python reference.

Both read the start of each input, each with its own reader, into a sketch of the given size and into one so
small that levels retire. The exit status is 0 only if they agree.

  kmerlight audit reads.fq.gz -k 21,31 --reads 2000
"""

import argparse
import contextlib
import dataclasses
import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from kmerlight.cli import options
from kmerlight.errors import KmerlightError
from kmerlight.outputs import write_files
from kmerlight.sketch.settings import Settings
from kmerlight.version import __version__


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


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.reads.lists import expand_lists
    from kmerlight.sketch.audit import audit_input
    from kmerlight.sketch.feeding import resolve_engine

    settings, engine = Settings(**options.given_settings(arguments)), resolve_engine(arguments.engine)
    audits = []
    for path in expand_lists(arguments.inputs):
        with _readable_twice(path) as file:
            audit = audit_input(
                file, arguments.ks, settings, engine, arguments.cram_reference, arguments.reads
            )
        audits.append(dataclasses.replace(audit, path=path))
        verdict = "agrees with" if audit.passed else "DIFFERS from"
        print(f"{path}: {engine} {verdict} the reference ({audit.reads} reads, {audit.bases} bases sketched)")
        for difference in audit.differences:
            print(f"  {difference}")

    failed = [audit.path for audit in audits if not audit.passed]
    if arguments.json:
        inputs = [dataclasses.asdict(audit) for audit in audits]
        result = {"passed": not failed, "engine": engine, "version": __version__, "k": arguments.ks}
        write_files({arguments.json: json.dumps(result | {"inputs": inputs}, indent=2) + "\n"})
    if failed:
        raise KmerlightError(
            f"{failed[0]}: the {engine} engine and the reference differ. Do not trust its results here: "
            "try another --engine, and report this as a bug."
        )


@contextlib.contextmanager
def _readable_twice(path: str) -> Iterator[str]:
    """The file itself, or a temporary copy of a pipe."""
    if path != "-" and not Path(path).is_fifo():
        yield path
        return
    with tempfile.NamedTemporaryFile(prefix="kmerlight-") as copy:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as pipe:
            shutil.copyfileobj(pipe, copy)
        copy.flush()
        try:
            yield copy.name
        except KmerlightError as error:
            raise KmerlightError(str(error).replace(copy.name, path)) from error
