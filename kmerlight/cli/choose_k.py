"""Recommend the k and the coverage cut-off to assemble with, and profile the genome.

Without -k it sweeps 21 to 121 by 10, and one more k where that could change the advice. It writes
DIR/report.html, histograms.dat, best_k.txt and each k's histogram and fit. The last line it prints is
`best k: N`, or `best k: NA` where the data cannot say.

  kmerlight choose-k reads_1.fq.gz reads_2.fq.gz -o out
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from kmerlight.cli import options
from kmerlight.errors import warn
from kmerlight.kchoice.sweep import FIRST_K, LAST_K, STEP
from kmerlight.outputs import check_folder

if TYPE_CHECKING:
    from kmerlight.genome.genome_profile import GenomeProfile
    from kmerlight.pipeline.sample_result import SampleResult

LABELS = {
    "ploidy": "ploidy",
    "heterozygosity": "heterozygosity",
    "gc_content": "GC content",
    "unpaired_length": "unpaired length",
    "genome_size_with_unpaired": "size with unpaired",
    "foreign_share": "foreign reads",
    "foreign_length": "other organism",
    "minor_share": "second genome",
    "technical_share": "adapter and poly-G",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reads(parser)
    options.add_output_folder(parser)
    options.add_ks(parser, default=f"{FIRST_K}:{LAST_K}:{STEP}, and perhaps one more")
    ploidy = parser.add_mutually_exclusive_group()
    options.add_ploidy(ploidy)
    ploidy.add_argument("--diploid", dest="ploidy", action="store_const", const="2", help="as --ploidy 2")
    parser.add_argument("--one-pass", action="store_true", help="skip the second pass")
    options.add_no_evidence(parser, "do not sample sites and reads, and go by the histograms alone")
    options.add_plots(parser, "in DIR/plots")
    options.add_estimator(parser)
    options.add_limits(parser)
    options.add_sketching(parser)


def run(arguments: argparse.Namespace) -> None:
    from kmerlight.findings.verdict import Verdict
    from kmerlight.pipeline.choose_k import analyse_sample
    from kmerlight.pipeline.progress import doing

    settings = options.run_settings(arguments)
    check_folder(arguments.output)
    result = analyse_sample(arguments.inputs, settings)
    with doing("drawing the report"):
        result.write(arguments.output, plots=arguments.plots)
    for message in Verdict(result.finding_details).warnings:
        warn(message)
    _print_choice(result, arguments.output / "report.html")


def _print_choice(choice: "SampleResult", report: Path) -> None:
    from kmerlight.findings.verdict import Verdict
    from kmerlight.report.standing import field_status

    overall = Verdict(
        choice.finding_details, choice.reason
    )  # of k and the genome together, as in summary.tsv
    profile, are_long = choice.profile, "long_reads" in choice.findings
    print(f"status: {overall.status}\n{profile.reason if profile and are_long else overall.reason}")
    if choice.status == "ok" and (overall.status != "ok" or are_long):
        print(choice.reason)
    if profile and profile.genome_size:
        interval = f"{profile.genome_size_low} to {profile.genome_size_high}"
        doubt = "" if field_status(profile, "genome_size") == "ok" else f", {profile.status}"
        print(f"genome size: {profile.genome_size} ({interval}{doubt})")
        print(*_genome_lines(profile), *(_long_read_lines(profile) if are_long else ()), sep="\n")
    if choice.findings:
        print(f"findings: {', '.join(choice.findings)}")
    print(f"qc: {choice.qc}" + f". {choice.qc_reason}" * (choice.qc == "fail" and choice.status == "ok"))
    print(f"report: {report}")
    print(f"coverage cut-off: {choice.coverage_cutoff or 'NA'}")
    print(f"best k: {choice.best_k or 'NA'}")


def _genome_lines(profile: "GenomeProfile") -> Iterator[str]:
    from kmerlight.report.standing import field_status, notable_fields
    from kmerlight.report.wording import percent, significant

    usual = ["ploidy", *(["heterozygosity"] if profile.ploidy != 1 else []), "gc_content"]
    for field in [*usual, *notable_fields(profile)]:
        if (value := getattr(profile, field)) is not None:
            doubt = "" if field_status(profile, field) == "ok" else f" ({profile.status})"
            yield f"{LABELS[field]}: {percent(value) if isinstance(value, float) else value}{doubt}"
    for element in profile.elements:
        yield f"high-copy element: {element.length} bases in {significant(element.copies)} copies"


def _long_read_lines(profile: "GenomeProfile") -> Iterator[str]:
    from kmerlight.report.wording import accuracy

    if profile.base_coverage and profile.error_rate is not None:
        yield f"depth: {profile.base_coverage * (profile.ploidy or 1):.0f}x"
        yield f"read accuracy: {accuracy(profile.error_rate)}"
    if profile.read_n50:
        yield f"read N50: {profile.read_n50}"
