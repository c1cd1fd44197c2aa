# What the rules need to know of the run: their files, options and resources.

import os
import time

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from kmerlight import KmerlightError
from kmerlight.samples.batches import Batches, batch_ks, largest_shared_batch
from kmerlight.samples.names import can_be_input, canonical
from kmerlight.samples.samples import check_readable
from kmerlight.sketch.settings import MAX_K

CONFIG = RUN.config
SAMPLE_BY_FOLDER = {canonical(sample.folder): sample for sample in RUN.samples}
SAMPLE_BY_KEY = {sample.key: sample for sample in RUN.samples}

ENVIRONMENT = "../envs/kmerlight.yaml"  # Kmerlight's dependencies. The command itself comes from the PATH
SAMPLE = "<results>/samples/{sample}"
BATCH = "<results>/work/{key}/k{batch}"
SKETCHES = f"{BATCH}/sketches/{{file}}"
AUDIT = f"{BATCH}/audits/{{file}}.json"
FITS = f"{BATCH}/fits"
SECOND_PASS = "<results>/work/.second_pass/{sample}.txt"
SAMPLE_FILES = ("histograms.dat", "best_k.txt", "audit.json", "report.html")
RUN_FILES = {
    "table": "<results>/summary.tsv",
    "page": "<results>/report.html",
    "multiqc_table": "<results>/kmerlight_summary_mqc.json",
    "multiqc_plot": "<results>/kmerlight_genomic_kmers_mqc.json",
}


wildcard_constraints:
    sample=r"[^/]+",
    key=r"[\w.-]+",
    file=r"[\w.-]+",
    batch=r"\d+(?:_\d+)*",


def logged(command):
    """`command` with its messages in the job's log. Warnings, and all of a failure, are shown too."""
    return (
        f"({' '.join(command.split())}) >{{log:q}} 2>&1 || (cat {{log:q}} >&2; exit 1); "
        "(grep '^kmerlight: warning' || true) <{log:q} | uniq >&2"
    )


STARTED = time.time()


def repeat_errors():
    """End a failed run with what its jobs said, which Snakemake's own account would bury."""
    for folder, _, names in os.walk(resolved("<logs>")):
        for path in (os.path.join(folder, name) for name in names if name.endswith(".log")):
            if os.path.getmtime(path) >= STARTED:
                with open(path, errors="replace") as log:
                    for error in {line for line in log if line.startswith("kmerlight: error")}:
                        logger.error(f"{error.strip()} (log: {path})")


def sample_of(wildcards):
    if hasattr(wildcards, "key"):
        return SAMPLE_BY_KEY[wildcards.key]
    if canonical(wildcards.sample) not in SAMPLE_BY_FOLDER:
        raise WorkflowError(f"{wildcards.sample!r} is not among Kmerlight's samples.")
    return SAMPLE_BY_FOLDER[canonical(wildcards.sample)]


def file_of(wildcards):
    return sample_of(wildcards).files[wildcards.file]


def ks_of(wildcards):
    return batch_ks(wildcards.batch)


def batches(sample):
    """A sample's batches. The finished ones are looked up once, as running jobs remove and add folders."""
    known = SHARED.setdefault("batches", {})
    if sample.key not in known:
        known[sample.key] = Batches(finished_batches(sample.key), CONFIG.k_per_job)
        known[sample.key].cover(CONFIG.ks)
    return known[sample.key]


# Reads


def tracked(path):
    """Whether Snakemake watches the file. If it cannot, `untracked_stamps` does."""
    return can_be_input(path) or made_by_a_rule(path)


def user_file(path, place):
    """A file of the sheet as an input: from this machine, from another rule, or else from storage."""
    if not os.path.isfile(path) and not made_by_a_rule(path):
        if HAS_STORAGE and can_be_input(path):
            return [in_storage(path)]
        try:
            check_readable(path, place)
        except KmerlightError as error:
            raise WorkflowError(f"{error} No rule makes it either.") from None
    return [local(path)] if tracked(path) else []  # `local` keeps a module's prefix off it


def read_files(wildcards):
    file = file_of(wildcards)
    return [found for path in file.paths for found in user_file(path, file.place)]


def untracked_stamps(wildcards):
    paths = [path for path in file_of(wildcards).paths if not tracked(path)]
    return [(os.path.getsize(path), os.path.getmtime(path)) for path in paths]


def sketch_options(wildcards):
    options = {
        "engine": CONFIG.engine,
        "seed": CONFIG.settings.seed,
        "counters": CONFIG.settings.counters,
        "instances": CONFIG.settings.instances,
    }
    return ["-k", ",".join(map(str, ks_of(wildcards))), *(f"--{name}={options[name]}" for name in options)]


def read_arguments(wildcards, input):
    """The read file and its CRAM reference, where the job finds them."""
    inputs = iter(input.reads)
    reads, *references = [next(inputs) if tracked(path) else path for path in file_of(wildcards).paths]
    return [*(f"--cram-reference={reference}" for reference in references), "--", reads]


# Histograms


def sample_sketches(wildcards):
    files = sorted(sample_of(wildcards).files)
    return [SKETCHES.format(file=file, **wildcards) for file in files]


def sketch_files(wildcards, input):
    return [f"{folder}/k{k}.sketch" for folder in input for k in ks_of(wildcards)]


def fits_with_k(sample, k):
    return FITS.format(key=sample.key, batch=batches(sample).cover([k])[k])


def k_files(folder, ks, endings=("hist", "json", "profile.json")):
    return [f"{folder}/k{k}.{ending}" for k in ks for ending in endings]


# The choice of k


def all_ks(wildcards):
    """The sample's k values, of both passes."""
    ks = list(CONFIG.ks)
    if CONFIG.second_pass:
        with SHARED["refine"].get(sample=wildcards.sample).output[0].open() as listed:
            ks += map(int, listed)
    return sorted(ks)


def choice_inputs(wildcards):
    sample, ks = sample_of(wildcards), all_ks(wildcards)
    # This also puts the second pass's k into one batch, before each is asked for alone.
    own_batches = sorted(set(batches(sample).cover(ks).values()))
    return {
        "second_pass": [SECOND_PASS] if CONFIG.second_pass else [],
        "histograms": k_files(SAMPLE, ks),
        "audits": [
            AUDIT.format(key=sample.key, batch=batch, file=file)
            for batch in own_batches
            for file in sorted(sample.files)
        ],
    }


def sample_results():
    """Snakemake makes a deleted file again only if a target names it."""
    for sample in RUN.samples:
        folder = SAMPLE.format(sample=sample.folder)
        yield from k_files(folder, CONFIG.ks, ["hist"])
        yield from (f"{folder}/{name}" for name in SAMPLE_FILES)
