"""What a pass takes, what else it feeds, and which engine runs it."""

import itertools
import sys
from unittest import mock

import pytest

from kmerlight import KmerlightError, KmerlightWarning, Sketch, sketch_files
from kmerlight.sketch.feeding import feed_files, resolve_engine
from kmerlight.sketch.settings import Settings
from tests.sequences import ENGINES, random_bases, shotgun, write_fastq

LANES = [shotgun(random_bases(2000, seed), 3, seed) for seed in (1, 2)]


@pytest.fixture
def lanes(tmp_path):
    paths = [tmp_path / "one.fq", tmp_path / "two.fq"]
    for path, reads in zip(paths, LANES, strict=True):
        write_fastq(path, reads)
    return paths


def sketch_of(reads, k=21):
    sketch = Sketch(k, counters=64, engine="numpy")
    sketch.add_reads(reads)
    return sketch


def test_lists_and_sketch_files_are_inputs_as_they_are_to_the_command(lanes, tmp_path):
    sketch_of(LANES[1]).save(tmp_path / "two.sketch")
    (tmp_path / "list.txt").write_text("one.fq\ntwo.sketch\n")
    added, both = sketch_of([]), sketch_of(LANES[0] + LANES[1])
    added.add_files(tmp_path / "list.txt")
    assert added == both
    assert sketch_files(tmp_path / "list.txt", [21], counters=64, engine="numpy") == {21: both}
    assert sketch_files(tmp_path / "two.sketch", [21], counters=64) == {21: sketch_of(LANES[1])}
    with pytest.raises(KmerlightError, match=r"two\.sketch: made with counters 64, not 128"):
        sketch_files(tmp_path / "list.txt", [21], counters=128)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_consumer_gets_every_read_of_each_file_and_then_word_of_its_end(engine, lanes):
    consumer = mock.Mock(overlap=30)
    feed_files(lanes, [15], Settings(counters=16), engine=engine, consumers=[consumer])
    told = [(name, getattr(given, "file", given)) for name, (given,), _ in consumer.mock_calls]
    assert [call for call, _ in itertools.groupby(told)] == [
        (name, file) for file in (0, 1) for name in ("add", "finish_file")
    ]
    assert sum(call.args[0].reads for call in consumer.add.mock_calls) == len(LANES[0] + LANES[1])


@pytest.mark.parametrize("read", ["ACGTACGT", "N" * 50, ""])
def test_a_file_that_adds_nothing_beside_another_is_named(read, lanes):
    write_fastq(lanes[1], [read] * 5)
    with pytest.warns(KmerlightWarning, match=r"two\.fq adds nothing"):
        sketch_files(lanes, [21], counters=64, engine="numpy")


@pytest.mark.parametrize("error", ["ImportError", "OSError", "SystemError"])
def test_a_numba_that_cannot_be_imported_is_a_warning_unless_it_was_asked_for(error, tmp_path, monkeypatch):
    (tmp_path / "numba.py").write_text(f"raise {error}('Numba needs NumPy 2.2 or less.')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    with pytest.warns(KmerlightWarning, match="needs NumPy 2.2 or less.*numpy engine runs"):
        assert resolve_engine("auto") == "numpy"
    with pytest.raises(KmerlightError, match=r"needs NumPy 2\.2 or less.*choose the numpy engine"):
        resolve_engine("numba")
