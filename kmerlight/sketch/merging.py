"""Sets of sketch files: which belong together, and their merge."""

import filecmp
import os
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kmerlight.errors import KmerlightError, warn
from kmerlight.outputs import Content, write_files
from kmerlight.sketch import sketch_file
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.state import State


def group_by_k(paths: Sequence[str]) -> dict[int, list[str]]:
    """Return the files of each k, in rising k."""
    groups: dict[int, list[str]] = {}
    for path in paths:
        k = sketch_file.read_header(path).k
        if k is None:
            raise KmerlightError(
                f"{path}: this sketch counts items, not k-mers. Use `Sketch.load` in Python."
            )
        groups.setdefault(k, []).append(path)
    return dict(sorted(groups.items()))


def settings_of_sketches(stored: dict[int, list[str]], ks: Sequence[int], given: dict[str, Any]) -> Settings:
    """Return the settings of the sketches, once they are seen to be what the user asks for."""
    for k, paths in stored.items():
        if k not in ks:
            raise KmerlightError(
                f"{paths[0]}: made with k = {k}, which -k does not list. Add it, or drop the file."
            )
    if missing := [str(k) for k in ks if k not in stored]:
        raise KmerlightError(
            f"no sketch was given for k = {', '.join(missing)}. Add one, or drop it from -k."
        )
    for path, *_ in stored.values():
        settings = sketch_file.read_header(path).settings
        for name, value in given.items():
            if getattr(settings, name) != value:
                raise KmerlightError(
                    f"{path}: made with {name} {getattr(settings, name)}, not {value}. "
                    "Drop that option, or sketch the reads again with it."
                )
    return settings


def merge_files(paths: Sequence[str]) -> State:
    """Return the sketch of all the files' reads. One sketch and one file are in memory at once."""
    merged = sketch_file.load(paths[0])
    seen = {merged.total_kmers: [paths[0]]}
    for path in paths[1:]:
        part = sketch_file.read(path)
        if mismatches := merged.mismatches(part.header.k, part.header.settings):
            raise KmerlightError(
                f"{path}: made with {mismatches}, so it cannot be merged with {paths[0]}. "
                "Sketch every part with the same k, seed and size."
            )
        total = part.header.totals["total_kmers"]
        for earlier in seen.setdefault(total, []):
            _check_not_repeated(earlier, path, total)
        seen[total].append(path)
        part.add_to(merged)
        del part
    return merged


def write_merged(merged: State, output: Path, inputs: Sequence[str]) -> None:
    """Write a merged sketch, and keep any other sketch that it would destroy.

    `merge -o lane*.sketch` takes the first lane for the output. Refusing would stop the scripts that merge
    again over their own result.
    """
    files: dict[Path, Content] = {}
    if sketch_file.is_sketch_file(output) and not any(os.path.samefile(output, path) for path in inputs):
        before = output.read_bytes()
        *_, checksum = sketch_file.encode(merged)
        if not before.endswith(checksum):
            # Its ending is not .sketch, or the same pattern would take it in next time.
            files[output.with_name(f"{output.name}.{zlib.crc32(before):08x}.bak")] = before
    write_files(files | {output: sketch_file.encode(merged)})
    for kept in files:
        warn(f"{output} held another sketch, which is not among the inputs. It is kept as {kept}.")


def _check_not_repeated(earlier: str, path: str, total_kmers: int) -> None:
    if os.path.samefile(earlier, path):
        raise KmerlightError(
            f"{path}: given twice (also as {earlier}), which would double every count. List it once."
        )
    if total_kmers and filecmp.cmp(earlier, path, shallow=False):
        warn(f"{path} is an exact copy of {earlier}, so its k-mers are counted twice.")
