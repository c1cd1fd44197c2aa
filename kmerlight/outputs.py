"""Output files that appear whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

from kmerlight.errors import KmerlightError

Content = str | bytes | Iterable[bytes | memoryview]


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write every file in full before any of them takes its name. Text is written as UTF-8."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
            if isinstance(content, str):
                content = content.encode(errors="replace")
            with open(drafts[path], "xb") as draft:
                draft.writelines([content] if isinstance(content, bytes) else content)
        for path, draft_path in drafts.items():
            os.replace(draft_path, path)
    except OSError as error:
        raise KmerlightError(
            f"{path}: cannot be written ({error.strerror}). Free some space, or choose another output path."
        ) from error
    finally:
        for draft_path in drafts.values():
            with contextlib.suppress(OSError):
                draft_path.unlink()
