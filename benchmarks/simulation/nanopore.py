"""Long reads of mixed lengths, whose errors depend on the read and on the sequence."""

from collections.abc import Iterator, Sequence

import numpy as np

from benchmarks.simulation.files import Sequences
from benchmarks.simulation.known import KnownSample
from benchmarks.simulation.reads import Codes, Simulator, homopolymers, places_of

WORD_ERRORS = np.random.default_rng(0).lognormal(-0.32, 0.8, 4**5)  # of each 5-mer, with a mean of 1
TRANSITION = 2  # A to G, and C to T, by exclusive or


def molecules(lab: Simulator, circle: Codes, depth: float, length: int = 6000) -> Iterator[Codes]:
    """Pieces from both strands, with log-normal lengths around `length`."""
    twice, left = np.r_[circle, circle], len(circle) * depth
    while left > 0:
        size = int(np.clip(lab.rng.lognormal(np.log(length), 0.8), 300, len(circle)))
        piece, left = twice[lab.rng.integers(len(circle)) :][:size], left - size
        yield piece.copy() if lab.rng.random() < 0.5 else 3 - piece[::-1]


def basecalled(lab: Simulator, piece: Codes, error: float, slips: float, context: float = 1) -> Codes:
    """Homopolymers slip.

    Other errors are 40% substitutions and 60% indels, at a rate for each read and 5-mer. With a `context`
    under 1 the 5-mers differ less, as in PacBio's reads.
    """
    random, (bases, runs) = lab.rng, homopolymers(piece)
    slipped = random.random(len(runs)) < np.minimum(slips * (runs - 1) ** 2, 0.5)
    read = bases.repeat(runs + slipped * random.choice([-1, -1, 1], len(runs)))
    by_word = WORD_ERRORS**context * np.exp(0.32 * context * (1 - context))  # still with a mean of 1
    rates = error * random.lognormal(-0.125, 0.5) * by_word[np.convolve(read, 4 ** np.arange(5), "same")]
    at = np.flatnonzero(random.random(len(read)) < rates)
    changed, lost, gained = np.split(random.permutation(at), [int(0.4 * len(at)), int(0.75 * len(at))])
    read[changed] ^= random.choice(np.array([TRANSITION] * 4 + [1, 3], np.uint8), len(changed))
    copies = np.ones(len(read), int)
    copies[lost], copies[gained] = 0, 2
    read = read.repeat(copies)
    read[np.cumsum(copies)[gained] - 1] = lab.genome(len(gained))
    return read


def old_nanopore(lab: Simulator, bases: Codes, depth: float = 300, length: int = 300_000) -> KnownSample:
    """A pure isolate, read deeply on an R9 flow cell."""
    reads = [basecalled(lab, piece, 0.05, 0.012) for piece in molecules(lab, bases[:length], depth)]
    return KnownSample({"reads.fq": reads}, len(bases[:length]), 1)


def modified_motif(lab: Simulator, bases: Codes, miscalled: float = 0.3, depth: float = 80) -> KnownSample:
    """A pure isolate on an R10 flow cell, whose basecaller often misreads the methylated A of GATC."""
    reads = []
    for piece in molecules(lab, bases, depth):
        at = places_of("GATC", piece) + 1
        piece[at[lab.rng.random(len(at)) < miscalled]] ^= TRANSITION
        reads.append(basecalled(lab, piece, 0.01, 0.003))
    return KnownSample({"reads.fq": reads}, len(bases), 1)


def sequencing_run(
    lab: Simulator, circles: Sequence[tuple[Codes, float]], identity: float, length: int = 6000
) -> dict[str, Sequences]:
    """Return the reads of some genomes, each with its depth, on a platform that is drawn by chance.

    Homopolymers make 10 to 40% of its errors. The worse its reads, the more of them fail and match nothing.
    """
    errors, in_runs = 1 - identity, lab.rng.uniform(0.1, 0.4)
    runs = homopolymers(circles[0][0])[1]
    slips = errors * in_runs * runs.sum() / ((runs - 1) ** 2).sum()
    rates = errors * (1 - in_runs), slips, lab.rng.uniform(0.3, 1.2)
    reads = [
        basecalled(lab, piece, *rates)
        for circle, depth in circles
        for piece in molecules(lab, circle, depth, length)
    ]
    reads += [lab.genome(len(read)) for read in reads[: int(len(reads) * errors * lab.rng.random())]]
    return {"reads.fa": [reads[each] for each in lab.rng.permutation(len(reads))]}


def long_read_genome(
    lab: Simulator, bases: Codes, identity: float, depth: float, heterozygosity: float = 0
) -> KnownSample:
    """A haploid, or with `heterozygosity` a diploid. The depth is that of all haplotypes together."""
    haplotypes = lab.haplotypes(bases, *[heterozygosity] * bool(heterozygosity))
    files = sequencing_run(lab, [(each, depth / len(haplotypes)) for each in haplotypes], identity)
    return KnownSample(files, len(bases), len(haplotypes), heterozygosity or None)


def long_read_strains(lab: Simulator, bases: Codes, share: float = 0.2, depth: float = 80) -> KnownSample:
    """An R10 run of an isolate with a second strain, 0.3% apart."""
    circles = (bases, depth * (1 - share)), (lab.mutate(bases, 0.003), depth * share)
    files = sequencing_run(lab, circles, 0.988)
    return KnownSample(files, len(bases), 1, more={"minor_share": share}, findings=("mixed_sample",))


def long_read_rna(lab: Simulator, bases: Codes, identity: float = 0.93) -> KnownSample:
    """Transcripts of 2 kb, whose depths are log-normal."""
    genes = np.array_split(bases, len(bases) // 2000)[:300]
    depths = lab.rng.lognormal(2.5, 1.5, len(genes))
    return KnownSample(sequencing_run(lab, list(zip(genes, depths, strict=True)), identity), None, None)


def long_read_amplicons(lab: Simulator, bases: Codes, identity: float = 0.93) -> KnownSample:
    """One gene of 1.5 kb from the forty species of a community."""
    genes = [(lab.mutate(bases[:1500], 0.08), depth) for depth in lab.rng.lognormal(4, 1.2, 40)]
    return KnownSample(sequencing_run(lab, genes, identity), None, None)


def long_read_metagenome(lab: Simulator, bases: Codes, identity: float = 0.93) -> KnownSample:
    """Twelve species, whose depths are log-normal."""
    species = zip(np.array_split(bases, 12), lab.rng.lognormal(2.8, 1, 12), strict=True)
    return KnownSample(sequencing_run(lab, list(species), identity), None, None)
