"""FASTA and FASTQ: ordinary files, and broken ones."""

import numpy as np
import pytest

from kmerlight.reads.fastx import arrays as fastx_arrays
from kmerlight.reads.fastx import kernels as fastx_kernels
from kmerlight.reads.limits import MAX_HEADER_LINE
from kmerlight.reads.parser import PADDING
from tests.reads.support import batches_of, exact, fasta, fastq, letters_of, random_reads, scanned

READS = ["ACGTTGCAAC", "GGATNCCATG", "TTTTTACGTA"]

SAVED_AS = {
    "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
    "CR": lambda text: text.replace(b"\n", b"\r"),
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "UTF-16": lambda text: text.decode().encode("utf-16"),
    "no final newline": bytes.rstrip,
    "blank lines": lambda text: b"\n \n" + text.replace(b"\n", b"\n\n"),
    "many blank lines first": lambda text: b"\n" * 200_000 + text,
    "trailing spaces": lambda text: text.replace(b"\n", b" \t\n"),
    "lower case": bytes.lower,
    "RNA": lambda text: text.replace(b"T", b"U"),
    "IUPAC": lambda text: text.replace(b"N", b"Y"),
    "any bytes in names": lambda text: text.replace(b"read", b"\0\xff\x85\x1c >@+\t\x0b"),
    "no names": lambda text: text.replace(b"read0", b""),
}


@pytest.mark.parametrize("layout", [fasta, fastq])
@pytest.mark.parametrize("saving", SAVED_AS)
def test_a_file_gives_the_same_reads_however_it_was_saved(layout, saving, write, assert_reads):
    assert_reads(write(SAVED_AS[saving](layout(READS))), READS)


@pytest.mark.parametrize(
    ("text", "reads"),
    [
        pytest.param(b">a\nACG\nTTG\nC\n>b\nGG\nA\n", ["ACGTTGC", "GGA"], id="wrapped FASTA"),
        pytest.param(b"@a\nACG\nTT\n+\n@I\n+II\n@b\nGGA\n+\nIII\n", ["ACGTT", "GGA"], id="wrapped FASTQ"),
        pytest.param(
            b"@a\nAC\n+\n@I\n@b\nGT\n+\n+I\n@c\nTT\n+\n>I\n", ["AC", "GT", "TT"], id="marks in quality"
        ),
        pytest.param(b"@a\nACGT\n+a\nIIII\n@b x\nGT\n+b x\nII\n", ["ACGT", "GT"], id="name after +"),
        pytest.param(b"@a\n\n+\n\n@b\nGT\n+\nII\n@c\n\n+\n", ["", "GT", ""], id="empty FASTQ reads"),
        pytest.param(b">a\n>b\nGT\n>c\n\n>d", ["", "GT", "", ""], id="empty FASTA reads"),
        pytest.param(b"@RG\tBC:Z:AC\nACGT\n+\nIIII\n", ["ACGT"], id="a name like a SAM header"),
        pytest.param(b">a\nAC-GT.ACXGT*A\n", ["ACNGTNACNGTNA"], id="gaps and masks"),
    ],
)
def test_layouts_give_their_reads(text, reads, write, assert_reads):
    assert_reads(write(text), reads)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("layout", [fasta, fastq])
def test_a_record_may_straddle_any_block_boundary(layout, compiled, write):
    reads = random_reads(4, 9)
    path = write(layout(reads).replace(b"\n", b"\r\n"))
    for block_size in range(1, path.stat().st_size + 1):
        assert scanned(path, block_size=block_size, compiled=compiled) == exact(reads)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("width", [60, 10**6])
def test_a_chromosome_arrives_in_batches_no_larger_than_a_block(width, compiled, write):
    (chromosome,) = random_reads(1, 200_000)
    lines = [chromosome[start : start + width] for start in range(0, len(chromosome), width)]
    batches = batches_of(write("\n".join([">chr", *lines]).encode()), block_size=4096, compiled=compiled)
    assert max(len(batch.codes) - batch.overlap for batch in batches) <= 4096
    assert "".join(letters_of(batch)[batch.overlap :] for batch in batches) == "N" + chromosome


