"""How much of a pass cannot run in parallel: all that happens outside kernels and positioned reads.

One thread makes the pass, so nothing waits. What is left holds the GIL, or stops the other threads.
"""

import os
import time
from collections.abc import Callable
from typing import Any

from benchmarks.sketch import workload
from benchmarks.sketch.processes import print_head, print_row
from kmerlight import jit, sketch_files


class Stopwatch:
    def __init__(self) -> None:
        self.seconds = 0.0

    def around(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def measured(*arguments: Any) -> Any:
            start = time.thread_time()
            try:
                return function(*arguments)
            finally:
                self.seconds += time.thread_time() - start

        return measured


def main() -> None:
    parallel, compile_kernel = Stopwatch(), jit.kernel
    jit.kernel = lambda function: parallel.around(compile_kernel(function))  # before any kernel is imported
    os.preadv = parallel.around(os.preadv)
    sketch_files(workload.halves()[0], [21], engine="numba")  # loads the kernels

    print_head("plain FASTQ", "CPU s", "serial s", "serial share", "speed-up that leaves 16 cores")
    for name, ks in (("k = 21", (21,)), ("11 k", workload.SWEEP)):
        parallel.seconds, start = 0.0, time.process_time()
        sketch_files(workload.fastq(), ks, engine="numba")
        whole = time.process_time() - start
        share = 1 - parallel.seconds / whole
        print_row(
            name,
            f"{whole:.1f}",
            f"{share * whole:.2f}",
            f"{share:.1%}",
            f"{1 / (share + (1 - share) / 16):.1f}",
        )


if __name__ == "__main__":
    main()
