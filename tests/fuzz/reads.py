"""Fuzz the read parsers, with bounds checks in the kernels: python -m tests.fuzz.reads CPU_SECONDS [SEED]"""

import itertools
import os
import sys
import tempfile
import time
import traceback
from pathlib import Path


def fuzz(seconds, first_seed, folder):
    # numba reads these when it is imported, and would otherwise load kernels cached without the checks.
    os.environ.update(NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(folder / "numba"))
    from tests.reads.trials import TRIALS

    failures = 0
    for seed in itertools.count(first_seed):
        if time.process_time() > seconds or failures >= 20:
            break
        for trial in TRIALS:
            try:
                trial(seed, folder / "reads")
            except Exception:
                failures += 1
                print(f"{trial.__name__}, seed {seed}:\n{traceback.format_exc(limit=-2)}", flush=True)
    print(f"{(seed - first_seed) * len(TRIALS)} trials from seed {first_seed}, {failures} failures")
    return failures


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        start = int(sys.argv[2]) if len(sys.argv) > 2 else int(time.time()) * 1000
        sys.exit(fuzz(float(sys.argv[1]), start, Path(scratch)) > 0)
