# Each job's threads, memory and minutes. A second attempt gets twice the memory and time.

from kmerlight.plan import resources as needs


def sketch_threads(wildcards):
    sample_mb = sum(needs.file_mb(file.path) for file in sample_of(wildcards).files.values())
    return needs.sketch_threads(file_of(wildcards).path, len(ks_of(wildcards)), sample_mb, local_cores())


def sketch_memory(wildcards, threads, attempt):
    return attempt * needs.sketch_memory_mb(len(ks_of(wildcards)), CONFIG.settings, threads)


def sketch_minutes(wildcards, input, attempt):
    size_mb = input.size_mb if HAS_STORAGE else needs.file_mb(file_of(wildcards).path)
    k_count = len(ks_of(wildcards))
    return attempt * needs.sketch_minutes(size_mb, k_count, CONFIG.settings, CONFIG.engine)


def fit_threads(wildcards):
    return needs.fit_threads(len(ks_of(wildcards)), len(RUN.samples), local_cores())


def fit_memory(wildcards, threads, attempt):
    return attempt * needs.fit_memory_mb(CONFIG.settings, threads)


def fit_minutes(wildcards, attempt):
    file_count = len(sample_of(wildcards).files)
    return attempt * needs.fit_minutes(len(ks_of(wildcards)), file_count, CONFIG.settings)


def assembly_mb(wildcards):
    return sum(map(needs.file_mb, sample_of(wildcards).assemblies))


def assess_threads(wildcards):
    return needs.sketch_threads(next(iter(sample_of(wildcards).assemblies)), 1, 0, None)


def assess_memory(wildcards, threads, attempt):
    haplotypes = len(sample_of(wildcards).assemblies)
    return attempt * needs.assess_memory_mb(haplotypes, CONFIG.settings, threads)


def assess_minutes(wildcards, attempt):
    return attempt * needs.sketch_minutes(assembly_mb(wildcards), 1, CONFIG.settings, CONFIG.engine)


def page_threads(wildcards):
    return needs.page_threads(len(CONFIG.ks), len(RUN.samples), local_cores())
