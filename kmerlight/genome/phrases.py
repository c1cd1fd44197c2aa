"""Figures as they read in a sentence."""

from kmerlight.genome.mixture import MixtureFit

PLOIDY_PREFIXES = "a ha", "a di", "a tri", "a tetra", "a penta", "a hexa", "a hepta", "an octo"


def bases(length: float) -> str:
    """A length to three figures, in the unit that suits it."""
    rounded = float(f"{length:.3g}")
    scale, unit = next(
        ((s, u) for s, u in ((1e9, "Gb"), (1e6, "Mb"), (1e3, "kb")) if rounded >= s), (1, "bases")
    )
    return f"{rounded / scale:g} {unit}"


def describe(fit: MixtureFit, size: float, k: int, heterozygosity: float | None = None) -> str:
    """A hypothesis as a phrase, with the fit's own heterozygosity unless a better one is given."""
    traits = []
    if fit.ploidy > 1:
        traits.append(
            f"{fit.heterozygosity(k) if heterozygosity is None else heterozygosity:.2%} heterozygosity"
        )
    if (doubled := 2 * fit.loci[1] / size) >= 0.15:
        traits.append(f"{doubled:.0%} of its length in two copies")
    kind = f"{PLOIDY_PREFIXES[fit.ploidy - 1]}ploid genome of {bases(size)}"
    return kind + (f" with {' and '.join(traits)}" if traits else "")
