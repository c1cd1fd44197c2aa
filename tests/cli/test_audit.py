import dataclasses
import json
import subprocess
import sys

import pytest

from kmerlight.sketch import audit, table
from kmerlight.sketch.engines.vectorized import engine as numpy_engine
from kmerlight.sketch.engines.vectorized import update as numpy_update
from tests.sequences import ENGINES, random_bases, shotgun, write_fastq


@pytest.fixture
def reads(tmp_path):
    return write_fastq(tmp_path / "reads.fq", shotgun(random_bases(1000, 1), 3, 1))


@pytest.mark.parametrize("engine", [*ENGINES, "reference"])
def test_a_sound_engine_passes(cli, reads, tmp_path, engine):
    outcome = cli("audit", reads, "-k", "21,33", "--engine", engine, "--json", tmp_path / "audit.json")
    result = json.loads((tmp_path / "audit.json").read_text())
    assert (outcome.status, result["passed"], result["engine"]) == (0, True, engine)
    assert (result["inputs"][0]["reads"], result["inputs"][0]["bases"]) == (30, 3000)


def _wrong_hash(monkeypatch):
    murmur3 = numpy_engine.murmur3
    monkeypatch.setattr(numpy_engine, "murmur3", lambda words, seed: murmur3(words, seed + 1))


def _loses_one_update_a_batch(monkeypatch):
    count = numpy_update._count
    monkeypatch.setattr(numpy_update, "_count", lambda cells, at, singles: count(cells, at[1:], singles[1:]))


def _never_retires(monkeypatch):
    monkeypatch.setattr(table.CounterTable, "retire", lambda self: None)


def _misreads_a_letter(monkeypatch):
    scan_files = audit.scan_files

    def misread(paths, consume, **options):
        def swap(batch):
            batch.codes[50] ^= 1
            consume(batch)

        scan_files(paths, swap, **options)

    monkeypatch.setattr(audit, "scan_files", misread)


def _overestimates(monkeypatch):
    sound = audit.pooled

    def pooled(tables):
        return dataclasses.replace(sound(tables), counts=sound(tables).counts * 1.0001)

    monkeypatch.setattr(audit, "pooled", pooled)


@pytest.mark.parametrize(
    "damage", [_wrong_hash, _loses_one_update_a_batch, _never_retires, _misreads_a_letter, _overestimates]
)
def test_a_broken_engine_fails(cli, reads, tmp_path, monkeypatch, damage):
    damage(monkeypatch)
    outcome = cli("audit", reads, "-k", 21, "--engine", "numpy", "--json", tmp_path / "audit.json")
    assert outcome.status == 1
    assert "DIFFERS" in outcome.out
    assert json.loads((tmp_path / "audit.json").read_text())["passed"] is False


def test_a_broken_file_gets_the_same_message_from_the_audit_and_every_engine(cli, reads, tmp_path):
    reads.write_bytes(reads.read_bytes()[:-30])
    outcomes = [cli("audit", reads, "-k", 21)] + [
        cli("histogram", reads, "-k", 21, "-o", tmp_path, "--engine", engine)
        for engine in ("auto", "numpy", "reference")
    ]
    ((status, message),) = {(outcome.status, outcome.err) for outcome in outcomes}
    assert status == 1
    assert "record 30" in message


def test_only_the_start_of_a_chromosome_is_sketched(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(audit, "DEFAULT_WORK", 2000)
    (tmp_path / "genome.fa").write_text(f">chromosome\n{random_bases(50_000, 2)}\n")
    outcome = cli("audit", tmp_path / "genome.fa", "-k", 21)
    assert outcome.status == 0
    assert "2000 bases sketched" in outcome.out


def test_standard_input_can_be_audited(reads):
    command = [sys.executable, "-m", "kmerlight", "audit", "-", "-k21", "--engine=numpy", "--reads=7"]
    result = subprocess.run(command, input=reads.read_text(), capture_output=True, text=True, check=True)
    assert "agrees with the reference implementation (7 reads, 700 bases" in result.stdout
