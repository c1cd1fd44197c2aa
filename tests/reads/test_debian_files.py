"""The corner cases that htslib and seqkit test themselves on, and real reads, against samtools."""

import gzip
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from kmerlight_reference.reader import read_sequences

from kmerlight.errors import KmerlightError
from tests.reads.support import exact_stretches, scanned_stretches

NOT_NUCLEOTIDES = {"a.fa", "b.fa", "titin.fas.gz"}
READ_FILE = re.compile(r"\.(sam|bam|cram|fq|fastq|fa|fas|fasta|fna)(\.gz|\.xz|\.zst)*$")
ALIGNMENTS = {".sam", ".bam", ".cram"}

pytestmark = pytest.mark.skipif(
    not (shutil.which("dpkg") and shutil.which("samtools")), reason="needs Debian's packages and samtools"
)


def files_of(package):
    listing = subprocess.run(["dpkg", "-L", package], capture_output=True, text=True)
    if listing.returncode:
        pytest.skip(f"Debian's {package} is not installed")
    return [Path(line) for line in listing.stdout.splitlines() if READ_FILE.search(line)]


def reference_of(path):
    """htslib names a CRAM `reference#case.cram`, or aligns it to ce.fa."""
    if path.suffix != ".cram":
        return None
    return path.with_name(f"{path.name.partition('#')[0] if '#' in path.name else 'ce'}.fa")


def samtools(*arguments, data):
    return subprocess.run(["samtools", *arguments, "-"], input=data, capture_output=True, check=True).stdout


def reads_by_samtools(path):
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    reference = ["--reference", str(reference_of(path))] if reference_of(path) else []
    records = (line.split(b"\t") for line in samtools("view", "--no-PG", *reference, data=data).splitlines())
    # `samtools fasta` keeps one of several adjacent records with one name, so each gets a name of its own.
    renamed = (b"%d\t%s\t*\t0\t0\t*\t*\t0\t0\t%s\t*\n" % (n, r[1], r[9]) for n, r in enumerate(records))
    return samtools("fasta", data=b"@HD\tVN:1.6\n" + b"".join(renamed)).decode().splitlines()[1::2]


@pytest.mark.parametrize(
    "package",
    [
        "htslib-test",
        pytest.param("seqkit-examples", marks=pytest.mark.slow),
        pytest.param("python3-nanoget-examples", marks=pytest.mark.slow),
        pytest.param("velvet-tests", marks=pytest.mark.slow),
    ],
)
def test_every_read_file_of_a_package_gives_its_exact_content(package):
    paths = files_of(package)
    assert paths
    for path in paths:
        if path.name in NOT_NUCLEOTIDES:
            with pytest.raises(KmerlightError, match="no nucleotide"):
                scanned_stretches(path)
            continue
        reference = reference_of(path)
        expected = exact_stretches(read_sequences(path, reference))
        for compiled in (False, True):
            assert scanned_stretches(path, cram_reference=reference, compiled=compiled) == expected, path
        if ALIGNMENTS & set(path.suffixes):  # some versions of samtools leave out reads without bases
            assert exact_stretches(reads_by_samtools(path))[1:] == expected[1:], path
