"""Folders of read files to samples, each with a name of its own."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from kmerlight.plan.conventions import BARCODE_FOLDER, FLOW_CELL, FileSet, file_sets
from kmerlight.plan.file_types import ALIGNMENTS, FASTA, FASTQ
from kmerlight.plan.minknow import Aliases
from kmerlight.plan.names import canonical
from kmerlight.plan.walking import LeftOut, natural_order, read_files

# A folder that tells how its files were made, and not from what.
_STAGE = re.compile(
    r"(?:\d+[._])?(?:raw|clean|hifi|ccs)?[._-]?(?:data|reads|fastqs?|fq|bams?)?(?:_?pass)?", re.IGNORECASE
)
_RUN_FOLDER = re.compile(r"run[._-]?\d+", re.IGNORECASE)
_SAYS_NOTHING = re.compile(r"(?:raw_?)?(?:reads?|data|seqs?|sequences|sample|all|calls)?", re.IGNORECASE)
_SERIAL_NUMBER = re.compile(rf"[SED]RR\d+|m\d+[a-zA-Z]?_\d{{6}}_\d{{6}}.*|(?:{FLOW_CELL}).*")


@dataclass(frozen=True)
class FoundSamples:
    samples: dict[str, FileSet]
    left_out: LeftOut
    namesakes: dict[str, list[str]]  # each name that several samples' files have, and those samples


def find_samples(folders: Sequence[str]) -> FoundSamples:
    """Return all samples in and under the folders, with absolute paths."""
    left_out: LeftOut = defaultdict(list)
    types = read_files(folders, left_out)
    fastq, alignments, fasta = (
        file_sets({path: wanted.sub("", path.name) for path, own in types.items() if own is wanted})
        for wanted in (FASTQ, ALIGNMENTS, FASTA)
    )
    in_fastq = set(map(_origin, fastq))
    for each in alignments:
        if _origin(each) in in_fastq:
            left_out["may hold the same reads as the FASTQ files"] += [file.path for file in each.files]
    sets = fastq + [each for each in alignments if _origin(each) not in in_fastq]
    if sets and fasta:
        left_out["may be assemblies"] += [file.path for each in fasta for file in each.files]
    sets = list(_without_index_reads(sets or fasta, left_out))

    wanted = _wanted_names(sets)
    names = _distinct_names(sets, wanted)
    namesakes: dict[str, list[str]] = defaultdict(list)
    for own, name in zip(wanted, names, strict=True):
        namesakes[own].append(name)
    return FoundSamples(
        dict(sorted(zip(names, sets, strict=True), key=lambda sample: natural_order(sample[0]))),
        left_out,
        {own: samples for own, samples in namesakes.items() if samples[1:]},
    )


def _without_index_reads(sets: Sequence[FileSet], left_out: LeftOut) -> Iterator[FileSet]:
    for each in sets:
        left_out["index reads"] += [file.path for file in each.files if file.is_index]
        if files := [file for file in each.files if not file.is_index]:
            yield FileSet(each.convention, files)


def _without_pass(folder: Path) -> Path:
    return Path(*(part for part in folder.parts if not re.fullmatch("(?:fastq|bam)_pass", part)))


def _home(files: FileSet) -> Path:
    """Return the nearest folder whose name could be a sample's."""
    folder = _without_pass(files.folder)
    return next((each for each in (folder, *folder.parents) if not _STAGE.fullmatch(each.name)), folder)


def _origin(files: FileSet) -> tuple[Path, str]:
    """Return what the FASTQ and the BAM files of the same reads have in common."""
    home = _home(files)
    return home, "" if BARCODE_FOLDER.fullmatch(home.name) else files.name


def _wanted_names(sets: Sequence[FileSet]) -> list[str]:
    """Return each sample's best name: its alias, or that of its files, unless its folder's says more."""
    aliases, homes = Aliases(), Counter(map(_home, sets))
    with_subfolders = {parent for home in homes for parent in home.parents}

    def wanted(files: FileSet) -> str:
        home, name = _home(files), files.name
        if files.convention.named_by_user:
            return name
        if alias := aliases.of(files.files[0].path):
            return alias
        has_own_folder = len(homes) > 1 and homes[home] == 1 and home not in with_subfolders
        says_less = _SERIAL_NUMBER.fullmatch(name) or re.match(rf"{re.escape(home.name)}[._-]", name)
        if _SAYS_NOTHING.fullmatch(name) or (BARCODE_FOLDER.fullmatch(home.name) and homes[home] == 1):
            return home.name
        return home.name if has_own_folder and says_less else name

    return [_fit_for_a_sheet(wanted(each)) for each in sets]


def _distinct_names(sets: Sequence[FileSet], wanted: Sequence[str]) -> list[str]:
    """Return the wanted names, made longer where several samples want the same one."""
    homes = Counter(map(_home, sets))
    rivals: dict[str, list[int]] = defaultdict(list)
    for number, name in enumerate(wanted):
        rivals[name].append(number)
    names, taken = list(wanted), set(wanted)
    for name, numbers in rivals.items():
        if numbers[1:]:
            for option in _longer_names(name, [sets[number] for number in numbers], homes):
                fit = list(map(_fit_for_a_sheet, option))
                if len(set(fit) - taken) == len(numbers):
                    break
            taken.update(fit)
            for number, longer in zip(numbers, fit, strict=True):
                names[number] = longer
    return names


def _longer_names(name: str, rivals: Sequence[FileSet], homes: Counter[Path]) -> Iterator[list[str]]:
    """Yield ever longer names for samples of one name: with their folders, fuller names, or numbers."""
    if all(_is_named_by_folder(each, homes) for each in rivals):
        yield [_home(each).name for each in rivals]
    # What is left of a lane or a mate is no part of a name.
    fuller = [re.sub(r"[._-]+L?$", "", "".join(each.files[0].fixed_parts[:1])) or name for each in rivals]
    folders = [each.folder for each in rivals]
    for names, paths in itertools.product(
        [[name] * len(rivals), fuller], [list(map(_without_pass, folders)), folders]
    ):
        parents = [[part for part in reversed(path.parts[1:]) if part != name] for path in paths]
        for depth in range(max(map(len, parents)) + 1):
            yield ["_".join([*parts[:depth][::-1], own]) for parts, own in zip(parents, names, strict=True)]
    for first in itertools.count(1):
        yield [f"{name}_{first + number}" for number in range(len(rivals))]


def _is_named_by_folder(files: FileSet, homes: Counter[Path]) -> bool:
    """Return whether only folders tell samples apart, as in oak/trimmed_1.fq and yew/trimmed_1.fq."""
    home = _home(files)
    return homes[home] == 1 and not (files.convention.named_by_user or _RUN_FOLDER.fullmatch(home.name))


def _fit_for_a_sheet(name: str) -> str:
    """Return the name as the workflow will read it.

    A leading # starts a comment, and =, +, @ or - a formula.
    """
    return re.sub(r"^(?=[#=+@-]|\.\.?$)|[\\/\x00-\x1f]", "_", canonical(name).strip()) or "sample"
