"""The workflow's own jobs. They are no part of the interface, and may change with any release.

Each loads a sample's record, takes the step that `choose-k` takes, and stores what that adds.
"""

import argparse
import dataclasses
import json
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from kmerlight.cli import options
from kmerlight.errors import warn
from kmerlight.json_files import read_json
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.record import SampleFacts, SampleRecord
from kmerlight.pipeline.work_folders import checked_record, damaged, with_record
from kmerlight.reads.mates import FileLayout, layouts_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="STEP", required=True)

    def add(name: str, take: Callable[..., None], *adders: Callable[..., None]) -> Callable[..., object]:
        step = commands.add_parser(name, help=take.__doc__)
        step.set_defaults(step=take)
        step.add_argument("inputs", nargs="*")
        step.add_argument("-o", "--output", type=Path, required=take is not _publish)
        for adder in adders:
            adder(step)
        return step.add_argument

    flag = add("sketch", _sketch, options.add_ks, options.add_evidence, options.add_sketching)
    flag("--audit", type=Path)
    flag("--light", dest="light_ks", type=options.k_list)
    flag = add("fit", _fit, options.add_ploidy, options.add_estimator, options.add_threads)
    flag("--own-sweep", action="store_true")
    flag("--name", dest="names", action="append", default=[], help="of each file of reads")
    flag("--record", type=Path, help="the fits of the first pass, to add to")
    add("publish", _publish)("--fits", type=Path, required=True)
    add("refine", _refine, options.add_ks)
    add("assess", _assess, options.add_assemblies, options.add_sketching)("--record", type=Path)
    flag = add("sample", _report_sample, options.add_ks, options.add_threads)
    flag("--name", required=True)
    flag("--audit", dest="audits", type=Path, action="append", default=[])
    flag("--grade", type=Path)
    add("run", _report_run)


def run(arguments: argparse.Namespace) -> None:
    arguments.step(arguments)


def _sketch(arguments: argparse.Namespace) -> None:
    """One read file to its sketches, if the engine passes its audit. The first pass has the full one."""
    from kmerlight.pipeline.audits import audit_inputs, require_passed
    from kmerlight.pipeline.passes import stored_sketches
    from kmerlight.reads.lists import expand_lists

    paths, settings = expand_lists(arguments.inputs), options.run_settings(arguments)
    audit = audit_inputs(paths, settings, brief=not settings.evidence)
    require_passed(audit)
    settings = dataclasses.replace(
        settings, own_sweep=True
    )  # `fit` warns of a k that is too long for all files
    files = stored_sketches(paths, arguments.output, settings, compact=True)
    facts = dataclasses.asdict(SampleFacts(layouts=layouts_of(paths, settings.cram_reference)))
    files = with_record(arguments.output, files, facts)
    write_files(files | {arguments.audit: json.dumps(audit, indent=2) + "\n"})


def _fit(arguments: argparse.Namespace) -> None:
    """Sketches to histograms and their fits."""
    from kmerlight.pipeline.count import count, with_histograms
    from kmerlight.pipeline.fit import fit

    layouts = _check_sketches(arguments.inputs)
    settings = dataclasses.replace(options.run_settings(arguments), evidence=not arguments.record)
    record = count(arguments.inputs, settings, names=arguments.names)
    record = dataclasses.replace(record, facts=dataclasses.replace(record.facts, layouts=layouts))
    if arguments.record:
        first = SampleRecord.load(
            [arguments.record], ks=(), whole=not SampleFacts.load(arguments.record).genome
        )
        record = with_histograms(first, list(record.histograms.values()))
    write_files(fit(record, settings).files(arguments.output))


def _check_sketches(paths: Sequence[str]) -> tuple[FileLayout, ...]:
    """Return the layouts of their read files.

    An emptied sketch would otherwise pass for an empty file of reads.
    """
    from kmerlight.sketch.sketch_file import is_sketch_file

    facts = [SampleFacts.load(folder) for folder in dict.fromkeys(Path(path).parent for path in paths)]
    if broken := [path for path in paths if not is_sketch_file(path)]:
        raise damaged(Path(broken[0]))
    return tuple(layout for each in facts for layout in each.layouts)


