"""The threads, memory and time that jobs ask for. docs/workflow.md has the measurements behind them."""

import math
from collections.abc import Mapping, Sequence

from kmerlight.pipeline.settings import DEFAULT_THREADS_CAP
from kmerlight.plan.file_costs import file_mb, packing_of
from kmerlight.sketch.settings import LIGHT_COUNTERS, Settings

_MB_PER_THREAD = 50  # less is done before a second thread pays, and small files then run side by side
_MOST_PAGE_THREADS = 4  # half of a page's time is imports, which one thread does
_SNAKEMAKE_MB = 250  # on Slurm, a job also holds two Snakemake processes
_SKETCH_FILE_MB = 22  # the most that a default sketch takes
_AUDIT_SECONDS = 5
SPARE_DISK_MB = 100  # for samples of sites, fits, pages and logs


def sketch_threads(paths: Sequence[str], k_count: int, shared_mb: float, cores: int | None) -> int:
    """Return as many threads as the files can keep busy, and no more than their part of the cores.

    `shared_mb` is the size of all files that are to share these `cores`. Jobs that run side by side overlap
    the parts of their work that use one core.
    """
    size_mb = sum(map(file_mb, paths))
    packings = [packing_of(path).ks_per_thread for path in paths]
    fed = sum(1 + math.ceil(k_count / each) if each else DEFAULT_THREADS_CAP for each in packings)
    limits = [DEFAULT_THREADS_CAP, math.ceil(size_mb * k_count / _MB_PER_THREAD), fed]
    if cores and shared_mb:
        limits.append(round(cores * size_mb / shared_mb))
    return max(1, min(limits))


def full_sketches(ks: Sequence[int], light_ks: Sequence[int]) -> float:
    """Return how many full sketches those of a batch amount to."""
    return sum(LIGHT_COUNTERS / Settings().counters if k in light_ks else 1 for k in ks)


def sketch_memory_mb(sketches: float, settings: Settings, threads: int, reference_mb: float = 0) -> int:
    """Return the memory for the sketches, the sampled sites and reads, and a CRAM's decoder."""
    counters = (100 + 80 * sketches) * _scale(settings)
    return math.ceil(_SNAKEMAKE_MB + 500 + counters + 60 * threads + reference_mb)


def sketch_disk_mb(sketches: float, settings: Settings) -> int:
    return math.ceil(_SKETCH_FILE_MB * sketches * _scale(settings))


def sketch_minutes(sizes_mb: Mapping[str, float], k_count: int, settings: Settings, engine: str) -> int:
    """Return a time limit for files of these sizes. It is ample for one slow core without numba."""
    counting = 0.01 * (1 + k_count * settings.instances) * (1000 if engine == "reference" else 1)
    packings = {path: packing_of(path) for path in sizes_mb}
    reading = sum(
        sizes_mb[path] * (each.seconds + each.megabases * counting) for path, each in packings.items()
    )
    return math.ceil(10 + (_AUDIT_SECONDS * len(sizes_mb) + reading) / 60)


def fit_threads(k_count: int, sample_count: int, cores: int | None) -> int:
    """Return the threads of a fit: several, where there are too few samples to fill a machine."""
    return max(1, min(k_count, DEFAULT_THREADS_CAP, (cores or DEFAULT_THREADS_CAP) // sample_count))


def fit_memory_mb(settings: Settings, threads: int) -> int:
    return math.ceil(_SNAKEMAKE_MB + 250 + (100 + 150 * _scale(settings)) * threads)


def fit_minutes(k_count: int, file_count: int, settings: Settings) -> int:
    return math.ceil(10 + k_count * (15 + 2 * file_count * _scale(settings)) / 60)


def assess_memory_mb(haplotypes: int, settings: Settings, threads: int) -> int:
    return sketch_memory_mb(2 + 2 * haplotypes, settings, threads)


def page_threads(k_count: int, sample_count: int, cores: int | None) -> int:
    """Return the threads of a page. On a cluster it is drawn where Snakemake runs, and so gets few."""
    return min(fit_threads(k_count, sample_count, cores or 1), _MOST_PAGE_THREADS)


def page_memory_mb(threads: int) -> int:
    return 200 + 100 * threads


def summary_memory_mb(sample_count: int) -> int:
    """Return the memory for the run's page, which grows with the square of the number of samples."""
    return math.ceil(400 + 100 * (sample_count / 1000) ** 2)


def _scale(settings: Settings) -> float:
    """Return the size of a sketch against the default one."""
    return settings.counters * settings.instances / Settings().counters
