"""Output files that appear whole or not at all, and never in the place of a user's data."""

import contextlib
import errno
import filecmp
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from kmerlight.errors import KmerlightError, UsageError

Content = str | bytes | Iterable[bytes]


def write_files(contents: Mapping[Path, Content], inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Write every file in full before any of them takes its name. Text is written as UTF-8."""
    protect(contents, inputs)
    drafts: dict[Path, tuple[Path, Path]] = {}
    path = Path()
    try:
        for path, content in contents.items():
            if isinstance(content, str):
                content = content.encode(errors="replace")
            pieces = [content] if isinstance(content, bytes) else content
            if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
                with open(path, "wb") as stream:
                    stream.writelines(pieces)
                continue
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = _draft_of(target), target
            with open(drafts[path][0], "xb") as file:
                file.writelines(pieces)
        for path in drafts:
            os.replace(*drafts[path])
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error.errno) from error
    finally:
        for draft, _ in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def store_once(original: Path, copy: Path) -> None:
    """Make two equal files one, by a hard link, where the file system can. Either may then be deleted."""
    draft = _draft_of(copy)
    with contextlib.suppress(OSError):
        if not original.samefile(copy) and filecmp.cmp(original, copy, shallow=False):
            os.link(original, draft)
            os.utime(draft)  # Snakemake refuses an output that is older than its input
            os.replace(draft, copy)
    with contextlib.suppress(OSError):
        draft.unlink()


def _draft_of(path: Path) -> Path:
    return path.with_name(f".kmerlight-{os.urandom(6).hex()}.part")


def protect(outputs: Iterable[Path], inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Refuse to replace an input, under any of its names, or a file that holds reads.

    The inputs are not all that is at risk: `-o *.fq` takes the first read file for the output's name.
    """
    given = {_identity(path) for path in inputs if os.path.isfile(path)}
    for path in filter(os.path.isfile, outputs):
        from kmerlight.reads.formats import may_hold_reads

        if _identity(path) in given or may_hold_reads(path):
            what = "is one of the inputs" if _identity(path) in given else "looks like a file of sequences"
            raise UsageError(f"this would overwrite {path}, which {what}. Give the output another name.")


def _identity(path: str | os.PathLike[str]) -> tuple[int, int]:
    status = os.stat(path)
    return status.st_dev, status.st_ino


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written, before hours of work go into its files."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.exists(path))
    if not existing.is_dir():
        raise _unwritable(folder, errno.ENOTDIR)
    if not os.access(existing, os.W_OK | os.X_OK):
        raise _unwritable(folder, errno.EACCES)


def _unwritable(path: Path, code: int | None) -> KmerlightError:
    cure = "Free some space, or choose" if code in (errno.ENOSPC, errno.EDQUOT) else "Choose"
    return KmerlightError(
        f"{path}: cannot be written ({os.strerror(code or 0)}). {cure} another output path."
    )
