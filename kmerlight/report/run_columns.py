"""The figures in the table of the run's page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kmerlight.findings.verdict import Status
from kmerlight.qc.judgement import contamination_of
from kmerlight.report.standing import field_status
from kmerlight.report.summary import SampleSummary

Value = tuple[float | None, Status]


@dataclass(frozen=True)
class Column:
    title: str
    format: str  # the name of a filter in the templates
    values: list[Value]  # of each sample


def _field(name: str) -> Callable[[SampleSummary], Value]:
    def value(sample: SampleSummary) -> Value:
        profile = sample.choice.profile
        if not profile or (name == "heterozygosity" and profile.ploidy == 1):
            return None, "ok"
        return getattr(profile, name), field_status(profile, name)

    return value


def _contamination(sample: SampleSummary) -> Value:
    return contamination_of(sample.choice.profile) if sample.choice.profile else None, "ok"


def _best_k(sample: SampleSummary) -> Value:
    return None if "long_reads" in sample.choice.findings else sample.choice.best_k, sample.choice.status


_COLUMNS: tuple[tuple[str, str, Callable[[SampleSummary], Value]], ...] = (
    ("Genome size", "bases", _field("genome_size")),
    ("Coverage", "fold", _field("base_coverage")),
    (
        "Contami\N{SOFT HYPHEN}nation",
        "share",
        _contamination,
    ),
    ("GC", "percent", _field("gc_content")),
    ("Identity", "identity", lambda s: (s.expected_identity, "ok")),
    ("Ploidy", "whole", _field("ploidy")),
    ("Hetero\N{SOFT HYPHEN}zygosity", "percent", _field("heterozygosity")),
    ("Best\N{NO-BREAK SPACE}k", "whole", _best_k),
    ("Error rate", "percent", _field("error_rate")),
    ("Read N50", "rough_bases", _field("read_n50")),
    ("Bases", "bases", lambda s: (s.bases, "ok")),
)


def figure_columns(samples: Sequence[SampleSummary]) -> list[Column]:
    """Return the columns that hold a value for some sample."""
    columns = (Column(title, form, list(map(value, samples))) for title, form, value in _COLUMNS)
    return [column for column in columns if any(value is not None for value, _ in column.values)]
