"""A template and its values to a sentence."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

PLOIDY_PREFIXES = "a ha", "a di", "a tri", "a tetra", "a penta", "a hexa", "a hepta", "an octo"
LARGEST_BACTERIUM = 15e6  # bases
NOTABLE_TWO_COPY = 0.15  # of a genome's length; most genomes have less


class Words(NamedTuple):
    """Plain sentences: what was seen, what it may mean, and what to do."""

    cause: str
    detail: str = ""
    cure: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


def say(template: str, **values: Any) -> str:
    return str(_compiled(template).render(values)).strip() if template else ""


@functools.cache
def _compiled(template: str) -> Any:
    return _environment().from_string(" ".join(template.split()))


@functools.cache
def _environment() -> Any:
    import jinja2  # which planning a workflow must do without

    environment = jinja2.Environment(undefined=jinja2.StrictUndefined)
    environment.filters |= {"a_genome": a_genome, "bases": bases, "listed": listed, "whole": "{:,.0f}".format}
    environment.filters["a_guess"] = a_guess
    # Versions before 0.3.0 stored no k with a finding.
    environment.globals["at_k"] = lambda k: "" if isinstance(k, jinja2.Undefined) else f" at k = {k}"
    environment.globals["few_reads"] = lambda reads: _few_reads(reads) if isinstance(reads, int) else ""
    environment.filters["percent"] = lambda share, places=0: f"{share:.{places}%}"
    environment.filters["about"] = lambda length: f"about {bases(float(f'{length:.2g}'))}"
    environment.globals |= {
        "LARGEST_BACTERIUM": LARGEST_BACTERIUM,
        "NO_READS": "Check that all its files were given, or make a new library and sequence again.",
        "SCREEN": "Screen the reads for other organisms and run again.",
        "OR_PLOIDY": ", or another ploidy than the one given",
    }
    return environment


def _few_reads(reads: int) -> str:
    amount = "is only 1 read" if reads == 1 else f"are only {reads:,} reads"
    return f"There {amount}, too few to measure a genome."


def bases(length: float) -> str:
    """Format a length to three figures, in the unit that suits it."""
    rounded = float(f"{length:.3g}")
    scale, unit = next(
        ((s, u) for s, u in ((1e9, "Gb"), (1e6, "Mb"), (1e3, "kb")) if rounded >= s), (1, "bases")
    )
    return f"{rounded / scale:g} {unit}"


def listed(phrases: Sequence[str]) -> str:
    """Join phrases as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def a_genome(genome: Mapping[str, Any]) -> str:
    """Describe a genome in words, from its `ploidy`, `size`, `heterozygosity` and `two_copy` share."""
    has_variants = genome["ploidy"] > 1 and genome["heterozygosity"] is not None
    traits = [f"{genome['heterozygosity']:.2%} heterozygosity"] if has_variants else []
    if genome["two_copy"] >= NOTABLE_TWO_COPY:
        traits.append(f"{genome['two_copy']:.0%} of its length in two copies")
    kind = f"{PLOIDY_PREFIXES[genome['ploidy'] - 1]}ploid genome of {bases(genome['size'])}"
    beside = " beside another organism" if genome.get("beside_another") else ""
    return kind + (f" with {listed(traits)}" if traits else "") + beside


def a_guess(genome: Mapping[str, Any]) -> str:
    """Describe a genome that is only possible. At a bacterium's size, many haplotypes are called strains."""
    if genome["ploidy"] > 4 and genome["size"] < LARGEST_BACTERIUM:
        return f"a mixture of strains with a genome of {bases(genome['size'])}"
    return a_genome(genome)
