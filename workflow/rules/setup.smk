# Read the config and the samples, and check them before any job starts.

import os
import warnings

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

try:
    from kmerlight import KmerlightError
    from kmerlight.plan.run import plan_run
except ImportError as error:
    raise WorkflowError(f"The installed Kmerlight does not fit these rules ({error}). {INSTALL}") from None

# The shipped config is for the checkout alone: anywhere else, its demo samples would be a surprise.
IN_CHECKOUT = STANDALONE and os.path.samefile(HOME, os.curdir)
if IN_CHECKOUT and os.path.exists("config/config.yaml"):

    configfile: "config/config.yaml"


def warn_once(message):
    warned = SHARED.setdefault("warnings", set())
    if not ON_NODE and message not in warned:
        warned.add(message)
        logger.warning(f"kmerlight: warning: {message}")


def planned_run():
    # A module's reads may be made by rules that are not known yet, so `read_files` looks for them later.
    files_exist = STANDALONE and not HAS_STORAGE and not ON_NODE
    try:
        return plan_run(config | received_samples(), shared=not STANDALONE, files_exist=files_exist)
    except KmerlightError as error:
        if not (IN_CHECKOUT and "there is no file resources/demo/" in str(error)):
            raise WorkflowError(str(error)) from None
    # A fresh checkout can still be linted and listed.
    warn_once(
        "config/samples.tsv lists the demo's samples, which have not been made yet. "
        "Run `make demo`, or add `--config samples=my.tsv` for your own."
    )
    return plan_run(config, files_exist=False)


with warnings.catch_warnings():
    warnings.simplefilter("always")
    warnings.showwarning = lambda message, *_: warn_once(str(message))
    RUN = planned_run()

if not SOURCES_SHARED and not ON_NODE:
    send_samples(RUN.rows())
