# All that reaches past Snakemake's documented interface is in this file, each part with its reason.
# The other files are plain Snakemake.

import functools
import hashlib
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import threading

import snakemake
from snakemake.exceptions import WorkflowError
from snakemake.settings.types import SharedFSUsage

# The checkout, or the installed package. It is no folder if the rules come from a URL.
HOME = os.path.dirname(os.path.dirname(os.path.abspath(str(workflow.current_basedir))))
# Neither a module nor included, so the config, the report and the handlers are ours alone.
STANDALONE = workflow.modifier.is_main_snakefile() and (
    os.path.abspath(str(workflow.basedir)) in (HOME, os.path.join(HOME, "workflow"))
)
ON_NODE = workflow.remote_exec
HAS_STORAGE = workflow.storage_settings.default_storage_provider is not None
# What changes Snakemake's own objects is done only on the versions where it was tried.
PATCHABLE = [9, 17] <= [int(part) for part in re.findall(r"\d+", snakemake.__version__)[:2]] <= [9, 27]


# Finding Kmerlight

INSTALL = (
    "Install the version that these rules come from with pip, either beside Snakemake or anywhere that puts "
    "`kmerlight` on the PATH. `--software-deployment-method conda` does not install it."
)


def borrow_package():
    """Import Kmerlight from another environment than Snakemake's. Planning needs only the standard library.

    Adding that environment to sys.path instead would offer Snakemake all its other packages too.
    """
    home = HOME
    if shutil.which("kmerlight") and not os.path.isdir(home):
        snakefile = subprocess.run(["kmerlight", "snakefile"], capture_output=True, text=True).stdout
        home = os.path.dirname(os.path.dirname(snakefile))
    for package in (home, os.path.join(home, "kmerlight")):
        if os.path.isfile(start := os.path.join(package, "__init__.py")):
            spec = importlib.util.spec_from_file_location("kmerlight", start)
            sys.modules["kmerlight"] = importlib.util.module_from_spec(spec)
            return spec.loader.exec_module(sys.modules["kmerlight"])
    raise WorkflowError(f"Kmerlight is not installed. {INSTALL}")


# A virtual environment need not be activated.
if not shutil.which("kmerlight") and shutil.which("kmerlight", path=os.path.dirname(sys.executable)):
    os.environ.update(PATH=os.pathsep.join([*os.get_exec_path(), os.path.dirname(sys.executable)]))
# A folder that happens to be called kmerlight is found too, but has no origin.
if getattr(importlib.util.find_spec("kmerlight"), "origin", None) is None:
    borrow_package()


@functools.cache
def require_command():
    """Called when a job is planned, so that `snakemake --lint` works without Kmerlight installed.

    With a deployment method, a container or an environment of the user's may bring the command.
    """
    if not shutil.which("kmerlight") and not workflow.deployment_settings.deployment_method:
        raise WorkflowError(f"The `kmerlight` command is not on the PATH. {INSTALL}")


# Paths as the rules will see them

PATH_MODIFIER, PATHVARS = workflow.modifier.path_modifier, workflow.pathvars


def resolved(path):
    """`path` with the module's prefix, the pathvars and the default storage, as only rules get them."""
    modified = PATH_MODIFIER.modify(path)
    return modified if HAS_STORAGE else PATHVARS.apply(str(modified))


def in_storage(path):
    """`path` in the default storage, without the module's prefix."""
    return PATH_MODIFIER.apply_default_storage(path)


def stored_at(path):
    """Where the default storage holds `path`, as a user would name it."""
    return in_storage(path).flags["storage_object"].query


def made_by_a_rule(path):
    return not STANDALONE and any(rule.is_producer(path) for rule in workflow.rules)


def stored_work(key):
    """The (batch of k, file) of all that earlier jobs left of a sample. Without it, a new k would redo all k."""
    pattern, files = resolved(f"<results>/work/{key}/{{folder}}/{{name}}"), None
    if HAS_STORAGE:  # glob_wildcards would list it too, but fails on the fs plugin's answer for a new folder
        stored = pattern.flags["storage_object"]
        pattern, files = stored.query, map(str, stored.list_candidate_matches())
    paths = map("/".join, zip(*glob_wildcards(pattern, files)))
    return [path.removeprefix("k").split("/", 1) for path in paths]


# Each `with:` of a parent reads these files again, into a namespace that lacks the checkpoint. All readings of
# one module keep the checkpoint and the batches here, so that any rule can be changed.
SHARED = vars(workflow).setdefault("kmerlight", {}).setdefault(str(resolved("<results>/work")), {})


def put_changed_rule_last():
    """After a parent changes a rule as `b`, Snakemake 9.27 takes `rules.b` for the module's last rule."""
    if not PATCHABLE:
        return
    known = rules._rules
    for name in known.keys() & (workflow.modifier.rule_whitelist or ()):
        known[name] = known.pop(name)


# Nodes without a shared file system read these rules again too, but have neither the sheet nor its folder.
# Snakemake sends them its config files, so the samples travel as one more.

SOURCES_SHARED = SharedFSUsage.SOURCES in workflow.storage_settings.shared_fs_usage
RESULTS_NAME = PATHVARS.apply(PATH_MODIFIER.replace_prefix("<results>"))
SENT_SAMPLES = f".snakemake/kmerlight/{hashlib.sha256(os.fsencode(RESULTS_NAME)).hexdigest()[:12]}.json"


def send_samples(rows):
    os.makedirs(os.path.dirname(SENT_SAMPLES), exist_ok=True)
    with open(SENT_SAMPLES, "w") as file:
        json.dump({"samples": rows}, file)
    workflow.configfiles.append(SENT_SAMPLES)


def received_samples():
    if SOURCES_SHARED or not ON_NODE or not os.path.exists(SENT_SAMPLES):
        return {}
    with open(SENT_SAMPLES) as file:
        return json.load(file)


def local_cores():
    """The cores that jobs share. None on a cluster, where each job gets its own, and without --cores."""
    return None if ON_NODE or workflow.non_local_exec else workflow.resource_settings.cores


def calm_scheduler():
    """Let Snakemake's scheduler wake itself only after it has started jobs, or met its rate limit.

    As it is, each finished job adds a timer that makes it weigh all ready jobs every second from then on.
    That soon takes a whole core, and the last timer holds up the exit.
    """
    if not PATCHABLE:
        return
    scheduler, timer = workflow.scheduler, None

    def wake():
        nonlocal timer
        timer = None
        scheduler._open_jobs.release()

    def wake_later(delay):
        nonlocal timer
        idle = scheduler._last_job_selection_empty and scheduler.job_rate_limiter.get_free_jobs()
        if timer is None and not (idle and scheduler.running):  # a job that ends wakes it too
            timer = threading.Timer(delay, wake)
            timer.daemon = True
            timer.start()

    scheduler._schedule_reevalutation = wake_later


# After a failure. Snakemake tells its `onerror` handler nothing of the jobs, and ignores a module's handler.


def keeps_going():
    return not ON_NODE and workflow.execution_settings.keep_going


def unfinished_outputs():
    """The job that has yet to make each path."""
    return {str(path): job for job in workflow.dag.needrun_jobs() for path in job.output}


def logs_behind(job):
    """The logs of the job and of all that it waits for."""
    return [str(log) for each in workflow.dag.bfs(workflow.dag.dependencies, job) for log in each.log]


def also_on_error(handler):
    """An `onerror:` that the parent writes after its `use rule` replaces this."""
    if PATCHABLE and SHARED.setdefault("on_error", handler) is handler:
        earlier = workflow._onerror
        workflow._onerror = lambda log: (handler(), earlier(log))
