"""A sketch's settings, their limits, and the size that Theorem 1 asks for."""

import itertools
import math
import operator
from dataclasses import dataclass

from kmerlight.errors import UsageError

MAX_K = 255
MIN_COUNTERS = 16
MAX_COUNTERS = 2**28
LIGHT_COUNTERS = 2**18  # the paper's own setting, with about 2% error in a bin
MAX_INSTANCES = 99
MAX_SEED = 2**64 - 1
MAX_THREADS = 1024
COUNTERS_PER_LAMBDA = 24  # at epsilon = 1: see `size_for`
ENGINES = ("auto", "numba", "numpy", "reference")
ESTIMATORS = ("pooled", "paper")


def whole_number(name: str, value: int, low: int, high: int) -> int:
    """Return `value` as a plain int, or raise unless it is a whole number from `low` to `high`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not low <= value <= high:
        raise UsageError(f"{name} must be a whole number from {low} to {high}, not {value!r}.")
    return operator.index(value)


@dataclass(frozen=True)
class Settings:
    """All that decides a sketch's counters, beside k and the reads."""

    counters: int = 2**20  # the paper's r
    instances: int = 1  # the paper's t
    seed: int = 0
    canonical: bool = True

    def __post_init__(self) -> None:
        limits = {
            "counters": (MIN_COUNTERS, MAX_COUNTERS),
            "instances": (1, MAX_INSTANCES),
            "seed": (0, MAX_SEED),
        }
        for name, (low, high) in limits.items():
            object.__setattr__(self, name, whole_number(name, getattr(self, name), low, high))
        object.__setattr__(self, "canonical", bool(self.canonical))


def size_for(epsilon: float, delta: float, lambda_: float) -> tuple[int, int]:
    """Return the (counters, instances) of Theorem 1.

    With chance 1 - delta, F0 and every f_i of at least F0 / lambda are then within a factor 1 +- epsilon.

    The proof's own constant, r = 2000 lambda / epsilon^2, is not meant to be tight, so we keep its argument
    and work the constants out. The best level expects at least (ln 2 / 2) r / lambda clean counters in such a
    bin, with no larger a variance (Claim 1). By Chebyshev, r = 24 lambda / epsilon^2 then lets an instance
    miss at most one time in 8. The median misses only if most instances do, and there are at most lambda + 1
    figures to miss.
    """
    if not (0 < epsilon < 1 and 0 < delta < 1 and 1 <= lambda_ < math.inf):
        raise UsageError("epsilon and delta must lie between 0 and 1, and lambda must be at least 1.")
    counters = COUNTERS_PER_LAMBDA * lambda_ / epsilon / epsilon
    instances = next(
        t for t in itertools.count(1, 2) if t > MAX_INSTANCES or _median_misses(t) <= delta / (lambda_ + 1)
    )
    if counters > MAX_COUNTERS or instances > MAX_INSTANCES:
        raise UsageError(
            f"epsilon {epsilon:g}, delta {delta:g} and lambda {lambda_:g} need a sketch past the limit of "
            f"{MAX_COUNTERS} counters and {MAX_INSTANCES} instances. Raise epsilon or delta, or lower lambda."
        )
    return math.ceil(counters), instances


def _median_misses(t: int) -> float:
    return sum(math.comb(t, m) * (1 / 8) ** m * (7 / 8) ** (t - m) for m in range(t // 2 + 1, t + 1))
