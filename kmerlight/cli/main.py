"""The `kmerlight` command: finds the subcommand, runs it, and turns failures into messages."""

import argparse
import gc
import importlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from kmerlight.errors import KmerlightError, KmerlightWarning, UsageError
from kmerlight.version import __version__

# Each command is the module of its name, with `add_arguments(parser)` and `run(arguments)`. Its docstring is
# its help. It imports numpy and the like inside `run`, so that `--help` is instant.
COMMANDS = {
    "histogram": "estimate k-mer abundance histograms from reads or sketches",
    "sketch": "sketch reads, to merge or estimate later",
    "merge": "merge sketches of parts into the sketch of the whole",
    "profile": "read genome size, heterozygosity and coverage from a histogram",
    "choose-k": "recommend k and the coverage cut-off for assembly",
    "compare": "tell how alike samples or files are",
    "assess": "grade an assembly against its reads",
    "audit": "check an engine against the pure-Python reference",
    "sheet": "print a sample sheet for folders of reads",
    "snakefile": "print the path of the installed workflow",
}
FRONT_ENDS = {  # the same, in compat/
    "ntcard": "take ntCard's command line, and write its files",
    "kmergenie": "the same for KmerGenie",
    "genomescope": "the same for GenomeScope 2",
}
WORKFLOW_COMMAND = "step"  # the workflow's own plumbing: unlisted, and no part of the interface


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Parse the command line, importing only the module of the command that is asked for."""
    command = argv[0] if argv else ""
    parser = argparse.ArgumentParser(
        prog="kmerlight",
        description="K-mer abundance histograms, genome profiles and k choice, in one pass and fixed memory.",
        epilog="`kmerlight COMMAND --help` says more. Exit status: 0 success, 1 bad input, 2 bad usage.",
    )
    parser.add_argument("--version", action="version", version=f"kmerlight {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    parsers = {name: subparsers.add_parser(name, help=text) for name, text in (COMMANDS | FRONT_ENDS).items()}
    if command == WORKFLOW_COMMAND:
        parsers[command] = subparsers.add_parser(command)
    if command in parsers:
        package = "kmerlight.cli.compat" if command in FRONT_ENDS else "kmerlight.cli"
        module = importlib.import_module(f"{package}.{command.replace('-', '_')}")
        parsers[command].description = module.__doc__
        parsers[command].formatter_class = argparse.RawDescriptionHelpFormatter
        parsers[command].set_defaults(run=module.run)
        module.add_arguments(parsers[command])
    if command in FRONT_ENDS:  # those tools take files between their options
        return parsers[command].parse_intermixed_args(argv[1:])
    return parser.parse_args(argv)


def main(argv: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        return _dispatch(argv)
    except KmerlightError as error:
        _say(f"error: {error}")
        return 2 if isinstance(error, UsageError) else 1
    except MemoryError:
        _say("error: out of memory. Allow more, or use fewer k values, --counters or --instances.")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return 128 + signal.SIGPIPE
    except OSError as error:
        _say(f"error: {error.filename}: {error.strerror}." if error.filename else f"error: {error}.")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 128 + signal.SIGINT


def run() -> None:
    """Run the `kmerlight` command, and exit with its status."""
    # Our matrices are small: BLAS threads would only fight the threads that the user asked for.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage: collecting it, at the start and at the end, is wasted time.
    gc.set_threshold(100_000)
    status = main(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def _dispatch(argv: Sequence[str]) -> int:
    try:
        arguments = parse(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("default", KmerlightWarning)  # once each, though a second pass repeats it
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return arguments.run(arguments) or 0
    finally:
        sys.stdout.flush()  # while a closed pipe can still be caught


def _say(message: str) -> None:
    print(f"kmerlight: {message}", file=sys.stderr)
