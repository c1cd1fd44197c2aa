"""Histogram files of every counter, saved every ordinary way."""

import gzip
import io
import json
import shutil
import struct
import subprocess
from collections import Counter

import numpy as np
import pytest

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.histogram import reading
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.reading import read_histogram
from kmerlight.histogram.writing import histogram_files
from kmerlight.outputs import write_files
from tests.fuzz import histograms as fuzz

BINS = {1: 1234567, 2: 8900, 5: 70}
PLAIN = "1 1234567\n2 8900\n5 70\n"
TOTAL = 1234567 + 2 * 8900 + 5 * 70


def bins(histogram):
    return dict(zip(histogram.multiplicities.tolist(), histogram.counts.tolist(), strict=True))


@pytest.fixture
def read(tmp_path):
    def read_content(content, k=None):
        path = tmp_path / "reads.hist"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_histogram(path, k)

    return read_content


ORDINARY = {
    "jellyfish": PLAIN,
    "jellyfish --full": "0 0\n1 1234567\n2 8900\n3 0\n4 0\n5 70\n",
    "KMC, meryl, Histex -A": "1\t1234567\n2\t8900\n3\t0\n5\t70\n",
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no final newline": PLAIN.strip(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 unmarked": PLAIN.encode("utf-16-be"),
    "Latin-1 title": f"Fréquence\n{PLAIN}".encode("latin-1"),
    "gzip": gzip.compress(PLAIN.encode()),
    "padding and comments": "# made today\n\n   1   1234567  \n2\xa08900 # errors\n\n5 70\n\n",
    "title that starts with a digit": f"21-mer counts\n{PLAIN}",
    "CSV": "multiplicity,count\n1,1234567\n2, 8900\n5,70,\n,\n",
    "quoted CSV with thousands": '"1","1,234,567"\n"2","8,900"\n5,70\n',
    "semicolons": "sep=;\n1;1 234 567\n2;8900,0\n5;70\n;\n",
    "floats": "1.000000e+00 1.234567e+06\n2.0 8900.0\n5 70\n",
    "R's write.csv": '"","V1","V2"\n"1",1,1234567\n"2",2,8900\n"3",5,70\n',
    "pandas' to_csv": ",multiplicity,count\n0,1,1234567\n1,2,8900\n2,5,70\n",
    "R's write.table": '"V1" "V2"\n"1" 1 1234567\n"2" 2 8900\n"3" 5 70\n',
    "counts first, as the heading says": "count,multiplicity\n1234567,1\n8900,2\n70,5\n",
    "the same heading, as other tools mean it": "count,multiplicity\n1,1234567\n2,8900\n5,70\n",
    "a last row that pools": "1\t1234567\n2\t8900\n>=5\t70\n",
    "unsorted": "5 70\n1 1234567\n2 8900\n",
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_reads_as_a_clean_one(read, form):
    histogram = read(ORDINARY[form], k=21)
    assert (bins(histogram), histogram.k, histogram.total_kmers) == (BINS, 21, None)


@pytest.mark.parametrize(
    ("content", "k", "total"),
    [
        pytest.param(f"F1\t{TOTAL}\nF0\t1243537\n{PLAIN}", None, TOTAL, id="ntCard -p"),
        pytest.param("k\tf\tn\n31\t1\t1234567\n31\t2\t8900\n31\t5\t70\n", 31, None, id="ntCard -o"),
        pytest.param(
            f"Number of 31-mers that are:\n  unique 1234567 (once)\n  present {TOTAL}  (...)\n\nfrequency "
            "kmers\n--------- ------------\n   1  1234567  0.9928  0.9855  0.79\n   2  8900  0.9999  "
            "0.9997  1.59\n   5  70  1.0000  1.0000  3.99\n",
            31,
            TOTAL,
            id="meryl statistics",
        ),
        pytest.param(
            "\nHistogram of unique 31-mers of x\n\n  Input: 1,243,537 unique 31-mers\n\n  Freq:  Count  "
            "Cum. %\n >=     5:    70   0.0%\n        2:    8900   0.7%\n        1:   1234567   100.0%\n",
            31,
            None,
            id="Histex",
        ),
        pytest.param(f"# Title:31-mer spectra\n# Kmer value:31\n###\n{PLAIN}", 31, None, id="KAT"),
        pytest.param(
            f"#Kmer size: 31\n#Kmer indivdual number: {TOTAL}\n1\t1234567\n2\t8900\n>=5\t70\n",
            31,
            TOTAL,
            id="kmerfreq",
        ),
        pytest.param(
            struct.pack("<iiiqq5q", 31, 1, 5, 1234567, 350, 1234567, 8900, 0, 0, 70), 31, TOTAL, id="FastK"
        ),
    ],
)
def test_k_and_the_total_are_taken_from_a_file_that_states_them(read, content, k, total):
    histogram = read(content)
    assert (bins(histogram), histogram.k, histogram.total_kmers) == (BINS, k, total)


def test_a_k_that_contradicts_a_header_is_refused(read):
    with pytest.raises(KmerlightError, match="of 27-mers, not 21-mers"):
        read(f"# Kmer value:27\n{PLAIN}", k=21)


PEER_COMMANDS = {
    "jellyfish": "jellyfish count -C -m 21 -s 100k -o db reads.fa && jellyfish histo db > out",
    "kmc": "kmc -k21 -ci1 -m2 -t1 -fm reads.fa db . && kmc_tools -t1 transform db histogram out",
}


@pytest.mark.slow
@pytest.mark.parametrize("peer", PEER_COMMANDS)
def test_a_peers_own_output_reads_as_the_exact_count(tmp_path, peer):
    if not shutil.which(peer):
        pytest.skip(f"{peer} is not installed")
    genome = "".join(np.random.default_rng(1).choice(list("ACGT"), 2000))
    reads = [genome[start : start + 100] for start in range(0, 1900, 7)]
    (tmp_path / "reads.fa").write_text("".join(f">r\n{read}\n" for read in reads))
    subprocess.run(PEER_COMMANDS[peer], shell=True, cwd=tmp_path, check=True, capture_output=True)
    exact = Counter(Counter(read[i : i + 21] for read in reads for i in range(80)).values())
    assert bins(read_histogram(tmp_path / "out")) == exact


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 10\n2 many\n", "line 2: 'many' is not a count"),
        ("1 10\n2 -4\n", "line 2: '-4' is not a count"),
        ("1 10\n2 nan\n", "line 2: 'nan' is not a count"),
        ("1 10\n2", "line 2: the count is missing"),
        ("1 10\n1 10\n", "line 2: multiplicity 1 appears twice"),
        ("1.5 10\n", "line 1: the multiplicity 1.5 is not a whole number"),
        ("1;8.900\n", "line 1: '8.900' could be a decimal"),
        ("1;8.000\n", "line 1: '8.000' could be a decimal"),
        ("1 8 900\n", "line 1: there are 3 whole numbers"),
        ("NaN,10\n2,5\n", "line 2: the row above does not start with multiplicity 1"),
        ("#REF!,10\n2,5\n", "line 1: .* a spreadsheet's error"),
        ("".join(f"{(i - 4.3) ** 2 * 100:.0f} {i}\n" for i in range(1, 12)), "swap the columns"),
        ("1 1e30\n", "line 1: '1e30' is too large"),
        ("1 10\nKilled\n", "line 2: 'Killed' is not a row"),
        ("1 " + "0" * 20_000, "line 1: it is longer than"),
        ("k\tf\tn\n21\t1\t5\n31\t1\t6\n", "line 3: the table holds k = 21 and k = 31"),
        ("Histogram of 21-mer instances of x\n 1: 5 100.0%\n", "without -k"),
        ("@read\nACGT\n+\nIIII\n", "looks like reads"),
        ("<html>\n<body>Not found</body>\n</html>\n", "no line holds a row of numbers"),
        (b"BAM\1\0\0\0\0\7", "binary data"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-6], "gzip data is damaged"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_file_is_refused_by_name_and_line(read, content, message):
    with pytest.raises(KmerlightError, match=rf"reads\.hist: .*{message}"):
        read(content)


def test_ntcards_table_of_several_k_gives_the_one_asked_for(read):
    assert bins(read("k\tf\tn\n21\t1\t5\n31\t1\t6\n41\t1\t7\n", k=31)) == {1: 6}


def test_a_missing_file_is_refused_by_name(tmp_path):
    with pytest.raises(KmerlightError, match=r"absent\.hist: cannot be read"):
        read_histogram(tmp_path / "absent.hist")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_past_the_limit_is_refused_also_when_compressed(read, monkeypatch, pack):
    monkeypatch.setattr(reading, "LARGEST_FILE", 2**20)
    assert bins(read(pack(b"1 2" + b"\n" * (2**20 - 3)))) == {1: 2}
    with pytest.raises(KmerlightError, match="larger than 1 MiB"):
        read(pack(b"1 2" + b"\n" * 2**20))


def test_an_empty_file_is_an_empty_histogram(read):
    assert bins(read("", k=151)) == {}


def test_a_dash_reads_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PLAIN.encode())))
    assert bins(read_histogram("-")) == BINS


