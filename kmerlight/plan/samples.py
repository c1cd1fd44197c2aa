"""Rows to samples: where their files are, and that each is there once."""

import os
import re
import shlex
import stat
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from kmerlight.errors import KmerlightError, warn
from kmerlight.plan.lab_columns import own_columns, own_limits
from kmerlight.plan.names import canonical, check_sample_name, file_key, folder_name, job_key
from kmerlight.plan.rows import ASSEMBLY_FILE, Row
from kmerlight.qc.limits import Limits
from kmerlight.reads.lists import expand_lists
from kmerlight.text import locate


@dataclass(frozen=True)
class ReadFile:
    """One file of reads. Paths are absolute, or from the working directory."""

    path: str
    cram_reference: str | None
    place: str  # how messages name its row
    listed_in: "ReadFile | None" = None  # where the row names a list of files

    @property
    def paths(self) -> list[str]:
        """All that a job needs to read it."""
        return [self.path, self.cram_reference] if self.cram_reference else [self.path]


@dataclass(frozen=True)
class Sample:
    """The reads of one genome."""

    name: str
    folder: str  # under results/samples
    key: str  # under results/work, and in wildcards
    ploidy: str
    files: dict[str, ReadFile]  # by file_key
    assemblies: dict[str, str] = field(default_factory=dict)  # each haplotype's path, and its row's place
    limits: Limits = field(default_factory=Limits)
    columns: dict[str, str] = field(default_factory=dict)  # the lab's own

    @property
    def place(self) -> str:
        """How messages name its first row."""
        return next(iter(self.files.values())).place

    def needed(self) -> Iterator[tuple[str, str]]:
        """Yield every path that its jobs read, and how messages name its row."""
        yield from ((path, file.place) for file in self.files.values() for path in file.paths)
        yield from self.assemblies.items()
        if self.limits.expected_genome:
            yield self.limits.expected_genome, "`expected_genome`"

    def rows(self) -> list[dict[str, Any]]:
        """Return its files in the sheet's columns, with paths that need no sheet to start from."""
        return [
            {
                "sample": self.name,
                "reads": file.path,
                "ploidy": self.ploidy,
                "cram_reference": file.cram_reference,
            }
            for file in self.files.values()
        ]


def gather_samples(
    rows: Iterable[Row],
    sheet_folder: str,
    default_ploidy: str,
    files_exist: bool = False,
    limits: Limits | None = None,
) -> list[Sample]:
    """Return the samples in the order of their first rows. Their files need not exist yet."""
    grouped: dict[str, list[Row]] = {}
    for row in rows:
        check_sample_name(row.sample, row.place)
        grouped.setdefault(canonical(row.sample), []).append(row)
    listed: dict[Hashable, str] = {}
    samples = []
    labels: dict[str, str] = {}
    for own_rows in grouped.values():
        name = own_rows[0].sample
        files = [file for row in _of_one_kind(own_rows) for file in _files(row, sheet_folder, files_exist)]
        for file in files:
            _refuse_repeat(file, name, listed)
        by_key = {file_key(file.path): file for file in files}
        ploidy = _agreed_ploidy(own_rows) or default_ploidy
        assemblies = _assemblies(own_rows, sheet_folder, labels)
        _refuse_repeated_assembly(assemblies, files)
        own = own_limits(own_rows, limits or Limits(), sheet_folder, files_exist), own_columns(own_rows)
        samples.append(Sample(name, folder_name(name), job_key(name), ploidy, by_key, assemblies, *own))
    if labels:
        label, place = next(iter(labels.items()))
        warn(f"{place}: the assembly {label!r} is no file here, and is not graded. Give a FASTA file's path.")
    _check_folders(samples)
    _warn_of_lookalikes(samples)
    return samples


