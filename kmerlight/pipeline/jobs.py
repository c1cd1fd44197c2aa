"""What the workflow's jobs do. Each takes one of the steps of `choose-k`, from folders to folders.

A job imports only what it needs, since a plate of small samples spends most of its time starting jobs.
"""

import dataclasses
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from kmerlight.errors import warn
from kmerlight.json_files import read_json
from kmerlight.kchoice.rule import refine_ks
from kmerlight.kchoice.sweep import DEFAULT_KS
from kmerlight.outputs import Content, store_once, write_files
from kmerlight.pipeline.record import SampleFacts, SampleRecord
from kmerlight.pipeline.settings import RunSettings


def sketch_group(
    inputs: Sequence[str],
    settings: RunSettings,
    folder: Path,
    audit_file: Path,
    histogram_only_ks: Sequence[int],
    origins: Mapping[str, str],
) -> None:
    """Audit a group of read files and sketch them. The first pass has the full audit."""
    from kmerlight.pipeline.audits import audit_inputs, require_passed
    from kmerlight.pipeline.group_folders import group_files
    from kmerlight.pipeline.processes import in_child
    from kmerlight.reads.lists import expand_lists

    paths, files = expand_lists(inputs), dict[Path, Content]()
    sketch_ks = [k for k in settings.ks if k not in histogram_only_ks]

    def audit() -> dict[str, Any]:
        return require_passed(audit_inputs(paths, settings, brief=not settings.evidence))

    def read() -> None:
        files.update(group_files(paths, settings, folder, sketch_ks, origins))

    if settings.threads > 1:  # the audit is plain Python, and would leave all other cores idle
        passed = in_child(audit, meanwhile=read)
    else:
        passed = audit()
        read()
    write_files(files | {audit_file: _as_json(passed)})


def fit_batch(groups: Sequence[Path], settings: RunSettings, folder: Path, first_pass: Path | None) -> None:
    """Join the folders of a sample's groups of files, and fit the histogram of each k."""
    from kmerlight.evidence.evidence_files import SITES_FILE
    from kmerlight.pipeline.count import with_histograms
    from kmerlight.pipeline.fit import fit
    from kmerlight.pipeline.group_folders import joined_groups

    record = joined_groups(groups, dataclasses.replace(settings, evidence=not first_pass))
    if first_pass:
        first = SampleRecord.load([first_pass], ks=(), whole=not SampleFacts.load(first_pass).genome)
        record = with_histograms(first, list(record.histograms.values()))
    record = fit(record, settings)
    has_whole_sweep = settings.own_sweep and settings.ks == DEFAULT_KS
    write_files(record.files(folder, _second_pass(record) if has_whole_sweep else None))
    store_once(groups[0] / SITES_FILE, folder / SITES_FILE)


def list_second_pass(fits: Sequence[Path], ks: Sequence[int], output: Path) -> None:
    """Write the k values that are worth a second pass over the reads."""
    write_files({output: _as_json(_second_pass(SampleRecord.load(fits, ks, whole=False)))})


def grade_assembly(
    sketches: Sequence[str],
    assemblies: Sequence[str],
    settings: RunSettings,
    first_pass: Path | None,
    output: Path,
) -> None:
    """Write an assembly's grade against the sketches of its reads, or the reason why it has none."""
    from kmerlight.compare.assembly import Ungradable
    from kmerlight.pipeline.grading import assess_inputs
    from kmerlight.pipeline.group_folders import require_sketches

    for folder in dict.fromkeys(Path(path).parent for path in sketches):
        SampleFacts.load(folder)
    require_sketches(sketches)
    genome = SampleFacts.load(first_pass).genome if first_pass else None
    try:
        grade = assess_inputs(sketches, assemblies, settings, genome)
        # The run's table has no room for doubt, so a grade from too few reads stays out of it.
        shallow = grade.qv_adjusted is None
        fields = {"ungraded": " ".join(grade.warnings)} if shallow else grade.as_dict(spectrum=True)
    except Ungradable as error:
        fields = {"ungraded": str(error)}
    write_files({output: json.dumps(fields) + "\n"})


def store_expected_genome(path: str, settings: RunSettings, output: Path) -> None:
    """Write the sites of a genome that samples are expected to be."""
    from kmerlight.pipeline.expected_genome import expected_sites
    from kmerlight.sites.sites_file import encode_sites

    write_files({output: encode_sites(expected_sites(path, settings))})


def report_sample(
    name: str,
    fits: Sequence[Path],
    settings: RunSettings,
    folder: Path,
    audit_files: Sequence[Path],
    grade_file: Path | None,
    expected_file: Path | None,
) -> None:
    """Choose the best k from folders of fits, the first pass first, and write the sample's page."""
    from kmerlight.compare.grade import Grade
    from kmerlight.evidence.evidence import NO_EVIDENCE
    from kmerlight.evidence.evidence_files import SITES_FILE, evidence_files
    from kmerlight.findings.finding import found
    from kmerlight.pipeline.audits import read_audits, require_passed
    from kmerlight.pipeline.sample_result import conclude, report_files
    from kmerlight.sites.sites_file import load_sites

    record = SampleRecord.load(fits, settings.ks)
    audit = require_passed(read_audits(audit_files)) if audit_files else None
    why_not = read_json(grade_file, lambda fields: fields.get("ungraded")) if grade_file else None
    grade = read_json(grade_file, Grade.from_dict) if grade_file and not why_not else None
    files: dict[Path, Content] = {folder / "audit.json": _as_json(audit)} if audit else {}
    result = conclude(name, record, settings, load_sites(expected_file) if expected_file else None)
    if why_not:
        result = result.judged_by([*result.finding_details, found("no_grade", why=why_not)])
    files |= report_files(result, folder, audit, grade, in_a_run=True)
    write_files(files | evidence_files(folder, record.evidence or NO_EVIDENCE))
    store_once(fits[0] / SITES_FILE, folder / SITES_FILE)
    doubts = [str(finding.words) for finding in record.facts.findings]
    for message in [*doubts, *result.warnings, *(grade.warnings if grade else [])]:
        warn(f"{name}: {message}")


def report_run(samples: Iterable[tuple[Path, Path, Mapping[str, Any]]], folder: Path) -> None:
    """Write the run's tables and page, from each sample's choice.json, its first fits and its `SheetRow`."""
    from kmerlight.report.run_page import run_files
    from kmerlight.report.summary import SampleSummary, SheetRow

    summaries, files = {}, {}
    for choice, fits, row in samples:
        summary = dataclasses.replace(read_json(choice, SampleSummary.from_dict), row=SheetRow(**row))
        summaries[choice.parent] = summary
        if not summary.failed:
            facts = SampleFacts.load(fits)
            files[summary.sample] = facts.extracts_in(fits), facts.findings
    comparison = None
    if sum(bool(extracts) for extracts, _ in files.values()) > 1:
        from kmerlight.compare.whole_run import compare_run

        profiles = {each.sample: each.choice.profile for each in summaries.values() if each.choice.profile}
        controls = {each.sample for each in summaries.values() if each.limits.negative_control}
        comparison = compare_run(files, profiles, controls)
    write_files(run_files(summaries, folder, comparison))


def _second_pass(record: SampleRecord) -> list[int]:
    return refine_ks(list(record.profiles.values()), record.facts.genome)


def _as_json(content: object) -> str:
    return json.dumps(content, indent=2) + "\n"
