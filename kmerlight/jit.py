"""How every compiled kernel is built. Importing this imports numba."""

import contextlib
import functools
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core import cgutils, event

_ROOT = Path(__file__).parents[1]
_KNOWN_NUMBAS = (0, 61), (0, 68)  # the first and the last that `_load_without_the_compiler` was tried on
_IMPORT = re.compile(rb"^(?:from|import) (kmerlight[\w.]*)(?: import ([\w, ]+|\([^)]*))?", re.MULTILINE)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first call, without the GIL, and cache the result where a folder can be written.

    Call a kernel with one signature only: numba's cache index is not safe when jobs race to add several.
    For that reason each kind of CPU, and each numba, has an index of its own.
    """
    # numba watches only the kernel's own file. Its parts lie in other files, so those go in its name.
    checksum = zlib.crc32(b"".join([*map(_source, sources_of(function.__module__)), _target().encode()]))
    function.__qualname__ += f"_{checksum:08x}"
    try:
        dispatcher = numba.njit(nogil=True, cache=True, error_model="numpy")(function)
    except (RuntimeError, OSError):  # numba found no folder to cache in
        return numba.njit(nogil=True, error_model="numpy")(function)
    _load_without_the_compiler(dispatcher)
    _take_errors_for_misses(dispatcher)
    return dispatcher


def inline(function: Callable[..., Any]) -> Any:
    """Mark a part of a kernel, which is compiled into each caller. It may not allocate."""
    return numba.njit(forceinline=True, **_part_options())(function)


def stage(function: Callable[..., Any]) -> Any:
    """Mark a part of a kernel that stays a function of its own, so that a hot loop keeps its registers."""
    return numba.njit(**_part_options())(function)


class _Announcer(event.Listener):
    def __init__(self, callback: Callable[[], None]) -> None:
        self._once = functools.cache(callback)

    def on_start(self, _: Any) -> None:
        self._once()

    def on_end(self, _: Any) -> None:
        pass


def announcing(callback: Callable[[], None]) -> Any:
    """Return a context that calls `callback` before the first kernel is compiled rather than loaded."""
    return event.install_listener("numba:compile", _Announcer(callback))


def pointer(context: Any, builder: Any, array_type: Any, array: Any, index: Any, to: Any) -> Any:
    """Return the address of `array[index]` for an intrinsic, as a pointer to the LLVM type `to`.

    Where numba's bounds checks are on, they cover all that it points to.
    """
    parts = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        items = max(context.get_abi_sizeof(to) * 8 // array_type.dtype.bitwidth, 1)
        for edge in (index, builder.add(index, index.type(items - 1))):
            cgutils.do_boundscheck(context, builder, edge, parts.nitems)
    return builder.bitcast(builder.gep(parts.data, [index]), to.as_pointer())


def sources_of(module: str) -> list[Path]:
    """Return the module's file, and those of ours that it imports at its top level, directly or not."""
    found, waiting = set(), [module]
    while waiting:
        path = _ROOT.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        if path not in found and path.is_file():
            found.add(path)
            for parent, names in _IMPORT.findall(_source(path)):
                waiting.append(parent.decode())
                waiting += [f"{parent.decode()}.{name}" for name in re.findall(r"\w+", names.decode())]
    return sorted(found)


@functools.cache
def _source(path: Path) -> bytes:
    return path.read_bytes()


@functools.cache
def _target() -> str:
    """Return all that the machine code depends on, beside our source."""
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell them on every system
        features = ""
    chosen = (getattr(numba.config, name, None) for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX"))
    return repr(
        [numba.__version__, binding.get_process_triple(), binding.get_host_cpu_name(), features, *chosen]
    )


def _take_errors_for_misses(dispatcher: Any) -> None:
    """Treat a damaged cache or a full disk as a cache miss, which costs only the time to compile."""
    cache: Any = getattr(dispatcher, "_cache", None)
    if not all(hasattr(cache, name) for name in ("load_overload", "save_overload", "flush")):
        return
    load, save = cache.load_overload, cache.save_overload

    def load_or_miss(*arguments: Any) -> Any:
        with contextlib.suppress(Exception):
            return load(*arguments)
        with contextlib.suppress(Exception):
            cache.flush()  # an empty index, which the next save can add to
        return None

    def try_to_save(*arguments: Any) -> None:
        with contextlib.suppress(Exception):
            save(*arguments)

    cache.load_overload, cache.save_overload = load_or_miss, try_to_save


def _load_without_the_compiler(dispatcher: Any) -> None:
    """numba readies its whole compiler before it loads a cached kernel, which takes half a second.

    Our kernels need only its runtime. The way round is private, so a numba that we do not know goes its own.
    """
    first, last = _KNOWN_NUMBAS
    if not first <= numba.version_info.short <= last or numba.config.DISABLE_JIT:
        return
    from numba.core.runtime import rtsys

    cache = dispatcher._cache

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        return cache._load_overload(signature, context)

    cache.load_overload = load


def _part_options() -> dict[str, Any]:
    """Return the options that turn off numba's reference counting, if this numba has that private option."""
    known = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    faster = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return {"error_model": "numpy"} | {name: value for name, value in faster.items() if hasattr(known, name)}
