"""`make bench` fails when a result is wrong."""

import json

import pytest

from benchmarks.sketch import peers
from benchmarks.sketch.processes import Cost, Verdicts

EXACT = {1: 5000, 40: 2000}
RIGHT = {"bins": EXACT, "total": 85_000, "size": peers.workload.GENOME_SIZE, "status": "ok", "best_k": 67}


@pytest.fixture
def run_bench(tmp_path, monkeypatch):
    """One row of the table, from a `choose-k` that writes these figures."""

    def run(bins, total, size, status, best_k):
        def start(folder):
            (folder / "k21.hist").write_text("".join(f"{i} {count}\n" for i, count in bins.items()))
            (folder / "k21.json").write_text(json.dumps({"total_kmers": total}))
            (folder / "k21.profile.json").write_text(json.dumps({"status": status, "genome_size": size}))
            (folder / "best_k.txt").write_text(f"{best_k}\n")
            return []

        verdicts, job = Verdicts(), peers.Job("the job", start, peers.choice_is_right)
        peers.compare(peers.Case([job], [21], 2, [], []), 1, tmp_path, verdicts)
        verdicts.close()

    monkeypatch.setattr(peers, "exact_histogram", lambda k: EXACT)
    monkeypatch.setattr(peers, "timed", lambda command: Cost(1, 1, 1))
    return run


def test_a_right_result_passes(run_bench, capsys):
    run_bench(**RIGHT)
    assert capsys.readouterr().out.endswith("| 1.0x |  | right |\n")


@pytest.mark.parametrize(
    "fault",
    [
        {"bins": {1: 5000, 40: 2200}},
        {"total": 85_001},
        {"size": RIGHT["size"] // 2},
        {"status": "unreliable"},
        {"best_k": "NA"},
    ],
)
def test_a_wrong_result_is_shown_and_fails_the_run(fault, run_bench, capsys):
    with pytest.raises(SystemExit, match="Wrong results: the job"):
        run_bench(**RIGHT | fault)
    assert capsys.readouterr().out.endswith("| WRONG |\n")
