"""The threads, memory and time that jobs ask for. docs/workflow.md has the measurements behind them."""

import math
import os

from kmerlight.pipeline.settings import DEFAULT_THREADS_CAP
from kmerlight.sketch.settings import Settings

_MB_PER_THREAD = 50  # less is done before a second thread pays, and small files then run side by side
_UNMADE_FILE_MB = 200
# One thread unpacks such a file, and feeds one more for every so many k.
_KS_PER_THREAD = {".gz": 3, ".zst": 3, ".xz": 32, ".bz2": 32}
_MOST_PAGE_THREADS = 4  # half of a page's time is imports, which one thread does
_SNAKEMAKE_MB = 250  # on Slurm, a job also holds two Snakemake processes


def file_mb(path: str) -> float:
    """The file's size, or a guess while it is in storage or has yet to be made."""
    return os.path.getsize(path) / 1e6 if os.path.isfile(path) else _UNMADE_FILE_MB


def sketch_threads(path: str, k_count: int, sample_mb: float, cores: int | None) -> int:
    """As many as the file can keep busy. Where jobs share `cores`, no more than its share of its sample.

    A sample's files then run side by side, which also overlaps the parts of each job that use one core.
    """
    size_mb = file_mb(path)
    limits = [DEFAULT_THREADS_CAP, math.ceil(size_mb * k_count / _MB_PER_THREAD)]
    ks_per_thread = _KS_PER_THREAD.get(os.path.splitext(path)[1].lower())
    if ks_per_thread and not _is_bgzf(path):
        limits.append(1 + math.ceil(k_count / ks_per_thread))
    if cores and sample_mb:
        limits.append(round(cores * size_mb / sample_mb))
    return max(1, min(limits))


def _is_bgzf(path: str) -> bool:
    """Whether the file is gzip in blocks, which all threads inflate."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(14)[12:] == b"BC"


def sketch_memory_mb(k_count: int, settings: Settings, threads: int) -> int:
    """For the sketches, and the samples of sites and of reads."""
    return math.ceil(_SNAKEMAKE_MB + 500 + (100 + 80 * k_count) * _scale(settings) + 60 * threads)


def sketch_minutes(size_mb: float, k_count: int, settings: Settings, engine: str) -> int:
    """Ample for one slow core and a compressed file. `auto` may turn out to be numpy."""
    seconds_per_mb = (0.05 + 0.03 * k_count * settings.instances) * (1000 if engine == "reference" else 1)
    return math.ceil(10 + size_mb * seconds_per_mb / 60)


def fit_threads(k_count: int, sample_count: int, cores: int | None) -> int:
    """Fits of several k run side by side, where there are too few samples to fill a machine."""
    return max(1, min(k_count, DEFAULT_THREADS_CAP, (cores or DEFAULT_THREADS_CAP) // sample_count))


def fit_memory_mb(settings: Settings, threads: int) -> int:
    return math.ceil(_SNAKEMAKE_MB + 250 + (100 + 150 * _scale(settings)) * threads)


def fit_minutes(k_count: int, file_count: int, settings: Settings) -> int:
    return math.ceil(10 + k_count * (15 + 2 * file_count * _scale(settings)) / 60)


def assess_memory_mb(haplotypes: int, settings: Settings, threads: int) -> int:
    return sketch_memory_mb(2 + 2 * haplotypes, settings, threads)


def page_threads(k_count: int, sample_count: int, cores: int | None) -> int:
    """On a cluster the page is drawn where Snakemake runs, which is no place for many threads."""
    return min(fit_threads(k_count, sample_count, cores or 1), _MOST_PAGE_THREADS)


def page_memory_mb(threads: int) -> int:
    return 200 + 100 * threads


def summary_memory_mb(sample_count: int) -> int:
    """Samples against samples is a square."""
    return math.ceil(400 + 100 * (sample_count / 1000) ** 2)


def _scale(settings: Settings) -> float:
    """The size of a sketch against the default one."""
    return settings.counters * settings.instances / Settings().counters
