# What a run does when a job has failed.

import json
import os
import subprocess
import tempfile
import time

from snakemake.logging import logger

STARTED = time.time()
ERROR = "kmerlight: error: "


def errors_in(logs):
    """Each error in the logs that this run wrote, with its log."""
    errors = {}
    for path in logs:
        if os.path.isfile(path) and os.path.getmtime(path) >= STARTED:
            with open(path, errors="replace") as log:
                errors |= {line.strip(): path for line in log if line.startswith(ERROR)}
    return errors


def repeat_errors():
    """End a failed run with what its jobs said, which Snakemake's own account would bury."""
    logs = (os.path.join(folder, name) for folder, _, names in os.walk(resolved("<logs>")) for name in names)
    for error, log in errors_in(logs).items():
        logger.error(f"{error} (log: {log})")


def summarise_despite_failures():
    """With --keep-going, write the run's table and page, with the fault in each unfinished sample's row."""
    unfinished = unfinished_outputs() if keeps_going() and not HAS_STORAGE else {}
    if resolved(RUN_FILES["table"]) not in unfinished:
        return
    with tempfile.TemporaryDirectory() as scratch:
        lines = []
        for sample in RUN.samples:
            choice = resolved(f"{SAMPLE.format(sample=sample.folder)}/choice.json")
            if choice in unfinished:  # if it exists, it is an earlier run's
                errors = [error.removeprefix(ERROR) for error in errors_in(logs_behind(unfinished[choice]))]
                choice = os.path.join(tempfile.mkdtemp(dir=scratch), "choice.json")
                with open(choice, "w") as file:
                    json.dump({"sample": sample.name, "errors": errors}, file)
            lines.append(summary_line(sample, choice, resolved(record_of(sample))))
        folder = os.path.dirname(resolved(RUN_FILES["table"])) or os.curdir
        command = ["kmerlight", "step", "run", f"--output={folder}"]
        if subprocess.run(command, input=os.fsencode("\n".join(lines))).returncode == 0:
            logger.warning(f"kmerlight: {resolved(RUN_FILES['page'])} shows which samples failed, and why.")
    # While these are missing, the next run makes the table and the page again, whatever has changed by then.
    for name in ("multiqc_table", "multiqc_plot"):
        if os.path.exists(path := resolved(RUN_FILES[name])):
            os.remove(path)
