# Each job's threads, memory, disk and minutes. A second attempt gets twice the memory and time.

import functools

from kmerlight.plan import resources as needs
from kmerlight.plan.file_costs import file_mb, reference_mb


def total_mb(samples):
    return sum(file_mb(file.path) for sample in samples for file in files_of(sample).values())


run_mb = functools.cache(lambda: total_mb(RUN.samples))


def sketch_threads(wildcards):
    """Small samples run side by side. A large one may have all cores, as it may be the only one that is new."""
    group, cores = group_of(wildcards), local_cores()
    shared_mb = cores and (total_mb([sample_of(wildcards)]) if group.is_large else run_mb())
    return needs.sketch_threads(group.reads, len(ks_of(wildcards)), shared_mb, cores)


def sketch_memory(wildcards, threads, attempt):
    group, sketches = group_of(wildcards), needs.full_sketches(ks_of(wildcards), CONFIG.light_ks)
    held = sum(
        sorted((reference_mb(path, group.cram_reference) for path in group.reads), reverse=True)[:threads]
    )
    return attempt * needs.sketch_memory_mb(sketches, CONFIG.settings, threads, held)


def job_disk(wildcards, input):
    """A job reads its inputs where they lie, unless it has to fetch them from storage."""
    return needs.SPARE_DISK_MB + (int(input.size_mb) if HAS_STORAGE else 0)


def sketch_disk(wildcards, input):
    sketches = needs.full_sketches(ks_of(wildcards), CONFIG.light_ks)
    return job_disk(wildcards, input) + needs.sketch_disk_mb(sketches, CONFIG.settings)


def sketch_minutes(wildcards, input, attempt):
    sizes = {path: input.size_mb if HAS_STORAGE else file_mb(path) for path in group_of(wildcards).reads}
    return attempt * needs.sketch_minutes(sizes, len(ks_of(wildcards)), CONFIG.settings, CONFIG.engine)


def fit_threads(wildcards):
    return needs.fit_threads(len(ks_of(wildcards)), len(RUN.samples), local_cores())


def fit_memory(wildcards, threads, attempt):
    return attempt * needs.fit_memory_mb(CONFIG.settings, threads)


def fit_minutes(wildcards, attempt):
    file_count = len(files_of(sample_of(wildcards)))
    return attempt * needs.fit_minutes(len(ks_of(wildcards)), file_count, CONFIG.settings)


def assess_threads(wildcards):
    return needs.sketch_threads(list(sample_of(wildcards).assemblies)[:1], 1, 0, None)


def assess_memory(wildcards, threads, attempt):
    haplotypes = len(sample_of(wildcards).assemblies)
    return attempt * needs.assess_memory_mb(haplotypes, CONFIG.settings, threads)


def assess_minutes(wildcards, attempt):
    sizes = {path: file_mb(path) for path in sample_of(wildcards).assemblies}
    return attempt * needs.sketch_minutes(sizes, 1, CONFIG.settings, CONFIG.engine)


def page_threads(wildcards):
    return needs.page_threads(len(CONFIG.ks), len(RUN.samples), local_cores())
