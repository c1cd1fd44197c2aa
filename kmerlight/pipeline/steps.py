"""The same way from reads to results, cut into the workflow's jobs, which hand over through files.

One pass over each file takes the samples of sites and of reads. The folder of that batch's fits is the
sample's `anchor`: it holds the merged evidence, the ploidy for every k, and an extract of each file.

A job imports only what it needs, since a plate of small samples spends most of its time starting jobs.
"""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from kmerlight.errors import warn
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.handover import CheckedFiles, folder_with, profile_as_fitted, profile_files
from kmerlight.pipeline.settings import RunSettings

if TYPE_CHECKING:
    from kmerlight.compare.results import OddFile
    from kmerlight.report.summary import SampleSummary
    from kmerlight.sites.sampler import Evidence


def sketch(reads: str, folder: Path, audit_file: Path, settings: RunSettings) -> None:
    """One read file to its sketches, if the engine passes its audit. The anchor's pass has the full one."""
    from kmerlight.pipeline.audits import audit_inputs, require_passed
    from kmerlight.pipeline.passes import stored_sketches
    from kmerlight.reads.lists import expand_lists

    paths = expand_lists([reads])
    audit = audit_inputs(paths, settings, brief=not settings.evidence)
    require_passed(audit)
    write_files(stored_sketches(paths, folder, settings) | {audit_file: json.dumps(audit, indent=2) + "\n"})


def fit(
    sketches: Sequence[str], names: Sequence[str], folder: Path, anchor: Path | None, settings: RunSettings
) -> None:
    """A sample's sketches, file after file as in `names`, to a histogram and a profile for each k.

    Without an `anchor`, this batch is one itself.
    """
    from kmerlight.histogram.writing import histogram_files
    from kmerlight.pipeline.estimates import estimate_sketches
    from kmerlight.pipeline.fits import fit_histograms, weigh_sample
    from kmerlight.pipeline.weighed import WEIGHED_FILE, load_weighed, weighed_files

    counts = estimate_sketches(sketches, dataclasses.replace(settings, evidence=not anchor))
    files: dict[Path, Content] = {}
    checked = CheckedFiles.load(anchor) if anchor else CheckedFiles()
    if counts.evidence:
        sources = list(dict.fromkeys(Path(sketch).parent for sketch in sketches))
        named = dict(zip(names or list(map(str, sources)), sources, strict=True))
        checked, stored = _check_files(named, counts.evidence, folder)
        files |= stored
    if anchor and (anchor / WEIGHED_FILE).exists():
        weighed = load_weighed(anchor)
    else:
        weighed = weigh_sample(counts.histograms, counts.evidence, settings.ploidy)
        files |= weighed_files(folder, weighed)
    for each in fit_histograms(counts.histograms, settings, weighed):
        files |= histogram_files(each.histogram, folder)
        files |= profile_files(each.profile, checked.findings, folder)
    write_files(files)


def _check_files(
    sources: Mapping[str, Path], evidence: "Evidence", folder: Path
) -> tuple[CheckedFiles, dict[Path, Content]]:
    """Hold the files against each other, and give the evidence that the anchor stores."""
    from kmerlight.pipeline.results import file_findings
    from kmerlight.sites.stored import EXTRACT_FILE, LIBRARY_FILE, evidence_files, has_extract

    # A file that lists other files has no extract of its own.
    names = [name for name, source in sources.items() if has_extract(source)]
    checked = CheckedFiles(names, file_findings(names, evidence.extracts, evidence.library))
    files: dict[Path, Content] = {**evidence_files(folder, evidence), **checked.files(folder)}
    for name, kept in checked.extract_folders(folder).items():
        files |= {kept / part: (sources[name] / part).read_bytes() for part in (EXTRACT_FILE, LIBRARY_FILE)}
    return checked, files


def refine(ks: Sequence[int], fits: Sequence[Path], output: Path) -> None:
    """The fits of the first pass to the k values of the second, one a line."""
    from kmerlight.kchoice.refinement import refine_ks

    write_files({output: "".join(f"{k}\n" for k in refine_ks([profile_as_fitted(k, fits) for k in ks]))})


def assess(sketches: Sequence[str], assemblies: Sequence[str], output: Path, settings: RunSettings) -> None:
    """An assembly and the sketches of its reads to its grade, with all that the sample's page draws."""
    from kmerlight.pipeline.comparisons import assess_inputs

    grade = assess_inputs(sketches, assemblies, settings)
    write_files({output: json.dumps(grade.as_dict(spectrum=True)) + "\n"})


def report_sample(
    name: str,
    ks: Sequence[int],
    fits: Sequence[Path],
    folder: Path,
    *,
    anchor: Path,
    audits: Sequence[Path],
    grade_file: Path | None,
    threads: int,
) -> None:
    """A sample's fits to its best k and its page."""
    from kmerlight.compare.results import AssemblyGrade
    from kmerlight.histogram.reading import read_histogram
    from kmerlight.pipeline.results import FittedHistogram, audit_findings, conclude, report_files
    from kmerlight.report.stored import read_audits, read_result
    from kmerlight.sites.stored import evidence_files, load_evidence

    fitted = [
        FittedHistogram(read_histogram(folder_with(k, fits) / f"k{k}.hist", k), profile_as_fitted(k, fits))
        for k in ks
    ]
    audit = read_audits(audits) if audits else None
    grade = read_result(grade_file, AssemblyGrade.from_dict) if grade_file else None
    evidence = load_evidence(anchor)
    findings = [*audit_findings(audit), *CheckedFiles.load(anchor).findings]
    result = conclude(name, fitted, findings, evidence, threads)
    files: dict[Path, Content] = {**report_files(result, folder, audit, grade)}
    if evidence:
        files |= evidence_files(folder, evidence)
    if audit:
        files[folder / "audit.json"] = json.dumps(audit, indent=2) + "\n"
    write_files(files)
    doubts = [result.reason] if "files_differ" in result.findings else []
    for message in [*doubts, *result.warnings, *(grade.warnings if grade else [])]:
        warn(f"{name}: {message}")


def report_run(anchors: Mapping[Path, Path], folder: Path) -> None:
    """The run's table and page, from each sample's choice.json and its anchor."""
    from kmerlight.report.run import run_files
    from kmerlight.report.stored import read_summary

    summaries = {choice.parent: read_summary(choice) for choice in anchors}
    checked = {choice.parent: CheckedFiles.load(anchor) for choice, anchor in anchors.items()}
    extracts = {
        summaries[choice.parent].sample: checked[choice.parent].extract_folders(anchor)
        for choice, anchor in anchors.items()
    }
    comparison = None
    if sum(map(bool, extracts.values())) > 1:
        from kmerlight.compare.run import compare_samples

        comparison = compare_samples(extracts)
        for path, summary in summaries.items():
            if odd_files := [odd for odd in comparison.odd_files if odd.sample == summary.sample]:
                summaries[path] = _with_better_fits(summary, checked[path], odd_files)
    write_files(run_files(summaries, folder, comparison))


def _with_better_fits(
    summary: "SampleSummary", checked: CheckedFiles, odd_files: Sequence["OddFile"]
) -> "SampleSummary":
    """Only the whole run can say where a stray file belongs, so its words replace the sample's own."""
    choice, message = summary.choice, " ".join(odd.message for odd in odd_files)
    for own in (finding.message for finding in checked.findings):
        profile = choice.profile and dataclasses.replace(
            choice.profile, reason=choice.profile.reason.replace(own, message)
        )
        choice = dataclasses.replace(choice, reason=choice.reason.replace(own, message), profile=profile)
    return dataclasses.replace(summary, choice=choice)
