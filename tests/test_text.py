"""Users' text gives the same lines and paths, however it was saved."""

import os

import pytest

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.text import decode, locate

TEXT = "sample\treads\nZoë\tlane 1.fq\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_encoding_and_line_end_gives_the_same_text(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding), "sheet") == TEXT


def test_stray_bytes_are_read_as_western_or_kept_for_file_names():
    content = "é\n".encode() + "€ë\n".encode("cp1252")
    with pytest.warns(KmerlightWarning, match="sheet, row 2"):
        assert decode(content, "sheet") == "é\n€ë\n"
    assert decode(content, "sheet", stray="western") == "é\n€ë\n"
    assert os.fsencode(decode(content, "sheet", stray="keep")) == content


@pytest.mark.parametrize("content", [b"PK\x03\x04", b"\x1f\x8b\x08", TEXT.encode("utf-16")[:-1]])
def test_what_is_not_text_is_refused_by_name(content):
    with pytest.raises(KmerlightError, match=r"^sheet: .*[Ss]ave it"):
        decode(content, "sheet")


def test_a_path_is_found_beside_its_list_or_else_from_the_working_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run").mkdir()
    for name, text in {
        "run/é": "",
        "-": "",
        "run/copy": "A",
        "copy": "A",
        "run/two": "A",
        "two": "C",
    }.items():
        (tmp_path / name).write_text(text)
    typed = ["é", "e\u0301", '"./é"', os.fsdecode("é".encode("cp1252")), "copy", "-", "absent"]
    assert [locate(path, "run", "list") for path in typed] == [*["run/é"] * 4, "run/copy", "./-", "absent"]
    with pytest.raises(KmerlightError, match=r"^list: two is ambiguous"):
        locate("two", "run", "list")
