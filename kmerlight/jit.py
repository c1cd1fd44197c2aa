"""How every compiled kernel is built. Importing this imports numba."""

import functools
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

KERNEL_LAYERS = ("reads", "sketch", "sites")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first call, without the GIL, and cache the result where a folder can be written.

    Call a kernel with one signature only: numba's cache index is not safe when jobs race to add several.
    """
    # numba watches only the kernel's own file. Its parts lie in other files, so those go in its name.
    function.__qualname__ += f"_{_package_checksum():08x}"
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


@functools.cache
def _package_checksum() -> int:
    """Of every folder that holds a kernel, or that a kernel may import from."""
    package = Path(__file__).parent
    sources = [path for folder in KERNEL_LAYERS for path in sorted((package / folder).rglob("*.py"))]
    return zlib.crc32(b"".join(path.read_bytes() for path in [Path(__file__), *sources]))
