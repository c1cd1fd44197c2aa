"""Whole processes, timed by the operating system."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

Command = Sequence[str | int | Path]
KMERLIGHT = (sys.executable, "-m", "kmerlight")


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float  # seconds, user and system, children included
    memory: float  # MB: the peak resident size of the largest process

    def cells(self) -> list[str]:
        return [f"{self.wall:.1f}", f"{self.cpu:.1f}", f"{self.memory:.0f}"]


class Verdicts:
    """The checks of a run. One that is wrong is shown in its table, and fails the run at its end."""

    def __init__(self) -> None:
        self.wrong: list[str] = []

    def judge(self, right: bool, what: str) -> str:
        if not right:
            self.wrong.append(what)
        return "right" if right else "WRONG"

    def close(self) -> None:
        if self.wrong:
            sys.exit(f"Wrong results: {'; '.join(self.wrong)}")


def timed(command: Command, stdin: IO[bytes] | None = None) -> Cost:
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=stdin, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{log.read().decode()[-2000:]}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def typical(costs: Sequence[Cost]) -> Cost:
    """The median times, and the highest memory."""
    return Cost(
        statistics.median(cost.wall for cost in costs),
        statistics.median(cost.cpu for cost in costs),
        max(cost.memory for cost in costs),
    )


def require(*programs: str) -> None:
    if missing := [program for program in programs if not shutil.which(program)]:
        sys.exit(f"The benchmark needs {', '.join(missing)}. docs/benchmarks.md lists the Debian packages.")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*names: str) -> None:
    print()
    print_row(*names)
    print("|" + "---|" * len(names))
