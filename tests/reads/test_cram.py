import gzip
import hashlib
import http.server
import os
import random
import subprocess
import sys
import tempfile
import threading

import pysam
import pytest

from kmerlight.errors import KmerlightError
from kmerlight.reads.alignments.cram_containers import Containers
from kmerlight.reads.files import scan_files
from kmerlight.reads.streams.files import FileStream
from tests.reads.support import (
    exact,
    random_reads,
    reverse_complement,
    scanned,
    unaligned_sam,
    write_alignments,
)

GENOME = dict(zip(["one", "two"], random_reads(2, 2000), strict=True))
WRONG_GENOME = GENOME | {"two": random_reads(1, 2000, seed=1)[0]}
OPTION = "--cram-reference"


def write_fasta(path, genome):
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f">{name}\n{bases}\n" for name, bases in genome.items()))
    return path


def make_cram(folder, *options, count=60, is_sorted=True, url=None):
    """A CRAM and its reads. The reference it was made with is gone."""
    rng = random.Random(0)
    places = [(rng.choice(list(GENOME)), rng.randrange(1900), rng.choice([0, 16])) for _ in range(count)]
    reads, lines = [], []
    for name, start, flag in sorted(places) if is_sorted else places:
        bases = GENOME[name][start : start + 40] + "T"
        reads.append(reverse_complement(bases) if flag else bases)
        lines.append(f"read\t{flag}\t{name}\t{start + 1}\t60\t41M\t*\t0\t0\t{bases}\t{'I' * 41}")
    header = "".join(f"@SQ\tSN:{name}\tLN:2000\n" for name in GENOME)
    reference = write_fasta(folder / "made" / "genome.fa", GENOME)
    path = write_alignments(
        folder / "reads.cram",
        "wc",
        header,
        lines,
        reference_filename=str(reference),
        format_options=[option.encode() for option in options],
    )
    for file in reference.parent.iterdir():
        file.unlink()
    if url:
        with pysam.AlignmentFile(path) as cram:
            (folder / "header.sam").write_text(str(cram.header).replace(str(reference), url))
        pysam.samtools.reheader("--in-place", "--no-PG", str(folder / "header.sam"), str(path))
    return path, reads


@pytest.fixture
def reference(tmp_path):
    return write_fasta(tmp_path / "given" / "genome.fa", GENOME)


def test_an_external_reference_is_used_and_nothing_is_written_beside_it(tmp_path, reference, assert_reads):
    assert_reads(*make_cram(tmp_path), reference)
    assert list(reference.parent.iterdir()) == [reference]


@pytest.mark.parametrize(
    "options",
    [["embed_ref=1"], ["no_ref=1"], ["no_ref=1", "version=2.1"], ["no_ref=1", "version=3.1"]],
    ids=str,
)
def test_a_self_contained_cram_needs_no_reference(options, tmp_path, assert_reads):
    assert_reads(*make_cram(tmp_path, *options))


def test_an_unaligned_cram_needs_no_contigs(tmp_path, assert_reads):
    reads = random_reads(5)
    lines = unaligned_sam(reads).decode().splitlines()
    assert_reads(write_alignments(tmp_path / "reads.cram", "wc", "@HD\tVN:1.6\n", lines), reads)


def test_the_local_reference_that_the_header_names_is_found(tmp_path, assert_reads):
    path, reads = make_cram(tmp_path)
    write_fasta(tmp_path / "made" / "genome.fa", GENOME)
    assert_reads(path, reads)


def test_a_bgzipped_reference_and_a_gzipped_cram_are_read(tmp_path, reference, write, assert_reads):
    path, reads = make_cram(tmp_path)
    pysam.tabix_compress(str(reference), f"{reference}.gz")
    assert_reads(write(gzip.compress(path.read_bytes())), reads, f"{reference}.gz")


def test_an_absent_reference_is_refused(tmp_path, assert_refused):
    path, _ = make_cram(tmp_path)
    assert_refused(path, f"needs a reference.*{OPTION}")


@pytest.mark.parametrize("is_sorted", [True, False], ids=["sorted", "slices span contigs"])
def test_the_wrong_reference_is_refused(is_sorted, tmp_path, assert_refused):
    path, _ = make_cram(tmp_path, f"multi_seq_per_slice={int(not is_sorted)}", is_sorted=is_sorted)
    assert_refused(
        path,
        f"is the wrong reference.*{OPTION}",
        write_fasta(tmp_path / "wrong.fa", WRONG_GENOME),
    )


