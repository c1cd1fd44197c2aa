# Find Kmerlight, and check the config and the samples before any job starts.

import importlib.util
import os
import sys
import warnings

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

# The checkout, or the installed package.
HOME = os.path.dirname(os.path.dirname(os.path.abspath(str(workflow.current_basedir))))
STANDALONE = workflow.modifier.is_main_snakefile() and (
    os.path.abspath(workflow.basedir) in (HOME, os.path.join(HOME, "workflow"))
)

# Snakemake may come from another environment. The planning code needs only Python, so it can be borrowed.
if getattr(importlib.util.find_spec("kmerlight"), "origin", None) is None:
    package = HOME if os.path.isfile(f"{HOME}/__init__.py") else f"{HOME}/kmerlight"
    spec = importlib.util.spec_from_file_location("kmerlight", f"{package}/__init__.py")
    sys.modules["kmerlight"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["kmerlight"])

# A virtual environment need not be activated.
search_path = os.environ.get("PATH", os.defpath).split(os.pathsep)
if os.path.dirname(sys.executable) not in search_path:
    os.environ.update(PATH=os.pathsep.join([*search_path, os.path.dirname(sys.executable)]))

# The shipped config is for the checkout alone: anywhere else, its demo samples would be a surprise.
IN_CHECKOUT = STANDALONE and os.path.samefile(HOME, os.curdir)
if IN_CHECKOUT and os.path.exists("config/config.yaml"):

    configfile: "config/config.yaml"


from kmerlight import KmerlightError
from kmerlight.samples.run import plan_run

# A module looks for its files later, once the rules that may make them are known.
NEEDS_FILES = STANDALONE and "--lint" not in sys.argv
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    try:
        RUN, mistake = plan_run(config, shared=not STANDALONE, files_exist=NEEDS_FILES), None
    except KmerlightError as error:
        mistake = str(error)
for warning in caught:
    logger.warning(f"kmerlight: warning: {warning.message}")
if mistake and IN_CHECKOUT and "there is no file resources/demo/" in mistake:
    mistake = (
        "config/samples.tsv lists the demo's samples, which have not been made yet. "
        "Run `make demo`, or add `--config samples=my.tsv` for your own."
    )
if mistake:
    raise WorkflowError(mistake)
