import gzip

import pysam
import pytest

from kmerlight.plan.resources import fit_memory_mb, fit_threads, sketch_threads
from kmerlight.sketch.settings import Settings

SIZE_MB = 2000


def large(path, start=b""):
    with open(path, "wb") as file:
        file.write(start)
        file.truncate(SIZE_MB * 10**6)
    return str(path)


def test_a_file_that_one_thread_unpacks_asks_for_few(tmp_path):
    def threads(name, start=b"", k_count=11):
        return sketch_threads(large(tmp_path / name, start), k_count, SIZE_MB, cores=None)

    with pysam.BGZFile(str(tmp_path / "blocks"), "wb") as blocks:
        blocks.write(b"@read")
    assert threads("a.fq") == threads("a.bam") == 16
    assert threads("a.fq.gz", (tmp_path / "blocks").read_bytes()) == 16
    assert threads("a.fq.gz", gzip.compress(b"@read")) == 5
    assert threads("a.fq.gz", gzip.compress(b"@read"), k_count=1) == threads("a.fq.bz2") == 2


@pytest.mark.parametrize(("cores", "each"), [(1, 1), (2, 1), (8, 4)])
def test_a_pair_shares_the_machine(tmp_path, cores, each):
    assert sketch_threads(large(tmp_path / "a.fq"), 11, 1.99 * SIZE_MB, cores) == each


def test_a_small_file_asks_for_one_thread(tmp_path):
    (tmp_path / "a.fq").touch()
    assert sketch_threads(str(tmp_path / "a.fq"), 11, 0, cores=16) == 1


@pytest.mark.parametrize(
    ("samples", "cores", "each"), [(1, 2, 2), (2, 2, 1), (4, 32, 8), (1, None, 11), (96, None, 1)]
)
def test_fits_spread_only_over_cores_that_other_samples_leave(samples, cores, each):
    assert fit_threads(11, samples, cores) == each


def test_a_fit_asks_for_more_than_its_measured_peak_on_slurm():
    assert fit_memory_mb(Settings(), threads=1) > 421
