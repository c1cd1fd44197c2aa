"""SAM and BAM."""

import gzip
import struct

import numpy as np
import pysam
import pytest

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.reads.alignments import sam
from kmerlight.reads.alignments.sam_arrays import read_records
from tests.reads.support import (
    BGZF_END,
    bgzf,
    exact,
    exact_stretches,
    random_reads,
    scanned,
    scanned_stretches,
    unaligned_sam,
    write_alignments,
    write_unaligned_bam,
)

HEADER = "@HD\tVN:1.6\tSO:unsorted\n@SQ\tSN:chr\tLN:1000\n"
RECORDS = [
    "forward\t0\tchr\t90\t60\t8M\t*\t0\t0\tAACCGGTA\tIIIIIIII",
    "reverse\t16\tchr\t10\t60\t7M\t*\t0\t0\tAAACCGT\t*",
    "secondary\t256\tchr\t50\t0\t6M\t*\t0\t0\tCCCCCC\t*",
    "supplementary\t2048\tchr\t50\t9\t3H6M\t*\t0\t0\tGGGGGG\t*",
    "duplicate\t1024\tchr\t20\t60\t6M\t*\t0\t0\tACACAC\t*",
    "failed\t512\tchr\t30\t60\t6M\t*\t0\t0\tAGAGAG\t*",
    "clipped\t0\tchr\t40\t60\t5H2S4M\t*\t0\t0\tTTGACC\t*",
    "no_sequence\t0\tchr\t40\t60\t4M\t*\t0\t0\t*\t*",
    "ambiguous\t16\tchr\t40\t60\t9M\t*\t0\t0\tAACSGRTTN\t*",
    "unmapped\t4\t*\t0\t0\t*\t*\t0\t0\tCATCATG\t*\tMM:Z:C+m,0;\tML:B:C,200",
]
READS = ["AACCGGTA", "ACGGTTT", "ACACAC", "AGAGAG", "TTGACC", "", "NAAYCSGTT", "CATCATG"]
LINES = "\n".join(RECORDS).encode() + b"\n"


@pytest.fixture
def bam(tmp_path):
    return write_alignments(tmp_path / "reads.bam", "wb", HEADER, RECORDS)


def test_each_primary_record_counts_once_as_it_was_sequenced(bam, assert_reads):
    assert_reads(bam, READS)


def test_the_reads_are_those_of_samtools_fastq(bam, tmp_path):
    pysam.samtools.fastq("-0", str(tmp_path / "reads.fq"), str(bam))
    assert scanned(bam).kmers == exact((tmp_path / "reads.fq").read_text().splitlines()[1::4]).kmers


@pytest.mark.parametrize(
    "text",
    [HEADER.encode() + LINES, LINES, LINES.replace(b"\n", b"\r\n"), LINES.rstrip(), gzip.compress(LINES)],
    ids=["with a header", "without", "CRLF", "no final newline", "gzipped"],
)
def test_sam_gives_the_same_reads(text, write, assert_reads):
    assert_reads(write(text), READS)


def test_the_fast_path_takes_ordinary_sam_whole():
    text = np.frombuffer(LINES, np.uint8)
    count = sum(map(len, READS)) + len(READS)
    assert read_records(text, np.empty_like(text), np.empty_like(text)) == (count, len(RECORDS), len(READS))


def test_a_bam_gzipped_once_more_is_read(bam, write, assert_reads):
    assert_reads(write(gzip.compress(bam.read_bytes())), READS)


def test_unaligned_bam_needs_no_references(tmp_path, assert_reads):
    reads = random_reads(5, 151)
    assert_reads(write_unaligned_bam(tmp_path / "reads.bam", reads), reads)


@pytest.mark.parametrize("compiled", [False, True])
def test_long_and_short_reads_straddle_blocks(compiled, tmp_path):
    reads = random_reads(3000, 99) + random_reads(3, 200_001) + random_reads(20, 15_000)
    path = write_unaligned_bam(tmp_path / "reads.bam", reads)
    assert scanned_stretches(path, compiled=compiled, block_size=70_000) == exact_stretches(reads)


