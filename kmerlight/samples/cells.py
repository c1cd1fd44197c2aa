"""The text of a TSV or CSV file, however it was saved, and the cells in it."""

import codecs
import re
import warnings
from collections.abc import Iterator

from kmerlight.errors import KmerlightError, KmerlightWarning

DELIMITERS = ("\t", ",", ";", " ")

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_MARKS = (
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


def decode(content: bytes, origin: str) -> str:
    """The text, with every line ending in a newline alone."""
    for signature, kind in _NOT_TEXT.items():
        if content.startswith(signature):
            raise KmerlightError(f"{origin}: this file is {kind}. Save the sheet as TSV or CSV text.")
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise KmerlightError(
                f"{origin}: byte {error.start + 1} is not {encoding.upper()} text, as the rest is. "
                "Save the sheet again, as UTF-8."
            ) from None
        text = _decode_western(content)
        line = content.count(b"\n", 0, error.start) + 1
        warnings.warn(
            f"{origin}, row {line}: this is not UTF-8, so the sheet was read as Western European "
            "(Latin-1). If names look wrong, save it as UTF-8.",
            KmerlightWarning,
            stacklevel=2,
        )
    return re.sub(r"\r\r?\n|\r", "\n", text.translate(_INVISIBLE))


def _marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_western(content: bytes) -> str:
    """Windows' Latin-1 for each byte that is not UTF-8: rows may have been added in another editor."""
    stray = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    return content.decode("utf-8", errors="surrogateescape").translate(stray)


def split_rows(text: str, delimiter: str, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and its cells, trimmed. A space as the delimiter stands for any run of blanks.

    Quotes count only around a whole cell, as spreadsheets write them. Any other quote was typed, and stays:
    the csv module would drop it, or run on into the rows below.
    """
    between, plain = (r"[ \t]+", r"[^ \t\n]") if delimiter == " " else (delimiter, rf"[^{delimiter}\n]")
    padding = " " if delimiter == "\t" else r"[ \t]"
    cell = re.compile(
        rf'{padding}*+(?:"(?P<quoted>(?:[^"]|"")*+)"{padding}*?|(?P<plain>{plain}*+))(?P<end>{between}|\n|\Z)'
    )
    cells: list[str] = []
    line = next_line = first_line
    for match in cell.finditer(text):
        quoted = match["quoted"]
        cells.append((match["plain"] if quoted is None else quoted.replace('""', '"')).strip())
        next_line += match[0].count("\n")
        if match["end"] in ("\n", ""):
            yield line, cells
            cells, line = [], next_line
