"""Compiled kernels are cached, also by a read-only install and by many jobs at once."""

import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kmerlight
from tests.sequences import random_bases, shotgun, write_fastq

pytest.importorskip("numba")
pytestmark = pytest.mark.slow


@pytest.fixture
def start(tmp_path):
    """Starts `histogram` from a copy of the package in which nothing can be cached, not even by root."""
    package = shutil.copytree(
        Path(kmerlight.__file__).parent, tmp_path / "kmerlight", ignore=shutil.ignore_patterns("__pycache__")
    )
    for module in package.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()
    write_fastq(tmp_path / "reads.fq", shotgun(random_bases(2000, 1), 5, 1))

    def run(out, home, engine="numba"):
        environment = {"PATH": os.environ["PATH"], "HOME": str(home), "NUMBA_DEBUG_CACHE": "1"}
        command = [sys.executable, "-m", "kmerlight", "histogram", "reads.fq", "-k21", f"--engine={engine}"]
        return subprocess.Popen([*command, "-o", out], cwd=tmp_path, env=environment, stdout=subprocess.PIPE)

    assert run("expected", tmp_path, "numpy").wait() == 0
    return run


def finish(job, folder):
    log = job.communicate()[0]
    assert job.returncode == 0
    assert (folder / "k21.hist").read_text() == (folder.parent / "expected/k21.hist").read_text()
    return log


def test_many_first_jobs_at_once_leave_a_cache_that_the_next_one_uses(start, tmp_path):
    jobs = [start(f"out{n}", tmp_path / "home") for n in range(4)]
    logs = [finish(job, tmp_path / f"out{n}") for n, job in enumerate(jobs)]
    assert b"data saved" in b"".join(logs)
    log = finish(start("next", tmp_path / "home"), tmp_path / "next")
    assert b"list_live" in log
    assert b"data loaded" in log
    assert b"data saved" not in log


def test_with_nowhere_to_cache_it_still_runs(start, tmp_path):
    assert b"data saved" not in finish(start("out", tmp_path / "reads.fq/home"), tmp_path / "out")


def test_a_terminal_is_told_of_compiling_on_the_first_run_alone(tmp_path):
    write_fastq(tmp_path / "reads.fq", shotgun(random_bases(2000, 1), 5, 1))

    def shown():
        screen, terminal = pty.openpty()
        command = [sys.executable, "-m", "kmerlight", "choose-k", "reads.fq", "-k21", "-oout"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        subprocess.run(command, cwd=tmp_path, env=environment, stderr=terminal, stdout=terminal, check=True)
        text = os.read(screen, 1 << 16)
        os.close(screen)
        os.close(terminal)
        return text

    assert shown().count(b"compiling for this machine") == 1
    assert b"compiling" not in shown()