@pytest.fixture
def ours(tmp_path):
    counts = np.array(list(BINS.values()), float)
    histogram = Histogram(
        21, np.array(list(BINS)), counts, counts**0.5, counts.sum(), 900, TOTAL, 0.04, 10, 1500
    )
    write_files(histogram_files(histogram, tmp_path))
    return tmp_path / "k21.hist"


def test_our_json_gives_k_the_total_the_noise_and_the_read_length(ours):
    histogram = read_histogram(ours)
    assert (histogram.k, histogram.total_kmers, histogram.sampling_rate, histogram.read_length) == (
        21,
        TOTAL,
        0.04,
        150,
    )
    assert histogram.standard_errors[1] == pytest.approx(8900**0.5, abs=0.01)


def test_a_k_at_odds_with_the_file_is_refused(ours):
    with pytest.raises(KmerlightError, match="of 21-mers, not 31-mers"):
        read_histogram(ours, 31)


@pytest.mark.parametrize("other", ["1 5\n", "1 500\n2 40\n5 3\n"])
def test_the_json_of_another_histogram_is_ignored_with_a_warning(ours, other):
    ours.write_text(other)
    with pytest.warns(KmerlightWarning, match="belongs to another histogram"):
        assert read_histogram(ours).total_kmers is None


@pytest.mark.filterwarnings("error")
def test_another_programs_json_is_ignored_quietly(ours):
    ours.with_suffix(".json").write_text(json.dumps({"k": 31}))
    assert read_histogram(ours).k is None


def test_mutated_files_are_read_or_refused_cleanly(tmp_path):
    seeds = list(fuzz.originals())
    for seed in [*range(300), 2991, 15840, 63381]:  # and those that once failed
        fuzz.run_case(seed, seeds, tmp_path)
