"""Ranks the hypotheses for a spectrum. Each is a ploidy, and a choice of which peak is the homozygous one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kmerlight.genome import thresholds
from kmerlight.genome.model.bins import bin_spectrum
from kmerlight.genome.model.peak_model import Parameter, PeakFit, PeakModel
from kmerlight.genome.model.priors import interpolate, ploidy_prior, repeat_prior, variant_prior
from kmerlight.genome.model.starts import first_trials
from kmerlight.genome.spectrum.prepared import Spectrum

MOST_STEPS = 12
RACE_SLACK = 20, 10, 6, 2  # how far behind the rivals a hypothesis may be after each step, and stay in

# Returns how badly a fit agrees with the alleles, on the scale of chi^2, or None if they cannot tell.
AlleleMisfit = Callable[[PeakModel, PeakFit], float | None]


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """A fit, and its score: the misfit plus the prior of the genome that it implies. Lower is likelier."""

    model: PeakModel
    fit: PeakFit
    score: float
    prior: float
    misfit_scale: float  # divides chi^2, so that a misfit which all hypotheses share decides nothing


def rival_bar(best: Hypothesis, peak: float) -> float:
    """Return the score under which a hypothesis counts as a rival of the best."""
    return (
        best.score
        + interpolate(thresholds.RIVAL_MARGIN, peak)
        + interpolate(thresholds.UNUSUAL_MARGIN, best.prior)
    )


def student_t_score(excess: float) -> float:
    """Return what an excess of chi^2 costs under Student's t: v ln(1 + excess / v).

    Real spectra stray from any model, so a large excess counts for much less than under a normal
    distribution.
    """
    return thresholds.MISFIT_FREEDOM * math.log1p(excess / thresholds.MISFIT_FREEDOM)


def misfits(fits: Sequence[PeakFit]) -> tuple[list[float], float]:
    """Return how much worse than the closest each fits its spectrum, and the scale of that one's misfit."""
    closest = min(fits, key=_excess_cost)
    scale = 1 + _unexplained(closest) / 5
    return [student_t_score((_excess_cost(fit) - _excess_cost(closest)) / (scale + 2)) for fit in fits], scale


def rank_hypotheses(
    spectrum: Spectrum,
    peak: float,
    ploidy: int | None,
    coverage_hint: float | None,
    allele_misfit: AlleleMisfit | None,
) -> list[Hypothesis]:
    """Fit every possible hypothesis for the main peak, and return them with the likeliest first."""
    binned = bin_spectrum(spectrum, peak, fine_until=2.45 * peak + 3, coarse_until=16 * peak)
    trials = first_trials(spectrum, binned, ploidy, coverage_hint)
    if not trials:
        return []

    def prior_of(model: PeakModel, fit: PeakFit) -> float:
        variants = allele_misfit(model, fit) if allele_misfit else None
        if variants is None:
            variants = variant_prior(spectrum, fit, ploidy is not None)
        return repeat_prior(spectrum, fit) + variants + (0 if ploidy else ploidy_prior(spectrum, fit))

    priors: dict[PeakFit, float] = {}

    def rank(trials: list[tuple[PeakModel, PeakFit]]) -> list[Hypothesis]:
        of_spectrum, scale = misfits([fit for _, fit in trials])
        priors.update({fit: prior_of(model, fit) for model, fit in trials if fit not in priors})
        return [
            Hypothesis(model, fit, misfit + priors[fit], priors[fit], scale)
            for (model, fit), misfit in zip(trials, of_spectrum, strict=True)
        ]

    # A race: after each step, a hypothesis stays in if it is near the best or still improving fast.
    settled: set[PeakFit] = set()
    for step in range(MOST_STEPS):
        stepped = [
            (m, fit if fit in settled else m.improve(fit, 1, _fixed_parameters(fit, step)))
            for m, fit in trials
        ]
        gains = [before.cost - after.cost for (_, before), (_, after) in zip(trials, stepped, strict=True)]
        ranked = rank(stepped)
        bar = rival_bar(min(ranked, key=lambda one: one.score), peak) + RACE_SLACK[min(step, 3)]
        trials = []
        for one, gain in zip(ranked, gains, strict=True):
            twin = any(m is one.model and _alike(fit, one.fit) for m, fit in trials)
            if not twin and (one.score < bar or gain > (0.5 if step == 0 else 0.3) * one.fit.cost):
                trials.append((one.model, one.fit))
                if step >= 3 and gain < 0.02 + 0.003 * one.fit.cost:
                    settled.add(one.fit)
    return sorted((one for one in rank(trials) if one.fit.loci[0] >= 1), key=lambda one: one.score)


def nearby_fits(hypothesis: Hypothesis) -> list[PeakFit]:
    """Return other fits of this hypothesis that the data allow, for the interval of the size.

    They take each cause of the peak's width alone, and then step the coverage up and down (a profile
    likelihood).
    """
    model, best = hypothesis.model, hypothesis.fit
    allowed = best.cost + 4 * hypothesis.misfit_scale
    leans = [Parameter.NEAR_LEAN, Parameter.FAR_LEAN]  # they move the mean depth too little to matter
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
        fits.append(model.improve(model.solve(start), 5, [*leans, *(p for p in widths if p != source)]))
    for direction in -1, 1:
        fit = best
        for shift in 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2:
            start = fit.parameters.copy()
            start[Parameter.LOG_COVERAGE] = best.parameters[Parameter.LOG_COVERAGE] + direction * shift
            fit = model.improve(model.solve(start), 3, [*leans, Parameter.LOG_COVERAGE])
            if fit.cost > allowed:
                break
            fits.append(fit)
    return [fit for fit in fits if fit.cost <= allowed]


def _fixed_parameters(fit: PeakFit, step: int) -> list[Parameter]:
    """Return the parameters to hold still at this step: a peak's finer shape waits until it is in place."""
    imbalance = [Parameter.IMBALANCE] * (step < 3 and not fit.sequencing.gradient)
    return imbalance + [Parameter.NEAR_LEAN, Parameter.FAR_LEAN] * (step < 1)


def _alike(one: PeakFit, other: PeakFit) -> bool:
    """Return whether two starts have reached the same fit."""
    return abs(one.depth / other.depth - 1) < 0.01 and abs(one.cost - other.cost) < 0.1 * one.cost


def _excess_cost(fit: PeakFit) -> float:
    """Return a fit's chi^2 without the penalty for repeats, and less a half for each bin.

    A hypothesis with a higher depth is fitted to more bins, and should not lose for that alone.
    """
    return fit.cost - fit.repeat_cost - 0.5 * len(fit.residuals)


def _unexplained(fit: PeakFit) -> float:
    """Return the part of chi^2 that is systematic: the covariance of neighbouring residuals."""
    residuals = fit.residuals[:-1]
    return max(float(residuals[1:] @ residuals[:-1]), 0.0)
