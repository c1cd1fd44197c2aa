"""The run's table and plot as MultiQC custom content."""

import html
import json
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.report.standing import field_status, notable_fields
from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import element_list

STATUS_COLOURS = {"pass": [{"s_eq": "ok"}], "warn": [{"s_eq": "unreliable"}], "fail": [{"s_eq": "no_fit"}]}
QC_COLOURS = {"pass": [{"s_eq": "pass"}], "fail": [{"s_eq": "fail"}]}
COLUMNS: dict[str, dict[str, Any]] = {
    "qc": {"title": "QC", "scale": False, "cond_formatting_rules": QC_COLOURS},
    "qc_reason": {"title": "QC reason", "scale": False},
    "status": {"title": "Status", "scale": False, "cond_formatting_rules": STATUS_COLOURS},
    "best_k": {"title": "Best k", "format": "{:.0f}"},
    "coverage_cutoff": {"title": "Cut-off", "format": "{:.0f}"},
    "genome_size": {"title": "Genome size", "format": "{:,.0f}", "suffix": " bp"},
    "ploidy": {"title": "Ploidy", "format": "{:.0f}"},
    "heterozygosity_percent": {"title": "Heterozygosity", "format": "{:.3f}", "suffix": "%"},
    "base_coverage": {"title": "Coverage", "format": "{:,.1f}", "suffix": "x"},
    "error_percent": {"title": "Errors per base", "format": "{:.3f}", "suffix": "%"},
    "gc_percent": {"title": "GC", "format": "{:.1f}", "suffix": "%"},
    "unpaired_length": {"title": "Unpaired", "format": "{:,.0f}", "suffix": " bp"},
    "genome_size_with_unpaired": {"title": "Size with unpaired", "format": "{:,.0f}", "suffix": " bp"},
    "foreign_percent": {"title": "Foreign reads", "format": "{:.1f}", "suffix": "%"},
    "foreign_length": {"title": "Other organism", "format": "{:,.0f}", "suffix": " bp"},
    "technical_percent": {"title": "Adapter and poly-G", "format": "{:.1f}", "suffix": "%"},
    "minor_percent": {"title": "Second genome", "format": "{:.0f}", "suffix": "%"},
    "elements": {"title": "High-copy elements", "scale": False, "description": "Length x copies, of each"},
    "qv": {
        "title": "Assembly QV",
        "format": "{:.1f}",
        "description": "Phred quality, or a lower bound of it",
    },
    "completeness_percent": {"title": "Completeness", "format": "{:.2f}", "suffix": "%"},
    "reason": {"title": "Reason for doubt", "scale": False},
    "warnings": {"title": "Warnings", "scale": False},
    "findings": {"title": "Findings", "scale": False},
}
TABLE = {
    "section_name": "Best k and genome profile",
    "description": "Size and coverage are those of one haplotype. Doubtful figures are left out.",
    "plot_type": "table",
    "headers": COLUMNS,
}
PLOT = {
    "section_name": "Genomic k-mers against k",
    "description": "Distinct k-mers of one haplotype, errors left out. Only reliable fits are drawn.",
    "plot_type": "linegraph",
    "pconfig": {"xlab": "k", "ylab": "Distinct genomic k-mers", "style": "lines+markers"},
}


def multiqc_files(summaries: Sequence[SampleSummary], folder: Path) -> dict[Path, str]:
    """Return the text of both files by path."""
    rows = {_as_text(summary.sample): _row(summary) for summary in summaries}
    curves = {_as_text(summary.sample): curve for summary in summaries if (curve := _curve(summary))}
    return {
        folder / "kmerlight_summary_mqc.json": _section("kmerlight_summary", TABLE, rows),
        folder / "kmerlight_genomic_kmers_mqc.json": _section("kmerlight_genomic_kmers", PLOT, curves),
    }


def _section(name: str, layout: dict[str, Any], samples: dict[str, Any]) -> str:
    section = {
        # Of two files with one id MultiQC keeps the last, so each run's id is its own.
        "id": f"{name}_{zlib.crc32(json.dumps(samples).encode()):08x}",
        "section_id": name,
        "parent_id": "kmerlight",
        "parent_name": "Kmerlight",
        "parent_description": "Choice of k and genome profile, from k-mer abundance histograms.",
        **layout,
        "pconfig": {"id": name, "title": f"Kmerlight: {layout['section_name']}", **layout.get("pconfig", {})},
        # Outside a list MultiQC would trim the names like file names, and merge `wt_trimmed` into `wt`.
        "data": [samples] if samples else [],
    }
    return json.dumps(section) + "\n"


def _row(summary: SampleSummary) -> dict[str, str | float]:
    choice, profile, verdict = summary.choice, summary.choice.profile, summary.verdict
    row: dict[str, str | float | None] = {
        "qc": summary.judgement.qc,
        "qc_reason": _as_cell(summary.judgement.reason),
        "status": verdict.status,
    }
    if choice.status == "ok":
        row |= {"best_k": choice.best_k, "coverage_cutoff": choice.coverage_cutoff}
    if profile:
        row |= {
            "genome_size": _sure(profile, "genome_size"),
            "ploidy": _sure(profile, "ploidy"),
            "heterozygosity_percent": _sure(profile, "heterozygosity", 100) if profile.ploidy != 1 else None,
            "base_coverage": _sure(profile, "base_coverage"),
            "error_percent": _sure(profile, "error_rate", 100),
            "gc_percent": _sure(profile, "gc_content", 100),
            "elements": _as_cell(element_list(profile) or ""),
        }
        for field in notable_fields(profile):
            column, scale = (
                (field.replace("_share", "_percent"), 100) if field.endswith("_share") else (field, 1)
            )
            row[column] = _sure(profile, field, scale)
    if assembly := summary.assembly:
        row |= {"qv": assembly.qv, "completeness_percent": 100 * assembly.completeness}
    row |= {
        "reason": _as_cell(verdict.reason) if row["status"] != "ok" else None,
        "warnings": _as_cell(" ".join(verdict.warnings)),
        "findings": " ".join(verdict.findings) or None,
    }
    return {column: value for column, value in row.items() if value is not None}


def _sure(profile: GenomeProfile, field: str, scale: int = 1) -> float | None:
    """Return the figure, or None if it is doubtful, since MultiQC could not mark it so."""
    value = getattr(profile, field)
    return scale * value if value is not None and field_status(profile, field) == "ok" else None


def _as_cell(sentences: str) -> str | None:
    """Return the sentences without commas, which MultiQC would take for thousands separators and hide."""
    return _as_text(sentences).replace(",", "&#44;") or None


def _curve(summary: SampleSummary) -> list[tuple[int, int]]:
    """Return the curve as pairs. As JSON keys the k would be text, and MultiQC would put 101 before 21."""
    return [(p.k, p.genomic_kmers) for p in summary.curve if p.status == "ok" and p.genomic_kmers]


def _as_text(text: str) -> str:
    """Escape the text, since MultiQC puts names and cells into its page as they come."""
    return html.escape(text, quote=False)
