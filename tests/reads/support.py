"""Ways to write read files, and to compare what the block parser makes of them with an exact count."""

import random
import re
import struct
import warnings
import zlib
from collections import Counter
from dataclasses import dataclass, replace

import pysam

from kmerlight.reads.batch import AS_REFERENCE, BREAK, READ_START
from kmerlight.reads.files import scan_files

K = 5
BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_LETTERS = bytes.maketrans(bytes([0, 1, 2, 3, BREAK, READ_START, AS_REFERENCE]), b"ACGTNNN")


@dataclass(frozen=True)
class Content:
    """All that a sketch could learn from some reads."""

    reads: int
    bases: int
    kmers: Counter  # at k = 1, 2 and K, as spelt


def _count(kmers, letters, repeated=0):
    for k in (1, 2, K):
        windows = (
            letters[start : start + k] for start in range(max(repeated - k + 1, 0), len(letters) - k + 1)
        )
        kmers.update(window for window in windows if "N" not in window)


def normalized(sequence):
    return re.sub("[^ACGT]", "N", sequence.upper().replace("U", "T"))


def exact(sequences):
    sequences, kmers = list(sequences), Counter()
    for sequence in sequences:
        _count(kmers, normalized(sequence))
    return Content(len(sequences), sum(map(len, sequences)), kmers)


def letters_of(batch):
    return batch.codes.tobytes().translate(_LETTERS).decode("latin-1")


def content_of(batches):
    kmers = Counter()
    for batch in batches:
        assert batch.codes.max() <= AS_REFERENCE
        _count(kmers, letters_of(batch), batch.overlap)
    return Content(sum(batch.reads for batch in batches), sum(batch.bases for batch in batches), kmers)


def batches_of(*paths, **options):
    batches = []

    def keep(batch):
        assert batch.codes.flags.c_contiguous and batch.codes.flags.writeable
        batches.append(replace(batch, codes=batch.codes.copy()))

    scan_files(paths, keep, overlap=K - 1, **options)
    batches.sort(key=lambda batch: (batch.file, batch.position))
    codes = Counter()
    for batch in batches:
        assert batch.position == codes[batch.file]
        assert batch.reads == (batch.codes[batch.overlap :] == READ_START).sum()
        codes[batch.file] += len(batch.codes) - batch.overlap
    return batches


def reads_in_order(path, **options):
    with warnings.catch_warnings(action="ignore"):
        codes = b"".join(batch.codes[batch.overlap :].tobytes() for batch in batches_of(path, **options))
    return [read.translate(_LETTERS).decode() for read in codes.split(bytes([READ_START]))[1:]]


def scanned(*paths, **options):
    return content_of(batches_of(*paths, **options))


def scanned_quietly(*paths, **options):
    with warnings.catch_warnings(action="ignore"):
        return scanned(*paths, **options)


def scanned_stretches(path, **options):
    """For large files: the counts of reads and bases, and every run of A, C, G and T."""
    with warnings.catch_warnings(action="ignore"):
        batches = batches_of(path, **options)
    text = "".join(letters_of(batch)[batch.overlap :] for batch in batches)
    return sum(batch.reads for batch in batches), sum(batch.bases for batch in batches), _stretches(text)


def exact_stretches(sequences):
    sequences = list(sequences)
    return len(sequences), sum(map(len, sequences)), _stretches(normalized("N".join(sequences)))


def _stretches(text):
    return Counter(filter(None, text.split("N")))


def random_reads(count, length=50, seed=0):
    rng = random.Random(seed)
    return ["".join(rng.choices("ACGT", k=length)) for _ in range(count)]


def reverse_complement(sequence):
    return sequence.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def fastq(reads):
    return "".join(f"@read{n}\n{read}\n+\n{'I' * len(read)}\n" for n, read in enumerate(reads)).encode()


def fasta(reads):
    return "".join(f">read{n}\n{read}\n" for n, read in enumerate(reads)).encode()


def unaligned_sam(reads):
    return "".join(
        f"read{n}\t4\t*\t0\t0\t*\t*\t0\t0\t{read or '*'}\t*\n" for n, read in enumerate(reads)
    ).encode()


def bgzf(data, size=0xFF00):
    """BGZF blocks of `size` bytes each, cut without regard to records."""
    blocks = []
    for start in range(0, len(data), size):
        piece = data[start : start + size]
        deflated = zlib.compress(piece, 1, wbits=-15)
        blocks += [BGZF_END[:16], struct.pack("<H", len(deflated) + 25), deflated]
        blocks.append(struct.pack("<II", zlib.crc32(piece), len(piece)))
    return b"".join(blocks) + BGZF_END


def write_alignments(path, mode, header, lines, **options):
    """Have htslib write SAM lines as BAM or CRAM."""
    header = pysam.AlignmentHeader.from_text(header)
    with pysam.AlignmentFile(str(path), mode, header=header, **options) as file:
        for line in lines:
            file.write(pysam.AlignedSegment.fromstring(line, header))
    return path


def write_unaligned_bam(path, reads):
    return write_alignments(path, "wb", "@HD\tVN:1.6\n", unaligned_sam(reads).decode().splitlines())
