"""The best reading of a spectrum, its rivals, and the interval for genome size that they leave."""

import math
from dataclasses import dataclass

from kmerlight.genome.figures import Detail, Tally, refit_in_detail, tally_kmers
from kmerlight.genome.mixture import Binned, Fit
from kmerlight.genome.peaks import SHOULDER_DEPTH
from kmerlight.genome.readings import nearby_fits, rank_readings, rival_margin
from kmerlight.genome.spectrum import Bump, Spectrum, main_bump

LEAST_MARGIN = 0.01  # for what no histogram shows: the ends of chromosomes, adapters, sequence never read
MOST_COVERAGE = 1e6
LEAST_PEAK_SHARE = 0.04  # of all k-mer instances; the repeats of an assembly make smaller peaks
SMALLEST_CONTAMINANT = 20_000  # distinct k-mers; a peak with fewer is a repeat, a plasmid or a spike-in


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that was learnt from a spectrum, before it is put into figures and words."""

    spectrum: Spectrum
    given_ploidy: int | None
    bumps: list[Bump]
    binned: Binned
    fit: Fit
    detail: Detail
    tally: Tally
    rivals: list[tuple[Fit, float]]  # with their genome sizes, the likeliest first
    stray: tuple[Bump, float] | None  # a peak that ordinary repeats do not give, and the length it adds
    hidden: float  # the length that may lie beyond a cap
    low: float
    high: float

    @property
    def size(self) -> float:
        return self.tally.genome_size


def analyse(spectrum: Spectrum, bumps: list[Bump], ploidy: int | None) -> Analysis | None:
    """None where the fit finds no genome under the peak."""
    main = main_bump(bumps, spectrum.k)
    if main.position > MOST_COVERAGE or main.instances < LEAST_PEAK_SHARE * spectrum.total_kmers:
        return None
    peak = main.position
    readings = rank_readings(spectrum, peak, ploidy)
    if not readings:
        return None
    best, binned = readings[0], readings[0].mixture.binned
    tally = tally_kmers(spectrum, binned, best.fit)
    rivals = [
        (reading.fit, tally_kmers(spectrum, binned, reading.fit).genome_size)
        for reading in readings[1:]
        if reading.surprise < best.surprise + rival_margin(peak)
    ]
    sizes = [tally.genome_size, *(size for _, size in rivals)]
    sizes += [tally_kmers(spectrum, binned, fit).genome_size for fit in nearby_fits(best)]
    # The shoulder may be poorly read loci, each worth a whole one, or may in part be another organism's.
    sizes += [tally.genome_size + share * best.fit.shoulder_loci for share in (1 - SHOULDER_DEPTH, -0.5)]
    margin = 1 + math.hypot(LEAST_MARGIN, 2 * tally.noise, tally.overlap / 2)
    stray = _stray_peak(bumps, best.fit, tally.genome_size)
    hidden = _beyond_cap(spectrum) / best.fit.depth
    return Analysis(
        spectrum=spectrum,
        given_ploidy=ploidy,
        bumps=bumps,
        binned=binned,
        fit=best.fit,
        detail=refit_in_detail(spectrum, peak, best.fit),
        tally=tally,
        rivals=rivals,
        stray=stray,
        hidden=hidden,
        low=max(min(*sizes, tally.genome_size - (stray[1] if stray else 0)), 0) / margin,
        high=(max(sizes) + hidden) * margin,
    )


def _stray_peak(bumps: list[Bump], fit: Fit, size: float) -> tuple[Bump, float] | None:
    """Repeats stand at whole copy numbers, and thin out from one to the next."""
    strays = []
    for bump in bumps:
        copies, length = bump.position / fit.depth, bump.instances / fit.depth
        # Variants move a repeat's peak to the left of its copy number.
        slack, varied = 0.05 + 0.5 * copies / fit.depth, 1 - fit.unvaried
        whole = any(m * (1 - varied / 2) - slack < copies < m + slack for m in range(2, 9))
        if copies > 1.2 and length / size > (0.05 if not whole else 0.25 if copies > 2.5 else 1):
            strays.append((bump, length))
    return max(strays, key=lambda stray: stray[1], default=None)


def _beyond_cap(spectrum: Spectrum) -> float:
    """The k-mer instances that a cap may hide, if repeats thin out as slowly as i**-2.25."""
    if spectrum.cap is None or spectrum.total_is_exact:
        return 0.0
    if spectrum.pooled:
        return 4.0 * spectrum.cap * spectrum.pooled
    return 4.0 * spectrum.cap**2 * float(spectrum.counts[-8:].mean())