@pytest.mark.parametrize("compiled", [False, True])
def test_batches_of_reverse_reads_start_a_new_record(compiled, tmp_path):
    path = write_alignments(tmp_path / "reads.bam", "wb", HEADER, RECORDS[1:2] * 20)
    assert scanned_stretches(path, compiled=compiled, block_size=200) == exact_stretches(READS[1:2] * 20)


def test_a_bam_with_only_a_header_is_empty(tmp_path):
    with pytest.warns(KmerlightWarning, match="holds no reads"):
        assert scanned(write_unaligned_bam(tmp_path / "reads.bam", [])).reads == 0


@pytest.mark.parametrize("wrap", [bytes, gzip.compress])
def test_a_bam_without_its_end_block_is_refused(wrap, bam, write, assert_refused):
    assert_refused(
        write(wrap(bam.read_bytes()[: -len(BGZF_END)])),
        "record 11: .*end-of-file block is missing",
        by_htslib="block is missing",
    )


def test_a_bam_cut_inside_a_block_is_refused(bam, write, assert_refused):
    assert_refused(write(bam.read_bytes()[:-60]), "at or after record .*truncated")


@pytest.mark.parametrize(("kept", "message"), [(-3, "record 10: .*inside it"), (20, "inside its header")])
def test_a_bam_cut_before_it_was_compressed_is_refused(kept, message, bam, write, assert_refused):
    assert_refused(
        write(bgzf(gzip.decompress(bam.read_bytes())[:kept])), message, by_htslib="BAM data is corrupt"
    )


@pytest.mark.parametrize(
    ("offset", "value", "message"),
    [(0, 40, "do not fit"), (20, 2**31, "do not fit"), (0, 2**31 - 1, "limit of 512 MiB")],
    ids=["size too small", "too many bases", "size too large"],
)
def test_a_bam_record_with_impossible_sizes_is_refused(offset, value, message, bam, write, assert_refused):
    data = bytearray(gzip.decompress(bam.read_bytes()))
    struct.pack_into("<I", data, data.index(b"reverse") - 36 + offset, value)
    assert_refused(write(bgzf(data)), f"record 2: .*{message}", by_htslib="after record 1: .*corrupt")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"cut\t0\tchr\t9\t60\t4M\t*\t0\t0\tAC", "10 of SAM's 11"),
        (b"cut\t0\tchr\t9\t60\t4M\t*\t0\t0\tACGT\tII", "not the same length"),
        (b"flag\tpP\tchr\t9\t60\t4M\t*\t0\t0\tACGT\tIIII", "FLAG"),
        (b"protein\t4\t*\t0\t0\t*\t*\t0\t0\tMEEP\t*", "protein"),
    ],
)
def test_a_broken_sam_record_is_refused(line, message, write, assert_refused):
    assert_refused(write(HEADER.encode() + LINES + line), f"record 11: .*{message}")


def test_a_sam_line_is_not_held_past_the_limit(write, monkeypatch):
    monkeypatch.setattr(sam, "MAX_ALIGNMENT_RECORD", 1000)
    with pytest.raises(KmerlightError, match="record 2: it is larger than the limit"):
        scanned(write(unaligned_sam(["A" * 900, "A" * 2000])), block_size=100)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("mode", ["w", "wb"])
def test_bases_written_as_the_reference_are_never_lost_in_silence(mode, compiled, tmp_path):
    equal = "same\t16\tchr\t9\t60\t8M\t*\t0\t0\t===A====\t*"
    path = write_alignments(tmp_path / "calmd", mode, HEADER, [equal] * 3)
    with pytest.raises(KmerlightError, match=r"calmd: 21 of its 24 bases are written as `=`.*calmd -e"):
        scanned(path, compiled=compiled)
    write_alignments(path, mode, HEADER, [equal, *RECORDS])
    with pytest.warns(KmerlightWarning, match="7 of its 57 bases are written as `=`"):
        assert scanned(path, compiled=compiled) == exact(["====T===", *READS])


@pytest.mark.parametrize("compiled", [False, True])
def test_a_latin_1_byte_in_a_bam_is_no_damage(compiled, bam, write):
    data = gzip.decompress(bam.read_bytes()).replace(b"chr", b"ch\xe9").replace(b"failed", b"fail\xe9d")
    assert scanned(write(bgzf(data)), compiled=compiled) == exact(READS)
