"""The rival hypotheses of a spectrum: which peak is which, at which ploidy, and how believable each is."""

import math
from dataclasses import dataclass

import numpy as np

from kmerlight.genome.mixture import Mixture, MixtureFit, Parameter, bin_spectrum
from kmerlight.genome.priors import prior_penalty
from kmerlight.genome.spectrum import Spectrum
from kmerlight.genome.starts import first_trials

MISFIT_FREEDOM = 10
MOST_STEPS = 12


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """A fit, and how surprising it is in all: its misfit and the genome it implies."""

    mixture: Mixture
    fit: MixtureFit
    score: float
    misfit_scale: float  # chi^2 is divided by this, as what no hypothesis explains cannot choose among them


def rival_margin(peak: float) -> float:
    """A hypothesis within this surprise of the best is a rival. At low coverage peaks run together, and an
    unusual genome can no longer show itself by them."""
    return float(np.interp(peak, (6, 12), (11, 6)))


def rank_hypotheses(spectrum: Spectrum, peak: float, ploidy: int | None) -> list[Hypothesis]:
    """Readings of the main peak, the least surprising first."""
    binned = bin_spectrum(spectrum, peak, fine_until=2.45 * peak + 3, coarse_until=16 * peak)
    trials = first_trials(spectrum, binned, ploidy)

    def rank(trials: list[tuple[Mixture, MixtureFit]]) -> list[Hypothesis]:
        closest = min((fit for _, fit in trials), key=_excess_cost)
        scale = 1 + _unexplained(closest) / 5
        hypotheses = []
        for mixture, fit in trials:
            # Real peaks stray from any model in a few smooth ways, so misfit counts as under Student's t.
            excess = (_excess_cost(fit) - _excess_cost(closest)) / (scale + 2)
            misfit = MISFIT_FREEDOM * math.log1p(excess / MISFIT_FREEDOM)
            score = misfit + prior_penalty(spectrum, fit, ploidy is not None)
            hypotheses.append(Hypothesis(mixture, fit, score, scale))
        return hypotheses

    # A race: after each step, a hypothesis stays in if it is near the best or still improving fast.
    settled: set[MixtureFit] = set()
    for step in range(MOST_STEPS):
        fixed = [Parameter.IMBALANCE] if step < 3 else []
        stepped = [(m, fit if fit in settled else m.improve(fit, 1, fixed)) for m, fit in trials]
        gains = [before.cost - after.cost for (_, before), (_, after) in zip(trials, stepped, strict=True)]
        hypotheses = rank(stepped)
        slack = (20, 10, 6, 2)[min(step, 3)]
        bar = min(hypothesis.score for hypothesis in hypotheses) + rival_margin(peak) + slack
        trials = []
        for hypothesis, gain in zip(hypotheses, gains, strict=True):
            twin = any(m is hypothesis.mixture and _alike(fit, hypothesis.fit) for m, fit in trials)
            if not twin and (
                hypothesis.score < bar or gain > (0.5 if step == 0 else 0.3) * hypothesis.fit.cost
            ):
                trials.append((hypothesis.mixture, hypothesis.fit))
                if step >= 3 and gain < 0.02 + 0.003 * hypothesis.fit.cost:
                    settled.add(hypothesis.fit)
    found = (hypothesis for hypothesis in rank(trials) if hypothesis.fit.loci[0] >= 1)
    return sorted(found, key=lambda hypothesis: hypothesis.score)


def nearby_fits(hypothesis: Hypothesis) -> list[MixtureFit]:
    """Fits of the same hypothesis that the data allow too: each peak shape alone, and other coverages."""
    mixture, best = hypothesis.mixture, hypothesis.fit
    allowed = best.cost + 4 * hypothesis.misfit_scale
    fits = []
    # What each source of width adds to the variance of the homozygous peak, over its mean.
    widths = {
        Parameter.DUPLICATION: 1.0,
        Parameter.UNEVENNESS: best.depth,
        Parameter.IMBALANCE: best.sequencing.coverage,
    }
    spread = sum(best.parameters[source] * width for source, width in widths.items())
    for source, width in widths.items():
        start = best.parameters.copy()
        start[list(widths)] = 0
        start[source] = spread / width
        fits.append(mixture.improve(mixture.solve(start), 5, fixed=[p for p in widths if p != source]))
    for direction in -1, 1:
        fit = best
        for shift in 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2:
            start = fit.parameters.copy()
            start[Parameter.LOG_COVERAGE] = best.parameters[Parameter.LOG_COVERAGE] + direction * shift
            fit = mixture.improve(mixture.solve(start), 3, fixed=[Parameter.LOG_COVERAGE])
            if fit.cost > allowed:
                break
            fits.append(fit)
    return [fit for fit in fits if fit.cost <= allowed]


def _alike(one: MixtureFit, other: MixtureFit) -> bool:
    """Two starts that have met."""
    return abs(one.depth / other.depth - 1) < 0.01 and abs(one.cost - other.cost) < 0.1 * one.cost


def _excess_cost(fit: MixtureFit) -> float:
    """Readings of a higher depth reach further into the repeats, and should not pay for what they find
    there."""
    return fit.cost - fit.repeat_cost - 0.5 * len(fit.residuals)


def _unexplained(fit: MixtureFit) -> float:
    """The part of chi^2 that neighbouring bins share, which noise does not give."""
    residuals = fit.residuals[:-1]
    return max(float(residuals[1:] @ residuals[:-1]), 0.0)
