"""Dataclasses back from the JSON files that hold them."""

import dataclasses
import functools
import json
import types
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from kmerlight.errors import KmerlightError

Result = TypeVar("Result")

_field_types = functools.cache(typing.get_type_hints)


def restore(kind: Any, value: Any) -> Any:
    """Return the inverse of `dataclasses.asdict` and JSON, for a value of this type.

    Unknown keys are left.
    """
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return None if value is None else restore(parts[0], value)
    if origin in (list, tuple):
        return origin(restore(parts[0], item) for item in value)
    if origin is dict:
        return {key: restore(parts[1], item) for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        fields = _field_types(kind)
        return kind(**{name: restore(fields[name], each) for name, each in value.items() if name in fields})
    return value


def read_json(path: Path, build: Callable[[Any], Result]) -> Result:
    """Return what `build` makes of a file that an earlier job of the workflow wrote."""
    try:
        return build(json.loads(path.read_bytes()))
    except OSError as error:
        raise KmerlightError(f"{path}: cannot be read ({error.strerror}). Run the workflow again.") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise KmerlightError(
            f"{path}: is damaged, or from another version of Kmerlight ({error}). "
            "Delete it and run the workflow again."
        ) from error
