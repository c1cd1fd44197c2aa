import bz2
import gzip
import lzma
import struct
import sys
import threading

import pytest
from kmerlight_reference.reader import read_sequences

from kmerlight.errors import KmerlightWarning
from kmerlight.reads.streams import compression
from tests.reads.support import (
    BGZF_END,
    batches_of,
    bgzf,
    exact,
    fasta,
    fastq,
    random_reads,
    scanned,
)

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

READS = random_reads(40)
TEXT = fastq(READS)
PACKERS = {
    "gzip": gzip.compress,
    "bgzip": bgzf,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd.compress,
}
each_packer = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


@each_packer
def test_compression_is_found_from_content_not_name(pack, write, assert_reads):
    assert_reads(write(pack(TEXT), "reads.bam"), READS)


@each_packer
def test_every_member_is_read_wherever_it_was_cut(pack, write, assert_reads):
    assert_reads(write(pack(TEXT[:1001]) + pack(b"") + pack(TEXT[1001:]) + b"\0" * 512), READS)


@pytest.mark.parametrize(("first", "second"), [(bgzf, gzip.compress), (gzip.compress, bgzf)])
def test_bgzip_and_gzip_may_be_joined(first, second, write, assert_reads):
    assert_reads(write(first(TEXT) + second(TEXT)), READS * 2)


def test_zstd_may_start_with_a_skippable_frame(write, assert_reads):
    assert_reads(write(struct.pack("<III", 0x184D2A50, 4, 0) + zstd.compress(TEXT)), READS)


def test_layers_come_off_up_to_the_limit(write, assert_reads, assert_refused):
    packed = gzip.compress(bz2.compress(bgzf(zstd.compress(TEXT))))
    assert_reads(write(packed), READS)
    assert_refused(write(gzip.compress(packed)), "compressed more than 4 times")


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("pack", [bgzf, lambda text: gzip.compress(text, 1), zstd.compress])
def test_threads_share_a_compressed_file_of_many_blocks(pack, compiled, write):
    reads = random_reads(1000, 100)
    path = write(pack(fastq(reads).replace(b"read", b"read" * 150)))
    assert scanned(path, threads=4, compiled=compiled, block_size=150_000) == exact(reads)


def test_bgzip_blocks_are_inflated_at_the_same_time(write, monkeypatch):
    pair, inflate, waited = threading.Barrier(2, timeout=60), compression._inflate, set()

    def inflate_in_company(members, view):
        if len(view) > 2**16 and threading.get_ident() not in waited:
            waited.add(threading.get_ident())
            pair.wait()
        return inflate(members, view)

    monkeypatch.setattr(compression, "_inflate", inflate_in_company)
    batches = batches_of(write(bgzf(TEXT * 500)), threads=2, block_size=200_000)
    assert len(waited) == 2 and sum(batch.reads for batch in batches) == 500 * len(READS)


@each_packer
@pytest.mark.parametrize("lost", [1, 5, 300])
def test_a_truncated_file_is_refused(pack, lost, write, assert_refused):
    assert_refused(write(pack(fasta(READS))[:-lost]), r"at or after record \d+: the \w+ data is truncated")


def test_truncated_gzip_names_the_record_it_reached(write, assert_refused):
    packed = gzip.compress(TEXT, compresslevel=0)
    assert_refused(write(packed[: packed.index(b"@read30") + 20]), "at or after record 31: ")


@pytest.mark.parametrize("pack", [gzip.compress, bgzf, bz2.compress, lzma.compress])
def test_a_flipped_bit_is_refused(pack, write, assert_refused):
    packed = bytearray(pack(TEXT))
    packed[len(packed) // 2] ^= 4
    assert_refused(write(packed), "record")


@pytest.mark.parametrize("pack", [gzip.compress, lambda text: bgzf(text)[: -len(BGZF_END)]])
def test_a_wrong_checksum_is_refused(pack, write, assert_refused):
    packed = bytearray(pack(TEXT))
    packed[-8] ^= 1
    assert_refused(write(packed), "gzip data is corrupt")


@each_packer
def test_a_damaged_second_member_is_not_taken_for_the_end(pack, write, assert_refused):
    assert_refused(write(pack(TEXT) + b"?" + pack(TEXT)[1:]), "corrupt")


@pytest.mark.parametrize("layout", [fasta, fastq])
def test_bgzip_without_its_end_block_is_refused(layout, write, assert_refused):
    assert_refused(write(bgzf(layout(READS))[: -len(BGZF_END)]), "end-of-file block is missing")


def test_fastq_from_bcl2fastq_needs_no_end_block(write):
    text = "".join(
        f"@M01:7:000-A1B:1:1101:9:{n} 1:N:0:ACGT\n{read}\n+\n{read}\n" for n, read in enumerate(READS)
    )
    path = write(bgzf(text.encode())[: -len(BGZF_END)])
    with pytest.warns(KmerlightWarning, match="bcl2fastq"):
        assert scanned(path) == exact(READS)
    assert list(read_sequences(path)) == READS


@pytest.mark.parametrize("pack", [gzip.compress, bgzf])
def test_gzip_is_read_without_isals_private_reader(pack, write, monkeypatch, assert_refused):
    monkeypatch.setattr(compression, "_DirectReader", None)
    assert scanned(write(pack(TEXT) + pack(TEXT) + b"\0" * 9)) == exact(READS * 2)
    assert_refused(write(pack(TEXT)[:-40]), "gzip data is truncated")
    packed = bytearray(pack(TEXT).removesuffix(BGZF_END))
    packed[-8] ^= 1
    assert_refused(write(packed), "gzip data is corrupt")
