# What the rules need to know of the run: their files, options and resources.

import json
import os

from snakemake.exceptions import WorkflowError

from kmerlight import KmerlightError
from kmerlight.kchoice.rule import distance_from_21
from kmerlight.pipeline.work_folders import SECOND_PASS_FILE, SUMS_FILE
from kmerlight.plan.batches import Batches, batch_ks, largest_shared_batch
from kmerlight.plan.fingerprints import fingerprint
from kmerlight.plan.groups import group_files
from kmerlight.plan.names import can_be_input, canonical, file_key
from kmerlight.plan.samples import check_readable
from kmerlight.sketch.settings import MAX_K

CONFIG = RUN.config
SAMPLE_BY_FOLDER = {canonical(sample.folder): sample for sample in RUN.samples}
SAMPLE_BY_KEY = {sample.key: sample for sample in RUN.samples}

ENVIRONMENT = "../envs/kmerlight.yaml"  # Kmerlight's dependencies. The command itself comes from the PATH
SAMPLE = "<results>/samples/{sample}"
BATCH = "<results>/work/{key}/k{batch}"
SKETCHES = f"{BATCH}/sketches/{{file}}"
SMALL_SKETCHES = f"{BATCH}/small-{{file}}"
AUDIT = f"{BATCH}/audits/{{file}}.json"
FITS = f"{BATCH}/fits"
GRADE = "<results>/work/{key}/grade.json"
EXPECTED = "<results>/work/.expected/{file}.sites"
SECOND_PASS = "<results>/work/.second_pass/{sample}.json"
SAMPLE_FILES = ("histograms.dat", "best_k.txt", "audit.json", "report.html")
RUN_FILES = {
    "table": "<results>/summary.tsv",
    "page": "<results>/report.html",
    "passed": "<results>/passed.tsv",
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


def copied_or(folder, copy, step):
    """Return a command that copies from a folder of fits if that is whole, and otherwise takes the step.

    Starting Python costs more than the copy. The step names a damaged file, and reads earlier versions' folders.
    """
    is_whole = f"(cd -- {folder} && sha256sum -c {SUMS_FILE})"
    return logged(f"{{{{ {is_whole} && {copy}; }}}} >/dev/null 2>&1 || kmerlight step {step}")


def sample_of(wildcards):
    if hasattr(wildcards, "key"):
        return SAMPLE_BY_KEY[wildcards.key]
    if canonical(wildcards.sample) not in SAMPLE_BY_FOLDER:
        raise WorkflowError(f"{wildcards.sample!r} is not among Kmerlight's samples.")
    return SAMPLE_BY_FOLDER[canonical(wildcards.sample)]


def files_of(sample):
    """By their keys. A list that a rule makes stays one input, since its files are not known beforehand."""
    named = {file.listed_in for file in sample.files.values() if file.listed_in}
    made = {file_key(each.path): each for each in named if made_by_a_rule(each.path)}
    return {key: file for key, file in sample.files.items() if file.listed_in not in made.values()} | made


def has_size(path):
    """Whether planning can know the file's size. One that a rule makes has none at first."""
    return not HAS_STORAGE and not made_by_a_rule(path)


def groups_of(sample):
    """The files that are read together, by the key that jobs have as their wildcard `file`."""
    known = SHARED.setdefault("groups", {})
    if sample.key not in known:
        known[sample.key] = group_files(files_of(sample).values(), has_size)
    return known[sample.key]


def group_of(wildcards):
    return groups_of(sample_of(wildcards))[wildcards.file]


def ks_of(wildcards):
    return batch_ks(wildcards.batch)


def batches(sample):
    """A sample's batches. The finished ones are looked up once, as running jobs remove and add folders."""
    known = SHARED.setdefault("batches", {})
    if sample.key not in known:
        stored = stored_work(sample.key)
        finished = {batch for batch, name in stored if name.startswith("fits/")}
        with_evidence = {batch for batch, name in stored if name.endswith("sample.sites")}
        known[sample.key] = Batches(finished, CONFIG.k_per_job, with_evidence)
    return known[sample.key]


def takes_evidence(wildcards):
    """Whether this pass takes the sampled sites and reads. One pass over each file does."""
    return batches(sample_of(wildcards)).takes_evidence(wildcards.batch, CONFIG.ks)


def record_of(sample):
    """The fits of the first pass, to which later ones add."""
    return FITS.format(key=sample.key, batch=batches(sample).first_pass(CONFIG.ks))


def flagged(flag, values):
    return [f"{flag}={value}" for value in values]


# Reads


def tracked(path):
    """Whether Snakemake watches the file. If it cannot, `stamps_of` does."""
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
    require_command()
    group = group_of(wildcards)
    places = {path: file.place for file in group.files for path in file.paths}
    return [found for path in group.paths for found in user_file(path, places[path])]


def stamps_of(paths):
    """A parameter that changes with the files' content, since Snakemake misses a file that an older one replaced."""
    return [
        fingerprint(path) if tracked(path) else f"{fingerprint(path)}-{os.path.getmtime(path)}"
        for path in paths
        if not made_by_a_rule(path)
    ]


def sample_stamps(wildcards):
    """`fit` has them too, because Snakemake compares no parameters of a job whose sketches are gone."""
    paths = [path for group in groups_of(sample_of(wildcards)).values() for path in group.paths]
    return stamps_of(paths) + sketch_options(wildcards)


def as_found(paths, inputs):
    """The sheet's paths as a job finds them, which with storage is elsewhere."""
    inputs = iter(inputs)
    return [next(inputs) if tracked(path) else path for path in paths]


def sketch_options(wildcards):
    return [
        f"-k{wildcards.batch.replace('_', ',')}",
        f"--engine={CONFIG.engine}",
        *(f"--{name}={getattr(CONFIG.settings, name)}" for name in ("seed", "counters", "instances")),
        *([f"--light={','.join(map(str, CONFIG.light_ks))}"] if CONFIG.light_ks else []),
        *(["--evidence"] if takes_evidence(wildcards) else []),
    ]


def read_arguments(wildcards, input):
    """The read files and their CRAM reference, where the job finds them."""
    group = group_of(wildcards)
    found = as_found(group.paths, input.reads)
    fetched = [(copy, path) for copy, path in zip(found, group.paths) if HAS_STORAGE and copy != path]
    origins = [word for copy, path in fetched for word in ("--origin", copy, stored_at(path))]
    reference = flagged("--cram-reference", found[len(group.reads) :])
    return [*origins, *reference, "--", *found[: len(group.reads)]]


def histogram_options(wildcards):
    """A small sample is read by one job, and nothing is merged with its sketches. It hands on histograms."""
    sample = sample_of(wildcards)
    ks = [k for k in ks_of(wildcards) if not (sample.assemblies and k == GRADED_K)]
    if group_of(wildcards).is_large or len(groups_of(sample)) > 1 or not ks:
        return []
    return [f"--histograms={','.join(map(str, ks))}", f"--estimator={CONFIG.estimator}"]


# Histograms


def sketch_folders(sample, batch):
    """Those of large groups are kept, and the others are temporary."""
    return [
        (SKETCHES if group.is_large else SMALL_SKETCHES).format(key=sample.key, batch=batch, file=key)
        for key, group in groups_of(sample).items()
    ]


def fits_with_k(sample, k):
    return FITS.format(key=sample.key, batch=batches(sample).cover([k])[k])


def k_files(folder, ks, endings=("hist", "json", "profile.json")):
    return [f"{folder}/k{k}.{ending}" for k in ks for ending in endings]


# Assemblies

GRADED_K = min(CONFIG.ks, key=distance_from_21)


def assembly_files(wildcards):
    assemblies = sample_of(wildcards).assemblies
    return [found for path, place in assemblies.items() for found in user_file(path, place)]


def graded_sketches(wildcards):
    sample = sample_of(wildcards)
    return sketch_folders(sample, batches(sample).cover([GRADED_K])[GRADED_K])


# The choice of k


def fits_of(wildcards, ks):
    """The first pass's come first. This also puts the second pass's k into one batch, before each is asked for."""
    sample = sample_of(wildcards)
    own = (FITS.format(key=sample.key, batch=batch) for batch in batches(sample).cover(ks).values())
    return list(dict.fromkeys([record_of(sample), *own]))


def all_ks(wildcards):
    """The sample's k values, of both passes."""
    ks = list(CONFIG.ks)
    if CONFIG.second_pass:
        [listing] = SHARED["refine"].get(sample=wildcards.sample).output
        with listing.open() as file:
            try:
                ks += map(int, json.load(file))
            except (ValueError, TypeError):
                raise WorkflowError(
                    f"{listing}: this file is damaged. Delete it and run the workflow again."
                ) from None
    return sorted(ks)


def sample_audits(wildcards):
    """Those of the pass that took the evidence come first, since they are the full ones."""
    sample = sample_of(wildcards)
    own = batches(sample).cover(all_ks(wildcards)).values()
    return [
        AUDIT.format(key=sample.key, batch=batch, file=file)
        for batch in dict.fromkeys([batches(sample).first_pass(CONFIG.ks), *own])
        for file in groups_of(sample)
    ]


def sample_grade(wildcards):
    sample = sample_of(wildcards)
    return [GRADE.format(key=sample.key)] if sample.assemblies else []


# Limits

EXPECTED_GENOMES = {file_key(path): path for sample in RUN.samples if (path := sample.limits.expected_genome)}


def expected_sites(wildcards):
    path = sample_of(wildcards).limits.expected_genome
    return [EXPECTED.format(file=file_key(path))] if path else []


def limit_options(wildcards):
    limits = sample_of(wildcards).limits
    values = {
        "min-coverage": limits.min_coverage,
        "max-contamination": limits.max_contamination,
        "expected-size": limits.expected_size and "{}-{}".format(*limits.expected_size),
        "expected-genome": limits.expected_genome,
    }
    flags = [f"--{name}={value}" for name, value in values.items() if value is not None]
    return flags + ["--negative-control"] * limits.negative_control


# The whole run


def summary_line(sample, choice, record):
    """What `kmerlight step run` needs to know of a sample."""
    return json.dumps([str(choice), str(record), {"files": sample.rows(), "columns": sample.columns}])


def sample_results():
    """Snakemake makes a deleted file again only if a target names it."""
    for sample in RUN.samples:
        folder = SAMPLE.format(sample=sample.folder)
        yield from k_files(folder, CONFIG.ks, ["hist"])
        yield from (f"{folder}/{name}" for name in SAMPLE_FILES)
