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
