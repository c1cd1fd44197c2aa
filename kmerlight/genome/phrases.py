"""Figures as they read in a sentence."""

from kmerlight.genome.mixture import MixtureFit


def bases(length: float) -> str:
    """A length to three figures, in the unit that suits it."""
    rounded = float(f"{length:.3g}")
    scale, unit = next(
        ((s, u) for s, u in ((1e9, "Gb"), (1e6, "Mb"), (1e3, "kb")) if rounded >= s), (1, "bases")
    )
    return f"{rounded / scale:g} {unit}"


def describe(fit: MixtureFit, size: float, k: int) -> str:
    """A hypothesis as a phrase."""
    kind = ("haploid", "diploid", "triploid", "tetraploid", "pentaploid", "hexaploid")[fit.ploidy - 1]
    traits = []
    if fit.ploidy > 1:
        traits.append(f"{fit.heterozygosity(k):.2%} heterozygosity")
    if (doubled := 2 * fit.loci[1] / size) >= 0.15:
        traits.append(f"{doubled:.0%} of its length in two copies")
    return f"a {kind} genome of {bases(size)}" + (f" with {' and '.join(traits)}" if traits else "")
