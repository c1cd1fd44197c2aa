import os
import re

import pytest
from kmerlight_reference.reader import read_sequences

from kmerlight.errors import KmerlightError
from tests.reads.support import exact, scanned


@pytest.fixture(autouse=True)
def no_reference_server(monkeypatch):
    """Without this, samtools and older htslib ask a public server for a CRAM's reference."""
    monkeypatch.setenv("REF_PATH", os.devnull)
    monkeypatch.delenv("REF_CACHE", raising=False)


@pytest.fixture
def write(tmp_path):
    def write(data, name="reads"):
        path = tmp_path / name
        path.write_bytes(data)
        return path

    return write


@pytest.fixture
def assert_reads():
    """Both block parsers and the reference's reader find exactly these reads."""

    def check(path, reads, cram_reference=None):
        expected = exact(reads)
        assert exact(read_sequences(path, cram_reference)) == expected
        assert scanned(path, cram_reference=cram_reference) == expected
        assert scanned(path, cram_reference=cram_reference, compiled=True, threads=2) == expected

    return check


@pytest.fixture
def assert_refused():
    """Both engines refuse it in one line that names the file: the same, unless htslib reads it for one."""

    def check(path, message, cram_reference=None, by_htslib=None):
        errors = set()
        for options, words in (({}, by_htslib or message), ({"compiled": True, "threads": 2}, message)):
            with pytest.raises(KmerlightError, match=words) as error:
                scanned(path, cram_reference=cram_reference, **options)
            errors.add(re.sub(r"at or after record \d+", "", str(error.value)))
        assert len(errors) == 1 or by_htslib
        assert all(error.startswith(f"{path}: ") and "\n" not in error for error in errors)

    return check