def check_readable(path: str, place: str) -> None:
    """Refuse all but a file that jobs can read, and read again."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        raise KmerlightError(f"{place}: there is no file {path}. {_cure_for_missing(path)}") from None
    except OSError as error:
        raise KmerlightError(f"{place}: {path} cannot be read ({error.strerror}). Check the path.") from None
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device, which cannot be read twice"
        how = f" `kmerlight sheet {shlex.quote(path)}` prints such rows." if stat.S_ISDIR(mode) else ""
        raise KmerlightError(f"{place}: {path} is {kind}. List the read files themselves, one a row.{how}")
    if not os.access(path, os.R_OK):
        raise KmerlightError(f"{place}: {path} may not be read. Change its permissions.")


def _cure_for_missing(path: str) -> str:
    if re.search(r"[*?]|\.\w+\s*[,; ]\s*\S+\.\w", path):
        return "Give each file a row of its own: within a cell, patterns and lists are not expanded."
    if "\\" in path:
        return "Write the path with forward slashes, as this machine knows it."
    return "Give its full path, or its path from the sheet's folder or from the working directory."


def _of_one_kind(rows: list[Row]) -> list[Row]:
    kind = min(row.kind for row in rows)
    if other := next((row for row in rows if row.kind != kind), None):
        warn(f"{other.place}: {other.reads[0]} is not counted: {other.sample!r} has more accurate reads.")
    return [row for row in rows if row.kind == kind]


def _files(row: Row, sheet_folder: str, files_exist: bool) -> list[ReadFile]:
    reference = locate(row.cram_reference, sheet_folder, row.place) if row.cram_reference else None
    named = [ReadFile(locate(typed, sheet_folder, row.place), reference, row.place) for typed in row.reads]
    return [file for each in named for file in _expanded(each, files_exist)]


def _expanded(file: ReadFile, files_exist: bool) -> list[ReadFile]:
    """Return the file itself, or those that it lists."""
    try:
        paths = expand_lists([file.path])
    except KmerlightError as error:
        if files_exist:
            raise KmerlightError(f"{file.place}: {error}") from None
        return [file]  # a rule may yet make the list anew
    return [file] if paths == [file.path] else [replace(file, path=path, listed_in=file) for path in paths]


def _assemblies(rows: list[Row], sheet_folder: str, labels: dict[str, str]) -> dict[str, str]:
    """Return the sample's assembly files. Cells that hold a name, such as GRCh38, go into `labels`."""
    found: dict[str, str] = {}
    for row in rows:
        for typed in row.assemblies:
            path = "" if "://" in typed else locate(typed, sheet_folder, row.place)
            if os.path.isfile(path) or ASSEMBLY_FILE.search(path):
                found.setdefault(path, row.place)
            else:
                labels.setdefault(typed, row.place)
    return found


def _refuse_repeat(file: ReadFile, sample: str, listed: dict[Hashable, str]) -> None:
    """Raise if a path is listed twice, or if a sample has one file under two names."""
    identities: list[Hashable] = [
        os.path.abspath(file.path) if ".." not in file.path else os.path.realpath(file.path)
    ]
    if os.path.exists(file.path):
        identities.append((sample, _identity(file.path)))
    for identity in identities:
        if identity in listed:
            raise KmerlightError(
                f"{file.place}: the same file is listed twice: {file.path} is already in {listed[identity]}. "
                "Remove one. To use it in two samples on purpose, give the second a symbolic link to it."
            )
        listed[identity] = file.place


def _refuse_repeated_assembly(assemblies: dict[str, str], files: list[ReadFile]) -> None:
    """Raise if one assembly file is given under two names, or is also among the reads."""
    listed = {_identity(file.path): f"the read file {file.path}" for file in files}
    for path, place in assemblies.items():
        if other := listed.get(_identity(path)):
            raise KmerlightError(
                f"{place}: the assembly {path} is the same file as {other}. List it once, or spell it alike."
            )
        listed[_identity(path)] = f"{path} in {place}"


def _identity(path: str) -> Hashable:
    if not os.path.exists(path):
        return os.path.realpath(path)
    status = os.stat(path)
    return status.st_dev, status.st_ino


def _agreed_ploidy(rows: list[Row]) -> str | None:
    stated = [row for row in rows if row.ploidy]
    for row in stated:
        if row.ploidy != stated[0].ploidy:
            raise KmerlightError(
                f"{row.place}: sample {row.sample!r} has ploidy {row.ploidy} here, but {stated[0].ploidy} in "
                f"{stated[0].place}. Make them agree."
            )
    return stated[0].ploidy if stated else None


def _check_folders(samples: list[Sample]) -> None:
    owners: dict[tuple[str, str], str] = {}
    for sample in samples:
        for folder in (("samples", sample.folder), ("work", sample.key)):
            if (other := owners.setdefault(folder, sample.name)) != sample.name:
                raise KmerlightError(
                    f"{sample.place}: {sample.name!r} and {other!r} would share a folder. Rename one."
                )


def _warn_of_lookalikes(samples: list[Sample]) -> None:
    """Warn of names so alike that they may be one sample, typed twice."""
    firsts: dict[str, str] = {}
    for sample in samples:
        name = sample.name
        other = firsts.setdefault(_without_ending(_narrow(name).casefold()), name)
        if other == name:
            continue
        if canonical(name).casefold() == canonical(other).casefold():
            how, risk = "in case", ", and would overwrite each other on a disk that ignores case"
        elif _narrow(name).casefold() == _narrow(other).casefold():
            how, risk = "in the width or form of their characters", ""
        else:
            how, risk = "in the punctuation at their end", ""
        warn(
            f"{sample.place}: {name!r} and {other!r} differ only {how}. They are taken as two samples{risk}. "
            "If they are one, spell them alike."
        )


def _narrow(name: str) -> str:
    return unicodedata.normalize("NFKC", name)


def _without_ending(name: str) -> str:
    while name and unicodedata.category(name[-1])[0] in "PZ":
        name = name[:-1]
    return name
