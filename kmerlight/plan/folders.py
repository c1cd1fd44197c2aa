"""Folders of read files to samples, by the names of both."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kmerlight.errors import KmerlightError
from kmerlight.plan import file_names
from kmerlight.plan.file_names import ALIGNMENTS, FASTA, FASTQ, FileName

# A folder that tells how its files were made, and not from what.
_STAGE = re.compile(
    r"(?:\d+[._])?(?:raw|clean|hifi)?[._-]?(?:data|reads|fastqs?|fq|bams?)?(?:_?pass)?|(?:run|lane|L)[._-]?\d+",
    re.IGNORECASE,
)
_BARCODE = re.compile(r"barcode\d+", re.IGNORECASE)
_UNFIT_FOR_A_SHEET = re.compile(r"[\x00-\x1f\ud800-\udfff]")
_KINDS = {FASTQ: "", ALIGNMENTS: "may hold the same reads as the FASTQ files", FASTA: "may be assemblies"}


@dataclass(frozen=True)
class _File:
    path: Path
    kind: re.Pattern[str]
    name: FileName

    @property
    def home(self) -> Path:
        """The nearest folder whose name could be a sample's."""
        return next((each for each in self.path.parents if not _STAGE.fullmatch(each.name)), self.path.parent)


@dataclass
class FoundSamples:
    files: dict[str, list[Path]] = field(default_factory=dict)  # by sample
    left_out: dict[str, list[Path]] = field(default_factory=lambda: defaultdict(list))  # by reason


def find_samples(folders: Sequence[str]) -> FoundSamples:
    """All samples in and under the folders, with absolute paths."""
    found = FoundSamples()
    files = list(_read_files(folders, found.left_out))
    if any(file.kind is not FASTA for file in files):
        found.left_out[_KINDS[FASTA]] += [file.path for file in files if file.kind is FASTA]
        files = [file for file in files if file.kind is not FASTA]
    samples: dict[str, list[_File]] = defaultdict(list)
    for file, name in zip(files, _sample_names(files), strict=True):
        # The first of these would make the row a comment, and the others a formula.
        samples[re.sub(r"^(?=[#=+@-])|\\", "_", name)].append(file)
    for name in sorted(samples, key=_natural):
        best = next(kind for kind in _KINDS if any(file.kind is kind for file in samples[name]))
        for file in samples[name]:
            kept = (
                found.files.setdefault(name, []) if file.kind is best else found.left_out[_KINDS[file.kind]]
            )
            kept.append(file.path)
    return found


def _read_files(folders: Sequence[str], left_out: dict[str, list[Path]]) -> Iterator[_File]:
    seen: set[object] = set()
    for folder in folders:
        if not os.path.isdir(folder):
            raise KmerlightError(f"{folder} is no folder. Give the folder that holds the read files.")
        top = Path(os.path.abspath(folder))
        for path in _walk(top, set()):
            kind = next((kind for kind in _KINDS if kind.search(path.name)), None)
            if not kind:
                continue
            stem = kind.sub("", path.name)
            name, identities = FileName.of(stem), {path.resolve(), (path.parent, stem, kind)}
            why = next(
                filter(None, map(file_names.why_no_sample, [*path.relative_to(top).parts[:-1], stem])), None
            )
            if why or name.is_index:
                left_out[why or "index reads"].append(path)
            elif not path.is_file():
                left_out["links that lead to no file"].append(path)
            elif _UNFIT_FOR_A_SHEET.search(str(path)):
                left_out["no sheet can hold these names, so rename them"].append(path)
            elif identities & seen:
                left_out["listed under another name, or packed another way"].append(path)
            else:
                seen |= identities
                yield _File(path, kind, name)


def _walk(folder: Path, above: set[Path]) -> Iterator[Path]:
    """Links are followed, but never in a circle. Hidden files are the system's."""
    if folder.resolve() not in above:
        for path in sorted(folder.iterdir(), key=lambda path: _natural(path.name)):
            if not path.name.startswith("."):
                yield from _walk(path, above | {folder.resolve()}) if path.is_dir() else [path]


def _sample_names(files: Sequence[_File]) -> list[str]:
    """A file's own name counts, unless its folder's says more."""
    reads: dict[tuple[Path, str], set[str]] = defaultdict(set)
    for file in files:
        reads[file.path.parent, file.name.sample].add(file.name.read)
    own = [
        file.name.sample
        if file_names.are_mates(reads[file.path.parent, file.name.sample])
        or file_names.is_serial(file.name.sample)
        or file_names.is_nameless(file.name.sample)
        else file.name.whole
        for file in files
    ]
    homes_of: dict[str, set[Path]] = defaultdict(set)
    names_in: dict[Path, set[str]] = defaultdict(set)
    for file, name in zip(files, own, strict=True):
        homes_of[name].add(file.home)
        names_in[file.home].add(name)
    folder_names = _folder_names(list(names_in))

    def chosen(file: _File, name: str) -> str:
        home, alone = file.home, len(names_in[file.home]) == 1
        if file.name.from_illumina:
            return name
        if file_names.is_nameless(name) or _BARCODE.fullmatch(home.name):
            return folder_names[home]
        extends_the_folders = alone and re.match(rf"{re.escape(home.name)}[._-]", name)
        if len(names_in) > 1 and (file_names.is_serial(name) or extends_the_folders):
            return folder_names[home]
        if len(homes_of[name]) > 1:  # two samples are easily joined by hand, but a mixture may go unseen
            return folder_names[home] if alone else f"{folder_names[home]}_{name}"
        return name

    return list(map(chosen, files, own))


def _folder_names(folders: Sequence[Path]) -> dict[Path, str]:
    """Each folder's name, after as many of its parents' as tell it from the others."""
    parts = {
        folder: [part for part in folder.parts[1:] if "pass" not in part or not _STAGE.fullmatch(part)]
        for folder in folders
    }
    names: dict[Path, str] = {}
    for depth in range(1, max(map(len, parts.values()), default=0) + 1):
        tails: dict[str, list[Path]] = defaultdict(list)
        for folder in folders:
            tails["_".join(parts[folder][-depth:])].append(folder)
        names = {alike[0]: tail for tail, alike in tails.items() if len(alike) == 1} | names
    return {folder: names.get(folder) or folder.name or "sample" for folder in folders}


def _natural(name: str) -> list[str]:
    """So that S2 comes before S10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
