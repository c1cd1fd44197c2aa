"""What a plate of bacteria or fungi brings: contaminants, plasmids, biased libraries and odd karyotypes."""

import numpy as np

from benchmarks.simulation.files import Sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.known import KnownSample
from benchmarks.simulation.reads import READ_LENGTH, Codes, Simulator, gc_content

ERROR_RATE = 0.003
PHIX_LENGTH = 5386


def second_species(
    lab: Simulator,
    bases: Codes,
    other: Codes,
    share: float,
    depth: float = 60,
    given_ploidy: int | None = None,
) -> KnownSample:
    """`share` of the reads are the other's. All the reads together would cover `bases` `depth` times."""
    parts = (
        lab.library(bases, depth * (1 - share)),
        lab.library(other, depth * share * len(bases) / len(other)),
    )
    return KnownSample(
        {"reads.fq": lab.sequenced(*parts)},
        len(bases),
        1,
        must_be_ok=False,
        more={"foreign_share": share, "base_coverage": depth * (1 - share), "error_rate": ERROR_RATE},
        findings=("other_organism",),
        given_ploidy=given_ploidy,
        right_figures=True,
    )


def thin_species(lab: Simulator, bases: Codes, stranger: str = "COL", share: float = 0.11) -> KnownSample:
    """Reads of a larger species, whose depth is so low that they lie among the errors."""
    return second_species(lab, bases, bacterium(stranger)[: 3 * len(bases)], share)


def trace_species(lab: Simulator, bases: Codes, stranger: str = "COL", length: int = 300_000) -> KnownSample:
    """A very deep isolate, in which a trace of another species is deep enough to be assembled."""
    return second_species(lab, bases[:length], bacterium(stranger)[:length], 0.005, 600)


def third_species(lab: Simulator, bases: Codes, stranger: str = "O395", share: float = 0.33) -> KnownSample:
    """Two species of like GC content, at depths of two to one. The owner knows the ploidy, and gives it."""
    return second_species(lab, bases, bacterium(stranger)[: len(bases)], share, given_ploidy=1)


def even_species(lab: Simulator, bases: Codes, stranger: str = "O395", share: float = 0.39) -> KnownSample:
    """Two species of like GC content, whose peaks merge into one wide peak."""
    files = second_species(lab, bases, bacterium(stranger)[: len(bases)], share).files
    return KnownSample(files, len(bases), 1, must_be_ok=False, findings=("other_organism",))


def host_dna(lab: Simulator, bases: Codes, share: float = 0.4, depth: float = 40) -> KnownSample:
    """A bacterium grown in host cells. The host is read far too thinly to have a peak."""
    return second_species(lab, bases, human(55_000_000, 0), share, depth / (1 - share))


def plate(
    lab: Simulator, bases: Codes, other: Codes, leaked: float = 0.05, depth: float = 60
) -> dict[str, KnownSample]:
    """Two isolates, one leaking into the other, and three blanks: empty, with strays, and with a spike-in."""
    spike = lab.genome(PHIX_LENGTH)

    def well(*parts: Codes) -> dict[str, Sequences]:
        return {"reads.fq": lab.sequenced(*parts) if parts else []}

    return {
        "source": KnownSample(well(lab.library(other, depth)), len(other), 1),
        "tainted": second_species(lab, bases, other, leaked, depth),
        "blank_empty": KnownSample(well(), None, None),
        "blank_strays": KnownSample(
            well(lab.fragments([bases], 0.05), lab.fragments([other], 0.05)), None, None
        ),
        "blank_spiked": KnownSample(
            well(lab.fragments([spike], 60), lab.fragments([bases], 0.02)),
            len(spike),
            1,
            must_be_ok=False,
            findings=("other_organism",),
        ),
    }


def large_plasmids(lab: Simulator, bases: Codes, donor: str = "MG1655-K12", depth: float = 60) -> KnownSample:
    """Large plasmids in a few copies each, as clinical enterobacteria have."""
    ends = (np.cumsum([0.04, 0.02, 0.02]) * len(bases)).astype(int)
    plasmids = np.split(bacterium(donor)[1_000_000:][: ends[-1]], ends[:-1])
    parts = [lab.library(each, depth * copies) for each, copies in zip(plasmids, (1.5, 2, 3), strict=True)]
    files: dict[str, Sequences] = {"reads.fq": lab.sequenced(lab.library(bases, depth), *parts)}
    return KnownSample(files, len(bases) + int(ends[-1]), 1, widest_interval=1.25)


def tagmented(lab: Simulator, bases: Codes, slope: float = 12, depth: float = 60) -> KnownSample:
    """A pure AT-rich isolate in a transposase library.

    Under 45% GC, each point less costs `slope` percent.
    """
    gc = np.roll(gc_content(bases, 2 * READ_LENGTH), READ_LENGTH)
    reads = lab.sequenced(lab.fragments([bases], depth, weights=np.exp(slope * np.minimum(gc, 0.45))))
    return KnownSample({"reads.fq": reads}, len(bases), 1, must_be_ok=False, says="GC", widest_interval=1.25)


def trisomy(
    lab: Simulator, bases: Codes, tripled: int = 1, rate: float = 0.005, depth: float = 30
) -> KnownSample:
    """A pure diploid yeast with a third copy of some of its eight chromosomes. The depth is of each copy."""
    parts = []
    for number, chromosome in enumerate(np.array_split(bases, 8)):
        haplotypes = lab.haplotypes(chromosome, rate)
        copies = 3 if number >= 8 - tripled else 2
        parts += [lab.library(haplotypes[copy % 2], depth, 0.05) for copy in range(copies)]
    files: dict[str, Sequences] = {"reads.fq": lab.sequenced(*parts)}
    return KnownSample(
        files,
        len(bases),
        2,
        rate,
        must_be_ok=False,
        says="aneuploid",
        right_figures=True,
        widest_interval=1.5,
    )


def trisomies(lab: Simulator, bases: Codes) -> KnownSample:
    """The same with three such chromosomes."""
    return trisomy(lab, bases, 3)


def dikaryon(
    lab: Simulator, bases: Codes, share: float = 0.4, rate: float = 0.01, depth: float = 80
) -> KnownSample:
    """One mycelium with two kinds of nucleus, in unequal numbers. The owner gives the ploidy."""
    parts = lab.library(bases, depth * (1 - share)), lab.library(lab.mutate(bases, rate), depth * share)
    files: dict[str, Sequences] = {"reads.fq": lab.sequenced(*parts)}
    return KnownSample(files, len(bases), 2, rate, must_be_ok=False, given_ploidy=2, right_figures=True)
