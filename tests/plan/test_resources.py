import bz2
import gzip
import lzma

import pysam
import pytest

from kmerlight.plan.file_costs import reference_mb
from kmerlight.plan.resources import fit_memory_mb, fit_threads, sketch_minutes, sketch_threads
from kmerlight.sketch.settings import Settings

SIZE_MB = 2000


def large(path, start=b""):
    with open(path, "wb") as file:
        file.write(start)
        file.truncate(SIZE_MB * 10**6)
    return str(path)


def test_a_file_that_one_thread_unpacks_asks_for_few(tmp_path):
    def threads(name, start=b"", k_count=11):
        return sketch_threads([large(tmp_path / name, start)], k_count, SIZE_MB, cores=None)

    with pysam.BGZFile(str(tmp_path / "blocks"), "wb") as blocks:
        blocks.write(b"@read")
    assert threads("a.fq") == threads("a.bam") == 16
    assert threads("a.fq.gz", (tmp_path / "blocks").read_bytes()) == 16
    assert threads("a.fq.gz", gzip.compress(b"@read")) == 5
    assert threads("a.fq.gz", gzip.compress(b"@read"), k_count=1) == threads("a", bz2.compress(b"@read")) == 2


@pytest.mark.parametrize(("cores", "each"), [(1, 1), (2, 1), (8, 4)])
def test_a_pair_shares_the_machine(tmp_path, cores, each):
    assert sketch_threads([large(tmp_path / "a.fq")], 11, 1.99 * SIZE_MB, cores) == each


def test_a_small_file_asks_for_one_thread(tmp_path):
    (tmp_path / "a.fq").touch()
    assert sketch_threads([str(tmp_path / "a.fq")], 11, 0, cores=16) == 1


@pytest.mark.parametrize(
    ("samples", "cores", "each"), [(1, 2, 2), (2, 2, 1), (4, 32, 8), (1, None, 11), (96, None, 1)]
)
def test_fits_spread_only_over_cores_that_other_samples_leave(samples, cores, each):
    assert fit_threads(11, samples, cores) == each


def test_a_fit_asks_for_more_than_its_measured_peak_on_slurm():
    assert fit_memory_mb(Settings(), threads=1) > 421


@pytest.mark.parametrize(("pack", "measured"), [(bz2.compress, 0.39), (lzma.compress, 0.1)])
def test_a_slow_format_gets_twice_its_measured_time_whatever_its_name(tmp_path, pack, measured):
    path = large(tmp_path / "a.fq.gz", pack(b"@read"))
    assert 60 * sketch_minutes({path: 50_000}, 1, Settings(), "numba") > 2 * measured * 50_000


@pytest.mark.parametrize("version", ["2.1", "3.0", "3.1"])
@pytest.mark.parametrize(
    ("order", "contigs", "held"),
    [("coordinate", 40, 790), ("queryname", 40, 8200), (None, 2, 30), (None, 0, 0)],
)
def test_an_unsorted_cram_holds_its_whole_reference(tmp_path, version, order, contigs, held):
    header = {
        "HD": {"VN": "1.6"} | ({"SO": order} if order else {}),
        "SQ": [{"SN": f"chr{n}", "LN": n * 10**7} for n in range(1, contigs + 1)],
    }
    path, options = str(tmp_path / "reads"), [b"no_ref=1", f"version={version}".encode()]
    pysam.AlignmentFile(path, "wc", header=header, format_options=options).close()
    assert reference_mb(path, None) == held


def test_a_cram_that_is_yet_to_be_made_may_hold_all_of_its_reference(tmp_path):
    reference = large(tmp_path / "human.fa", b">chr1")
    assert reference_mb("later.cram", reference) == SIZE_MB
    assert reference_mb("later.bam", reference) == 0
