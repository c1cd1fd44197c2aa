"""Take GenomeScope 2's command line, and write its files from Kmerlight's own fit.

It writes summary.txt, model.txt, progress.txt and four plots. A fit that is not `ok` is marked in each of
them, and explained on standard error and in progress.txt.

  kmerlight genomescope -i reads.histo -o out -k 21 -p 2 --fitted_hist
"""

import argparse
import contextlib
import dataclasses
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from kmerlight.cli import options
from kmerlight.cli.compat import flags
from kmerlight.errors import warn
from kmerlight.genome.thresholds import MAX_PLOIDY
from kmerlight.outputs import Content, write_files
from kmerlight.sketch.settings import MAX_K

if TYPE_CHECKING:
    from kmerlight.genome.genome_profile import GenomeProfile
    from kmerlight.histogram.histogram import Histogram

DEFAULT_K = 21
OWN_OPTIMIZER = (
    *("-t", "--topology", "--initial_repetitiveness", "--initial_heterozygosities", "--transform_exp"),
    *("--true_params", "--trace_flag", "--num_rounds", "--start_shift", "--typical_error"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-i", "--input", metavar="HIST", required=True, help="the histogram")
    add("-o", "--output", metavar="DIR", type=Path, required=True, help="the folder to write in")
    add(
        "-p",
        "--ploidy",
        metavar="N",
        type=options.number_from(1, MAX_PLOIDY),
        default=2,
        help="default: 2",
    )
    add(
        *("-k", "--kmer_length"),
        metavar="K",
        type=options.number_from(1, MAX_K),
        help=f"default: what the histogram states, or else {DEFAULT_K}",
    )
    add("-n", "--name_prefix", metavar="NAME", default="", help="put NAME_ before the files' names")
    add(
        *("-l", "--lambda", "--kcov", "--kmercov"),
        dest="coverage",
        metavar="X",
        type=_positive_or_unset,
        help="about the k-mer coverage of one haplotype, to say which peak is which",
    )
    add(
        "-m",
        "--max_kmercov",
        metavar="N",
        type=_positive_or_unset,
        help="seek the genome's peaks only up to here",
    )
    add("--fitted_hist", action="store_true", help="also write lookup_table.txt, for Merfin")
    add("--testing", action="store_true", help="also add the model's row to SIMULATED_testing.tsv")
    add("--verbose", action="store_true", help="also print the fit's reason and findings")
    add("--no_unique_sequence", action="store_true", help="the plots never have that line")
    flags.refuse(parser, *OWN_OPTIMIZER, because="it steers GenomeScope's own optimizer")
    flags.refuse(parser, "--json_report", because="`kmerlight profile` prints its JSON")
    flags.add_version(parser, "-v")


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.cli.compat import genomescope_files as texts
    from kmerlight.cli.compat.genomescope_terms import translate
    from kmerlight.histogram.reading import read_histogram
    from kmerlight.pipeline.one_histogram import histogram_with_k

    histogram = read_histogram(arguments.input, arguments.kmer_length)
    histogram = histogram_with_k(histogram, histogram.k or DEFAULT_K)
    profile = _profile(histogram, arguments)
    terms = translate(histogram, profile)
    notes = [*profile.warnings, *_notes_on_flags(arguments, profile)]
    if profile.status != "ok":
        notes.append(f"the status is {profile.status}. {profile.reason}")

    named: dict[str, Content] = {
        "summary.txt": texts.summary(arguments, profile, terms),
        "model.txt": texts.model(arguments.ploidy, profile, terms),
        "progress.txt": "".join(f"{line}\n" for line in ["starting", *notes, "done" if terms else "fail"]),
        **_plots(histogram, profile),
    }
    folder, prefix = arguments.output, f"{arguments.name_prefix}_" if arguments.name_prefix else ""
    files = {folder / f"{prefix}{name}": content for name, content in named.items()}
    # GenomeScope gives the rest no prefix, and adds a row to the testing table at each run.
    if arguments.fitted_hist and terms:
        files[folder / "lookup_table.txt"] = texts.lookup_table(terms)
        files[folder / "fitted_hist.png"] = named["linear_plot.png"]
    if arguments.testing:
        table = folder / "SIMULATED_testing.tsv"
        earlier = table.read_bytes() if table.is_file() else b""
        files[table] = earlier + texts.testing_row(arguments.ploidy, profile, terms).encode()
    write_files(files, [arguments.input])

    for note in notes:
        warn(note)
    if arguments.verbose:
        print(profile.reason, *profile.findings, sep="\n")
    print(texts.verdict(profile, terms))


def _positive_or_unset(text: str) -> float | None:
    """Parse a positive number. GenomeScope's default, -1, gives None."""
    with contextlib.suppress(ValueError):
        if (value := float(text)) == -1 or 0 < value < math.inf:
            return None if value == -1 else value
    raise argparse.ArgumentTypeError(f"must be a number above 0, not {text!r}")


def _profile(histogram: "Histogram", arguments: argparse.Namespace) -> "GenomeProfile":
    """Fit the whole histogram. Our fit ignores the tail anyway, so -m can only rule out a deep peak."""
    from kmerlight.pipeline.one_histogram import profile_histogram

    profile = profile_histogram(histogram, arguments.ploidy, coverage_hint=arguments.coverage)
    limit = arguments.max_kmercov or math.inf
    if arguments.coverage or (profile.kmer_coverage or 0) * arguments.ploidy <= limit:
        return profile
    kept = histogram.multiplicities <= limit
    bins = {name: getattr(histogram, name)[kept] for name in ("multiplicities", "counts", "standard_errors")}
    total = histogram.total_kmers or round(float(histogram.multiplicities @ histogram.counts))
    below = profile_histogram(dataclasses.replace(histogram, **bins, total_kmers=total), arguments.ploidy)
    # A total that was only summed tells nothing of the errors that the file lacks.
    return dataclasses.replace(below, error_rate=None) if profile.error_rate is None else below


def _notes_on_flags(arguments: argparse.Namespace, profile: "GenomeProfile") -> Iterator[str]:
    coverage, hint = profile.kmer_coverage, arguments.coverage
    if coverage and hint and not 1 / 1.5 < coverage / hint < 1.5:
        yield f"no fit has a k-mer coverage near -l {hint:g}. The best has {coverage:.3g}."


def _plots(histogram: "Histogram", profile: "GenomeProfile") -> dict[str, bytes]:
    from kmerlight.report.plots.rendering import image
    from kmerlight.report.plots.spectrum import spectrum_plot

    return {
        f"{kind}{scale}_plot.png": image(
            spectrum_plot(histogram, profile, log=scale == "log", weighted=bool(kind)), "png"
        )
        for kind in ("", "transformed_")
        for scale in ("linear", "log")
    }
