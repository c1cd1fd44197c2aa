"""Relates the GC content of the sampled reads to their depth."""

import dataclasses

import numpy as np

from kmerlight.evidence.foreign_reads import TELLING_HITS, solid_depth
from kmerlight.evidence.read_depths import Integers, ReadDepths
from kmerlight.genome.model.peak_model import PeakFit
from kmerlight.genome.sample_genome import GcBias, ReadCloud
from kmerlight.genome.spectrum.prepared import Floats

GC_CLASSES = 10  # each with as many reads
COLUMNS, ROWS = 40, 36


def gc_bias(reads: ReadDepths, fit: PeakFit) -> GcBias | None:
    """Return how the depth of single-copy reads varies with their GC content, by the median of each class."""
    depths, single = reads.typical_depths, single_copy_reads(reads, fit)
    if not len(single):
        return None
    classes = np.array_split(single[np.argsort(reads.gc[single], kind="stable")], GC_CLASSES)
    medians, gc = np.array([(np.median(depths[each]), reads.gc[each].mean()) for each in classes]).T
    worst, best, spread = np.argmin(medians), np.argmax(medians), np.log(medians).std()
    beyond_chance = np.log(depths[single]).var() - np.mean(1 / depths[single])
    explained = spread**2 / max(beyond_chance, spread**2, 1e-9)
    in_repeats = np.mean(depths[depths > 0] > 1.5 * np.interp(reads.gc[depths > 0], gc, medians))
    ratio = medians[best] / medians[worst]
    return GcBias(*map(float, (spread, explained, gc[worst], gc[best], ratio, in_repeats)))


def single_copy_reads(reads: ReadDepths, fit: PeakFit) -> Integers:
    """Return the indices of the reads in neither repeats nor errors, or none if there are few."""
    depths, width = reads.typical_depths, dataclasses.replace(fit.sequencing, coverage=fit.depth).width
    single = np.flatnonzero((depths >= solid_depth(fit.depth / 2)) & (depths < fit.depth + 3 * width))
    return single if len(single) >= 50 * GC_CLASSES else single[:0]


def explained_by_gc(reads: ReadDepths, gc_difference: float, fit: PeakFit) -> float:
    """Return the share of a second peak's difference in depth that GC bias explains.

    The slope of log depth on GC content is measured in the half of the reads that is least like that peak.
    Between two organisms depth makes a step, and is level there.
    """
    depths, single = reads.typical_depths, single_copy_reads(reads, fit)
    if not len(single):
        return 0.0
    far = single[(reads.gc[single] - np.median(reads.gc[single])) * gc_difference <= 0]
    gc = reads.gc[far] - reads.gc[far].mean()
    slope = gc @ np.log(depths[far]) / (gc @ gc + 1e-9)
    return float(np.clip(slope * gc_difference / (np.log(fit.other_ratio) or 1), 0, 1))


def in_whole_reads(reads: ReadDepths, shares: Floats, edges: Floats) -> float:
    """Return 1 if a peak's sites gather in reads of their own, and 0 if they are scattered over all reads.

    The latter are a platform's misread motifs. `shares` are the peak's share of each bin. The measure is
    twice the share of their variance that lies between reads.
    """
    of_hits = np.append(shares, 0)[(np.searchsorted(edges, reads.depth, "right") - 1).clip(0, len(shares))]
    of_reads = (np.bincount(reads.read, of_hits, len(reads.lengths)) / reads.count().clip(1))[reads.read]
    return float(min(2 * of_reads.var() / of_hits.var(), 1)) if of_hits.any() else 1.0


def read_cloud(reads: ReadDepths) -> ReadCloud:
    """Return the reads as a grid of counts, to plot."""
    judged = reads.count() >= TELLING_HITS
    depths, lengths = reads.typical_depths[judged], reads.lengths[judged]
    # Whole numbers would leave stripes, so each is spread over the values that round to it.
    jitter = np.random.default_rng(0).uniform(-0.5, 0.5, (2, len(depths)))
    gc, highest = reads.gc[judged] + jitter[0] / lengths, 5 * float(np.quantile(depths, 0.95))
    low, high = np.quantile(gc, [0.001, 0.999]).tolist()
    limits = [max(low - 0.05, 0), min(high + 0.05, 1)]
    edges = np.linspace(limits[0], limits[1], COLUMNS + 1), np.geomspace(0.5, highest, ROWS + 1)
    counts = np.histogram2d(gc, depths + jitter[1], edges)[0]
    return ReadCloud(limits, [0.5, highest], counts.astype(int).tolist())
