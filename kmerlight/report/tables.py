"""The plain tables: a sample's histograms.dat, and a run's summary.tsv and passed.tsv."""

from collections.abc import Sequence

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.report.summary import SampleSummary

MISSING = "NA"
PROFILE_COLUMNS = (
    *("genome_size", "genome_size_low", "genome_size_high", "ploidy", "heterozygosity"),
    *("unique_length", "repeat_length", "base_coverage", "kmer_coverage", "error_rate"),
)
READ_COLUMNS = (
    "gc_content",
    "unpaired_length",
    "genome_size_with_unpaired",
    "foreign_length",
    "technical_share",
)
ASSEMBLY_COLUMNS = "qv", "qv_low", "qv_high", "completeness", "false_duplication"
SHEET_COLUMNS = "sample", "reads", "ploidy", "cram_reference"
PASSED_COLUMNS = "genome_size", "base_coverage", "best_k", "coverage_cutoff"
FORMULA_STARTS = ("=", "+", "-", "@")

Cell = str | int | float | None


def kmergenie_table(profiles: Sequence[GenomeProfile]) -> str:
    """Return histograms.dat, in KmerGenie's columns."""
    rows = [f"{p.k} {_cell(p.genomic_kmers)} {_cell(p.coverage_cutoff)}\n" for p in profiles]
    return "k genomic.kmers cov.cutoff\n" + "".join(rows)


def summary_row(summary: SampleSummary) -> dict[str, Cell]:
    """Return a sample's value in each column, in their order."""
    choice, profile, verdict = summary.choice, summary.choice.profile, summary.verdict
    return {
        "sample": summary.sample,
        "status": verdict.status,
        "best_k": choice.best_k,
        **{column: getattr(profile, column, None) for column in PROFILE_COLUMNS},
        "profile_k": profile.k if profile else None,
        "coverage_cutoff": choice.coverage_cutoff,
        "reads": summary.reads,
        "bases": summary.bases,
        "reason": " ".join(verdict.reason.split()),
        "warnings": " ".join(verdict.warnings) or None,
        "doubtful": ",".join(verdict.doubtful if profile else ()) or None,
        "elements": element_list(profile) if profile else None,
        **{column: getattr(profile, column, None) for column in READ_COLUMNS},
        **{column: getattr(summary.assembly, column, None) for column in ASSEMBLY_COLUMNS},
        "findings": ",".join(verdict.findings) or None,
        "minor_share": profile.minor_share if profile else None,
        **{
            column: getattr(summary.assembly, column, None)
            for column in ("qv_adjusted", "completeness_adjusted")
        },
        "foreign_share": profile.foreign_share if profile else None,
        "read_n50": profile.read_n50 if profile else None,
        "qc": summary.judgement.qc,
        "qc_reason": " ".join(summary.judgement.reason.split()) or None,
        "expected_identity": summary.expected_identity,
        "likely_source": summary.sources[0].sample if summary.sources else None,
        "likely_source_share": summary.sources[0].share if summary.sources else None,
    }


def element_list(profile: GenomeProfile) -> str | None:
    """Return the length and copies of each plasmid or organelle, as in 5012x40,1200x8.5."""
    return ",".join(f"{each.length}x{float(f'{each.copies:.3g}'):g}" for each in profile.elements) or None


def summary_table(summaries: Sequence[SampleSummary]) -> str:
    """Return summary.tsv, with a row for each sample."""
    rows, titles = list(map(summary_row, summaries)), own_titles(summaries)
    header: list[Cell] = list(rows[0])
    for title in titles:
        while title in header:
            title = f"sheet_{title}"
        header.append(title)
    body = (
        [*row.values(), *(summary.row.columns.get(title) or None for title in titles)]
        for row, summary in zip(rows, summaries, strict=True)
    )
    return "".join("\t".join(map(_cell, cells)) + "\n" for cells in [header, *body])


def own_titles(summaries: Sequence[SampleSummary]) -> list[str]:
    """Return the titles of the lab's own columns, in the sheet's order."""
    return list(dict.fromkeys(title for summary in summaries for title in summary.row.columns))


def passed_sheet(summaries: Sequence[SampleSummary]) -> str:
    """Return passed.tsv, with a row for each file. Programs read it, so names and paths stay as typed."""
    lines = ["\t".join([*SHEET_COLUMNS, *PASSED_COLUMNS])]
    for summary in summaries:
        if summary.judgement.qc == "pass" and not summary.limits.negative_control:
            row = summary_row(summary)
            figures = [_cell(row[column]) for column in PASSED_COLUMNS]
            lines += [
                "\t".join([*(_quoted(file[column] or "") for column in SHEET_COLUMNS), *figures])
                for file in summary.row.files
            ]
    return "".join(f"{line}\n" for line in lines)


def _cell(value: Cell) -> str:
    if value is None:
        return MISSING
    if isinstance(value, str):
        return _text_cell(value)
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _text_cell(text: str) -> str:
    """Return the text as typed, unless a spreadsheet would run it or a TSV reader would split it."""
    return _quoted(f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text)


def _quoted(text: str) -> str:
    if text.startswith('"') or any(separator in text for separator in "\t\r\n"):
        return '"' + text.replace('"', '""') + '"'
    return text
