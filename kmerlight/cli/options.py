"""Options that several commands share. Nothing here imports numpy."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from kmerlight.errors import UsageError
from kmerlight.outputs import check_folder, protect
from kmerlight.pipeline.settings import (
    COMPARED_K,
    DEFAULT_THREADS_CAP,
    PLOIDIES,
    PLOT_FORMATS,
    RunSettings,
    default_threads,
    parse_ks,
    settings_from,
)
from kmerlight.qc.limits import Limits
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
)


def k_list(text: str) -> list[int]:
    try:
        return parse_ks(text)
    except UsageError as error:  # argparse prints the words of its own error alone
        raise argparse.ArgumentTypeError(str(error)) from None


def number_from(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", text) or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return parse


def add_ks(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    """Add -k. It is required unless `default` says what happens without it."""
    parser.add_argument(
        "-k",
        dest="ks",
        metavar="KS",
        type=k_list,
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
    parser.add_argument(
        "-t",
        "--threads",
        metavar="N",
        type=number_from(1, MAX_THREADS),
        default=default_threads(),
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
        metavar=f"auto|1..{PLOIDIES[-1]}",
        help="haplotypes (default: inferred)",
    )


def add_compared_k(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-k",
        dest="ks",
        metavar="K",
        type=lambda text: [number_from(1, MAX_K)(text)],
        help=f"the k-mer length (default: that of the sketches, or else {COMPARED_K})",
    )


def add_assemblies(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--assembly",
        dest="assemblies",
        metavar="FASTA",
        action="append",
        required=True,
        help="the contigs, as FASTA or GFA; give it again for each further haplotype",
    )


def add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a page with the plots")
    add_plots(parser, "beside the page or else in the working directory")


def check_report(report: Path | None, inputs: Sequence[str]) -> None:
    """Refuse, before any work, a page that could not be written or that would replace what is no page."""
    if not report:
        return
    protect([report], inputs)
    if not report.exists():
        check_folder(report.parent)
    elif report.is_dir():
        raise UsageError(
            f"--report names the folder {report}. Give a file, such as {report / 'report.html'}."
        )
    elif report.is_file() and report.suffix.lower() not in (".html", ".htm"):
        with report.open("rb") as file:
            if file.read(1) not in (b"", b"<"):
                raise UsageError(f"--report would overwrite {report}, which is no page. Choose another name.")


def add_evidence(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--evidence",
        action="store_true",
        help="also store the sampled sites and reads, with which a profile sees more",
    )


def add_no_evidence(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--no-evidence", dest="evidence", action="store_false", help=what)


def add_plots(parser: argparse.ArgumentParser, where: str) -> None:
    parser.add_argument("--plots", choices=PLOT_FORMATS, help=f"also write each plot as such a file, {where}")


def add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits, by which the sample passes or fails").add_argument
    add("--min-coverage", metavar="X", help="the least depth, of all haplotypes together")
    add(
        "--max-contamination",
        metavar="SHARE",
        help=f"of the reads, from a second organism or strain (default: {Limits.max_contamination})",
    )
    add("--expected-size", metavar="SIZE", help="such as 4.6m, which allows 20%% either way, or 4-5.5m")
    add(
        "--expected-genome",
        metavar="FASTA",
        help="a genome of the species, to which it must be 95%% identical",
    )
    add("--negative-control", action="store_true", help="it is a blank, and fails if it holds a genome")


def add_sketching(parser: argparse.ArgumentParser) -> None:
    """Add the options of every command that reads reads."""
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
        help=f"counters a level; 4x as many halve the error (default: {Settings.counters}, 67 MB a k)",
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


def run_settings(arguments: argparse.Namespace) -> RunSettings:
    return settings_from(**vars(arguments))
