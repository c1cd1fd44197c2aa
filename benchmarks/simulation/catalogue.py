"""Every simulated sample by its name. Each is made in a real genome, from a seed."""

import functools
from collections.abc import Callable

from benchmarks.simulation import isolates, libraries, nanopore
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.known import KnownSample
from benchmarks.simulation.reads import Codes, Simulator

WELLS = "source", "tainted", "blank_empty", "blank_strays", "blank_spiked"


def _in(
    genome: Callable[[], Codes], *kinds: Callable[..., KnownSample]
) -> dict[str, Callable[[int], KnownSample]]:
    def seeded(kind: Callable[..., KnownSample]) -> Callable[[int], KnownSample]:
        return lambda seed: kind(Simulator(seed), genome())

    return {kind.__name__: seeded(kind) for kind in kinds}


def _well(name: str, seed: int) -> KnownSample:
    return isolates.plate(Simulator(seed), bacterium("DH1")[:500_000], bacterium("COL")[:500_000])[name]


SAMPLES: dict[str, Callable[[int], KnownSample]] = {
    **_in(
        lambda: bacterium("G27"),
        *(
            libraries.poly_g,
            libraries.adapters,
            libraries.adapter_dimers,
            libraries.plasmid,
            libraries.dividing,
        ),
    ),
    **_in(
        lambda: human(1_500_000),
        *(libraries.plastid, libraries.male, libraries.heterozygous, libraries.duplicated),
        *(libraries.contaminated, libraries.pool),
    ),
    **_in(lambda: human(4_000_000), libraries.restriction_tags),
    "plastome": lambda seed: libraries.plastome(Simulator(seed)),
    "mitochondrion": lambda seed: libraries.mitochondrion(Simulator(seed)),
    **_in(lambda: bacterium("DH1")[:1_500_000], libraries.methylated, libraries.two_strains),
    **_in(
        lambda: human(1_000_000, 4_000_000),
        *(libraries.two_individuals, libraries.hic_beside, libraries.rna_beside, libraries.amplified_beside),
        *(libraries.bisulfite, libraries.old_duplication),
    ),
    **_in(
        lambda: bacterium("DH1")[:500_000],
        *(isolates.thin_species, isolates.trace_species, isolates.third_species, isolates.even_species),
        *(isolates.large_plasmids, nanopore.old_nanopore, nanopore.modified_motif),
    ),
    **_in(lambda: bacterium("COL")[:500_000], isolates.host_dna, isolates.tagmented),
    **_in(lambda: human(800_000, 4_000_000), isolates.trisomy, isolates.trisomies, isolates.dikaryon),
    **{f"plate_{name}": functools.partial(_well, name) for name in WELLS},
}