def _publish(arguments: argparse.Namespace) -> None:
    """Copy files from a folder of fits to the given paths."""
    copies = list(map(Path, arguments.inputs))
    checked_record(arguments.fits, [path.name for path in copies])
    write_files({path: (arguments.fits / path.name).read_bytes() for path in copies})


def _refine(arguments: argparse.Namespace) -> None:
    """Folders of fits to the k of the second pass."""
    from kmerlight.kchoice.rule import refine_ks

    record = SampleRecord.load(list(map(Path, arguments.inputs)), arguments.ks, whole=False)
    ks = refine_ks(list(record.profiles.values()), record.facts.genome)
    write_files({arguments.output: json.dumps(ks) + "\n"})


def _assess(arguments: argparse.Namespace) -> None:
    """An assembly and the sketches of its reads to its grade, or to the reason why it has none."""
    from kmerlight.compare.assembly import Ungradable
    from kmerlight.pipeline.grading import assess_inputs

    _check_sketches(arguments.inputs)
    genome = SampleFacts.load(arguments.record).genome if arguments.record else None
    try:
        grade = assess_inputs(arguments.inputs, arguments.assemblies, options.run_settings(arguments), genome)
        # The run's table has no room for doubt, so figures that thin reads make meaningless stay out of it.
        thin = grade.qv_adjusted is None
        fields = {"ungraded": " ".join(grade.warnings)} if thin else grade.as_dict(spectrum=True)
    except Ungradable as error:
        fields = {"ungraded": str(error)}
    write_files({arguments.output: json.dumps(fields) + "\n"})


def _report_sample(arguments: argparse.Namespace) -> None:
    """Folders of fits, the first pass first, to the best k and the page."""
    from kmerlight.compare.grade import AssemblyGrade
    from kmerlight.evidence.both_samples import NO_EVIDENCE
    from kmerlight.evidence.evidence_files import evidence_files
    from kmerlight.findings.finding import found
    from kmerlight.pipeline.audits import read_audits
    from kmerlight.pipeline.sample_result import conclude, report_files

    record, folder = SampleRecord.load(list(map(Path, arguments.inputs)), arguments.ks), arguments.output
    audit = read_audits(arguments.audits) if arguments.audits else None
    why_not = read_json(arguments.grade, lambda fields: fields.get("ungraded")) if arguments.grade else None
    grade = read_json(arguments.grade, AssemblyGrade.from_dict) if arguments.grade and not why_not else None
    files: dict[Path, Content] = {folder / "audit.json": json.dumps(audit, indent=2) + "\n"} if audit else {}
    if audit and not audit["passed"]:
        doubted = {
            k: each.with_findings([found("audit_failed", "serious")]) for k, each in record.profiles.items()
        }
        record = dataclasses.replace(record, profiles=doubted)
    result = conclude(arguments.name, record, arguments.threads)
    if why_not:
        result = result.judged_by([*result.finding_details, found("no_grade", why=why_not)])
    files |= report_files(result, folder, audit, grade)
    write_files(files | evidence_files(folder, record.evidence or NO_EVIDENCE))
    doubts = [str(finding.words) for finding in record.facts.findings]
    for message in [*doubts, *result.warnings, *(grade.warnings if grade else [])]:
        warn(f"{arguments.name}: {message}")


def _report_run(arguments: argparse.Namespace) -> None:
    """All samples to the run's table and page. Standard input names each one's choice.json and first fits."""
    from kmerlight.report.run_page import run_files
    from kmerlight.report.summary import SampleSummary

    paths = [Path(os.fsdecode(line)) for line in sys.stdin.buffer.read().splitlines()]
    summaries, files = {}, {}
    for choice, fits in zip(paths[::2], paths[1::2], strict=True):
        summary = summaries[choice.parent] = read_json(choice, SampleSummary.from_dict)
        if not summary.failed:
            facts = SampleFacts.load(fits)
            files[summary.sample] = facts.extracts_in(fits), facts.findings
    comparison = None
    if sum(bool(extracts) for extracts, _ in files.values()) > 1:
        from kmerlight.compare.whole_run import compare_run

        comparison = compare_run(files)
    write_files(run_files(summaries, arguments.output, comparison))
