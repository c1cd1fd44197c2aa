"""Output files that appear whole or not at all."""

import contextlib
import errno
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

from kmerlight.errors import KmerlightError

Content = str | bytes | Iterable[bytes]


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write every file in full before any of them takes its name. Text is written as UTF-8."""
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
            drafts[path] = target.with_name(f".kmerlight-{secrets.token_hex(6)}.part"), target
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
