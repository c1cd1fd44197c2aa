# Each job's threads, memory, disk and minutes. A second attempt gets twice the memory and time.

from kmerlight.plan import resources as needs
from kmerlight.plan.file_costs import file_mb, reference_mb


def sketch_threads(wildcards):
    sample_mb = sum(file_mb(file.path) for file in files_of(sample_of(wildcards)).values())
    return needs.sketch_threads(file_of(wildcards).path, len(ks_of(wildcards)), sample_mb, local_cores())


def sketch_memory(wildcards, threads, attempt):
    file, sketches = file_of(wildcards), needs.full_sketches(ks_of(wildcards), CONFIG.light_ks)
    held = reference_mb(file.path, file.cram_reference)
    return attempt * needs.sketch_memory_mb(sketches, CONFIG.settings, threads, held)


def job_disk(wildcards, input):
    """A job reads its inputs where they lie, unless it has to fetch them from storage."""
    return needs.SPARE_DISK_MB + (int(input.size_mb) if HAS_STORAGE else 0)


def sketch_disk(wildcards, input):
    sketches = needs.full_sketches(ks_of(wildcards), CONFIG.light_ks)
    return job_disk(wildcards, input) + needs.sketch_disk_mb(sketches, CONFIG.settings)


def sketch_minutes(wildcards, input, attempt):
    path = file_of(wildcards).path
    size_mb = input.size_mb if HAS_STORAGE else file_mb(path)
    return attempt * needs.sketch_minutes(
        path, size_mb, len(ks_of(wildcards)), CONFIG.settings, CONFIG.engine
    )


def fit_threads(wildcards):
    return needs.fit_threads(len(ks_of(wildcards)), len(RUN.samples), local_cores())


def fit_memory(wildcards, threads, attempt):
    return attempt * needs.fit_memory_mb(CONFIG.settings, threads)


def fit_minutes(wildcards, attempt):
    file_count = len(files_of(sample_of(wildcards)))
    return attempt * needs.fit_minutes(len(ks_of(wildcards)), file_count, CONFIG.settings)


def assess_threads(wildcards):
    return needs.sketch_threads(next(iter(sample_of(wildcards).assemblies)), 1, 0, None)


def assess_memory(wildcards, threads, attempt):
    haplotypes = len(sample_of(wildcards).assemblies)
    return attempt * needs.assess_memory_mb(haplotypes, CONFIG.settings, threads)


def assess_minutes(wildcards, attempt):
    paths = sample_of(wildcards).assemblies
    return attempt * sum(
        needs.sketch_minutes(path, file_mb(path), 1, CONFIG.settings, CONFIG.engine) for path in paths
    )


def page_threads(wildcards):
    return needs.page_threads(len(CONFIG.ks), len(RUN.samples), local_cores())
