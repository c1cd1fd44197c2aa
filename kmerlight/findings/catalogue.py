"""The catalogue of findings, which catalogue.toml holds."""

import tomllib
from collections.abc import Iterable
from pathlib import Path

SIZE, PLOIDY, HETEROZYGOSITY, ERROR_RATE, BEST_K = FIGURES = (
    *("genome_size", "ploidy", "heterozygosity", "error_rate", "best_k"),
)
QV = "qv"

CATALOGUE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
REASONS, _GROUPS = CATALOGUE.pop("reasons"), CATALOGUE.pop("groups")


def codes_in(names: Iterable[str]) -> set[str]:
    """Return the codes that these names stand for. A name is a code, or a group of codes."""
    return {code for name in names for code in (codes_in(_GROUPS[name]) if name in _GROUPS else [name])}
