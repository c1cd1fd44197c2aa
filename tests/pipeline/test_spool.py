"""The spool, a short cut that must never change a result."""

import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmerlight
from kmerlight.pipeline import passes, spool
from kmerlight.reads.batch import Batch
from tests.sequences import random_bases, shotgun, write_fastq


@given(st.lists(st.tuples(st.lists(st.integers(0, 6), max_size=100), st.integers(0, 9)), max_size=4))
def test_every_batch_comes_back_as_it_went_in(batches):
    kept, replayed = spool.Spool(overlap=9, room=10**6), []
    for codes, overlap in batches:
        kept.add(Batch(np.array(codes, np.uint8), codes.count(5), overlap))
    kept.replay(replayed.append, 1, None)
    kept.close()
    assert [(each.codes.tolist(), each.overlap) for each in replayed] == batches
    assert [each.reads for each in replayed] == [codes.count(5) for codes, _ in batches]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    plain = tmp_path_factory.mktemp("spool") / "reads.fq"
    write_fastq(plain, shotgun(random_bases(30_000, 1), 36, 1, error_rate=0.003))
    plain.with_suffix(".gz").write_bytes(gzip.compress(plain.read_bytes(), 1))
    return plain, plain.with_suffix(".gz")


@pytest.mark.filterwarnings("ignore:the histogram is empty")
def test_the_result_is_the_same_from_the_spool_from_the_files_and_after_the_spool_overflows(
    files, monkeypatch
):
    def result_and_readings(path):
        readings.clear()
        return kmerlight.choose_k(path, counters=2**14, ploidy=1, threads=1, evidence=False).profiles, len(
            readings
        )

    readings, feed_files = [], passes.feed_files
    monkeypatch.setattr(passes, "feed_files", lambda *a, **kw: readings.append(1) or feed_files(*a, **kw))
    expected, count = result_and_readings(files[0])
    assert (len(expected), count) == (12, 2)
    assert result_and_readings(files[1]) == (expected, 1)
    monkeypatch.setattr(
        "kmerlight.pipeline.main_job.open_spool", lambda _, overlap: spool.Spool(overlap, 1000)
    )
    assert result_and_readings(files[1]) == (expected, 2)


def test_a_full_disk_only_ends_the_spool(monkeypatch):
    class Full:
        def write(self, content):
            raise OSError(28, "No space left on device")

        def close(self):
            pass

    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: Full())
    kept = spool.Spool(overlap=0, room=10**6)
    kept.add(Batch(np.zeros(10, np.uint8), 0))
    assert not kept.complete


def test_no_spool_is_begun_where_it_could_not_fit(files, monkeypatch):
    monkeypatch.setattr(spool, "_is_memory", lambda folder: True)
    spool.open_spool([str(files[1])], 0).close()
    monkeypatch.setattr(spool, "MOST_IN_MEMORY", 1000)
    assert spool.open_spool([str(files[1])], 0) is None
