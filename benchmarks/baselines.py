"""The figures that a benchmark may not fall behind, and the failures that are known."""

import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from benchmarks.common import check

BASELINES: dict[str, Any]
KNOWN_FAILURES: dict[str, dict[str, str]]
BASELINES, KNOWN_FAILURES = (
    tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    for name in ("baselines.toml", "known_failures.toml")
)


def check_cases(benchmark: str, faults: Mapping[str, Sequence[str]]) -> bool:
    """Print the known failures, and return whether all other cases passed.

    `faults` has every case that ran.
    """
    if not faults:
        return skipped(benchmark)
    known = KNOWN_FAILURES.get(benchmark, {})
    for name in (name for name in known if name in faults):
        if faults[name]:
            print(f"known   {name}: {'; '.join(faults[name])}. {known[name]}")
        else:
            print(f"mended  {name}: take it off the list of known failures.")
    new = [f"{name} ({'; '.join(own)})" for name, own in faults.items() if own and name not in known]
    passed = sum(not own for own in faults.values())
    measured = f"{passed} of {len(faults)} pass" + (f", and these are new: {', '.join(new)}" if new else "")
    return check("no new failure", measured, not new)


def check_at_most(benchmark: str, measure: str, value: float, form: str = ".2%") -> bool:
    most = BASELINES[benchmark][measure]
    return check(f"{measure} at most {most:{form}}", f"{value:{form}}", round(value, 9) <= most)


def skipped(benchmark: str) -> bool:
    """Say that nothing was measured. That fails no run."""
    print(f"SKIPPED {benchmark}: none of its data was found, so nothing was checked.")
    return True
