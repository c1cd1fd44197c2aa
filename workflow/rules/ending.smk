# How a run ends, when the workflow runs by itself.

import os
import threading
import time

from snakemake.logging import logger

STARTED = time.time()
LOGS = workflow.pathvars.apply("<logs>")


def repeat_errors():
    """End a failed run with what its jobs said, which Snakemake's own account would bury."""
    for folder, _, names in os.walk(LOGS):
        for path in (os.path.join(folder, name) for name in names if name.endswith(".log")):
            if os.path.getmtime(path) >= STARTED:
                with open(path, errors="replace") as log:
                    for error in {line for line in log if line.startswith("kmerlight: error")}:
                        logger.error(f"{error.strip()} (log: {path})")


def cancel_timers():
    """Snakemake's rate limiter leaves a timer that would hold up the exit for a second."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


onsuccess:
    cancel_timers()


onerror:
    repeat_errors()
