"""Every diagnostic and warning, by its stable code. docs/findings.md explains each."""

from dataclasses import dataclass

SIZE, PLOIDY, HETEROZYGOSITY, ERROR_RATE, BEST_K = FIGURES = (
    "genome_size",
    "ploidy",
    "heterozygosity",
    "error_rate",
    "best_k",
)

# The figures that each finding bears on. A released code keeps its name and its meaning.
AFFECTS: dict[str, tuple[str, ...]] = {
    "audit_failed": FIGURES,
    "files_differ": FIGURES,
    "empty_histogram": FIGURES,
    "too_few_kmers": FIGURES,
    "mostly_singletons": FIGURES,
    "no_peak": FIGURES,
    "too_deep": FIGURES,
    "bucketed": FIGURES,
    "reads_repeated": FIGURES,
    "strands_apart": FIGURES,
    "restriction_sites": FIGURES,
    "thin_coverage": FIGURES,
    "mostly_errors": FIGURES,
    "lower_peak": FIGURES,
    "higher_peak": (SIZE,),
    "unexplained_kmers": FIGURES,
    "uneven_coverage": FIGURES,
    "few_single_copies": FIGURES,
    "ambiguous_size": FIGURES,
    "unproven_polyploid": FIGURES,
    "capped": (SIZE,),
    "wide_interval": (SIZE,),
    "total_unknown": (SIZE,),
    "high_copy_element": (SIZE,),
    "deep_tail": (SIZE,),
    "other_organism": (SIZE, PLOIDY, HETEROZYGOSITY),
    "unpaired_sequence": (SIZE, HETEROZYGOSITY),
    "adapters": (SIZE, ERROR_RATE, BEST_K),
    "poly_g": (SIZE, ERROR_RATE, BEST_K),
    "ploidy_uncertain": (PLOIDY, HETEROZYGOSITY),
    "hidden_diploid": (SIZE, PLOIDY, HETEROZYGOSITY),
    "leaning_peak": (HETEROZYGOSITY,),
    "first_bin_missing": (ERROR_RATE,),
    "long_reads": (BEST_K,),
    "coverage_gaps": (BEST_K,),
    "even_k": (BEST_K,),
    "sizes_disagree": (BEST_K,),
}


@dataclass(frozen=True)
class Finding:
    """Something seen in the data. A serious one makes the figures that it affects unreliable."""

    code: str
    message: str  # plain sentences: what was seen, what it may mean, and what to do
    serious: bool = False

    @property
    def affects(self) -> tuple[str, ...]:
        return AFFECTS[self.code]


LONG_READS = Finding(
    "long_reads",
    "These are long reads. Their assemblers (hifiasm, Flye, Verkko) choose k themselves, so take the "
    "genome's figures from here and leave k to them.",
)
