"""The workflow's config, checked.

The shipped schema documents the keys, and a test holds it to this code. Tried as the check itself, it refused
`--config one_pass=true` and numbers in quotes, passed 4 of the tests' 17 mistakes, and named no cure.
"""

import dataclasses
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kmerlight.errors import KmerlightError, UsageError, warn
from kmerlight.kchoice.sweep import DEFAULT_KS, LIGHT_KS
from kmerlight.pipeline.settings import parse_ks
from kmerlight.plan.rows import closest, parse_ploidy
from kmerlight.qc.limits import Limits
from kmerlight.sketch.settings import ENGINES, ESTIMATORS, Settings, whole_number

LIMIT_KEYS = "min_coverage", "max_contamination", "expected_size", "expected_genome"
# Snakemake refuses one-letter keys after --config, so `ks` stands in for `k` there.
KEYS = (
    "samples",
    "k",
    "ks",
    "one_pass",
    "k_per_job",
    "ploidy",
    "engine",
    "estimator",
    "seed",
    "counters",
    "instances",
    *LIMIT_KEYS,
)
MAX_K_PER_JOB = 10_000  # far past any list of k, as a large number is how people write "all"
_SNAKEMAKE_KEYS = ("pathvars", "__use_yte__")
_OTHER_NAMES = {
    "kmer": "k",
    "kmers": "k",
    "k_values": "k",
    "samplesheet": "samples",
    "sample_sheet": "samples",
}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Config:
    """Every setting of a run, with the defaults filled in."""

    samples: Any  # a sheet's path, or the samples themselves
    ks: tuple[int, ...]  # of the first pass
    light_ks: tuple[int, ...]
    own_sweep: bool
    second_pass: bool
    k_per_job: int | None
    ploidy: str
    engine: str
    estimator: str
    settings: Settings
    limits: Limits


def parse_config(config: Mapping[Any, Any], shared: bool = False) -> Config:
    """Check `config`. If `shared`, it may hold a larger workflow's keys too."""
    _refuse_unknown(config, shared)
    given = {key: config[key] for key in KEYS if config.get(key) not in (None, "")}
    if "samples" not in given:
        raise KmerlightError(
            "config key `samples` is not set. Add `--config samples=my.tsv`, where my.tsv is a sheet with "
            "the columns `sample` and `reads`, or name a config file with --configfile."
        )
    k_key = next((key for key in ("ks", "k") if key in given), None)
    numbers = {key: _number(given[key]) for key in ("counters", "instances", "seed") if key in given}
    try:
        settings, limits = Settings(**numbers), _limits(given, shared)
        k_per_job = (
            whole_number("k_per_job", _number(given["k_per_job"]), 1, MAX_K_PER_JOB)
            if "k_per_job" in given
            else None
        )
    except UsageError as error:
        raise KmerlightError(f"config key {error}") from None
    one_pass = _TRUTH[_one_of(given, "one_pass", tuple(_TRUTH), "false", cure="true or false")]
    return Config(
        samples=os.fspath(given["samples"])
        if isinstance(given["samples"], os.PathLike)
        else given["samples"],
        ks=tuple(sorted(set(_ks(given[k_key], k_key) if k_key else DEFAULT_KS))),
        light_ks=() if k_key or "counters" in given else LIGHT_KS,
        own_sweep=not k_key,
        second_pass=not k_key and not one_pass,
        k_per_job=k_per_job,
        ploidy=parse_ploidy(str(given.get("ploidy", "auto")), "config key `ploidy`"),
        engine=_one_of(given, "engine", ENGINES, "auto"),
        estimator=_one_of(given, "estimator", ESTIMATORS, ESTIMATORS[0]),
        settings=settings,
        limits=limits,
    )


def _limits(given: Mapping[str, Any], shared: bool) -> Limits:
    """Read the limits. A larger workflow may use such a key for itself, so there a mistake only warns."""
    limits = Limits()
    for key in (key for key in LIMIT_KEYS if key in given):
        try:
            limits = limits.with_typed({key: given[key]})
        except UsageError as error:
            if not shared:
                raise
            warn(f"this config key is not used: {error}")
    genome = limits.expected_genome
    return dataclasses.replace(limits, expected_genome=genome and os.path.expanduser(genome))


def _refuse_unknown(config: Mapping[Any, Any], shared: bool) -> None:
    for key in config:
        if key in KEYS or key in _SNAKEMAKE_KEYS:
            continue
        known = [each for each in KEYS if each not in LIMIT_KEYS] if shared else KEYS
        meant = closest(str(key), known, cutoff=0.8 if shared else 0.6)
        if not shared:
            meant = _OTHER_NAMES.get(str(key).lower(), meant)
        if meant:
            cure = " If it is another workflow's, give the module only its own keys." if shared else ""
            raise KmerlightError(f"config key `{key}` is unknown. Did you mean `{meant}`?{cure}")
        if not shared:
            raise KmerlightError(f"config key `{key}` is unknown. The keys are: {', '.join(KEYS)}.")


def _number(value: Any) -> Any:
    """Return `value` as an int, if it is a whole number in quotes or in the form 1e6."""
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,30}\s*", value):
        return int(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _one_of(
    given: Mapping[str, Any], key: str, choices: tuple[str, ...], default: str, cure: str = ""
) -> str:
    value = str(given.get(key, default)).strip().lower()
    if value not in choices:
        meant = closest(value, choices)
        advice = f"Did you mean {meant}?" if meant else f"Write {cure or 'one of ' + ', '.join(choices)}."
        raise KmerlightError(f"config key `{key}` is {given[key]!r}. {advice}")
    return value


def _ks(value: Any, key: str) -> list[int]:
    items = value if isinstance(value, list | tuple | set | range) else [value]
    if not items:
        raise KmerlightError(f"config key `{key}` is an empty list. Give k values, or leave the key out.")
    try:
        return [k for item in items for k in parse_ks(_as_typed(_number(item)))]
    except UsageError as error:
        raise KmerlightError(f"config key `{key}`: {error} In YAML, put a range in quotes.") from None


def _as_typed(value: Any) -> str:
    """Undo YAML, which reads an unquoted 21:31:10 as one number in base 60."""
    if isinstance(value, int):
        first, last, step = value // 3600, value // 60 % 60, value % 60
        if first >= 7 and 0 < step <= last - first:
            return f"{first}:{last}:{step}"
    return str(value)
