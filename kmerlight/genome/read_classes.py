"""Finds two organisms in one peak, by the tetranucleotide frequencies of their reads.

Both halves of a read come from the same organism. So where the two halves agree in some combination of
frequencies far more than chance allows, organisms differ in it. Those combinations are the generalised
eigenvectors of the covariance of whole reads against that of the difference between halves.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.special import expit

from kmerlight.evidence.foreign_reads import STEPS
from kmerlight.evidence.read_depths import Integers, ReadDepths
from kmerlight.genome import thresholds
from kmerlight.genome.spectrum.prepared import Floats

MOST_READS = 4000  # more would hardly lessen the noise
MIXES = 8  # of words, which class the reads. The further ones hold only noise

_ALL_WORDS = np.arange(256).reshape(4, 4, 4, 4)
# A word and its reverse complement count as one, since genes lie on both strands.
_WORD_OF = np.unique(np.minimum(_ALL_WORDS, np.flip(_ALL_WORDS).T).ravel(), return_inverse=True)[1]
WORDS = int(_WORD_OF.max()) + 1


@dataclass(frozen=True)
class ReadClasses:
    """The single-copy reads as two classes. The main class has more of the reads."""

    gc: tuple[float, float]  # of the main class, and of the other
    share: float  # of the other
    ratio: float  # the other's depth over the main one's
    distance: float  # where 1 is more than the stretches of one genome differ


def two_read_classes(reads: ReadDepths, single_copy: Integers, genome_size: float) -> ReadClasses | None:
    """Return the two classes that part these reads best, or None if they are few or much alike.

    A bacterium's AT-rich islands make a second class too, but a small one that overlaps the first. Their
    distance is up to 0.7, where that of E. coli and H. pylori at 3 to 2 is over 2.
    """
    if not len(single_copy):
        return None
    length = min(int(np.quantile(reads.lengths[single_copy], 0.25)), thresholds.USUAL_READ_LENGTH)
    chosen = single_copy[reads.lengths[single_copy] >= length][:MOST_READS]
    pieces = np.frombuffer(b"".join(reads.codes[each][:length] for each in chosen), np.uint8)
    words, noise = _words_and_noise(pieces.reshape(len(chosen), length))
    spreads, mixes = eigh(words.T @ words / len(words), noise)
    scores = words @ mixes[:, -MIXES:] / np.sqrt(spreads[-MIXES:] + 1e-9)
    chances, share = _smaller_class(scores[:, -1:], (scores[:, -1] > 0).astype(float))
    between = ((chances - share) @ scores[:, -1] / len(scores)) ** 2 / (share * (1 - share))
    separation = 4 * share * (1 - share) * between * math.sqrt(max(spreads[-1], 0))
    # The reads of a small genome show the same few stretches again and again, which then agree by chance.
    chance = 3 * math.sqrt(WORDS * thresholds.USUAL_READ_LENGTH / genome_size)
    distance = float(separation / math.hypot(1, chance))
    if distance < thresholds.ORGANISM_PRIOR[0][0]:
        return None
    # The first mix is largely GC content, which puts the genome's islands in the wrong class.
    chances, share = _smaller_class(scores, chances)
    # The slope of a figure on a read's chance of the smaller class is the step between the classes.
    centred, gc = chances - share, reads.gc[chosen]
    gc_step, depth_step = [gc, np.log(reads.typical_depths[chosen])] @ centred / (centred @ centred + 1e-9)
    own_gc = float(gc.mean() - share * gc_step)
    return ReadClasses((own_gc, own_gc + float(gc_step)), share, math.exp(depth_step), distance)


def _words_and_noise(pieces: NDArray[np.uint8]) -> tuple[Floats, Floats]:
    """Return each read's words less their mean, and the covariance that they would have by chance alone."""
    first, second = (_word_counts(half) for half in np.array_split(pieces, 2, axis=1))
    both, apart = first + second, first - second
    noise = apart.T @ apart / len(pieces)
    floor = 0.02 * noise.trace() / WORDS + 1e-6  # some words may never occur
    return both - both.mean(axis=0), noise + floor * np.eye(WORDS)


def _word_counts(pieces: NDArray[np.uint8]) -> Floats:
    """Return each read's counts of words as sqrt(n + 3/8), Anscombe's transform, which evens their noise."""
    words = _WORD_OF[pieces[:, :-3] << 6 | pieces[:, 1:-2] << 4 | pieces[:, 2:-1] << 2 | pieces[:, 3:]]
    cells = words + WORDS * np.arange(len(pieces))[:, None]
    return np.sqrt(np.bincount(cells.ravel(), minlength=WORDS * len(pieces)).reshape(-1, WORDS) + 3 / 8)


def _smaller_class(scores: Floats, chances: Floats) -> tuple[Floats, float]:
    """Fit two normal distributions of one shape, by EM. Return each read's chance of one, and its share.

    The columns of `scores` have a mean of 0 and a variance of 1, and are uncorrelated.
    """
    for _ in range(STEPS):
        share = float(np.clip(chances.mean(), 1e-3, 1 - 1e-3))
        gap = chances @ scores / len(scores) / (share * (1 - share))
        within, midpoint = max(1 - share * (1 - share) * float(gap @ gap), 1e-6), (0.5 - share) * gap
        chances = expit(math.log(share / (1 - share)) + (scores @ gap - midpoint @ gap) / within)
    return (chances, share) if share < 0.5 else (1 - chances, 1 - share)