def test_a_reference_that_differs_only_beyond_the_reads_will_do(tmp_path, assert_reads):
    longer = write_fasta(tmp_path / "longer.fa", {name: bases + "NNNN" for name, bases in GENOME.items()})
    assert_reads(*make_cram(tmp_path, "multi_seq_per_slice=0"), longer)


def test_a_reference_with_other_contigs_is_refused(tmp_path, assert_refused):
    other = write_fasta(tmp_path / "other.fa", {"three": "ACGT"})
    assert_refused(make_cram(tmp_path)[0], OPTION, other)


@pytest.mark.parametrize("content", [None, b"not FASTA\n", gzip.compress(b">one\nACGT\n")])
def test_an_unreadable_reference_is_named(content, tmp_path, write, assert_refused):
    path = tmp_path / "genome.fa" if content is None else write(content, "genome.fa")
    assert_refused(make_cram(tmp_path)[0], f"the reference {path} .*{OPTION}", path)


@pytest.mark.parametrize("lost", [38, 10, 120])
def test_a_truncated_cram_is_refused(lost, tmp_path, write, assert_refused):
    path, _ = make_cram(tmp_path, "no_ref=1")
    assert_refused(write(path.read_bytes()[:-lost]), r"at or after record \d+: .*truncated")


def test_a_corrupt_cram_is_refused(tmp_path, write, assert_refused):
    data = bytearray(make_cram(tmp_path, "no_ref=1")[0].read_bytes())
    data[-200] ^= 1
    assert_refused(write(data), "corrupt")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_corrupt_container_is_not_taken_for_the_end(threads, tmp_path, write):
    path, _ = make_cram(tmp_path, "no_ref=1", "seqs_per_slice=20")
    with path.open("rb") as file:
        chunks = list(Containers(FileStream(file.fileno(), lambda size: None)).chunks())
    data = bytearray(path.read_bytes())
    data[-len(chunks[-1]) - len(chunks[-2]) + 4] ^= 1  # the contig of the last container of reads
    with pytest.raises(KmerlightError, match="CRAM data is corrupt"):
        scanned(write(data), threads=threads)


@pytest.fixture
def server():
    """The address of a reference server on this machine, and the requests it gets."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}", requests
        listener.shutdown()


@pytest.mark.parametrize("route", ["REF_PATH", "UR"])
def test_no_server_is_asked_for_the_reference(route, server, tmp_path, monkeypatch, assert_refused):
    url, requests = server
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("REF_PATH", f"{tmp_path}/%s:{url}/md5/%s")
    path, _ = make_cram(tmp_path, url=f"{url}/genome.fa" if route == "UR" else None)
    requests.clear()
    assert_refused(path, OPTION)
    assert requests == []
    # Left to itself, htslib does ask.
    with pytest.raises(OSError):
        list(pysam.AlignmentFile(path))
    assert requests


def test_a_local_folder_in_ref_path_is_searched(server, tmp_path, monkeypatch, assert_reads):
    path, reads = make_cram(tmp_path)
    with pysam.AlignmentFile(path) as cram:
        for contig in cram.header["SQ"]:
            (tmp_path / contig["M5"]).write_text(GENOME[contig["SN"]])
    monkeypatch.setenv("REF_PATH", f"{server[0]}/%s:{tmp_path}/%s")
    assert_reads(path, reads)


@pytest.mark.parametrize("max_reads", [None, 3], ids=["a worker fails", "enough reads"])
def test_a_scan_that_ends_early_leaves_no_decoder_and_no_files(max_reads, tmp_path, reference, monkeypatch):
    path, reads = make_cram(tmp_path, count=30_000)
    decoders, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: decoders.append(start(*a, **k)) or decoders[-1])
    scratch = tempfile.mkdtemp(dir=tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", scratch)
    options = {"cram_reference": reference, "block_size": 1000}
    if max_reads:
        assert scanned(path, max_reads=max_reads, **options) == exact(reads[:max_reads])
    else:
        with pytest.raises(ZeroDivisionError):
            scan_files([path], lambda batch: 1 / 0, overlap=0, **options)
    assert [decoder.returncode is not None for decoder in decoders] == [True]
    assert os.listdir(scratch) == []


def test_a_decoder_that_dies_is_an_error(tmp_path, reference, monkeypatch):
    path, _ = make_cram(tmp_path, count=30_000)
    decoders, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: decoders.append(start(*a, **k)) or decoders[-1])
    with pytest.raises(KmerlightError, match="died of signal 9"):
        scan_files(
            [path], lambda batch: decoders[0].kill(), overlap=0, cram_reference=reference, block_size=1000
        )


def test_the_decoder_ends_and_tidies_up_when_its_parent_is_killed(tmp_path, reference):
    path, _ = make_cram(tmp_path, count=30_000)
    scratch = tempfile.mkdtemp(dir=tmp_path)
    # The decoder is given one end of a pipe, which closes only when it has exited.
    code = """import functools, os, subprocess, sys
