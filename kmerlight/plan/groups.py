"""Which of a sample's files are read by one job, and whether that job's sketches are worth keeping."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from kmerlight.plan.file_costs import file_mb, packing_of
from kmerlight.plan.names import group_key
from kmerlight.plan.samples import ReadFile

# About a gigabyte of gzipped reads, and a minute of work. Their sketches take a twentieth of that room.
LARGE_MEGABASES = 3000
MOST_FILES = 100  # in a group, whose paths must fit on one command line


@dataclass(frozen=True)
class JobFiles:
    """Files that one job reads. They all have the same CRAM reference, or none."""

    files: tuple[ReadFile, ...]
    is_large: bool  # reading them again would cost much more than keeping their sketches

    @property
    def reads(self) -> list[str]:
        return [file.path for file in self.files]

    @property
    def cram_reference(self) -> str | None:
        return self.files[0].cram_reference

    @property
    def paths(self) -> list[str]:
        """All that the job needs: the reads, and then any reference."""
        return self.reads + self.files[0].paths[1:]


def group_files(files: Iterable[ReadFile], has_size: Callable[[str], bool]) -> dict[str, JobFiles]:
    """Return the groups by their keys. A large file is alone, and small ones fill groups in turn.

    A file counts as large unless `has_size` says that every job which plans the run will see the same size.
    """
    groups: list[JobFiles] = []
    filling: dict[str | None, list[tuple[ReadFile, float]]] = {}
    for file in sorted(files, key=lambda file: file.path):
        if not has_size(file.path) or (size := _megabases(file.path)) >= LARGE_MEGABASES:
            groups.append(JobFiles((file,), is_large=True))
            continue
        own = filling.setdefault(file.cram_reference, [])
        own.append((file, size))
        if len(own) == MOST_FILES or sum(size for _, size in own) >= LARGE_MEGABASES:
            groups.append(JobFiles(tuple(file for file, _ in filling.pop(file.cram_reference)), True))
    groups += [JobFiles(tuple(file for file, _ in own), is_large=False) for own in filling.values()]
    return dict(sorted((group_key(group.reads), group) for group in groups))


def _megabases(path: str) -> float:
    return file_mb(path) * packing_of(path).megabases
