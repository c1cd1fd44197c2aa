"""Users' names and paths in forms that Snakemake carries unchanged."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Sequence
from urllib.parse import quote

from kmerlight.errors import KmerlightError

MAX_NAME_BYTES = 200  # file systems allow 255, and logs add an ending
# Slurm's plugin joins a job's wildcards into one folder name. With a batch of k, these stay within 255 bytes.
MAX_SAMPLE_KEY = 48
MAX_FILE_KEY = 73

# Snakemake fills in {wildcards} and <pathvars> wherever it meets them, and has no escape for either.
_PLACEHOLDER = re.compile(r"\{\s*\w+\s*(?:,.*)?\}|<[a-z][a-z0-9_]*>")
_PLAIN = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]*")


def check_sample_name(name: str, place: str) -> None:
    """Refuse a name that cannot be one folder inside the results."""
    if name in (".", "..") or "/" in name or "\\" in name:
        problem = "would lead out of its own folder in the results. Leave out slashes, and use more than dots"
    elif re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", name):
        problem = "holds a tab, a line break or another control character. Take that out"
    elif len(name) > MAX_NAME_BYTES or len(os.fsencode(folder_name(name))) > MAX_NAME_BYTES:
        problem = f"is too long for a folder. Keep it within {MAX_NAME_BYTES} bytes"
    else:
        return
    raise KmerlightError(f"{place}: the sample name {name!r} {problem}.")


def canonical(name: str) -> str:
    """Return the name with its accents in one form, since macOS and Windows save them differently."""
    return unicodedata.normalize("NFC", name)


def folder_name(name: str) -> str:
    """Return the name itself, but with brackets percent-encoded where Snakemake would see a placeholder."""
    return re.sub(r"[{}<>]", lambda bracket: quote(bracket[0]), name) if _PLACEHOLDER.search(name) else name


def job_key(text: str) -> str:
    """Return a form of `text` that is safe in a wildcard, which Snakemake passes through a shell."""
    plain = _PLAIN.fullmatch(text) and len(text) <= MAX_SAMPLE_KEY
    return text if plain else _hashed(text, text, MAX_SAMPLE_KEY)


def file_key(path: str) -> str:
    """Return the job key of a file, which does not depend on where it stands in the sheet."""
    return _hashed(os.path.basename(path), path, MAX_FILE_KEY)


def group_key(paths: Sequence[str]) -> str:
    """Return the job key of the files that one job reads. That of a single file is the file's own."""
    label = os.path.basename(paths[0]) + (f"_and_{len(paths) - 1}_more" if paths[1:] else "")
    return _hashed(label, "\0".join(paths), MAX_FILE_KEY)


def _hashed(label: str, identity: str, length: int) -> str:
    digest = hashlib.sha256(os.fsencode(identity)).hexdigest()[:12]
    readable = re.sub(r"[^A-Za-z0-9_.]+", "_", label).lstrip(".")[: length - len(digest) - 1]
    return f"{readable or '_'}-{digest}"


def can_be_input(path: str) -> bool:
    """Return whether `path` survives as a rule's input.

    A cluster job gets those as Python's repr, in a shell.
    """
    shown = repr(path)
    altered = shown[1:-1] != path or (shown[0] == '"' and re.search("[$`]", path))
    return not (altered or path.startswith("-") or _PLACEHOLDER.search(path))
