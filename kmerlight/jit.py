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
