"""Read sets with the faults of real libraries, each with its truth."""

import numpy as np

from benchmarks.simulation.files import Sequences
from benchmarks.simulation.genomes import bacterium
from benchmarks.simulation.known import KnownSample
from benchmarks.simulation.reads import (
    READ_LENGTH,
    TRUSEQ,
    C,
    Codes,
    Simulator,
    T,
    around,
    both_strands,
    gc_content,
    places_of,
    with_tails,
)


def poly_g(lab: Simulator, bases: Codes, share: float = 0.27) -> KnownSample:
    """A two-colour run in which many reads go dark, and end in G."""
    rows = lab.fragments([bases], 45)
    dark = np.where(
        lab.rng.random(len(rows)) < share, lab.rng.integers(0, READ_LENGTH, len(rows)), READ_LENGTH
    )
    return KnownSample(_file(lab, with_tails(rows, dark)), len(bases), 1, findings=("poly_g",))


def adapters(lab: Simulator, bases: Codes, insert: int = 150, adapter: str = TRUSEQ) -> KnownSample:
    """Short inserts, not trimmed."""
    rows = lab.fragments([bases], 50)
    inserts = lab.rng.normal(insert, 60, len(rows)).astype(int).clip(25)
    return KnownSample(_file(lab, with_tails(rows, inserts, adapter)), len(bases), 1, findings=("adapters",))


def adapter_dimers(lab: Simulator, bases: Codes, share: float = 0.12) -> KnownSample:
    """Reads with no insert at all."""
    rows = lab.fragments([bases], 45)
    inserts = np.where(lab.rng.random(len(rows)) < share, 0, READ_LENGTH)
    return KnownSample(_file(lab, with_tails(rows, inserts, TRUSEQ)), len(bases), 1, findings=("adapters",))


def plasmid(lab: Simulator, bases: Codes, length: int = 5000, copies: int = 60) -> KnownSample:
    """A small element in many copies: a plasmid, or a spike-in such as PhiX."""
    parts = lab.fragments([bases], 35), lab.fragments([lab.genome(length)], 35 * copies)
    return KnownSample(_file(lab, *parts), len(bases) + length, 1, findings=("high_copy_element",))


def dividing(lab: Simulator, bases: Codes, ratio: float = 2.5) -> KnownSample:
    """A bacterium caught while it copies itself: depth falls from the origin to the terminus."""
    rows = lab.fragments([bases], 46, weights=ratio ** abs(np.linspace(-1, 1, len(bases))))
    return KnownSample(_file(lab, rows), len(bases), 1, must_be_ok=False)


def methylated(lab: Simulator, bases: Codes, miscalled: float = 0.3, depth: int = 50) -> KnownSample:
    """One isolate on two platforms. A share of the nanopore reads has the wrong base at each dcm motif."""
    at, nanopore = np.r_[places_of("CCAGG", bases), places_of("CCTGG", bases)] + 1, []
    for _ in range(depth):
        called = bases.copy()
        called[at[lab.rng.random(len(at)) < miscalled]] = T
        nanopore += lab.long_reads(called, 1, 0.005, 0.003)
    return KnownSample(_file(lab, lab.fragments([bases], 40)) | {"nanopore.fq": nanopore}, len(bases), 1)


def two_strains(
    lab: Simulator, bases: Codes, share: float = 0.2, rate: float = 0.005, depth: float = 100
) -> KnownSample:
    """A culture that was not pure."""
    parts = (
        lab.fragments([bases], depth * (1 - share)),
        lab.fragments([lab.mutate(bases, rate)], depth * share),
    )
    return KnownSample(
        _file(lab, *parts),
        len(bases),
        1,
        must_be_ok=False,
        more={"minor_share": share},
        findings=("mixed_sample",),
        right_figures=True,
    )


