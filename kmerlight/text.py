"""Text files that users write: their encoding, and the paths that they list."""

import codecs
import os
import re
import unicodedata
import warnings
from typing import Literal

from kmerlight.errors import KmerlightError, KmerlightWarning

PathLike = str | os.PathLike[str]

MAX_PATH_LENGTH = 4096

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip file",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "compressed",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))  # what copying and pasting leaves behind
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def decode(content: bytes, origin: str, *, stray: Literal["warn", "western", "keep"] = "warn") -> str:
    """Return the text, however it was saved, with every line ending in a newline alone.

    Stray bytes in UTF-8 are read as Windows' Latin-1, one by one, since lines may have been added in another
    editor: with a warning, or ("western") without. "keep" escapes them as file names are escaped.
    """
    for signature, kind in _NOT_TEXT.items():
        if content.startswith(signature):
            raise KmerlightError(f"{origin}: this file is {kind}. Save it as plain text, such as TSV or CSV.")
    marked = marked_encoding(content)
    encoding = marked or _unmarked_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or (marked and stray == "warn"):
            raise KmerlightError(
                f"{origin}: byte {error.start + 1} is not {encoding.upper()} text, as the rest is. "
                "Unless this is binary data, save it again as UTF-8."
            ) from None
        text = content.decode(errors="surrogateescape")
        if stray != "keep":
            text = text.translate(_WESTERN)
        if stray == "warn":
            row = content.count(b"\n", 0, error.start) + 1
            warnings.warn(
                f"{origin}, row {row}: this is not UTF-8, so the file was read as Western European "
                "(Latin-1). If names look wrong, save it as UTF-8.",
                KmerlightWarning,
                stacklevel=2,
            )
    return re.sub(r"\r\r?\n|\r", "\n", text.translate(_INVISIBLE))


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a file's byte-order mark names."""
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if head.startswith(mark)), None)


def _unmarked_encoding(content: bytes) -> str:
    """UTF-16 gives itself away by its zero bytes."""
    even, odd = content[::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 4 > min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def locate(typed: str, folder: str, place: str) -> str:
    """Resolve a path from a list or sheet in `folder`: beside it, or else from the working directory.

    The file need not exist. `place` starts any error, as in "reads.txt: line 3".
    """
    if len(typed) > MAX_PATH_LENGTH:
        raise KmerlightError(f"{place}: {typed[:40]!r}... is too long for a path. Give one file's path.")
    if re.match(r"[A-Za-z][A-Za-z0-9+]+://", typed):
        raise KmerlightError(f"{place}: {typed} is not a local file. Download it, and list the copy.")
    if re.search(r"[\x00\n\ud800-\udc7f\udd00-\udfff]", typed):
        raise KmerlightError(f"{place}: {typed!r} is not a path. Give each file a row of its own.")
    if len(typed) > 2 and typed[0] == typed[-1] == '"':  # as Windows copies a path
        typed = typed[1:-1]
    # A name typed on one system may be stored in another's form of the same letters.
    forms = (unicodedata.normalize(form, typed.translate(_WESTERN)) for form in ("NFC", "NFD"))
    spellings = dict.fromkeys(map(os.path.expanduser, (typed, *forms)))
    for path in spellings:
        here, beside = _tidy(path), _tidy(os.path.join(folder, path))
        found = [candidate for candidate in dict.fromkeys((beside, here)) if os.path.exists(candidate)]
        if len(found) == 2 and _differ(here, beside):
            raise KmerlightError(
                f"{place}: {typed} is ambiguous: {os.path.abspath(beside)} (from the folder it is listed in) "
                f"and {os.path.abspath(here)} (from the working directory) both exist, and they differ. "
                "Give the full path of the one you mean."
            )
        if found:
            return found[0]
    return _tidy(next(iter(spellings)))


def _tidy(path: str) -> str:
    """Return `path` normalised, unless it has a `..` after a symbolic link, which does not lead back."""
    short = os.path.normpath(path)
    if short == "-":  # which alone would mean standard input
        return "./-"
    return path if ".." in path and os.path.realpath(short) != os.path.realpath(path) else short


def _differ(first: str, second: str) -> bool:
    """Return whether two files are other than copies, by their size and their first megabyte."""
    if os.path.samefile(first, second):
        return False
    if not all(os.path.isfile(path) and os.access(path, os.R_OK) for path in (first, second)):
        return True
    with open(first, "rb") as one, open(second, "rb") as other:
        return os.path.getsize(first) != os.path.getsize(second) or one.read(2**20) != other.read(2**20)
