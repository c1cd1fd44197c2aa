"""The plain tables: a sample's histograms.dat and a run's summary.tsv."""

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
FORMULA_STARTS = ("=", "+", "-", "@")

Cell = str | int | float | None


def kmergenie_table(profiles: Sequence[GenomeProfile]) -> str:
    """histograms.dat, in KmerGenie's columns."""
    rows = [f"{p.k} {_cell(p.genomic_kmers)} {_cell(p.coverage_cutoff)}\n" for p in profiles]
    return "k genomic.kmers cov.cutoff\n" + "".join(rows)


def summary_row(summary: SampleSummary) -> dict[str, Cell]:
    """A sample's value in each column, in their order."""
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
    }


def element_list(profile: GenomeProfile) -> str | None:
    """5012x40,1200x8.5: the length and the copies of each plasmid, organelle or the like."""
    return ",".join(f"{each.length}x{float(f'{each.copies:.3g}'):g}" for each in profile.elements) or None


def summary_table(summaries: Sequence[SampleSummary]) -> str:
    """summary.tsv, a row a sample."""
    rows = list(map(summary_row, summaries))
    return "".join(
        "\t".join(map(_cell, cells)) + "\n" for cells in [rows[0], *(row.values() for row in rows)]
    )


def _cell(value: Cell) -> str:
    if value is None:
        return MISSING
    if isinstance(value, str):
        return _text_cell(value)
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _text_cell(text: str) -> str:
    """Text as typed, unless a spreadsheet would run it or a TSV reader would split it."""
    if text.lstrip().startswith(FORMULA_STARTS):
        text = f"'{text}"
    if text.startswith('"') or any(separator in text for separator in "\t\r\n"):
        return '"' + text.replace('"', '""') + '"'
    return text
