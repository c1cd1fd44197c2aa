"""Many files, pipes, threads, and scans that end early."""

import fcntl
import gzip
import os
import select
import signal
import subprocess
import sys
import threading
import warnings
from unittest import mock

import pytest

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.reads.files import scan_files
from tests.reads.support import (
    batches_of,
    bgzf,
    exact,
    fasta,
    fastq,
    letters_of,
    random_reads,
    scanned,
    unaligned_sam,
    write_unaligned_bam,
)

READS = random_reads(30)
TEXT = fastq(READS)
TIMEOUT = 60


@pytest.fixture
def fifo(tmp_path):
    def make(name="fifo"):
        os.mkfifo(tmp_path / name)
        return tmp_path / name

    return make


def in_background(function, *arguments):
    threading.Thread(target=function, args=arguments, daemon=True).start()


def python(code, **options):
    preamble = "import sys; from kmerlight.reads.files import scan_files\n"
    return subprocess.Popen([sys.executable, "-c", preamble + code], stdout=subprocess.PIPE, **options)


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_files_of_all_kinds_are_read_together(threads, write, tmp_path):
    parts = [random_reads(30, seed=seed) for seed in range(4)]
    paths = [
        write(fastq(parts[0]), "a"),
        write(gzip.compress(fasta(parts[1])), "b"),
        write(bgzf(unaligned_sam(parts[2])), "c"),
        write_unaligned_bam(tmp_path / "d", parts[3]),
    ]
    increments = []
    found = scanned(*paths, threads=threads, block_size=200, progress=increments.append)
    assert found == exact(read for part in parts for read in part)
    assert sum(increments) == sum(path.stat().st_size for path in paths)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_all_threads_work_on_one_file_at_once(pack, write):
    everyone, seen = threading.Barrier(4, timeout=TIMEOUT), set()

    def consume(batch):
        if threading.get_ident() not in seen:
            seen.add(threading.get_ident())
            everyone.wait()

    scan_files([write(pack(TEXT))], consume, overlap=0, threads=4, block_size=200)
    assert len(seen) == 4


def test_fewer_threads_do_the_work_when_no_more_can_start(write, monkeypatch):
    start, allowed = threading.Thread.start, iter([True, False])

    def start_if_allowed(thread):
        if not next(allowed):
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_if_allowed)
    assert scanned(write(TEXT), threads=8, block_size=200) == exact(READS)


def test_more_files_than_may_be_open_are_read(write):
    before, most = len(os.listdir("/dev/fd")), []
    paths = [write(fasta([read]), f"lane{number}") for number, read in enumerate(READS)]
    scan_files(paths, lambda batch: most.append(len(os.listdir("/dev/fd"))), overlap=0, threads=2)
    assert len(most) == len(paths) and max(most) <= before + 5
    assert len(os.listdir("/dev/fd")) == before


@pytest.mark.parametrize("kind", ["fastq", "gzip", "bam"])
def test_a_fifo_is_read(kind, fifo, tmp_path):
    bam = write_unaligned_bam(tmp_path / "reads.bam", READS).read_bytes()
    path = fifo()
    in_background(path.write_bytes, {"fastq": TEXT, "gzip": gzip.compress(TEXT), "bam": bam}[kind])
    assert scanned(path, threads=2) == exact(READS)


def test_one_thread_reads_two_fifos_that_are_written_in_turn(fifo):
    paths, reads = [fifo("1"), fifo("2")], []

    def write_pairs():
        with paths[1].open("wb") as second, paths[0].open("wb") as first:
            for _ in range(1000):
                first.write(TEXT)
                second.write(TEXT)

    in_background(write_pairs)
    scan_files(paths, lambda batch: reads.append(batch.reads), overlap=0, threads=1)
    assert sum(reads) == 2000 * len(READS)


@pytest.mark.parametrize("is_pipe", [True, False])
def test_standard_input_is_read_without_loading_numba_or_pysam(is_pipe, write):
    code = """counts = []
scan_files(["-"], lambda batch: counts.append(batch.bases), overlap=20)
print(sum(counts), {"numba", "pysam"} & set(sys.modules))"""
    with write(TEXT).open("rb") as file:
        process = python(code, stdin=subprocess.PIPE if is_pipe else file)
        assert process.communicate(TEXT if is_pipe else None, TIMEOUT)[0] == b"1500 set()\n"


@pytest.mark.parametrize("layout", [fasta, fastq, unaligned_sam])
def test_max_reads_gives_the_first_reads_in_order_and_reads_no_further(layout, write):
    path, increments = write(layout(READS * 200) + b"\0broken"), []
    batches = batches_of(path, max_reads=20, block_size=300, progress=increments.append)
    assert "".join(letters_of(batch)[batch.overlap :] for batch in batches).split("N")[1:] == READS[:20]
    assert sum(increments) < path.stat().st_size / 4


