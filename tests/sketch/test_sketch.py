"""The Python interface."""

import pytest
from kmerlight_reference.exact import exact_histogram

import kmerlight
from kmerlight import KmerlightError, Sketch, sketch_files
from tests.sequences import ENGINES, random_bases, shotgun, write_fastq

READS = shotgun(random_bases(1500, 1), 5, 1)


def sketch_of(reads, k=21, counters=200, **settings):
    sketch = Sketch(k, counters=counters, **settings)
    sketch.add_reads(reads)
    return sketch


def test_every_public_name_can_be_imported():
    assert [name for name in kmerlight.__all__ if not hasattr(kmerlight, name)] == []


def test_a_small_input_gets_its_exact_histogram():
    reads = ["ACGTTGCAACGGA", "acguugcaNNAACGGA", "TTTTTTTT", "AC", ""]
    histogram = sketch_of(reads, k=5, counters=2**16).histogram()
    assert {i: round(histogram[i]) for i in histogram.multiplicities} == exact_histogram(reads, 5)
    assert (histogram.total_kmers, histogram.reads, histogram.bases) == (9 + 4 + 2 + 4, 5, 39)


@pytest.mark.parametrize("engine", [*ENGINES, "reference"])
def test_asking_saving_and_loading_midway_changes_nothing(engine, tmp_path):
    sketch = sketch_of(READS[:30], engine=engine)
    assert sketch.histogram().total_kmers == 30 * 80
    sketch.save(tmp_path / "part.sketch")
    sketch = Sketch.load(tmp_path / "part.sketch", engine=engine)
    sketch.add_files(write_fastq(tmp_path / "more.fq", READS[30:50]))
    sketch.add_reads(read.encode() for read in READS[50:])
    assert sketch == sketch_of(READS)
    assert sketch != sketch_of(READS[1:])


def test_one_string_is_one_read():
    assert sketch_of(READS[0]) == sketch_of([READS[0]])


@pytest.mark.parametrize("engine", [*ENGINES, "reference"])
def test_one_pass_gives_each_k_its_own_sketch(engine, tmp_path):
    sketches = sketch_files(
        write_fastq(tmp_path / "r.fq", READS), [41, 15], counters=200, engine=engine, threads=2
    )
    assert sketches == {15: sketch_of(READS, 15), 41: sketch_of(READS, 41)}
    sketches[41].add_reads(READS[:9])
    assert sketches == {15: sketch_of(READS, 15), 41: sketch_of(READS + READS[:9], 41)}


def test_a_broken_file_leaves_the_sketch_as_it_was(tmp_path):
    broken = write_fastq(tmp_path / "broken.fq", READS)
    broken.write_bytes(broken.read_bytes()[:-30])
    sketch = sketch_of(READS[:5])
    with pytest.raises(KmerlightError, match=r"broken\.fq"):
        sketch.add_files([write_fastq(tmp_path / "good.fq", READS), broken])
    assert sketch == sketch_of(READS[:5])


def test_byte_strings_get_their_abundance_histogram():
    sketch = Sketch(None, counters=2**16)
    sketch.add_items(["to", "be", "or", "not", b"to", b"be", "", "né", "né".encode(), "to"])
    histogram = sketch.histogram()
    assert [round(histogram[i]) for i in (1, 2, 3, 4)] == [3, 2, 1, 0]


@pytest.mark.parametrize(
    "other", [{"k": 22}, {"seed": 1}, {"counters": 201}, {"instances": 2}, {"canonical": 0}]
)
def test_sketches_with_other_settings_do_not_merge(other):
    with pytest.raises(KmerlightError, match=next(iter(other))):
        sketch_of(READS).merge(sketch_of(READS, **other))


@pytest.mark.parametrize(
    "bad",
    [
        {"k": 0},
        {"k": 256},
        {"k": 2.5},
        {"k": "21"},
        {"counters": 15},
        {"instances": 0},
        {"seed": -1},
        {"engine": "c"},
    ],
)
def test_settings_out_of_range_are_refused_by_name(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must be"):
        Sketch(**{"k": 21, **bad})


def test_a_sketch_larger_than_the_machine_is_refused():
    with pytest.raises(KmerlightError, match="GB of memory"):
        sketch_files("unread.fq", range(1, 256), counters=2**28, instances=99)


def test_reads_and_items_do_not_mix():
    with pytest.raises(KmerlightError, match="k=None"):
        Sketch(21, counters=16).add_items([b"x"])
    with pytest.raises(KmerlightError, match="with a k"):
        Sketch(None, counters=16).add_reads(["ACGT"])