@pytest.mark.parametrize("module", [fastx_arrays, fastx_kernels])
@pytest.mark.parametrize("layout", [fasta, fastq])
@pytest.mark.parametrize("saving", ["CRLF", "CR", "lower case", "RNA", "IUPAC", "any bytes in names"])
def test_the_fast_paths_take_ordinary_text_whole(module, layout, saving):
    text = SAVED_AS[saving](layout([*READS, "ACGT" * 30]))
    data = np.frombuffer(bytearray(text + b"\n" * PADDING), np.uint8)
    read = module.read_fastq if layout is fastq else module.read_fasta
    assert read(data, 0, len(text), np.empty_like(data), np.empty_like(data)) == (len(text), 154, 4)


GOOD = fastq(READS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD + b"@d", "record 4: the file ends before its \\+ line"),
        (GOOD + b"@d\nACGT\n", "record 4: the file ends before its \\+ line"),
        (GOOD + b"@d\nACGT\n+\nII", "record 4: the file ends before the end of its quality"),
        (
            GOOD + b"@d\nACGT\n+\nIIIII\n" + GOOD,
            "record 4: its quality is not the same length as its 4 bases",
        ),
        (GOOD + b"@d\nACGT\n+\nIII\n" + GOOD, "record 4: its quality is not the same length"),
        (GOOD + b"@d\nACGT\n+\nIII \n" + GOOD, "record 4: its quality is not the same length"),
        (GOOD + b"@d\nACGT\n+\nII\0I\n" + GOOD, "record 4: its quality holds a control character"),
        (GOOD + fastq(["A" * 5000]).replace(b"I\n", b"\0\n"), "record 4: its quality holds a control"),
        (GOOD + b"@d\nACGT\n" + GOOD, "record 4: the sequence holds '@'"),
        (GOOD + b"ACGT\n+\nIIII\n" + GOOD, "record 4: it does not start with @"),
        (GOOD + fasta(READS), "record 4: it does not start with @"),
        (GOOD + b"\0" * 500, "record 4: it does not start with @"),
        (fasta(READS).rstrip() + fasta(READS), "record 3: the sequence holds '>'. A line or a line end"),
        (b">a\nACGT\n>p53\nMEEPQSDPSV\n", "record 2: the sequence holds 'E'.*protein"),
        (b"@a\nT0123012\n+\nIIIIIIII\n", "record 1: the sequence holds '0'.*colour space"),
        (b"# Title: run\n>1_2_3_F3\nT0123012\n", "colour space"),
        (b"\n<!DOCTYPE html>\n<html><h1>404</h1></html>", "HTML or XML page"),
        (b"\x89KMERLIGHT\r\n\x1a\n\1\0\0", "Kmerlight sketch, not reads"),
        (b"reads.fq".ljust(257, b"\0") + b"ustar", "archive"),
        (b"1 500\n2 40\n", "a k-mer histogram, not reads"),
        (b"1 apple\n2 pears\n", "starts with '1 apple', which is not FASTQ, FASTA, SAM, BAM or CRAM"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_text_is_refused_with_its_record(text, message, write, assert_refused):
    assert_refused(write(text), message)


def test_the_record_is_counted_across_blocks(write, assert_refused):
    good = fastq(random_reads(100, 100)) * 300
    assert_refused(write(good + b"@bad\nACGT\n+\nIIIII\n" + good), "record 30001: ")


def test_a_header_line_may_reach_the_limit_but_not_pass_it(write, assert_reads, assert_refused):
    assert_reads(write(b">" * MAX_HEADER_LINE + b"\nACGT\n"), ["ACGT"])
    assert_refused(write(b">" * (MAX_HEADER_LINE + 1) + b"\nACGT\n"), "record 1: .* limit of 64 MiB")