def plastome(lab: Simulator, length: int = 150_000, repeat_gc: float = 0.43) -> KnownSample:
    """A plastid alone. A third of it is an inverted repeat, which is richer in GC than the rest."""
    repeat = lab.genome(length // 6, repeat_gc)
    circle = np.r_[
        lab.genome(length * 11 // 20, 0.35), repeat, lab.genome(length * 7 // 60, 0.32), 3 - repeat[::-1]
    ]
    return KnownSample(_file(lab, lab.fragments([circle], 100)), len(circle), 1)


def mitochondrion(lab: Simulator, length: int = 16_000, rich: float = 0.2, bias: float = 0.15) -> KnownSample:
    """At 270x. A part of it is very rich in AT, and is read less."""
    circle = np.r_[lab.genome(int(length * (1 - rich)), 0.35), lab.genome(int(length * rich), 0.12)]
    weights = np.exp(-bias * (np.minimum(gc_content(circle, READ_LENGTH) - 0.35, 0) / 0.1) ** 2)
    return KnownSample(_file(lab, lab.fragments([circle], 270, weights=weights)), len(circle), 1)


def plastid(lab: Simulator, bases: Codes, depth: float = 980) -> KnownSample:
    """Leaf DNA: a diploid, and a deep plastid with an inverted repeat."""
    repeat = lab.genome(2500)
    circle = np.r_[lab.genome(8500), repeat, lab.genome(1800), 3 - repeat[::-1]]
    parts = lab.fragments(lab.haplotypes(bases, 0.008), 40), lab.fragments([circle], depth)
    return KnownSample(_file(lab, *parts), len(bases) + len(circle), 2, 0.008)


def male(lab: Simulator, bases: Codes, unpaired: float = 0.3, rate: float = 0.002) -> KnownSample:
    """A diploid with one X."""
    x = int(len(bases) * unpaired)
    parts = lab.fragments(lab.haplotypes(bases[x:], rate), 50), lab.fragments([bases[:x]], 25)
    return KnownSample(_file(lab, *parts), len(bases) - x / 2, 2, rate, more={"unpaired_length": x})


def heterozygous(lab: Simulator, bases: Codes, rate: float = 0.08) -> KnownSample:
    """A diploid whose haplotypes share few k-mers."""
    return KnownSample(
        _file(lab, lab.fragments(lab.haplotypes(bases, rate), 60)), len(bases), 2, rate, clean=True
    )


def duplicated(lab: Simulator, bases: Codes, share: float = 0.3) -> KnownSample:
    """A haploid that holds part of itself twice."""
    whole = np.r_[bases, bases[: int(len(bases) * share)]]
    return KnownSample(_file(lab, lab.fragments([whole], 30)), len(whole), 1, clean=True)


def old_duplication(lab: Simulator, bases: Codes, share: float = 0.6, rate: float = 0.05) -> KnownSample:
    """A haploid or an inbred line that has kept a diverged second copy of part of itself."""
    whole = np.r_[bases, lab.mutate(bases[: int(len(bases) * share)], rate)]
    return KnownSample(_file(lab, lab.fragments([whole], 40)), len(whole), 1, must_be_ok=False)


def contaminated(lab: Simulator, bases: Codes, stranger: str = "DH1", share: float = 1 / 3) -> KnownSample:
    """A diploid, and a bacterium of another GC content at the depth of one haplotype."""
    other = bacterium(stranger)[: int(share * len(bases))]
    parts = lab.fragments(lab.haplotypes(bases, 0.005), 60), lab.fragments([other], 30)
    return KnownSample(
        _file(lab, *parts), len(bases), 2, 0.005, must_be_ok=False, findings=("other_organism",)
    )


def restriction_tags(lab: Simulator, bases: Codes, site: str = "CTGCAG") -> KnownSample:
    """A RAD library: every read starts at a cut site, so most of the genome is never read."""
    cuts = places_of(site, bases)
    depths = 25 * lab.rng.lognormal(0, 0.25, len(cuts))
    parts = [
        around(each, READ_LENGTH)[cuts.repeat(lab.rng.poisson(depths))]
        for each in lab.haplotypes(bases, 0.008)
    ]
    return KnownSample(
        _file(lab, *parts), len(bases), 2, 0.008, must_be_ok=False, findings=("restriction_sites",)
    )


def pool(lab: Simulator, bases: Codes, depths: tuple[int, ...] = (28, 22, 18, 12)) -> KnownSample:
    """Several individuals in one library, in unequal amounts."""
    parts = [lab.fragments([lab.mutate(bases, 0.005)], depth) for depth in depths]
    return KnownSample(_file(lab, *parts), len(bases), None, must_be_ok=False)


def two_individuals(
    lab: Simulator, bases: Codes, share: float = 0.25, rate: float = 0.005, depth: float = 30
) -> KnownSample:
    """A diploid's library, with a share of another individual's DNA."""
    haplotypes = lab.population(bases, 4, rate)
    parts = (
        lab.fragments(haplotypes[:2], 2 * depth * (1 - share)),
        lab.fragments(haplotypes[2:], 2 * depth * share),
    )
    return KnownSample(
        _file(lab, *parts),
        len(bases),
        2,
        rate,
        must_be_ok=False,
        more={"minor_share": share},
        findings=("mixed_sample",),
        right_figures=True,
    )


def hic_beside(
    lab: Simulator, bases: Codes, rate: float = 0.003, depth: float = 20, flank: int = 300
) -> KnownSample:
    """One individual's shotgun and DpnII Hi-C reads."""
    haplotypes, parts = lab.population(bases, 2, rate), []
    for haplotype in haplotypes:
        cuts, count = (
            places_of("GATC", haplotype[flank:-flank]) + flank,
            int(len(bases) * depth / READ_LENGTH),
        )
        left, right = lab.rng.choice(cuts, (2, count, 1))
        at = lab.rng.integers(-flank, flank - READ_LENGTH, (count, 1)) + np.arange(READ_LENGTH)
        parts.append(both_strands(haplotype[np.where(at < 0, left + 4, right) + at]))
    files = _file(lab, lab.fragments(haplotypes, 36)) | _file(lab, *parts, name="hic.fq")
    return KnownSample(files, len(bases), 2, rate, must_be_ok=False)


def rna_beside(
    lab: Simulator, bases: Codes, rate: float = 0.001, genes: int = 100, share: float = 0.3
) -> KnownSample:
    """One individual's shotgun and RNA reads. Each gene has eight exons, and `share` of all reads are RNA."""
    haplotypes, levels, parts = lab.population(bases, 2, rate), lab.rng.lognormal(0, 1.8, genes), []
    shotgun = lab.fragments(haplotypes, 40)
    for gene, level in enumerate(levels / levels.sum() * len(shotgun) * share / (1 - share)):
        exons = (gene * (len(bases) // genes) + np.arange(8)[:, None] * 1100 + np.arange(220)).ravel()
        parts.append(
            lab.placed_fragments(np.array([each[exons] for each in haplotypes]), int(level), READ_LENGTH)[1]
        )
    return KnownSample(
        _file(lab, shotgun) | _file(lab, *parts, name="rna.fq"),
        len(bases),
        2,
        rate,
        must_be_ok=False,
        says="rna.fq",
    )


def amplified_beside(
    lab: Simulator, bases: Codes, rate: float = 0.005, spread: float = 1.0, scale: int = 5000
) -> KnownSample:
    """One individual's PCR-free lane, and a lane of whole-genome amplified DNA, uneven in each haplotype."""
    haplotypes = lab.population(bases, 2, rate)
    parts = [lab.library(haplotype, 20, spread, scale) for haplotype in haplotypes]
    files = _file(lab, lab.fragments(haplotypes, 36)) | _file(lab, *parts, name="amplified.fq")
    return KnownSample(files, len(bases), 2, rate, must_be_ok=False, says="amplified.fq")


def bisulfite(
    lab: Simulator, bases: Codes, rate: float = 0.003, kept: float = 0.005, depth: float = 60
) -> KnownSample:
    """Converted DNA with hardly any methylation, as an insect's. The two strands no longer match."""
    rows = lab.rng.permutation(lab.fragments(lab.haplotypes(bases, rate), depth))
    rows[(rows == C) & (lab.rng.random(rows.shape, np.float32) > kept)] = T
    return KnownSample(
        _file(lab, both_strands(rows)), len(bases), 2, rate, must_be_ok=False, says="bisulfite"
    )


def _file(lab: Simulator, *parts: Codes, name: str = "reads.fq") -> dict[str, Sequences]:
    return {name: lab.sequenced(*parts)}