def test_a_failing_worker_ends_the_scan_while_pipes_stall(fifo, write):
    unopened, silent = fifo("unopened"), fifo("silent")
    writer = os.open(silent, os.O_RDWR)
    with pytest.raises(ZeroDivisionError):
        scan_files([unopened, silent, write(TEXT)], lambda batch: 1 / 0, overlap=0, threads=3)
    os.close(writer)
    for thread in threading.enumerate():
        if thread.name == "kmerlight-reader":
            thread.join(TIMEOUT)
            assert not thread.is_alive()


def test_ctrl_c_ends_the_scan_of_a_stalled_pipe():
    code = """import signal; signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    scan_files(["-"], print, overlap=0, threads=2, progress=lambda size: print(flush=True))
except KeyboardInterrupt:
    sys.exit(130)"""
    with python(code, stdin=subprocess.PIPE) as process:
        os.write(process.stdin.fileno(), TEXT)
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(TIMEOUT) == 130


@pytest.mark.parametrize("change", [lambda file: file.truncate(100), lambda file: file.write(TEXT)])
def test_a_file_that_changes_while_it_is_read_is_refused(change, write):
    path = write(TEXT * 100)
    with path.open("ab", buffering=0) as file, pytest.raises(KmerlightError, match="changed size"):
        scan_files([path], lambda batch: change(file), overlap=0)


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_the_same_file_twice_is_refused(link, write, tmp_path):
    path = again = write(TEXT)
    if link:
        link(path, again := tmp_path / "link")
    with pytest.raises(KmerlightError, match=f"{again}: the same file is given twice"):
        scanned(path, again)


def test_standard_input_twice_is_refused():
    with pytest.raises(KmerlightError, match="standard input: the same file is given twice"):
        scanned("-", "-")


def test_an_identical_copy_is_a_warning(write):
    with pytest.warns(KmerlightWarning, match="copy is an identical copy of .*reads"):
        assert scanned(write(TEXT), write(TEXT, "copy")) == exact(READS * 2)


def test_files_that_differ_only_at_the_end_are_not_copies(write):
    with warnings.catch_warnings(action="error"):
        batches = batches_of(write(TEXT * 50 + fastq(["A"])), write(TEXT * 50 + fastq(["C"]), "other"))
    assert sum(batch.reads for batch in batches) == 3002


@pytest.mark.parametrize("content", [b"", b"\n \n", gzip.compress(b""), bgzf(b""), b"@HD\tVN:1.6\n"])
def test_an_empty_file_is_a_warning(content, write):
    with pytest.warns(KmerlightWarning, match="nothing is empty"):
        assert scanned(write(content, "nothing"), write(TEXT)) == exact(READS)


@pytest.mark.parametrize(
    ("name", "message"), [("absent", "no such file"), (".", "directory"), ("reads/x", "cannot be read")]
)
def test_a_path_that_is_no_file_is_refused_before_any_is_read(name, message, write, tmp_path):
    with pytest.raises(KmerlightError, match=message):
        scan_files([write(TEXT), tmp_path / name], pytest.fail, overlap=0)


@pytest.mark.skipif(os.geteuid() == 0, reason="root may read any file")
def test_an_unreadable_file_is_refused(write):
    path = write(TEXT)
    path.chmod(0)
    with pytest.raises(KmerlightError, match="Permission denied"):
        scanned(path)


def test_each_file_is_finished_once_after_its_last_batch(write):
    paths, events = [write(TEXT, "a"), write(b"", "b"), write(gzip.compress(TEXT), "c")], []
    with pytest.warns(KmerlightWarning, match="empty"):
        scan_files(
            paths,
            lambda batch: events.append((batch.file, batch.reads)),
            overlap=0,
            threads=4,
            block_size=150,
            finish_file=lambda file: events.append((file, None)),
        )
    for file, reads in enumerate([30, 0, 30]):
        *counts, last = (count for owner, count in events if owner == file)
        assert (sum(counts), last) == (reads, None)


def test_nothing_that_only_linux_offers_is_needed(fifo, write, monkeypatch):
    for module, name in ((select, "poll"), (os, "preadv"), (fcntl, "F_SETPIPE_SZ")):
        monkeypatch.delattr(module, name, raising=False)
    path = fifo()
    in_background(path.write_bytes, TEXT)
    assert scanned(path, write(TEXT)) == exact(READS * 2)


def test_a_pipe_is_read_when_its_descriptor_is_too_high_for_select(fifo, monkeypatch):
    monkeypatch.setattr(select, "select", mock.Mock(side_effect=ValueError))
    path = fifo()
    in_background(path.write_bytes, TEXT)
    assert scanned(path) == exact(READS)
