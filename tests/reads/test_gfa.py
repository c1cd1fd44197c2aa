"""An assembly graph reads as its segments."""

import gzip

import pytest

from kmerlight import KmerlightError, sketch_files
from tests.sequences import random_bases

LONG, SHORT = random_bases(700_000, 1), random_bases(300, 2)
GRAPHS = {
    "hifiasm": f"H\tVN:Z:1.0\nS\tptg1\t{LONG}\tLN:i:700000\trd:i:30\n"
    f"A\tptg1\t0\t+\tACGT\nS\t2\t{SHORT}\nL\tptg1\t+\t2\t+\t0M\n",
    "version 2": f"# a note\nH\tVN:Z:2.0\nS\t1\t700000\t{LONG}\nS\t2\t300\t{SHORT}",
    "links first": f"L\t1\t+\t2\t+\t0M\nS\t1\t{LONG}\nS\t2\t{SHORT}\n",
    "a path first": f"P\tp\t1+,2-\t*\nS\t1\t{LONG}\nS\t2\t{SHORT}\n",
    "old Mac": f"# a note\rH\rS\t1\t{LONG}\tLN:i:700000\rL\t1\t+\t2\t+\t0M\rS\t2\t{SHORT}\r",
    "a segment without sequence": f"S\t0\t*\tLN:i:5\nS\t1\t{LONG}\nS\t3\t*\nS\t2\t{SHORT}\n",
    "Windows": f"S\t1\t{LONG}\r\nS\t2\t{SHORT}\r\n",
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("graph", GRAPHS)
def test_a_graph_gives_the_sketch_of_its_segments(tmp_path, graph, pack):
    (tmp_path / "a.gfa").write_bytes(pack(GRAPHS[graph].encode()))
    (tmp_path / "a.fa").write_text(f">1\n{LONG}\n>2\n{SHORT}\n")
    assert sketch_files(tmp_path / "a.gfa", [21], counters=512) == sketch_files(
        tmp_path / "a.fa", [21], counters=512
    )


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_reference_reads_it_too(tmp_path, graph):
    (tmp_path / "a.gfa").write_text(GRAPHS[graph].replace(LONG, LONG[:500]))
    ours, its = (
        sketch_files(tmp_path / "a.gfa", [21], counters=64, engine=each) for each in ("numpy", "reference")
    )
    assert ours == its and ours[21].total_kmers == 760


def test_a_graph_without_sequences_is_refused(tmp_path):
    (tmp_path / "a.noseq.gfa").write_text("S\tptg1\t*\tLN:i:700000\n")
    with pytest.raises(KmerlightError, match=r"a\.noseq\.gfa.* has no sequences"):
        sketch_files(tmp_path / "a.noseq.gfa", [21], counters=64)