from kmerlight.reads.files import scan_files
subprocess.Popen = functools.partial(subprocess.Popen, pass_fds=[os.dup(1)])
scan_files(sys.argv[1:2], lambda _: os.kill(os.getpid(), 9), overlap=0, threads=2,
           cram_reference=sys.argv[2])"""
    command, environment = [sys.executable, "-c", code, path, reference], os.environ | {"TMPDIR": scratch}
    assert subprocess.run(command, env=environment, stdout=subprocess.PIPE, timeout=60).returncode == -9
    assert os.listdir(scratch) == []


@pytest.mark.slow
def test_a_damaged_cram_is_refused_unless_its_reads_are_whole(tmp_path, reference, write):
    path, reads = make_cram(tmp_path, "seqs_per_slice=20", count=200)
    refusals = 0
    for seed in range(150):
        rng = random.Random(seed)
        data = bytearray(path.read_bytes())
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        try:
            assert scanned(write(data), cram_reference=reference, threads=1 + seed % 2) == exact(reads), seed
        except KmerlightError:
            refusals += 1
    assert refusals > 75


STALE = {
    "another genome": ">one\n" + "A" * 2000 + "\n>two\n" + "C" * 2000 + "\n",
    "shorter contigs": ">one\nACGT\n>two\nACGT\n",
    "not FASTA": "Not found\n",
}


@pytest.mark.parametrize("stale", STALE.values(), ids=STALE)
@pytest.mark.parametrize("source", ["embed_ref=1", "no_ref=1", "REF_PATH", "REF_CACHE"])
def test_a_stale_file_at_the_headers_path_comes_last(source, stale, tmp_path, monkeypatch):
    options = [source] if "=" in source else []
    is_sorted = source == "embed_ref=1"
    path, reads = make_cram(
        tmp_path, *options, f"multi_seq_per_slice={int(not is_sorted)}", is_sorted=is_sorted
    )
    if not options:
        for bases in GENOME.values():
            checksum = hashlib.md5(bases.encode()).hexdigest()
            (tmp_path / checksum[:2]).mkdir()
            (tmp_path / checksum[:2] / checksum[2:]).write_text(bases)
        monkeypatch.setenv(source, f"{tmp_path}/%2s/%s")
    (tmp_path / "made" / "genome.fa").write_text(stale)
    assert scanned(path) == exact(reads)
    assert os.listdir(tmp_path / "made") == ["genome.fa"]


@pytest.mark.parametrize("spans", [0, 1])
def test_a_stale_file_at_the_headers_path_is_refused_when_it_is_all_there_is(spans, tmp_path):
    path, _ = make_cram(tmp_path, f"multi_seq_per_slice={spans}", is_sorted=not spans)
    write_fasta(tmp_path / "made" / "genome.fa", WRONG_GENOME)
    with pytest.raises(KmerlightError, match=r"made/genome\.fa is the wrong reference"):
        scanned(path)


def test_a_latin_1_byte_in_the_header_is_no_damage(tmp_path, reference):
    path, reads = make_cram(tmp_path)
    with pysam.AlignmentFile(path) as cram:
        (tmp_path / "header.sam").write_bytes(f"{cram.header}".strip().encode() + b"\n@CO\tZo\xeb\n")
    pysam.samtools.reheader("--in-place", "--no-PG", str(tmp_path / "header.sam"), str(path))
    latin = reference.rename(reference.with_name(os.fsdecode(b"g\xe9nome.fa")))
    assert scanned(path, cram_reference=latin) == exact(reads)


@pytest.mark.parametrize(
    "pysam_code",
    ["raise ImportError('no htslib')", "set_encoding_error_handler = AlignmentFile = len"],
)
def test_a_fault_of_the_decoder_is_not_blamed_on_the_file(pysam_code, tmp_path, monkeypatch):
    path, _ = make_cram(tmp_path, "no_ref=1")
    (tmp_path / "pysam.py").write_text(pysam_code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(KmerlightError, match=r"decoder failed \(\w+Error.*says nothing of the file"):
        scanned(path)
