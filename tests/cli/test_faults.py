"""Kills, interrupts, full disks and closed pipes: nothing hangs, and outputs are whole or absent."""

import contextlib
import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from kmerlight.errors import KmerlightError
from kmerlight.outputs import write_files
from kmerlight.pipeline.processes import map_in_processes
from tests.sequences import random_bases, shotgun, write_fastq

KMERLIGHT = [sys.executable, "-m", "kmerlight"]
PATIENCE = 120  # seconds: only a hang takes this long
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and fork")


@pytest.fixture(scope="module")
def reads(tmp_path_factory):
    return write_fastq(
        tmp_path_factory.mktemp("faults") / "reads.fq", shotgun(random_bases(20_000, 1), 30, 1)
    )


def start(*arguments, **options):
    command = [*KMERLIGHT, *map(str, arguments)]
    return subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True, **options)


def living_in_session(session):
    living = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, _, its_session = path.read_text().rpartition(")")[2].split()[:4]
            if int(its_session) == session and state != "Z":
                living.append(int(path.parent.name))
    return living


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def outputs(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*") if not path.name.startswith(".")}


@linux_only
@pytest.mark.parametrize("kills", [3, pytest.param(40, marks=pytest.mark.slow)])
def test_after_sigkill_outputs_are_whole_no_process_is_left_and_a_rerun_is_identical(reads, tmp_path, kills):
    arguments = ["choose-k", reads, "-k21,31,41", "-t2", "--counters=30000", "--ploidy=1", "--engine=numpy"]
    began = time.monotonic()
    assert start(*arguments, "-o", tmp_path / "clean", stdout=subprocess.DEVNULL).wait(PATIENCE) == 0
    duration, clean, rng = time.monotonic() - began, outputs(tmp_path / "clean"), random.Random(1)
    for _ in range(kills):
        process = start(*arguments, "-o", tmp_path / "killed", stdout=subprocess.DEVNULL)
        time.sleep(rng.uniform(0.2, 1) * duration)
        process.kill()
        process.wait()
        wait_until(lambda: not living_in_session(process.pid))  # noqa: B023
        assert outputs(tmp_path / "killed").items() <= clean.items()
    assert start(*arguments, "-o", tmp_path / "killed", stdout=subprocess.DEVNULL).wait(PATIENCE) == 0
    assert outputs(tmp_path / "killed") == clean


@linux_only
def test_workers_do_not_outlive_a_killed_parent():
    script = "import time, kmerlight.pipeline.processes as w; w.map_in_processes(time.sleep, [1000] * 3, 3)"
    process = subprocess.Popen([sys.executable, "-c", script], start_new_session=True)
    wait_until(lambda: len(living_in_session(process.pid)) == 4)
    process.kill()
    process.wait()
    wait_until(lambda: not living_in_session(process.pid))


@linux_only
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_worker_that_dies_is_an_error_not_a_hang():
    with pytest.raises(KmerlightError, match="worker process died"):
        map_in_processes(os._exit, [1, 1, 1], 2)


def test_ctrl_c_on_a_stalled_pipe_ends_quietly_with_no_output(reads, tmp_path):
    process = start(
        *("histogram", "-", "-k21", "-t2", "--engine=numpy", "-o", tmp_path / "out"),
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    process.stdin.write(reads.read_bytes())  # more than a pipe holds, so it has begun to read
    process.stdin.flush()
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 130
    assert process.stderr.read() == b"kmerlight: interrupted\n"
    assert not (tmp_path / "out").exists()


def test_a_write_that_fails_midway_keeps_the_old_files_and_leaves_no_scraps(reads, tmp_path):
    (tmp_path / "k3.sketch").write_text("old")
    process = start(
        *("sketch", reads, "-k3,21", "--counters=4096", "--engine=numpy", "-o", tmp_path),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),  # k = 3 fits
    )
    assert process.wait(PATIENCE) == 1
    assert b"k21.sketch: cannot be written" in process.stderr.read()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"k3.sketch": "old"}


@linux_only
def test_a_full_disk_names_the_cure():
    with pytest.raises(KmerlightError, match=r"No space left on device.*Free some space"):
        write_files({Path("/dev/full"): "text"})


def test_a_closed_pipe_on_stdout_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    for arguments in (["snakefile"], ["--help"]):
        assert start(*arguments, stdout=writer).communicate(timeout=PATIENCE)[1] == b""


@linux_only
def test_a_sketch_past_a_memory_cap_is_refused_in_words(reads, tmp_path):
    process = start(
        *("histogram", reads, "-k21:121:2", "--engine=numpy", "-o", tmp_path),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )
    assert process.wait(PATIENCE) == 2
    assert b"3.4 GB of memory" in process.stderr.read()
