"""The read files in and under some folders, and a reason for each one that is left out."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from kmerlight.errors import KmerlightError
from kmerlight.plan.file_types import ALIGNMENTS, FASTA, FASTQ, UNREADABLE, why_no_sample

FileType = re.Pattern[str]
LeftOut = defaultdict[str, list[Path]]  # by reason

_BROKEN_LINK = "links that lead to no file, or in a circle"
_UNFIT_FOR_A_SHEET = re.compile(r"[\x00-\x1f\ud800-\udfff]")
_HIFI, _SUBREADS = (re.compile(rf"(.+?)\.(?:{words})\b") for words in ("hifi_reads|ccs", "subreads|reads"))
_MOVIE = re.compile(r"m\d+[a-zA-Z]?_\d{6}_\d{6}")


def read_files(folders: Sequence[str], left_out: LeftOut) -> dict[Path, FileType]:
    """Return the absolute path and the type of each usable file, and add all others to `left_out`."""
    files: dict[Path, FileType] = {}
    seen: set[object] = set()
    walked: set[str] = set()
    for folder in folders:
        if not os.path.isdir(folder):
            raise KmerlightError(f"{folder} is no folder. Give the folder that holds the read files.")
        top = Path(os.path.abspath(folder))
        for path in _walk(top, walked, left_out):
            if file_type := next(
                (each for each in (FASTQ, ALIGNMENTS, FASTA) if each.search(path.name)), None
            ):
                stem = file_type.sub("", path.name)
                identities = {os.path.realpath(path), (path.parent, stem, file_type)}
                if why := _why_left_out(path, [*path.relative_to(top).parts[:-1], stem]):
                    left_out[why].append(path)
                elif identities & seen:
                    left_out["listed under another name, or packed another way"].append(path)
                else:
                    seen |= identities
                    files[path] = file_type
            elif path.suffix.lower() in UNREADABLE:
                left_out[UNREADABLE[path.suffix.lower()]].append(path)
            elif not os.path.exists(path):
                left_out[_BROKEN_LINK].append(path)
    with_hifi = {_movie(path, _HIFI) for path in files} - {None}
    for path in [path for path in files if _movie(path, _SUBREADS) in with_hifi]:
        left_out["the raw reads from which the HiFi reads were made"].append(path)
        del files[path]
    return files


def natural_order(name: str) -> list[str]:
    """Return a sort key with which S2 comes before S10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _why_left_out(path: Path, names: Sequence[str]) -> str | None:
    if why := next(filter(None, map(why_no_sample, names)), None):
        return why
    if not os.path.isfile(path):
        return _BROKEN_LINK
    if not os.access(path, os.R_OK):
        return "you may not read them, so change their permissions"
    return "no sheet can hold these names, so rename them" if _UNFIT_FOR_A_SHEET.search(str(path)) else None


def _movie(path: Path, kind: re.Pattern[str]) -> object:
    """Return what the PacBio files of one run share: a movie's unique name, or else a name and a folder."""
    match = kind.match(path.name)
    return match and (movie[0] if (movie := _MOVIE.match(match[1])) else (path.parent, match[1]))


def _walk(folder: Path, walked: set[str], left_out: LeftOut) -> Iterator[Path]:
    """Yield all files but the hidden ones. Links are followed, and no folder is entered twice."""
    if os.path.realpath(folder) in walked:
        if folder.is_symlink():
            left_out["links to a folder that is listed already"].append(folder)
        return
    walked.add(os.path.realpath(folder))
    try:
        names = sorted((name for name in os.listdir(folder) if not name.startswith(".")), key=natural_order)
    except OSError as error:
        left_out[f"folders that cannot be read ({error.strerror})"].append(folder)
        return
    for path in (folder / name for name in names):
        yield from _walk(path, walked, left_out) if os.path.isdir(path) else [path]
