"""Levenberg-Marquardt steps within bounds.

scipy's least_squares reaches the same fits, but a profile then takes 2.3 (dogbox) to 3.2 (trf) times as long:
most hypotheses are dropped after two steps, and its set-up costs more than those.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import numpy as np

from kmerlight.genome.spectrum.prepared import Floats

NUDGE = 1e-5


class Point(Protocol):
    @property
    def parameters(self) -> Floats: ...
    @property
    def residuals(self) -> Floats: ...
    @property
    def cost(self) -> float: ...


P = TypeVar("P", bound=Point)


def descend(
    solve: Callable[[Floats], P], point: P, free: Sequence[int], bounds: tuple[Floats, Floats], steps: int
) -> P:
    """Return the point after at most `steps` Levenberg-Marquardt steps in the `free` parameters."""
    (lower, upper), size, damping = bounds, len(point.parameters), 1e-3
    for _ in range(steps):
        jacobian = np.zeros((size, len(point.residuals)))
        for p in reversed(free):
            nudged = solve(point.parameters + NUDGE * np.eye(size)[p])
            jacobian[p] = (nudged.residuals - point.residuals) / NUDGE
        gradient = jacobian @ point.residuals
        blocked = np.where(gradient > 0, point.parameters <= lower, point.parameters >= upper)
        jacobian[blocked], gradient[blocked] = 0, 0
        curvature = jacobian @ jacobian.T
        for _ in range(6):
            damped = curvature + np.diag(damping * np.diag(curvature) + 1e-6)
            step = _bounded_step(damped, gradient, lower - point.parameters, upper - point.parameters)
            trial = solve(np.clip(point.parameters + step, lower, upper))
            if trial.cost < point.cost:
                break
            damping = max(10 * damping, 0.01)
        else:
            break
        gain, point, damping = point.cost - trial.cost, trial, damping / 10
        if gain < 0.01 + 1e-3 * point.cost:
            break
    return point


def _bounded_step(curvature: Floats, gradient: Floats, least: Floats, most: Floats) -> Floats:
    """Return the Newton step within bounds. When a parameter meets one, the others are solved again."""
    step, inside = np.zeros(len(gradient)), np.ones(len(gradient), bool)
    while inside.any():
        pull = gradient[inside] + curvature[np.ix_(inside, ~inside)] @ step[~inside]
        step[inside] = np.linalg.solve(curvature[np.ix_(inside, inside)], -pull)
        outside = (step < least) | (step > most)
        if not outside.any():
            break
        step, inside = np.clip(step, least, most), inside & ~outside
    return step
