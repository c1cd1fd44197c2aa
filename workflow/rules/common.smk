# What the rules need to know of the run: their files, options and resources.

import functools
import glob
import os

from snakemake.exceptions import WorkflowError

from kmerlight import KmerlightError
from kmerlight.samples.batches import Batches, batch_ks, largest_shared_batch
from kmerlight.samples.names import can_be_input
from kmerlight.samples.samples import check_readable
from kmerlight.sketch.settings import MAX_K

CONFIG = RUN.config
SAMPLE_BY_FOLDER = {sample.folder: sample for sample in RUN.samples}
SAMPLE_BY_KEY = {sample.key: sample for sample in RUN.samples}

ENVIRONMENT = "../envs/kmerlight.yaml"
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


def sample_of(wildcards):
    if hasattr(wildcards, "key"):
        return SAMPLE_BY_KEY[wildcards.key]
    if wildcards.sample not in SAMPLE_BY_FOLDER:
        raise WorkflowError(f"{wildcards.sample!r} is not among Kmerlight's samples.")
    return SAMPLE_BY_FOLDER[wildcards.sample]


def file_of(wildcards):
    return sample_of(wildcards).files[wildcards.file]


def ks_of(wildcards):
    return batch_ks(wildcards.batch)


@functools.cache
def batches(key):
    """A sample's batches. The disk is looked at once, as running jobs remove and add folders."""
    before, after = str(rules.fit.output.fits).replace("{key}", key).split("{batch}")
    folders = glob.glob(f"{glob.escape(before)}*{after}")
    finished = [folder[len(before) : -len(after)] for folder in folders]
    known = Batches(finished, CONFIG.k_per_job)
    known.cover(CONFIG.ks)
    return known


# Reads


def made_by_a_rule(path):
    return not STANDALONE and any(rule.is_producer(path) for rule in workflow.rules)


def tracked(path):
    """Whether Snakemake watches the file. If it cannot, `untracked_stamps` does."""
    return can_be_input(path) or made_by_a_rule(path)


def read_files(wildcards):
    file = file_of(wildcards)
    for path in file.paths:
        if not STANDALONE and not os.path.isfile(path) and not made_by_a_rule(path):
            try:
                check_readable(path, file.place)
            except KmerlightError as error:
                raise WorkflowError(f"{error} No rule makes it either.") from None
    # `local` keeps a module's prefix off them.
    return [local(path) for path in file.paths if tracked(path)]


def untracked_stamps(wildcards):
    paths = [path for path in file_of(wildcards).paths if not tracked(path)]
    return [(os.path.getsize(path), os.path.getmtime(path)) for path in paths]


def sketch_arguments(wildcards):
    """What `kmerlight sketch` and its audit share."""
    file = file_of(wildcards)
    options = {
        "engine": CONFIG.engine,
        "seed": CONFIG.settings.seed,
        "counters": CONFIG.settings.counters,
        "instances": CONFIG.settings.instances,
        "cram-reference": file.cram_reference,
    }
    given = [f"--{name}={value}" for name, value in options.items() if value is not None]
    return ["-k", ",".join(map(str, ks_of(wildcards))), *given, "--", file.path]


# Histograms


def sample_sketches(wildcards):
    files = sorted(sample_of(wildcards).files)
    return [SKETCHES.format(file=file, **wildcards) for file in files]


def sketch_files(wildcards, input):
    return [f"{folder}/k{k}.sketch" for folder in input for k in ks_of(wildcards)]


def fits_with_k(sample, k):
    return FITS.format(key=sample.key, batch=batches(sample.key).cover([k])[k])


def k_files(folder, ks, endings=("hist", "json", "profile.json")):
    return [f"{folder}/k{k}.{ending}" for k in ks for ending in endings]


# The choice of k


def all_ks(wildcards):
    """The sample's k values, of both passes."""
    ks = list(CONFIG.ks)
    if CONFIG.second_pass:
        with open(checkpoints.refine.get(sample=wildcards.sample).output.ks) as listed:
            ks += map(int, listed)
    return sorted(ks)


def choice_inputs(wildcards):
    sample, ks = sample_of(wildcards), all_ks(wildcards)
    # This also puts the second pass's k into one batch, before each is asked for alone.
    own_batches = sorted(set(batches(sample.key).cover(ks).values()))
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
