"""Checks on the list of inputs, made before any is read."""

import filecmp
import os
import stat
import warnings
from collections import defaultdict
from collections.abc import Sequence

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.reads.streams.files import STDIN

_SAMPLE = 1 << 16


def display_name(path: str) -> str:
    return "standard input" if path == STDIN else path


def check_inputs(paths: Sequence[str]) -> list[os.stat_result]:
    """Refuse a path that cannot be read, and a file that is given twice under any names."""
    statuses = [_status(path) for path in paths]
    seen: dict[tuple[int, int], str] = {}
    for path, status in zip(paths, statuses, strict=True):
        identity = status.st_dev, status.st_ino
        if identity in seen:
            earlier = "" if seen[identity] == path else f" (also as {display_name(seen[identity])})"
            raise KmerlightError(
                f"{display_name(path)}: the same file is given twice{earlier}, "
                "which would double every count. Give it once"
            )
        seen[identity] = path
    return statuses


def warn_of_copies(paths: Sequence[str], statuses: Sequence[os.stat_result]) -> None:
    """Warn of files that are the same byte for byte. Only files of one size are read, until they differ."""
    by_size = defaultdict(list)
    for path, status in zip(paths, statuses, strict=True):
        if path != STDIN and stat.S_ISREG(status.st_mode) and status.st_size:
            by_size[status.st_size].append(path)
    for group in by_size.values():
        originals: dict[int, list[str]] = defaultdict(list)
        for path in group if len(group) > 1 else ():
            try:
                with open(path, "rb") as file:
                    alike = originals[hash(file.read(_SAMPLE))]
                original = next((other for other in alike if filecmp.cmp(other, path, shallow=False)), None)
            except OSError:  # reading it for its records will say why
                continue
            if original is None:
                alike.append(path)
            else:
                message = f"{path} is an identical copy of {original}, so their reads are counted twice"
                warnings.warn(message, KmerlightWarning, stacklevel=2)


def _status(path: str) -> os.stat_result:
    try:
        status = os.fstat(0) if path == STDIN else os.stat(path)
    except FileNotFoundError:
        cure = "Download it, or pipe it in as `-`" if "://" in path else "Check the path"
        raise KmerlightError(f"{path}: no such file. {cure}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise KmerlightError(f"{display_name(path)}: cannot be read ({reason}). Check the path") from None
    if stat.S_ISDIR(status.st_mode):
        raise KmerlightError(f"{display_name(path)}: it is a directory. Give the read files inside it")
    if path != STDIN and not os.access(path, os.R_OK):
        raise KmerlightError(f"{path}: cannot be read (Permission denied). Check its permissions")
    return status
