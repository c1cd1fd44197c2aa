"""Assemblies that people really have, each with its reads and its truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.simulation.counting import count_kmers
from benchmarks.simulation.files import Sequences
from benchmarks.simulation.genomes import bacterium
from benchmarks.simulation.reads import Codes, Simulator, gc_content, homopolymers


@dataclass(frozen=True, eq=False)
class KnownAssembly:
    reads: Sequences
    contigs: list[Codes]
    truth: dict[str, float]
    name: str = "contigs.fa"  # of their file
    finding: str | None = None  # that its grade must have


def unpurged(
    lab: Simulator, bases: Codes, rate: float = 0.033, kept: float = 1.0, depth: float = 20
) -> KnownAssembly:
    """An assembly of a heterozygous diploid that keeps a share of the second haplotype as well."""
    haplotypes = lab.haplotypes(bases, rate)
    contigs = [bases, haplotypes[1][: int(len(bases) * kept)]]
    first, second = (count_kmers(each)[0] for each in contigs)
    twice = len(np.intersect1d(first, second)) / len(np.union1d(first, second))
    return KnownAssembly(lab.reads(haplotypes, 2 * depth), contigs, {"false_duplication": twice})


def own_long_reads(lab: Simulator, bases: Codes, rate: float = 3e-4, depth: float = 60) -> KnownAssembly:
    """A nanopore assembly with some homopolymers one short, graded by nanopore reads."""
    (letters, runs), errors = homopolymers(bases), round(rate * len(bases))
    runs[lab.rng.choice(np.flatnonzero(runs >= 6), errors, replace=False)] -= 1
    return KnownAssembly(lab.long_reads(bases, depth), [letters.repeat(runs)], {"qv": -10 * math.log10(rate)})


def very_deep(
    lab: Simulator, bases: Codes, length: int = 200_000, depth: float = 1000, rate: float = 3e-4
) -> KnownAssembly:
    """So many reads that their errors hold most of the assembly's wrong k-mers."""
    return _with_errors(lab, bases[:length], rate, lab.reads([bases[:length]], depth, error=0.005))


def organelle(
    lab: Simulator, bases: Codes, length: int = 16_500, depth: float = 5000, rate: float = 0.0012
) -> KnownAssembly:
    """A mitochondrion's assembly, graded by the whole library."""
    circle = lab.genome(length)
    return _with_errors(
        lab, circle, rate, lab.sequenced(lab.fragments([bases], 30), lab.fragments([circle], depth))
    )


def gc_dropout(
    lab: Simulator, bases: Codes, limit: float = 0.56, rate: float = 1e-5, depth: float = 50
) -> KnownAssembly:
    """A good assembly, graded by short reads that skip GC-rich sequence."""
    weights = 1 / (1 + np.exp((np.roll(gc_content(bases, 300), 150) - limit) / 0.015))
    return _with_errors(lab, bases, rate, lab.sequenced(lab.fragments([bases], depth, weights=weights)))


def deep_plasmid(
    lab: Simulator, bases: Codes, length: int = 5000, copies: int = 200, depth: float = 35
) -> KnownAssembly:
    """A flawless assembly of a genome and its plasmid, whose errors are read often enough to be trusted."""
    circle = lab.genome(length)
    reads = lab.sequenced(lab.fragments([bases], depth), lab.fragments([circle], depth * copies))
    return KnownAssembly(reads, [bases, circle], {"completeness": 1})


def lost_plasmid(
    lab: Simulator, bases: Codes, share: float = 0.02, copies: float = 2, depth: float = 60
) -> KnownAssembly:
    """An assembly of the chromosome alone. The plasmid is in the reads, and the assembler dropped it."""
    plasmid, chromosome = np.split(bases, [int(len(bases) * share)])
    reads = lab.sequenced(lab.library(chromosome, depth), lab.library(plasmid, depth * copies))
    return KnownAssembly(reads, [chromosome], {"false_duplication": 0}, finding="missing_element")


def primary(lab: Simulator, bases: Codes, rate: float = 0.015, depth: float = 20) -> KnownAssembly:
    """One whole haplotype of a diploid."""
    return KnownAssembly(lab.reads(lab.haplotypes(bases, rate), 2 * depth), [bases], {"completeness": 1})


def collapsed(
    lab: Simulator, bases: Codes, share: float = 0.15, copies: int = 3, depth: float = 40
) -> KnownAssembly:
    """An assembly that holds a long repeat only once."""
    whole = np.r_[bases, np.tile(bases[: int(len(bases) * share)], copies - 1)]
    return KnownAssembly(lab.reads([whole], depth), [bases], {"collapsed_length": len(whole) - len(bases)})


def symbiont(lab: Simulator, bases: Codes, share: float = 0.5, depth: float = 14) -> KnownAssembly:
    """A whole assembly of the host, graded by reads that also hold a bacterium."""
    other = bacterium("DH1")[: int(share * len(bases))]
    reads = lab.sequenced(lab.fragments([bases], 50), lab.fragments([other], depth))
    return KnownAssembly(reads, [bases], {"completeness": 1})


def graph(lab: Simulator, bases: Codes, depth: float = 30) -> KnownAssembly:
    """The assembly as hifiasm writes it."""
    return KnownAssembly(lab.reads([bases], depth), [bases], {"completeness": 1}, "contigs.gfa")


def reads_as_assembly(lab: Simulator, bases: Codes, depth: float = 20) -> KnownAssembly:
    """HiFi reads given in place of the contigs. There is no right grade."""
    return KnownAssembly(lab.reads([bases], 2 * depth), lab.long_reads(bases, depth, 0.0003, 0.0005), {})


def minor_member(
    lab: Simulator, bases: Codes, share: float = 0.3, depth: float = 4, host_depth: float = 60
) -> KnownAssembly:
    """A bacterium that is wholly in a host's reads, but thinly."""
    member = bacterium("DH1")[: int(share * len(bases))]
    reads = lab.sequenced(lab.fragments([bases], host_depth), lab.fragments([member], depth))
    return KnownAssembly(reads, [member], {"a_in_b": 1, "depth": depth})


def _with_errors(lab: Simulator, bases: Codes, rate: float, reads: Codes) -> KnownAssembly:
    contig = lab.mutate(bases, rate)
    return KnownAssembly(
        reads, [contig], {"qv": -10 * math.log10(max((contig != bases).sum(), 1) / len(bases))}
    )


def polished(lab: Simulator, bases: Codes, rate: float = 1e-6, depth: float = 30) -> KnownAssembly:
    """So good that a default sketch holds too few of its wrong k-mers."""
    return _with_errors(lab, bases, rate, lab.reads([bases], depth))


ASSEMBLIES: list[Callable[..., KnownAssembly]] = [
    *(unpurged, own_long_reads, very_deep, organelle, gc_dropout, deep_plasmid),
    *(primary, collapsed, symbiont, graph, reads_as_assembly, minor_member, lost_plasmid),
]
