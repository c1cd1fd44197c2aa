"""Where the time goes, and how much of it cannot run in parallel.

One thread does each job, so nothing waits. What is left beside the stages holds the GIL, stops the other
threads, or is numpy's work, of which a part does run in parallel.
"""

import os
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from typing import Any
from unittest import mock

import kmerlight
from benchmarks.sketch import workload
from benchmarks.sketch.processes import print_head, print_row
from kmerlight import jit
from kmerlight.reads.streams.compression import GzipStream

STAGES = {
    "reading and inflating": ["preadv", "_read"],
    "parsing": ["read_fastq"],
    "scanning": ["pack", "list_live"],
    "hashing": ["place_listed"],
    "counting": ["count_updates"],
    "sampling sites": ["find_alleles", "count_alleles"],
}


class Stopwatch:
    """CPU seconds by function. One that is called inside another is left to that one."""

    def __init__(self) -> None:
        self.seconds: defaultdict[str, float] = defaultdict(float)
        self._running = False

    def around(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def measured(*arguments: Any) -> Any:
            if self._running:
                return function(*arguments)
            self._running, start = True, time.thread_time()
            try:
                return function(*arguments)
            finally:
                self.seconds[function.__name__] += time.thread_time() - start
                self._running = False

        return measured


def choose_k() -> None:
    with tempfile.TemporaryDirectory() as folder:
        kmerlight.choose_k(workload.gzipped_pair(), threads=1, engine="numba").write(folder)


def sketch(*ks: int) -> None:
    kmerlight.sketch_files(workload.fastq(), ks, threads=1, engine="numba")


def main() -> None:
    warnings.simplefilter("ignore", kmerlight.KmerlightWarning)  # of the k that no read is long enough for
    watch, compile_kernel = Stopwatch(), jit.kernel
    jit.kernel = lambda function: watch.around(compile_kernel(function))  # before any kernel is imported
    mock.patch.object(os, "preadv", watch.around(os.preadv)).start()
    mock.patch.object(GzipStream, "_read", watch.around(GzipStream._read)).start()
    jobs = {
        "`choose-k`, gzipped pair": choose_k,
        "11 k, plain FASTQ": lambda: sketch(*workload.SWEEP),
        "k = 21, plain FASTQ": lambda: sketch(21),
    }
    print_head("CPU s on one thread", "all", *STAGES, "the rest")
    for name, job in jobs.items():
        watch.seconds.clear()
        start = time.process_time()
        job()
        whole = time.process_time() - start
        stages = [sum(watch.seconds[function] for function in stage) for stage in STAGES.values()]
        print_row(name, *(f"{seconds:.1f}" for seconds in (whole, *stages, whole - sum(stages))))


if __name__ == "__main__":
    main()
