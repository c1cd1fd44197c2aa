"""The audit and the reference engine, where only the engines' reader looks for damage."""

import gzip
import itertools

import pytest

from kmerlight import KmerlightError, sketch_files
from kmerlight.sketch.audit import audit_input
from kmerlight.sketch.engines import reference
from kmerlight.sketch.settings import Settings

RECORD = b"@r\nACGTTGCA\n+\nIIIIIIII\n"
DAMAGED = {
    "cut in a record": RECORD + RECORD[:8],
    "cut gzip": gzip.compress(RECORD * 3)[:-6],
    "corrupt gzip": gzip.compress(RECORD)[:10] + b"\xff" * 30,
    "protein": b">p\nMEEPQSDPSV\n",
    "long quality": RECORD[:-1] + b"II\n",
    "web page": b"<html>\n",
    "short SAM line": b"@HD\tVN:1.6\nread\t4\t*\n",
    "not BAM inside": gzip.compress(b"BAM\x01nonsense"),
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_a_damaged_file_is_refused_in_the_engines_words(damage, tmp_path):
    path = tmp_path / "reads"
    path.write_bytes(DAMAGED[damage])
    messages = set()
    for run in (
        lambda: sketch_files(path, [5], counters=64, engine="numpy"),
        lambda: sketch_files(path, [5], counters=64, engine="reference"),
        lambda: audit_input(path, [5], Settings(counters=64), "numpy"),
    ):
        with pytest.raises(KmerlightError) as error:
            run()
        messages.add(str(error.value))
    assert len(messages) == 1


def test_a_last_read_that_only_one_reader_finds_fails_the_audit(tmp_path, monkeypatch):
    path = tmp_path / "reads.fq"
    path.write_bytes(RECORD * 3)
    assert audit_input(path, [5], Settings(counters=64), "numpy").passed
    sound = reference.read_sequences
    monkeypatch.setattr(reference, "read_sequences", lambda *given: itertools.islice(sound(*given), 2))
    assert not audit_input(path, [5], Settings(counters=64), "numpy").passed
