"""How every compiled kernel is built. Importing this imports numba."""

from collections.abc import Callable
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first call, without the GIL, and cache the result where a folder can be written.

    Call a kernel with one signature only: numba's cache index is not safe when jobs race to add several.
    """
    try:
        return numba.njit(nogil=True, cache=True, error_model="numpy")(function)
    except RuntimeError:  # numba found no folder to cache in
        return numba.njit(nogil=True, error_model="numpy")(function)


def inline(function: Callable[..., Any]) -> Any:
    """A part of a kernel, compiled into each caller. It may not allocate."""
    # Without the runtime, numba does not count references to the arrays at every call.
    return numba.njit(forceinline=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True)(function)


def stage(function: Callable[..., Any]) -> Any:
    """As `inline`, but a function of its own, so that a hot loop need not share the registers."""
    return numba.njit(error_model="numpy", _nrt=False, no_cpython_wrapper=True)(function)
