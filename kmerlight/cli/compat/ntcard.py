"""Take ntCard's command line, and write its files.

-p writes PREFIX_k21.hist for each k: F1 (all k-mers), F0 (distinct k-mers), then every bin up to -c.
-o writes one table of k, multiplicity and count, and F1 and F0 to standard error.

  kmerlight ntcard -k 21,31 -t 8 -p freq reads_1.fq.gz reads_2.fq.gz
"""

import argparse
import sys
import time
from pathlib import Path

from kmerlight.cli import options
from kmerlight.cli.compat import flags
from kmerlight.errors import UsageError
from kmerlight.outputs import check_folder, protect, write_files
from kmerlight.pipeline.settings import RunSettings
from kmerlight.sketch.settings import MAX_K, MAX_THREADS

HIGHEST_BIN = 65_535  # ntCard's counters stop there, and it lowers -c to match


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", metavar="FILE", nargs="+", help="reads, or @LIST, a file that lists them")
    parser.add_argument(
        "-k", "--kmer", metavar="K[,K...]", type=_ks, action="extend", required=True, help="k-mer lengths"
    )
    parser.add_argument(
        "-t", "--threads", metavar="N", type=options.number_from(1, MAX_THREADS), default=1, help="default: 1"
    )
    parser.add_argument(
        "-c",
        "--cov",
        metavar="N",
        type=options.number_from(0, 2**32 - 1),
        default=1000,
        help="the highest multiplicity to write (default: 1000)",
    )
    parser.add_argument("-p", "--pref", metavar="PREFIX", help="write a file for each k")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write one table for all k")
    parser.add_argument("-g", "--gap", type=_no_gap, help=argparse.SUPPRESS)
    flags.refuse(parser, "-r", "--rbit", "-s", "--sbit", because="it sizes ntCard's own table")
    flags.refuse(parser, "-l", "-f", because="it means nothing to ntCard either")
    flags.add_version(parser)


def run(arguments: argparse.Namespace) -> None:
    began = time.monotonic()
    from kmerlight.histogram.writing import every_bin
    from kmerlight.pipeline.count import count
    from kmerlight.reads.lists import expand_lists, listed_files
    from kmerlight.sketch.sketch_file import is_sketch_file

    if not (arguments.pref or arguments.output):
        raise UsageError("say where to write, with -p PREFIX or -o FILE.")
    by_prefix = {k: Path(f"{arguments.pref}_k{k}.hist") for k in arguments.kmer if arguments.pref}
    outputs = [*by_prefix.values(), *filter(None, [arguments.output])]
    for path in outputs:
        if not path.exists():
            check_folder(path.parent)
        elif is_sketch_file(path):
            raise UsageError(f"this would overwrite {path}, which is a sketch. Give the output another name.")
    paths = [
        path
        for given in arguments.inputs
        for path in (listed_files(given[1:]) if given.startswith("@") else expand_lists([given]))
    ]
    protect(outputs, [*paths, *(given.removeprefix("@") for given in arguments.inputs)])
    settings = RunSettings(ks=tuple(sorted(set(arguments.kmer))), threads=arguments.threads)
    histograms = count(paths, settings).histograms
    highest = min(arguments.cov, HIGHEST_BIN)

    def totals(k: int, lead: str = "") -> str:
        # ntHits takes the bins from F0 without a sign, so rounding may not lift their sum above it.
        distinct = round(max(histograms[k].distinct_kmers, histograms[k].counts.round().sum()))
        return f"{lead}F1\t{histograms[k].total_kmers}\n{lead}F0\t{distinct}\n"

    files = {path: totals(k) + every_bin(histograms[k], highest) for k, path in by_prefix.items()}
    if arguments.output:
        rows = (every_bin(histograms[k], highest, f"{k}\t") for k in arguments.kmer)
        files[arguments.output] = "k\tf\tn\n" + "".join(rows)
    write_files(files)
    if arguments.output:
        sys.stderr.writelines(totals(k, f"k={k}\t") for k in arguments.kmer)
    print(f"Runtime(sec): {time.monotonic() - began:.4f}", file=sys.stderr)


def _ks(text: str) -> list[int]:
    """Parse a list of k, and keep its order, which is that of the -o table."""
    return [options.number_from(1, MAX_K)(part) for part in text.removesuffix(",").split(",")]


def _no_gap(text: str) -> None:
    if text != "0":
        raise argparse.ArgumentTypeError("Kmerlight cannot honour it: it counts no gapped seeds")
