"""What a user may set for a run, checked once. Nothing here imports numpy."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from kmerlight.errors import UsageError
from kmerlight.genome.thresholds import MAX_PLOIDY
from kmerlight.machine import usable_cores
from kmerlight.qc.limits import Limits
from kmerlight.sketch.settings import (
    ENGINES,
    ESTIMATORS,
    MAX_K,
    MAX_THREADS,
    Settings,
    size_for,
    whole_number,
)
from kmerlight.text import PathLike

DEFAULT_THREADS_CAP = 16
PLOIDIES = ("auto", *map(str, range(1, MAX_PLOIDY + 1)))
PLOT_FORMATS = ("png", "pdf")
COMPARED_K = 21  # the usual k of such comparisons: long enough to be unique in a mammal
ANY_K = range(1, MAX_K + 1)


def default_threads() -> int:
    """Return all the cores that this process may use, up to the cap."""
    return min(usable_cores(), DEFAULT_THREADS_CAP)


@dataclass(frozen=True)
class RunSettings:
    """How one sample's reads become results."""

    ks: tuple[int, ...] = ()  # none: those of the sketches given, or else the default sweep
    light_ks: Sequence[int] = ()  # those that get a lighter sketch
    own_sweep: bool = False  # the user did not ask for these k
    ploidy: int | None = None  # None: inferred
    second_pass: range = range(0)  # the k values among which it may look, near the best of the first pass
    evidence: bool = False  # take the sampled sites and reads, or find them beside the sketches
    estimator: str = ESTIMATORS[0]
    threads: int = field(default_factory=default_threads)
    engine: str = ENGINES[0]
    cram_reference: PathLike | None = None
    limits: Limits = field(default_factory=Limits)
    # Only the sketch's settings that the user named, since stored sketches bring the others with them.
    sketch_options: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, choices in (("estimator", ESTIMATORS), ("engine", ENGINES)):
            if getattr(self, name) not in choices:
                raise UsageError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}.")
        whole_number("threads", self.threads, 1, MAX_THREADS)
        Settings(**self.sketch_options)

    @property
    def sketch(self) -> Settings:
        """The settings of a fresh sketch."""
        return Settings(**self.sketch_options)


def settings_from(**options: Any) -> RunSettings:
    """Return the settings from a command's flags or a function's keywords. None keeps the default."""
    given = {name: value for name, value in options.items() if value is not None}
    sketch = {name: given[name] for name in vars(Settings()) if name in given}
    if "accuracy" in given:
        if sketch.keys() & {"counters", "instances"}:
            raise UsageError("--accuracy sets --counters and --instances itself. Give it, or them.")
        sketch["counters"], sketch["instances"] = size_for(*given["accuracy"])
    return RunSettings(
        ks=checked_ks(given.get("ks")),
        ploidy=checked_ploidy(given.get("ploidy")),
        second_pass=range(0) if given.get("one_pass") or "ks" in given else ANY_K,
        sketch_options=sketch,
        limits=Limits().with_typed(given),
        **{
            name: given[name]
            for name in (
                "light_ks",
                "own_sweep",
                "evidence",
                "estimator",
                "threads",
                "engine",
                "cram_reference",
            )
            if name in given
        },
    )


def path_list(inputs: Iterable[PathLike] | PathLike) -> list[str]:
    """Return one path or several as a list of strings."""
    paths = [os.fspath(path) for path in ([inputs] if isinstance(inputs, str | os.PathLike) else inputs)]
    if not paths:
        raise UsageError("give at least one input file.")
    return paths


def parse_ks(text: str) -> list[int]:
    """Parse `21`, `21,31,41` or `21:121:10` (first, last, step) into a rising list."""
    ks: set[int] = set()
    for part in text.split(","):
        if not re.fullmatch(r"\s*[0-9]{1,9}\s*(:\s*[0-9]{1,9}\s*){0,2}", part):
            raise UsageError(f"{text!r} is no list of k values. Write 21, 21,31,41 or 21:121:10.")
        first, *rest = map(int, part.split(":"))
        last, step = rest[0] if rest else first, rest[1] if rest[1:] else 1
        if not (1 <= first <= MAX_K and 1 <= last <= MAX_K):
            raise UsageError(f"k must be from 1 to {MAX_K}, not {part.strip()}.")
        if last < first or not step:
            raise UsageError(f"{part.strip()} holds no k. Write first:last:step, such as 21:121:10.")
        ks.update(range(first, last + 1, step))
    return sorted(ks)


def checked_ks(ks: int | str | Iterable[int] | None) -> tuple[int, ...]:
    """Return one k, several, or the text that -k takes, as a rising tuple."""
    if ks is None:
        return ()
    if isinstance(ks, str):
        return tuple(parse_ks(ks))
    rising = sorted({whole_number("k", k, 1, MAX_K) for k in (ks if isinstance(ks, Iterable) else [ks])})
    if not rising:
        raise UsageError("give at least one k.")
    return tuple(rising)


def checked_ploidy(ploidy: int | str | None) -> int | None:
    """Return the ploidy as a number, or None where it is to be inferred."""
    if ploidy is None or ploidy == "auto":
        return None
    if str(ploidy) not in PLOIDIES:
        raise UsageError(f"ploidy must be auto or a whole number from 1 to {MAX_PLOIDY}, not {ploidy!r}.")
    return int(ploidy)
