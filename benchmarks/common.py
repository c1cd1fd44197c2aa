"""Where the benchmarks find their data, and how they report."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

WORK = Path(__file__).resolve().parent / "work"


def debian_file(package: str, ending: str) -> Path:
    listing = subprocess.run(["dpkg", "-L", package], capture_output=True, text=True).stdout.splitlines()
    for line in listing:
        if line.endswith(ending):
            return Path(line)
    sys.exit(f"{ending} was not found: install Debian's {package}.")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for docs/accuracy.md."""
    print()
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def check(target: str, measured: str, met: bool) -> bool:
    print(f"{'met   ' if met else 'MISSED'}  {target}: {measured}", flush=True)
    return met


def goal(target: str, measured: str, met: bool) -> None:
    """Something that we aim at, and that fails no run."""
    print(f"{'met   ' if met else 'unmet '}  goal, {target}: {measured}", flush=True)
