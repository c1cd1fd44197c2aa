"""The cost of reading alone: CPU time, the part of it that is serial, and peak memory.

python benchmarks/reading.py FILE...    these files
python benchmarks/reading.py            degenerate inputs, each at a quarter and a whole gigabyte
"""

import contextlib
import multiprocessing
import resource
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

from kmerlight.reads.files import scan_files
from kmerlight.reads.source import Source

# Each file is its parts in order. A pair is a text and its share of the file, which it is repeated to fill.
DEGENERATE: dict[str, list[bytes | tuple[bytes, float]]] = {
    "poly-A reads": [(b"@r\n" + b"A" * 100 + b"\n+\n" + b"I" * 100 + b"\n", 1)],
    "N, wrapped": [b">r\n", (b"N" * 60 + b"\n", 1)],
    "one-base FASTQ": [(b"@r\nA\n+\nI\n", 1)],
    "one-base FASTA": [(b">r\nA\n", 1)],
    "one FASTA line": [b">r\n", (b"ACGT", 1)],
    "one FASTQ record": [b"@r\n", (b"ACGT", 0.5), b"\n+\n", (b"@III", 0.5)],
}


def write_input(path: Path, parts: list[bytes | tuple[bytes, float]], megabytes: int) -> None:
    with path.open("wb") as file:
        for part in parts:
            if isinstance(part, bytes):
                file.write(part)
            else:
                text, share = part
                file.writelines([text * (10**6 // len(text))] * int(megabytes * share))


def measure(path: Path, compiled: bool) -> str:
    """One thread's scan. Claiming blocks and taking turns are a file's two serial stages."""
    spent: Counter[str] = Counter()
    claim, turn = Source.claim, Source._in_order

    @contextlib.contextmanager
    def timed(stage: str) -> Iterator[None]:
        start = time.thread_time_ns()
        yield
        spent[stage] += time.thread_time_ns() - start

    def timed_claim(*arguments: Any) -> Any:
        with timed("claim"):
            return claim(*arguments)

    @contextlib.contextmanager
    def timed_turn(*arguments: Any) -> Iterator[None]:
        with timed("turn"), turn(*arguments):
            yield

    scan_files([path], lambda batch: None, overlap=20, compiled=compiled, max_reads=2)  # loads the kernels
    start = _cpu_seconds()
    with mock.patch.multiple(Source, claim=timed_claim, _in_order=timed_turn):
        scan_files([path], lambda batch: None, overlap=20, compiled=compiled)
    seconds, peak = _cpu_seconds() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return f"{seconds:.2f} | {spent['claim'] / 1e9:.2f} | {spent['turn'] / 1e9:.2f} | {peak}"


def _cpu_seconds() -> float:
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def report(name: str, path: Path) -> None:
    for engine in ("numba", "numpy"):
        with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
            print(
                f"| {name} | {engine} | {fresh_process.apply(measure, (path, engine == 'numba'))} |",
                flush=True,
            )


def main(paths: list[Path]) -> None:
    print("| input | engine | CPU s | claiming | in turn | peak MB |\n|---|---|---|---|---|---|")
    for path in paths:
        report(path.name, path)
    if paths:
        return
    with tempfile.TemporaryDirectory() as folder:
        for name, parts in DEGENERATE.items():
            for megabytes in (250, 1000):
                write_input(Path(folder, "reads"), parts, megabytes)
                report(f"{name}, {megabytes} MB", Path(folder, "reads"))


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
