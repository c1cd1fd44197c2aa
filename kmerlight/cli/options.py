"""Options that several commands share. Nothing here imports numpy."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from kmerlight.errors import UsageError
from kmerlight.sketch.settings import (
    ENGINES,
    ESTIMATORS,
    MAX_COUNTERS,
    MAX_INSTANCES,
    MAX_K,
    MAX_SEED,
    MAX_THREADS,
    MIN_COUNTERS,
    Settings,
    size_for,
)

DEFAULT_THREADS_CAP = 16
PLOIDIES = ("auto", "1", "2", "3", "4", "5", "6")


class BadValue(UsageError, argparse.ArgumentTypeError):
    """A usage error whose own words argparse prints."""


def parse_ks(text: str) -> list[int]:
    """`21`, `21,31,41` or `21:121:10` (first, last, step) as a rising list."""
    ks: set[int] = set()
    for part in text.split(","):
        if not re.fullmatch(r"\s*[0-9]{1,9}\s*(:\s*[0-9]{1,9}\s*){0,2}", part):
            raise BadValue(f"{text!r} is no list of k values. Write 21, 21,31,41 or 21:121:10.")
        first, *rest = map(int, part.split(":"))
        last, step = rest[0] if rest else first, rest[1] if rest[1:] else 1
        if not (1 <= first <= MAX_K and 1 <= last <= MAX_K):
            raise BadValue(f"k must be from 1 to {MAX_K}, not {part.strip()}.")
        if last < first or not step:
            raise BadValue(f"{part.strip()} holds no k. Write first:last:step, such as 21:121:10.")
        ks.update(range(first, last + 1, step))
    return sorted(ks)


def number_from(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", text) or not low <= int(text) <= high:
            raise BadValue(f"must be a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return parse


def add_ks(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    """Add -k. It is required unless `default` says what happens without it."""
    parser.add_argument(
        "-k",
        dest="ks",
        metavar="KS",
        type=parse_ks,
        required=default is None,
        help=f"k-mer lengths from 1 to {MAX_K}: 21, or 21,31,41, or 21:121:10"
        + (f" (default: {default})" if default else ""),
    )


def add_reads(parser: argparse.ArgumentParser, metavar: str = "READS", also: str = "") -> None:
    parser.add_argument(
        "inputs",
        metavar=metavar,
        nargs="+",
        help=f"FASTQ, FASTA, SAM, BAM or CRAM, compressed or not; a text file that lists such files; {also}"
        "or - for standard input",
    )


def add_output_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="DIR", type=Path, required=True, help="the folder to write in"
    )


def add_threads(parser: argparse._ActionsContainer) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    parser.add_argument(
        "-t",
        "--threads",
        metavar="N",
        type=number_from(1, MAX_THREADS),
        default=min(cores, DEFAULT_THREADS_CAP),
        help=f"cores to use (default: all, up to {DEFAULT_THREADS_CAP})",
    )


def add_estimator(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--estimator",
        choices=ESTIMATORS,
        default=ESTIMATORS[0],
        help="pool all levels (default), or as the paper does: one level a bin, the median of instances",
    )


def add_ploidy(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--ploidy",
        choices=PLOIDIES,
        default="auto",
        metavar="auto|1..6",
        help="haplotypes (default: inferred)",
    )


def ploidy_of(arguments: argparse.Namespace) -> int | None:
    return None if arguments.ploidy == "auto" else int(arguments.ploidy)


def add_sketching(parser: argparse.ArgumentParser) -> None:
    """The options of every command that reads reads."""
    reading = parser.add_argument_group("reading")
    add_threads(reading)
    reading.add_argument(
        "--engine",
        choices=ENGINES,
        default="auto",
        help="all give the same result (default: numba if installed)",
    )
    reading.add_argument(
        "--cram-reference", metavar="FASTA", help="the reference that CRAM input was made with"
    )

    sketch = parser.add_argument_group("the sketch")
    sketch.add_argument(
        "--counters",
        metavar="R",
        type=number_from(MIN_COUNTERS, MAX_COUNTERS),
        help=f"counters a level; 4x as many halve the error (default: {Settings.counters}, 70 MB a k)",
    )
    sketch.add_argument(
        "--instances",
        metavar="T",
        type=number_from(1, MAX_INSTANCES),
        help=f"independent copies of the sketch (default: {Settings.instances})",
    )
    sketch.add_argument(
        "--seed", metavar="N", type=number_from(0, MAX_SEED), help=f"of the hashes (default: {Settings.seed})"
    )
    sketch.add_argument(
        "--no-canonical",
        dest="canonical",
        action="store_const",
        const=False,
        help="count a k-mer and its reverse complement apart",
    )
    sketch.add_argument(
        "--accuracy",
        metavar=("EPSILON", "DELTA", "LAMBDA"),
        type=float,
        nargs=3,
        help="size it by Theorem 1: with chance 1 - DELTA, every bin with 1/LAMBDA of the distinct "
        "k-mers is within a relative error EPSILON",
    )


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The sketch's settings that the command line names."""
    given = {
        name: getattr(arguments, name) for name in vars(Settings()) if getattr(arguments, name) is not None
    }
    if arguments.accuracy:
        if given.keys() & {"counters", "instances"}:
            raise UsageError("--accuracy sets --counters and --instances itself. Give it, or them.")
        given["counters"], given["instances"] = size_for(*arguments.accuracy)
    return given
